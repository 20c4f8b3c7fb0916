"""Distributed constraint solving: the strategies `abt` and `dpop`, which are reached by name."""

__all__: list[str] = []
