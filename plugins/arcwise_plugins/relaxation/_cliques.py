# cython: binding=True, annotation_typing=False
"""Clique cuts: of literals that exclude each other in pairs, at most one is true.

Each clique grows greedily from one fractional literal. Padberg, 1973.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from arcwise_plugins.relaxation.forms import Form

_LONGEST_ROW = 50
_TOLERANCE = 0.05


class Cliques:
    """A literal is a column that is 0 or 1, or `~column` for its complement."""

    def __init__(self, rows: Sequence[tuple[Form, bool]], columns: Any, stats: Any) -> None:
        self.stats = stats
        self.groups: dict[int, list[list[int]]] = {}
        """By literal: the sets, each from one row, in which it excludes all the others."""
        for form, _ in rows:
            if len(form.terms) <= _LONGEST_ROW:
                self._read(form, columns)

    def _read(self, form: Form, columns: Any) -> None:
        slack = -columns.span(form)[0]
        group = [
            column if a > 0 else ~column
            for column, a in form.terms.items()
            if 2 * abs(a) > slack and (columns.lows[column], columns.highs[column]) == (0, 1)
        ]
        for literal in group if len(group) > 1 else ():
            self.groups.setdefault(literal, []).append(group)

    def __call__(self, values: Sequence[float]) -> Iterator[Form]:
        weights = {one: values[one] if one >= 0 else 1 - values[~one] for one in self.groups}
        self.stats.spend(10 * len(weights))
        covered: set[int] = set()
        for seed, weight in weights.items():
            if _TOLERANCE < weight < 1 - _TOLERANCE and seed not in covered:
                clique = self._grown(seed, weights)
                if sum([weights[literal] for literal in clique]) > 1 + _TOLERANCE:
                    covered.update(clique)
                    cut = Form({}, -1)
                    for one in clique:
                        cut.absorb(Form({one: 1}) if one >= 0 else Form({~one: -1}, 1))
                    yield cut

    def _grown(self, seed: int, weights: dict[int, float]) -> list[int]:
        clique, candidates = [seed], self._excluded_by(seed)
        for literal in sorted(candidates, key=weights.__getitem__, reverse=True):
            if literal in candidates:
                clique.append(literal)
                candidates &= self._excluded_by(literal)
        return clique

    def _excluded_by(self, literal: int) -> set[int]:
        excluded: set[int] = set().union(*self.groups[literal])
        self.stats.spend(40 + 5 * len(excluded))
        excluded.discard(literal)
        return excluded
