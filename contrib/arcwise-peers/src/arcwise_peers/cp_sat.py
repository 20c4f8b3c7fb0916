"""CP-SAT, the clause-learning solver of Google's OR-Tools."""

import atexit
import queue
import threading
from collections.abc import Iterator
from typing import Any

from attrs import frozen

from arcwise import InputError, Network, Stopped
from arcwise.plugin import options

from ._installed import folder_of, version_of


class CpSat:
    """The CP-SAT solver of OR-Tools."""

    complete = True
    optimises = True

    @frozen
    class Options:
        workers: int = options.integer(1, "threads; listing and counting always use one", 1, 1024)
        presolve: bool = options.flag(True, "presolve, which on rare models loses solutions")

    def __init__(self, options: Options) -> None:
        self.workers, self.presolve = options.workers, options.presolve

    @staticmethod
    def version() -> str:
        return version_of("ortools", "ortools")

    def solutions(self, network: Network) -> Iterator[list[int]]:
        first = None
        if network.problem.objective or network.context.goal == "solve":
            for first in self.search(network, everything=False):
                yield first
            if first is None or network.problem.objective:
                return
        yield from (codes for codes in self.search(network, everything=True) if codes != first)

    def counts(self, network: Network) -> Iterator[int]:
        return self.search(network, everything=True, counting=True)

    def search(self, network: Network, everything: bool, counting: bool = False) -> Iterator[Any]:
        folder_of("ortools", "ortools")
        from ortools.sat.python import cp_model

        from ._cp_translate import translate

        model = translate(network, exact=everything)
        if fault := model.cp.validate():
            raise InputError(f"cp-sat cannot take this problem: {fault[:300]}")
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1 if everything else self.workers
        solver.parameters.random_seed = network.context.seed % 2**31
        solver.parameters.enumerate_all_solutions = everything
        solver.parameters.absolute_gap_limit = 0  # it compares floats, which round large objectives
        solver.parameters.cp_model_presolve = self.presolve
        solver.parameters.catch_sigint_signal = False
        found: queue.Queue[Any] = queue.Queue(1000)
        total = counted = 0
        outcome = []

        class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
            def on_solution_callback(self) -> None:
                nonlocal total
                total += 1
                if not counting:
                    found.put(model.decode(list(self.response_proto.solution)))

        def solve() -> None:
            try:
                outcome.append(solver.solve(model.cp, Listener()))
            finally:
                found.put(None)

        def take() -> Any:
            try:
                return found.get(timeout=0.05)
            except queue.Empty:
                return ()

        def halt() -> None:
            while thread.is_alive():
                solver.stop_search()
                while not found.empty():  # the listener may be waiting for room
                    take()
                thread.join(0.05)

        thread = threading.Thread(target=solve, daemon=True)
        # A signal can cut the wait below short, and a process aborts if it ends while CP-SAT runs.
        atexit.register(halt)
        try:
            thread.start()
            while (codes := take()) is not None:
                if counting:
                    batch = total - counted
                    counted += batch
                    yield batch
                elif codes != ():
                    yield codes
                network.stats.poll()
        finally:
            halt()
            atexit.unregister(halt)
            if outcome:
                network.stats.nodes += solver.num_branches
                network.stats.failures += solver.num_conflicts
        if counting:
            yield total - counted
        if not outcome or outcome[0] not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise Stopped("cp-sat did not finish")
