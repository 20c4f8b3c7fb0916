"""Boxes and processor time against codac (`pip install codac`), the best of three runs each.

codac paves with the fixpoint of its HC4, with and without its centred form; the faster counts.
"""

from collections.abc import Callable, Sequence
from time import process_time
from typing import Any

import arcwise_reals
import codac
import systems
from arcwise_reals import Reals, pave

from arcwise import Problem

ROOTS = {
    "two circles": systems.circles(),
    "Broyden banded, 10": systems.broyden_banded(10),
    "Brown almost linear, 4": systems.brown_almost_linear(4),
    "Brown almost linear, 5": systems.brown_almost_linear(5),
}
REGIONS: dict[str, tuple[Callable[[Any, Sequence[Any]], Any], int, int]] = {
    "a ring": (lambda library, x: x[0] ** 2 + x[1] ** 2, 4, 9),
    "waves": (lambda library, x: 4 * library.sin(x[0] * x[1]) + x[0], 1, 3),
}


def timed(run: Callable[[], Any]) -> tuple[float, Any]:
    times = []
    for _ in range(3):
        started = process_time()
        result = run()
        times.append(process_time() - started)
    return min(times), result


def ours(
    bounds: list[Any], constraints: Any, precision: float, **options: Any
) -> tuple[float, str]:
    problem = Problem()
    problem.add(constraints([problem.variable(f"x{i}", Reals(*b)) for i, b in enumerate(bounds)]))
    seconds, paving = timed(lambda: pave(problem, precision, **options))
    return seconds, f"{len(paving.sure):,} + {len(paving.possible):,}"


def roots(name: str, bounds: list[Any], terms: Any, precision: float = 1e-8) -> None:
    x, box = codac.VectorVar(len(bounds)), codac.IntervalVector([list(b) for b in bounds])
    function = codac.AnalyticFunction([x], codac.vec(*terms([x[i] for i in range(len(bounds))])))
    zero, tries = codac.IntervalVector([[0, 0]] * len(bounds)), []
    # Without its centred form, codac needs over half a minute for this one.
    for centred in (True,) if name == "Brown almost linear, 5" else (True, False):
        contractor = codac.CtcFixpoint(codac.CtcInverse(function, zero, centred))
        seconds, paving = timed(lambda c=contractor: codac.pave(box, c, precision))  # type: ignore[misc]
        tries.append((seconds, f"0 + {len(paving.boxes(codac.PavingOut.outer)):,}"))
    for propagator in ("hc4", "box-consistency"):
        found = ours(bounds, lambda v: [t == 0 for t in terms(v)], precision, propagator=propagator)
        row(name, propagator, found, min(tries))


def region(name: str, term: Any, low: int, high: int, precision: float = 0.05) -> None:
    x, box = codac.VectorVar(2), codac.IntervalVector([[-4, 4]] * 2)
    function, tries = codac.AnalyticFunction([x], term(codac, x)), []
    for centred in (True, False):
        separator = codac.SepInverse(function, [low, high], centred)
        seconds, paving = timed(lambda s=separator: codac.pave(box, s, precision))  # type: ignore[misc]
        inner, border = (
            len(paving.boxes(k)) for k in (codac.PavingInOut.inner, codac.PavingInOut.bound)
        )
        tries.append((seconds, f"{inner:,} + {border:,}"))

    def constraints(v: Sequence[Any]) -> list[Any]:
        return [low <= term(arcwise_reals, v), term(arcwise_reals, v) <= high]

    row(name, "hc4", ours([(-4, 4)] * 2, constraints, precision), min(tries))


def row(name: str, propagator: str, own: tuple[float, str], peer: tuple[float, str]) -> None:
    cells = name, f"`{propagator}`", own[1], peer[1], f"{own[0]:.3f}", f"{own[0] / peer[0]:.1f}"
    print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    print("| Problem | Propagator | Sure + possible boxes | codac's | Our seconds | Over codac's |")
    print("|---|---|--:|--:|--:|--:|")
    for title, system in ROOTS.items():
        roots(title, *system)
    for title, shape in REGIONS.items():
        region(title, *shape)
