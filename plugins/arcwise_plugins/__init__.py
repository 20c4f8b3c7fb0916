"""The built-in plugins, one folder a family."""

import os
import sys
from typing import Any

__all__ = ["get_include"]


def get_include() -> str:
    """The folder to put on Cython's `include_path`, to use the families' own declarations."""
    return os.path.dirname(os.path.dirname(__file__))


class _MovedModules:
    """Last among the finders, so it is asked only about a module that is not there."""

    @staticmethod
    def find_spec(name: str, path: Any = None, target: Any = None) -> Any:
        if not name.startswith("arcwise_plugins.") or name == "arcwise_plugins._moved":
            return None
        from arcwise_plugins._moved import forwarding_spec

        return forwarding_spec(name)


sys.meta_path.append(_MovedModules)
