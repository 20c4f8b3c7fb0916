"""Algorithms that exploit the shape of the constraint graph, and measures of that shape."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arcwise_plugins.structure._decomposition import ELIMINATIONS
    from arcwise_plugins.structure._shape import Shape

__all__ = ["ELIMINATIONS", "Shape"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from arcwise_plugins.structure import _shape

    return getattr(_shape, name)
