"""The version of the C API, and the refusal of modules compiled against another.

Cython compares the sizes of classes at import, but not structs, method tables or inline code.
"""

import os

ENGINE_VERSION = 2


def get_include() -> str:
    """The folder to put on Cython's `include_path`, so that it finds `arcwise.compiled`."""
    return os.path.normpath(os.path.join(__file__, *[os.pardir] * 3))


def __getattr__(name: str) -> type:
    """Answers the request for `Engine<version>` that compiled.pxd builds into each module."""
    built_for = name.removeprefix("Engine")
    if not built_for.isdigit():
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if int(built_for) != ENGINE_VERSION:
        raise ImportError(f"built for engine version {built_for}, but this is {ENGINE_VERSION}")
    return object
