"""`arcwise check`"""

from typing import Any

import click

from arcwise import Stopped
from arcwise_plugins import consistency
from arcwise_plugins.commands import common

_LEVELS = (
    "node, arc, directional-arc, path, directional-path, rpc, K-consistency or "
    "strong-K-consistency, with a number for K."
)
_ORDER = "For the directional levels: a variable order, or names with commas between."


@click.command()
@common.problem_options
@click.option("--level", required=True, metavar="LEVEL", help=_LEVELS)
@click.option("--order", metavar="ORDER", help=_ORDER)
@common.time_limit_option
@common.seed_option
@common.json_option
def check(
    level: str,
    order: str | None,
    time_limit: float | None,
    seed: int,
    as_json: bool,
    **reading: Any,
) -> int:
    """Say whether FILE is consistent at a level, with a witness if not."""
    clock, found, stopped = common.Clock(time_limit), None, None
    try:
        with clock.enforced():
            problem = common.read_problem(**reading)
            names = [name.strip() for name in (order or "").split(",")]
            listed = names[0] in problem or (len(names) > 1 and "(" not in names[0])
            found = consistency.check(
                problem,
                level,
                order=names if listed else order,
                time_limit=clock.left,
                seed=seed,
                limits=reading["limits"],
            )
    except (KeyboardInterrupt, Stopped) as stop:
        stopped = str(stop) or "interrupted"
    if as_json:
        _print_json(found, stopped)
    elif found is None:
        print(f"unknown ({stopped})")
    else:
        print(f"{found.level}: " + ("holds" if found else f"does not hold: {found.witness}"))
        if found.ignored:
            print(f"constraints of an arity that this level does not see: {found.ignored:,}")
    return common.INTERRUPTED if stopped == "interrupted" else 0


def _print_json(found: consistency.Check | None, stopped: str | None) -> None:
    data: dict[str, Any] = {"holds": None, "witness": None, "stopped": stopped}
    if found is not None:
        data |= {"holds": found.holds, "level": found.level, "ignored": found.ignored}
        if (witness := found.witness) is not None:
            data["witness"] = {
                "assignment": {str(name): value for name, value in witness.assignment.items()},
                "variable": None if witness.variable is None else str(witness.variable),
                "reason": witness.reason,
            }
    common.print_json(data)
