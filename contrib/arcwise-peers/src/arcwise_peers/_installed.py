"""Finds the peers' packages without importing them."""

from importlib.util import find_spec
from pathlib import Path

from arcwise import PluginError


def folder_of(module: str, package: str) -> Path:
    spec = find_spec(module)
    if spec is None or not spec.submodule_search_locations:
        raise PluginError(f"this peer is not installed: pip install {package}")
    return Path(next(iter(spec.submodule_search_locations)))


def version_of(module: str, package: str) -> str:
    from importlib.metadata import version

    folder_of(module, package)
    return f"{package} {version(package)}"
