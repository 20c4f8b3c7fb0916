"""The compile step. A module that imports `cython`, or has a `# cython:` line, becomes C.

ARCWISE_CHECKED=1 builds with bounds, overflow and address checks.
ARCWISE_COMPILE=0 leaves the step out, for an editable install that `make` compiles itself.
"""

import os
import re
import shutil
import sys
import sysconfig
from pathlib import Path

from setuptools import Extension, setup

ROOTS = ["core", "plugins"]
SHARED = "arcwise.engine._cyutility"
CHECKED = os.environ.get("ARCWISE_CHECKED") == "1"
BUILD = "build/checked" if CHECKED else "build/fast"
DIRECTIVES = {
    "language_level": 3,
    "infer_types": True,
    "binding": False,
    "auto_pickle": False,
    "boundscheck": True,  # of Python's own lists and tuples: a pointer is never checked
    "overflowcheck": CHECKED,
    "nonecheck": CHECKED,
}


def require_compiler() -> None:
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
    if not shutil.which(compiler):
        sys.exit(
            f"Arcwise needs a C compiler, and {compiler!r} was not found. Install one "
            "(apt install build-essential, dnf install gcc, xcode-select --install) or set CC."
        )
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        sys.exit("Arcwise needs Python's C headers: apt install python3-dev, or its like.")


def extensions() -> list[Extension]:
    from Cython.Build import cythonize

    sanitize = ["-fsanitize=address"] if CHECKED else []
    flags = ["-O1", "-g1", *sanitize] if CHECKED else ["-O2", "-g0"]
    common = {"extra_compile_args": flags, "extra_link_args": sanitize, "include_dirs": ROOTS}
    modules = [
        Extension(".".join(path.relative_to(root).with_suffix("").parts), [str(path)], **common)
        for root in ROOTS
        for path in sorted(Path(root).rglob("*.py"))
        if "data" not in path.parts
        and re.search(r"^(import|from|#) cython\b", path.read_text("utf-8"), re.M)
    ]
    Path(BUILD).mkdir(parents=True, exist_ok=True)
    return cythonize(
        [*modules, Extension(SHARED, [f"{BUILD}/_cyutility.c"], **common)],
        build_dir=BUILD,
        include_path=ROOTS,
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        nthreads=os.cpu_count() or 1,
        quiet=True,
    )


if __name__ == "__main__":
    require_compiler()
    setup(
        ext_modules=extensions() if os.environ.get("ARCWISE_COMPILE") != "0" else [],
        options={"build": {"build_base": BUILD}, "build_ext": {"parallel": os.cpu_count()}},
    )
