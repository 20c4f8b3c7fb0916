# cython: annotation_typing=False
"""Box consistency by BC3: Benhamou, McAllester and Van Hentenryck, 1994.

Where a variable occurs several times in a constraint, HC4 takes each occurrence for another
variable. This instead tries thin slices of the variable, with the others left whole.
"""

from math import inf

from attrs import frozen

from arcwise.plugin import options
from arcwise_reals import _grid as grid
from arcwise_reals._interval import EMPTY, Interval, between, factors
from arcwise_reals._narrowing import Narrowing
from arcwise_reals._program import Box, Program


class BoxConsistency(Narrowing):
    """Box consistency on real constraints: shaves each domain to its outermost possible slices."""

    @frozen
    class Options(Narrowing.Options):
        slice: float = options.number(0.01, "the share of a domain that a slice takes", 1e-15, 1)

    options: Options

    def revise(self, program: Program, target: Interval, box: Box) -> bool:
        for x in program.variables:
            domain = box[x]
            first = self._outermost(program, target, box, x, domain, leftmost=True)
            if first.is_empty:
                return False
            rest = between(first.low, domain.high)
            last = self._outermost(program, target, box, x, rest, leftmost=False)
            box[x] = between(first.low, last.high)
            if last.is_empty:
                return False
        return not (program.value(box) & target).is_empty

    def _outermost(
        self, program: Program, target: Interval, box: Box, x: int, domain: Interval, leftmost: bool
    ) -> Interval:
        """The slice nearest to one end in which the constraint cannot be refuted."""
        pieces = [domain]
        while pieces:
            self.stats.spend(200 * len(program.steps))
            piece = _newton(program, target, box, x, pieces.pop())
            if piece.is_empty:
                continue
            end = piece.low if leftmost else piece.high
            thin = self.options.slice * min(domain.width, max(abs(end), 1))
            cut = grid.cut(piece)
            if piece.width <= thin < inf or not piece.low < cut < piece.high:
                return piece
            box[x] = piece & (Interval(end) + between(-thin, thin)) if abs(end) < inf else piece
            if box[x] != piece and not (program.value(box) & target).is_empty:
                return box[x]
            halves = [between(piece.low, cut), between(cut, piece.high)]
            pieces += reversed(halves) if leftmost else halves
        return EMPTY


def _newton(program: Program, target: Interval, box: Box, x: int, piece: Interval) -> Interval:
    """One step of interval Newton in x alone: f(x) lies in f(c) + f'(piece) (x - c)."""
    box[x] = piece
    tangent = program.tangent(box)
    if ((program.value(box) if tangent is None else tangent.value) & target).is_empty:
        return EMPTY
    if tangent is None:
        return piece
    box[x] = centre = Interval(piece.middle)
    return piece & (
        centre + factors(target - program.value(box), tangent.slopes[x], piece - centre)
    )
