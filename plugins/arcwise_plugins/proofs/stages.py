"""The stages that go before the learner in a run that writes a proof."""

import os
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from typing import Any

from arcwise import InputError, Problem, Spec, Variable
from arcwise.plugin import ABOVE, AT_MOST, Context, Stages, evaluate
from arcwise_plugins.proofs._dimacs import formula_of
from arcwise_plugins.proofs._files import Path, plain_suffix, writing
from arcwise_plugins.proofs._restated import FlatParts, Restated, restate
from arcwise_plugins.proofs.checker.flat import Flat, Global, decoded
from arcwise_plugins.proofs.checker.flatten import flatten

Values = dict[Variable, Any]
_WITHOUT_AUXILIARIES = {
    "flat": Spec(FlatParts),
    "table": Spec("arcwise.compact-table"),
    "no-overlap": Spec("arcwise.no-overlap", {"max-orders": 0}),
    "cumulative": Spec("arcwise.cumulative", {"disjunctive": False}),
}


class Flatten:
    """Restates the problem as the proof checker does: clauses, sums and a few globals."""

    keeps_objective = True

    def reformulate(self, problem: Problem, context: Context) -> Problem:
        """For filtering, which reports on the problem's own variables, and so must keep them."""
        if any(variable.domain.labels for variable in problem.variables):
            raise InputError("flatten filters only a problem whose values are plain integers")
        context.propagators = _WITHOUT_AUXILIARIES | context.propagators
        return _flattened(problem, context)[1]

    def solutions(self, problem: Problem, rest: Stages) -> Iterator[Values]:
        return self._solve(problem, _flattened(problem, rest.context)[1], rest)

    def _solve(self, problem: Problem, restated: Problem, rest: Stages) -> Iterator[Values]:
        rest.context.propagators = _WITHOUT_AUXILIARIES | rest.context.propagators
        pairs = list(zip(problem.variables, restated.variables, strict=False))
        with closing(rest.solutions(restated)) as found:
            for values in found:
                yield {variable: _value(variable, values[twin]) for variable, twin in pairs}


def _flattened(problem: Problem, context: Context) -> tuple[Flat, Problem]:
    flat = flatten(problem, context.stats.poll)
    return flat, restate(problem, flat, context.stats.poll)


def _value(variable: Variable, code: int) -> Any:
    value = decoded(variable, code)
    return next((label for label in variable.domain.labels if label == value), value)


class Sink:
    """`context.proof`, to which a learner writes."""

    def __init__(self, write: Callable[[bytes], None], restated: Problem, is_drat: bool) -> None:
        self.write, self.is_drat = write, is_drat
        self.first_step = len(restated.constraints) + 1
        self.variable_count = len(restated.variables)
        self.conclusion: Callable[[Any], int] | None = None
        """Set by the learner once it has written the empty nogood: it gives an atom's number."""
        self._tags = {constraint: i for i, constraint in enumerate(restated.constraints, 1)}
        for constraint, tag in list(self._tags.items()):
            if isinstance(constraint, Restated) and isinstance(constraint.part, Global):
                self._tags.setdefault(constraint.part.constraint, tag)

    def tag(self, constraint: Any) -> int:
        """The number of a constraint, or 0 for one that a propagator made up."""
        return self._tags.get(constraint, 0)


class Proof(Flatten):
    """Runs the learner on the flattened problem, and concludes what it has written."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def solutions(self, problem: Problem, rest: Stages) -> Iterator[Values]:
        context, best = rest.context, None
        if context.goal != "solve":
            raise InputError("a proof is of no solution or of an optimum, and not of a count")
        is_drat = plain_suffix(self.path) != ".drcp" and formula_of(problem) is not None
        with suppress(_NothingProvedError), writing(self.path) as write:
            flat, restated = _flattened(problem, context)
            context.proof = sink = Sink(write, restated, is_drat)
            try:
                for best in self._solve(problem, restated, rest):
                    yield best
            finally:
                context.proof = None
            write(b"0\n" if is_drat else _conclusion(problem, flat, sink, best))
            context.report(proof=os.fspath(self.path))


class _NothingProvedError(Exception):
    """The search was exhausted, but of a problem that lacks some solutions."""


def _conclusion(problem: Problem, flat: Flat, sink: Sink, best: Values | None) -> bytes:
    objective, restriction = problem.objective, problem.restriction
    if best is None or objective is None or flat.objective is None:
        if restriction is not None or best is not None:
            raise _NothingProvedError
        # If no search began, some constraint is false on its own.
        trivial = f"i {sink.first_step}\nn {sink.first_step + 1} 0 {sink.first_step}\n"
        return (trivial * (sink.conclusion is None) + "c UNSAT\n").encode()
    value, sign = evaluate(objective.term, best), 1 if objective.minimize else -1
    rival = value if restriction is None else restriction.best_left_out
    if rival is None or sign * value > sign * rival or sink.conclusion is None:
        raise _NothingProvedError
    bound = (flat.objective, ABOVE, value - 1) if sign > 0 else (flat.objective, AT_MOST, value)
    codes = [
        int(best[v]) if v.domain.numeric else v.domain.labels.index(best[v])
        for v in problem.variables
    ]
    return f"c {sink.conclusion(bound)}\ns {' '.join(map(str, codes))}\n".encode()
