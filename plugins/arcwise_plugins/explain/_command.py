"""`arcwise explain`"""

from collections.abc import Iterable, Sequence
from fnmatch import fnmatchcase
from typing import Any

import click

from arcwise import Constraint, InputError, Problem, Run, Solution
from arcwise.plugin import suggest
from arcwise_plugins.commands import common
from arcwise_plugins.explain._chain import Step
from arcwise_plugins.explain._conflicts import Explainer, Explanation, describe
from arcwise_plugins.explain._soft import compromise, soften


@click.command()
@common.problem_options
@common.pipeline_option()
@click.option(
    "--conflicts", type=click.IntRange(min=1), default=1, metavar="K", help="Find up to K."
)
@click.option("--why-not", multiple=True, metavar="X=VALUE", help="Explain what rules this out.")
@click.option(
    "--soft",
    multiple=True,
    metavar="ID[=WEIGHT]",
    help="Find the least violation of the constraints with this id; * matches any text.",
)
@common.time_limit_option
@common.seed_option
@common.json_option
def explain(
    pipeline: str | None,
    conflicts: int,
    why_not: tuple[str, ...],
    soft: tuple[str, ...],
    time_limit: float | None,
    seed: int,
    as_json: bool,
    **reading: Any,
) -> int:
    """Say why FILE has no solution, and what to give up."""
    if soft and (why_not or conflicts > 1):
        raise click.UsageError("--soft goes with neither --why-not nor --conflicts")
    attempt, answer = common.Attempt(time_limit, seed, reading), Explanation()
    with attempt.stoppable():
        problem = attempt.read()
        if soft:
            for _ in attempt.start(soften(problem, _weights(problem, soft)), pipeline).solutions():
                pass
        else:
            choices = dict(_choice(problem, text) for text in why_not)
            explainer = Explainer(problem, pipeline, attempt.settings, choices)
            answer = explainer.answer
            explainer.run(conflicts)
    answer.stopped = attempt.stopped or answer.stopped
    if soft:
        _print_compromise(attempt.run, attempt.stopped, as_json)
    elif as_json:
        common.print_json(_as_json(answer))
    else:
        _print_text(answer, " and ".join(why_not))
    return attempt.exit_code


def _choice(problem: Problem, text: str) -> tuple[Any, Any]:
    name, equals, word = (part.strip() for part in text.rpartition("="))
    if not equals:
        raise InputError(f"--why-not takes X=VALUE, not {text!r}")
    names = {str(known): known for known in problem}
    x = problem[names.get(name, name)]
    labels = {str(label): label for label in x.domain.labels}
    value = labels.get(word, int(word) if word.removeprefix("-").isdecimal() else word)
    if value not in x.domain:
        raise InputError(f"{word} is not in the domain of {x}, {x.domain}")
    return x, value


def _weights(problem: Problem, given: Sequence[str]) -> list[tuple[Constraint, int]]:
    weights: dict[Constraint, int] = {}
    for text in given:
        name, _, weight = text.partition("=")
        if not (weight or "1").isdecimal():
            raise InputError(f"--soft takes ID or ID=WEIGHT, with a whole weight, not {text!r}")
        pattern = name.replace("[", "[[]")  # brackets are part of ids, as in rule[3]
        patterns = (pattern, pattern + "[[]*]")
        matched = [
            c for c in problem.constraints if any(fnmatchcase(c.label or "", p) for p in patterns)
        ]
        if not matched:
            labels = {c.label for c in problem.constraints if c.label}
            raise InputError(f"no constraint has the id {name!r}{suggest(name, labels)}")
        weights |= dict.fromkeys(matched, int(weight or 1))
    return list(weights.items())


def _names(constraints: Iterable[Constraint] | None) -> list[str] | None:
    return None if constraints is None else list(map(describe, constraints))


def _as_json(answer: Explanation) -> dict[str, Any]:
    plain = ("status", "solution", "conflict_minimal", "retract_minimal", "stopped", "solver_calls")
    return {
        **{key: getattr(answer, key) for key in plain},
        "conflict": _names(answer.conflict),
        "conflicts": list(map(_names, answer.conflicts)),
        "retract": _names(answer.retract),
        "chain": None if answer.chain is None else list(map(_step_json, answer.chain)),
    }


def _step_json(step: Step) -> dict[str, Any]:
    leaves = {str(x): d if d.size > 1000 else list(d) for x, d in (step.leaves or {}).items()}
    return {"constraint": describe(step.constraint), "leaves": leaves or None}


def _print_text(answer: Explanation, choices: str) -> None:
    given = f" with {choices}" if choices else ""
    print(answer.status + given + (f" ({answer.stopped})" if answer.stopped else ""))
    for conflict in answer.conflicts:
        if conflict:
            title = f"These cannot hold together{given}"
            _print_list(title, map(describe, conflict), answer.conflict_minimal)
        else:
            print("\nNo constraint is at fault: a domain is empty.")
    if answer.chain:
        _print_list("Step by step", map(_step_text, answer.chain))
    if answer.retract:
        _print_list("Give up", map(describe, answer.retract), answer.retract_minimal)
    _print_solution("That leaves" if answer.retract else "For example", answer.solution)


def _print_compromise(run: Run, stopped: str | None, as_json: bool) -> None:
    found = compromise(run.problem, run.result())
    stopped = stopped or found.stopped
    if as_json:
        data = {key: getattr(found, key) for key in ("status", "violation", "solution")}
        common.print_json({**data, "violated": _names(found.violated), "stopped": stopped})
        return
    weight = "" if found.violation is None else f": violation {found.violation}"
    print(found.status + weight + (f" ({stopped})" if stopped else ""))
    if found.violated:
        _print_list("Broken", map(describe, found.violated))
    _print_solution("By", found.solution)


def _step_text(step: Step) -> str:
    if step.leaves is None:
        return f"{describe(step.constraint)} can no longer hold"
    left = ", ".join(f"{x} in {domain}" for x, domain in step.leaves.items())
    return f"{describe(step.constraint)} leaves {left}"


def _print_solution(title: str, solution: Solution | None) -> None:
    if solution is not None:
        _print_list(title, (f"{name} = {value}" for name, value in solution.items()))


def _print_list(title: str, lines: Iterable[str], minimal: bool = True) -> None:
    print(f"\n{title}{'' if minimal else ' (the set may not be minimal)'}:")
    for line in lines:
        print(f"  {line}")
