"""Prints DPOP's optima and messages beside pyDCOP's, with one agent for each variable.

Usage: python against_pydcop.py PYTHON, where PYTHON is the interpreter that has pyDCOP.
Exits with 1 if an optimum or a count of messages differs.
"""

import json
import runpy
import subprocess
import sys
from collections.abc import Iterator
from itertools import combinations, product
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from arcwise import Element, Problem, solve
from arcwise.plugin import Term, as_condition, evaluate, split, variables_of

PENALTY = 1000
"""What pyDCOP, whose constraints are all costs, pays for breaking a hard one."""
SECONDS = 10
"""Its DPOP does not report that it has finished, so each run lasts this long."""


def instances() -> Iterator[tuple[str, Problem]]:
    example = runpy.run_path(str(Path(__file__).parents[1] / "examples" / "meetings.py"))
    yield "meetings", example["meetings"]()
    for count, extra in ((12, 0), (10, 4), (12, 8), (16, 8)):
        random, problem = Random(count + extra), Problem()
        x = problem.array("x", count, range(3))
        tree = [(random.randrange(j), j) for j in range(1, count)]
        others = [pair for pair in combinations(range(count), 2) if pair not in tree]
        terms = []
        for i, j in tree + random.sample(others, extra):
            costs = [[random.randrange(10) for _ in range(3)] for _ in range(3)]
            terms.append(Element(costs, (x[i], x[j])))
        problem.minimize(sum(terms))
        yield f"random, {count} variables, {len(terms)} edges", problem


def as_dcop(problem: Problem) -> dict[str, Any]:
    """The objective must be a plain sum of functions, as those above are."""
    assert problem.objective is not None
    names = {variable: f"v{i}" for i, variable in enumerate(problem.variables)}

    def tabulated(term: Term) -> dict[str, str]:
        scope = variables_of([term])
        rows = product(*(variable.domain for variable in scope))
        table = {row: evaluate(term, dict(zip(scope, row, strict=True))) for row in rows}
        key = "".join(f"{names[variable]}, " for variable in scope)
        return {"type": "intention", "function": f"{table}[({key})]"}

    terms = [term for term in split(problem.objective.term)[1] if variables_of([term])]
    terms += [PENALTY * (1 - as_condition(constraint)) for constraint in problem.constraints]
    return {
        "name": "instance",
        "objective": "min",
        "domains": {name: {"type": "int", "values": list(v.domain)} for v, name in names.items()},
        "variables": {name: {"domain": name} for name in names.values()},
        "constraints": {f"c{i}": tabulated(term) for i, term in enumerate(terms)},
        "agents": {f"a{name}": {"capacity": 100} for name in names.values()},
    }


def run_pydcop(python: Path, dcop: dict[str, Any]) -> tuple[int, int, int]:
    """Its cost, and the number and the size of the messages that its variables sent."""
    with TemporaryDirectory() as folder:
        Path(folder, "instance.yaml").write_text(json.dumps(dcop))
        command = [str(python), str(python.with_name("dcop.py")), "-t", str(SECONDS), "solve"]
        command += ["-a", "dpop", "-d", "oneagent", "instance.yaml"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=120)
    if done.returncode or not done.stdout.startswith("{"):
        sys.exit(f"pyDCOP failed:\n{done.stdout}{done.stderr}")
    result = json.loads(done.stdout)
    agents = [result["agt_metrics"][name] for name in dcop["agents"]]
    messages, size = (
        sum(agent[key].get(name, 0) for agent in agents for name in dcop["variables"])
        for key in ("count_ext_msg", "size_ext_msg")
    )
    return result["cost"], messages, size


def main(python: Path) -> bool:
    print("| Instance | Optimum | pyDCOP | UTIL + VALUE | pyDCOP | Their size | pyDCOP | DFS |")
    print("|---" * 8 + "|")
    agree = True
    for name, problem in instances():
        result, theirs = solve(problem, "dpop"), run_pydcop(python, as_dcop(problem))
        messages, size = (
            result.stats[f"{counter}_util"] + result.stats[f"{counter}_value"]
            for counter in ("messages", "message_size")
        )
        ours = result.objective, messages, size
        cells = [cell for pair in zip(ours, theirs, strict=True) for cell in pair]
        print("|", " | ".join(map(str, [name, *cells, result.stats["messages_dfs"]])), "|")
        agree &= ours[:2] == theirs[:2]
    return agree


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(not main(Path(sys.argv[1]).absolute()))
