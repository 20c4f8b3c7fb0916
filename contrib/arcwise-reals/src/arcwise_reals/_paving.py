"""All the boxes of a search: those that surely hold a solution, and those that only may."""

from collections.abc import Hashable, Iterator, Mapping
from os import PathLike
from typing import Any

from attrs import frozen

from arcwise import InputError, Network, Problem, Run, Variable
from arcwise.plugin import options
from arcwise_reals import _grid as grid
from arcwise_reals._branch_and_prune import BranchAndPrune
from arcwise_reals._enumeration import Enumeration, Holds
from arcwise_reals._model import RealVariable


class Box(Mapping[Any, Any]):
    """By variable or by name: an `Interval` for a real one, and else its value."""

    def __init__(self, holds: Holds, values: dict[Hashable, Any]) -> None:
        self.holds, self._values = holds, values
        """Exactly "one" solution, "some", "all" of its points, or "unknown"."""

    @property
    def is_sure(self) -> bool:
        return self.holds != "unknown"

    def __getitem__(self, key: Any) -> Any:
        return self._values[key.name if isinstance(key, Variable) else key]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __repr__(self) -> str:
        return f"<Box, {self.holds}: {self._values}>"


@frozen(eq=False, repr=False)
class Paving:
    boxes: list[Box]
    """Every solution lies in one of them, even if the search was stopped."""
    stopped: str | None
    stats: dict[str, Any]

    @property
    def sure(self) -> list[Box]:
        return [box for box in self.boxes if box.is_sure]

    @property
    def possible(self) -> list[Box]:
        return [box for box in self.boxes if not box.is_sure]

    def draw(self, x: Any, y: Any, file: str | PathLike[str] | None = None) -> Any:
        """A Matplotlib figure of the boxes along two variables, saved if a file is given."""
        from arcwise_reals._drawing import draw

        return draw(self.boxes, x, y, file)

    def __repr__(self) -> str:
        why = f" ({self.stopped})" if self.stopped else ""
        return f"<Paving: {len(self.sure):,} sure boxes, {len(self.possible):,} possible{why}>"


def pave(
    problem: Problem,
    precision: float,
    *,
    time_limit: float | None = None,
    node_limit: int | None = None,
    **settings: Any,
) -> Paving:
    """Cover the solutions with boxes. `settings` are options of `branch-and-prune`.

    An objective is ignored.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"expected a Problem, not {problem!r}")
    given = {name.replace("_", "-"): value for name, value in settings.items()}
    paver = _Paver(options.build(BranchAndPrune, "pave", given | {"precision": precision}))
    problem = problem.copy()
    problem.objective, problem.tie_breakers = None, ()
    result = Run(problem, [paver], time_limit=time_limit, node_limit=node_limit).solve()
    if result.stopped and not paver.has_begun:
        paver.boxes.append(Box("unknown", {v.name: _whole(v) for v in problem.variables}))
    return Paving(paver.boxes, result.stopped, result.stats)


def _whole(variable: Variable) -> Any:
    return variable.domain.interval if isinstance(variable, RealVariable) else variable.domain


class _Paver(BranchAndPrune):
    """Keeps the boxes, where a run would only pass on the sure ones."""

    def __init__(self, options: BranchAndPrune.Options) -> None:
        super().__init__(options)
        self.boxes: list[Box] = []
        self.has_begun = False

    def solutions(self, network: Network) -> Iterator[list[Any]]:
        with self.rooted(network) as (tree, _):
            search, self.has_begun = Enumeration(tree), True
            try:
                for holds, values in search.leaves():
                    self._keep(network, holds, values)
            finally:
                for node in search.waiting:
                    spans = [_span(network, x, *node[x]) for x in range(network.variable_count)]
                    self._keep(network, "unknown", spans)
        yield from ()

    def _keep(self, network: Network, holds: Holds, values: list[Any]) -> None:
        named = {
            variable.name: network.decode(x, value) if isinstance(value, int) else value
            for x, (variable, value) in enumerate(
                zip(network.problem.variables, values, strict=True)
            )
            if variable not in network.problem.auxiliaries
        }
        self.boxes.append(Box(holds, named))


def _span(network: Network, x: int, low: int, high: int) -> Any:
    """An integer that is still open is given as its declared domain."""
    if isinstance(variable := network.variable(x), RealVariable):
        return grid.span(low, high)
    return low if low == high else variable.domain
