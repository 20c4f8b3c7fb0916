"""What the solvers that read XCSP3 share: running the program, and reading what it prints.

As a strategy, such a peer gets the problem written out. Under an experiment's
`timing = "process"` it gets the original file, through `command` and `interpret`.
"""

import os
import re
import select
import subprocess
import tempfile
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import islice
from math import prod
from pathlib import Path
from time import monotonic
from typing import Any
from xml.etree import ElementTree

from arcwise import InputError, Network, PluginError, Problem, Stopped, Variable, dumps
from arcwise.plugin import Source, variables_of

_STATUSES = {
    "SATISFIABLE": "satisfiable",
    "UNSATISFIABLE": "unsatisfiable",
    "OPTIMUM FOUND": "optimal",
}
_SOLUTION = re.compile(r"<list>(.*)</list>.*<values>(.*)</values>", re.S)


class XcspPeer:
    complete = True
    optimises = True
    name: str
    suffixes: tuple[str, ...] = (".xml",)
    """The files that it opens by itself."""
    printing: list[str]
    """The arguments that make it print every solution."""

    def arguments(self, file: str, everything: bool, seed: int, seconds: float | None) -> list[str]:
        raise NotImplementedError

    def figures(self, output: str, code: int) -> tuple[bool, int | None, dict[str, int]]:
        """Whether it ran to its end, how many solutions it says it found, and its counters."""
        raise NotImplementedError

    def require_readable(self, text: str) -> None:
        if not re.search(r"""<instance[^>]*format\s*=\s*["']XCSP3""", text):
            raise InputError(f"{self.name} reads only XCSP3")

    # As a whole process

    def command(self, file: str, goal: str, seed: int, seconds: float, folder: str) -> list[str]:
        text = Source.open(file).text
        self.require_readable(text)
        if goal == "count" and "<objectives" in text:
            raise InputError(f"{self.name} cannot count the solutions of a file with an objective")
        if not file.endswith(self.suffixes):
            file = str(Path(folder, "plain.xml"))
            Path(file).write_text(re.sub(r"^\s*<\?xml.*?\?>", "", text), "utf-8")
        return self.arguments(file, goal == "count", seed, seconds)

    def interpret(
        self, output: str, code: int, goal: str, problem: Callable[[], Problem]
    ) -> dict[str, Any]:
        ended, found, counters = self.figures(output, code)
        said = re.findall(r"^s (.*?)\s*$", output, re.M)
        if not said or said[-1] == "UNSUPPORTED":
            raise self.refusal(output, code)
        status = _STATUSES.get(said[-1], "unknown")
        if not ended:
            status = {"optimal": "satisfiable", "unsatisfiable": "unknown"}.get(status, status)
        bounds = re.findall(r"^o (-?\d[\d,]*)", output, re.M)
        if bounds and status == "unknown":
            status = "satisfiable"
        count = len(bounds) or int(status == "satisfiable")
        complete = status in ("unsatisfiable", "optimal") or (ended and goal == "enumerate")
        if goal == "count" and status == "satisfiable" and found is not None:
            count, complete = found * prod(v.domain.size for v in _unused(problem())), ended
        return {
            "status": status,
            "complete": complete,
            "count": count,
            "objective": int(bounds[-1].replace(",", "")) if bounds else None,
            "counters": counters,
            "message": "" if ended else "time limit",
        }

    def refusal(self, output: str, code: int) -> Exception:
        lines = [line.strip() for line in output.splitlines() if len(line.strip()) > 2]
        telling = [line for line in lines if re.search(r"(?i)exception|error|support|yet", line)]
        cause = (telling or lines[-1:] or [f"exit code {code}"])[0][:300]
        if re.search(r"(?i)support|yet|unimplemented|not implemented|missing impl|parsing", output):
            return InputError(f"{self.name} cannot take this problem: {cause}")
        return PluginError(f"{self.name} gave no answer: {cause}")

    # As a strategy

    def solutions(self, network: Network) -> Iterator[list[int]]:
        problem = _self_contained(network)
        if problem.objective or network.context.goal != "solve":
            yield from self.printed_solutions(network, problem, everything=not problem.objective)
            return
        with closing(self.printed_solutions(network, problem, everything=False)) as found:
            first = next(found, None)
        if first is not None:
            yield first
            yield from (
                one for one in self.printed_solutions(network, problem, True) if one != first
            )

    def counts(self, network: Network) -> Iterator[int]:
        problem = _self_contained(network)
        if not problem.constraints:
            yield prod(variable.domain.size for variable in problem.variables)
            return
        answer: dict[str, Any] = {}
        for _ in self.run(network, problem, dumps(problem), "count", [], answer):
            pass
        yield answer["count"]
        if not answer["complete"]:
            raise Stopped(f"{self.name} did not finish")

    def printed_solutions(
        self, network: Network, problem: Problem, everything: bool
    ) -> Generator[list[int], None, None]:
        text, answer, printed = dumps(problem), dict[str, Any](), ""
        spellings = _spellings(problem, text)
        if not problem.constraints and not problem.objective:
            yield from _complete(network, spellings, "<list></list><values></values>")
            return
        goal = "enumerate" if everything else "solve"
        with closing(self.run(network, problem, text, goal, self.printing, answer)) as lines:
            for line in lines:
                printed += line[1:]
                if "</instantiation>" in line:
                    found = _complete(network, spellings, printed)
                    yield from islice(found, 1 if problem.objective else None)
                    printed = ""
        if not answer["complete"]:
            raise Stopped(f"{self.name} did not finish")

    def run(
        self,
        network: Network,
        problem: Problem,
        text: str,
        goal: str,
        more: list[str],
        answer: dict[str, Any],
    ) -> Generator[str, None, None]:
        """Yield the lines that hold solutions, and then fill in the answer."""
        self.require_readable(text)
        stats, kept, rest = network.stats, [], b""
        # It is asked to stop a little early, so that it can still say what it found.
        left = 0.9 * (stats.deadline - monotonic()) - 0.3
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "problem.xml")
            file.write_text(text, "utf-8")
            seconds = left if 1 <= left < 10**6 else None
            command = self.arguments(str(file), goal != "solve", network.context.seed, seconds)
            pipes: dict[str, Any] = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
            with subprocess.Popen([*command, *more], stdin=subprocess.DEVNULL, **pipes) as process:
                assert process.stdout is not None
                try:
                    while True:
                        stats.poll()
                        if not select.select([process.stdout], [], [], 0.05)[0]:
                            continue
                        if not (chunk := os.read(process.stdout.fileno(), 2**16)):
                            break
                        *lines, rest = (rest + chunk).split(b"\n")
                        for line in (line.decode("utf-8", "replace") for line in lines):
                            if line.startswith("v "):
                                yield line
                            elif not line.startswith("c solution "):
                                kept.append(line)
                    code = process.wait()
                finally:
                    process.kill()
        answer |= self.interpret("\n".join(kept), code, goal, lambda: problem)
        for name, amount in answer["counters"].items():
            setattr(stats, name, getattr(stats, name) + amount)


def number_after(label: str, output: str) -> int | None:
    found = re.findall(rf"^{label}[\s:]+(\d[\d,]*)", output, re.M)
    return int(found[-1].replace(",", "")) if found else None


def _unused(problem: Problem) -> list[Variable]:
    """The variables in no constraint, which these solvers leave out of their counts."""
    used = {variable for constraint in problem.constraints for variable in constraint.scope}
    used.update(variables_of([problem.objective.term] if problem.objective else []))
    return [v for v in problem.variables if v not in used and v not in problem.auxiliaries]


def _self_contained(network: Network) -> Problem:
    problem = network.to_problem()
    problem.arrays = {}  # so that each variable is declared, and printed, on its own
    problem.constraints = [one for one in problem.constraints if one.scope]  # the rest hold
    if problem.objective and network.best is not None:
        problem.add(problem.objective.better_than(network.best))
    return problem


Spellings = dict[str, tuple[Variable, dict[str, Any] | None]]


def _spellings(problem: Problem, text: str) -> Spellings:
    """Each variable by its name in the file, with the names there of its symbols."""
    declarations = text[text.index("<variables") : text.index("<constraints")]
    found: Spellings = {}
    for variable, node in zip(problem.variables, ElementTree.XML(declarations), strict=False):
        words = (node.text or "").split()
        if "arcwise_coded" in node.get("class", ""):  # its note has symbol=code for each value
            words = [word.rpartition("=")[2] for word in node.get("note", "").split()]
        symbols = (
            None if variable.domain.numeric else dict(zip(words, variable.domain, strict=True))
        )
        found[node.attrib["id"]] = variable, symbols
    return found


def _complete(network: Network, spellings: Spellings, printed: str) -> Iterator[list[int]]:
    """The solutions that an instantiation stands for: a variable left out may take any value."""
    if not (parts := _SOLUTION.search(printed)):
        raise PluginError(f"cannot read the solution {printed[:200]!r}")
    words = []
    for word in parts[2].split():
        repeated = re.fullmatch(r"(-?\d+|\*)x(\d+)", word)
        words += [repeated[1]] * int(repeated[2]) if repeated else [word]
    given = dict(zip(parts[1].split(), words, strict=True))
    codes, free = [], []
    for x, (name, (_, symbols)) in enumerate(spellings.items()):
        word = given.get(name, "*")
        if word == "*":
            codes.append(network.min(x))
            free.append(x)
        else:
            codes.append(network.encode(symbols[word]) if symbols else int(word))
    while True:  # an odometer, because a free domain may be too wide to list
        yield list(codes)
        for x in reversed(free):
            if codes[x] < network.max(x):
                codes[x] = network.next_value(x, codes[x])
                break
            codes[x] = network.min(x)
        else:
            return
