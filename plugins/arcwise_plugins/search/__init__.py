"""Systematic search: the textbook algorithms, `mac`, and the parts that any strategy may use."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from arcwise_plugins.search.objective import ObjectiveBound
    from arcwise_plugins.search.phases import SavedValues
    from arcwise_plugins.search.restarts import Restarts

__all__ = ["ObjectiveBound", "Restarts", "SavedValues"]
_HOMES = {"ObjectiveBound": "objective", "Restarts": "restarts", "SavedValues": "phases"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
