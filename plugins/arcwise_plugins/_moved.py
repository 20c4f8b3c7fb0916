"""The paths that modules had in a release, which still import, with a warning."""

from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec
from types import ModuleType

from typing_extensions import deprecated, override

MOVED = {
    "lanes": "arc",
    "mac": "search",
    "lns": "local",
    "encodings": "reformulations",
    "symmetry": "reformulations",
    "scaffold": "commands.scaffold",
    "scaffold._command": "commands.scaffold._command",
    "commands.catalogue": "commands.listing",
    "consistency._command": "commands.check",
    "lanes.ac_lanes": "arc.ac_lanes",
    "mac.mac": "search.mac",
    "mac.choice": "search.chooser",
    "mac.settings": "search._mac_options",
    "lns.lns": "local.lns",
    "lns.neighbourhoods": "local.neighbourhoods",
    "encodings.binarize": "reformulations.binarize",
    "encodings.rows": "reformulations._rows",
    "symmetry.cliques": "reformulations.cliques",
    "symmetry.value_symmetry": "reformulations.value_symmetry",
    "structure.info": "commands.info",
    "constraints.difference.components": "constraints.components",
}


class _Forwarder(Loader):
    @override
    def exec_module(self, module: ModuleType) -> None:
        new = "arcwise_plugins." + MOVED[module.__name__.removeprefix("arcwise_plugins.")]
        moved = deprecated(f"{module.__name__} is now {new}")(import_module)(new)
        vars(module).update({k: v for k, v in vars(moved).items() if not k.startswith("__")})


def forwarding_spec(name: str) -> ModuleSpec | None:
    old = name.removeprefix("arcwise_plugins.")
    return ModuleSpec(name, _Forwarder(), is_package="." not in old) if old in MOVED else None
