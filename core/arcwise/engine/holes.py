"""The holes of a wide domain, as one sorted list: start, end + 1, start, end + 1, ..."""

from bisect import bisect_left, bisect_right


def in_hole(holes: list[int], value: int) -> bool:
    return bisect_right(holes, value) % 2 == 1


def at_least(holes: list[int], value: int) -> int:
    """The least integer from `value` up that is in no hole."""
    after = bisect_right(holes, value)
    return holes[after] if after % 2 else value


def at_most(holes: list[int], value: int) -> int:
    """The greatest integer from `value` down that is in no hole."""
    after = bisect_right(holes, value)
    return holes[after - 1] - 1 if after % 2 else value


def runs(holes: list[int], low: int, high: int) -> list[tuple[int, int]]:
    """The inclusive intervals that the holes leave of low..high."""
    low, high = at_least(holes, low), at_most(holes, high)
    if low > high:
        return []
    edges = [low, *holes[bisect_right(holes, low) : bisect_right(holes, high)], high + 1]
    return [(start, end - 1) for start, end in zip(edges[::2], edges[1::2], strict=True)]


def count(holes: list[int], low: int, high: int) -> int:
    return sum(end - start + 1 for start, end in runs(holes, low, high))


def punch(holes: list[int], low: int, high: int) -> None:
    """Add the hole low..high, merged with any that it touches."""
    first, last = bisect_left(holes, low), bisect_right(holes, high + 1)
    holes[first:last] = [low] * (first % 2 == 0) + [high + 1] * (last % 2 == 0)
