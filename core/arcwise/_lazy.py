"""Public names that are imported on first use, because few runs need them and all must start."""

from collections.abc import Callable
from importlib import import_module
from typing import Any


def lazy_attributes(namespace: dict[str, Any], **modules: str) -> Callable[[str], Any]:
    """A module's `__getattr__`. Each keyword is a module of ours, with `__` for the dot."""

    def find(name: str) -> Any:
        for module, names in modules.items():
            if name in names.split():
                namespace[name] = getattr(
                    import_module(f"arcwise.{module.replace('__', '.')}"), name
                )
                return namespace[name]
        raise AttributeError(f"module {namespace['__name__']!r} has no attribute {name!r}")

    return find
