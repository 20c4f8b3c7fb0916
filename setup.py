"""The compile step. A module that imports `cython`, or has a `# cython:` line, becomes C.

ARCWISE_CHECKED=1 builds with bounds, overflow and address checks.
ARCWISE_COMPILE=0 leaves the step out, for an editable install that `make` compiles itself.
"""

import multiprocessing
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


def require_tools(platform: str, compiler: str) -> None:
    if sys.maxsize < 2**32:
        sys.exit("Arcwise needs a 64-bit Python: its arithmetic uses the C compiler's __int128.")
    if platform.startswith("win"):
        if not shutil.which(compiler) or Path(compiler).stem.lower() in ("cl", "clang-cl"):
            sys.exit(
                "Arcwise needs the gcc of mingw-w64, on PATH or named by CC, and "
                f"{compiler!r} is missing or is not that. Microsoft's compiler lacks __int128."
            )
    elif not shutil.which(compiler):
        sys.exit(
            f"Arcwise needs a C compiler, and {compiler!r} was not found. Install one "
            "(apt install build-essential, dnf install gcc, xcode-select --install) or set CC."
        )
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        sys.exit("Arcwise needs Python's C headers: apt install python3-dev, or its like.")


def flags(platform: str, compiler: str) -> dict[str, list[str]]:
    link = ["-fsanitize=address"] if CHECKED else []
    build = ["-O1", "-g1", *link] if CHECKED else ["-O2", "-g0"]
    # The same arithmetic everywhere: arm64 would fuse products with sums, and unsign `char`.
    build += ["-fwrapv", "-ffp-contract=off", "-fsigned-char"]
    if platform in ("linux-x86_64", "win-amd64") and "-march" not in os.environ.get("CFLAGS", ""):
        build.append("-march=x86-64")  # whatever this Python, or the compiler, was built for
    if platform.startswith("win"):
        build += ["-DMS_WIN64=", "-DNDEBUG"]
        link.append("-static")  # a user has none of mingw-w64's libraries
        if "clang" not in compiler:  # GCC spills AVX registers to a stack that it does not align
            build.append("-Wa,-muse-unaligned-vector-move")
    return {"extra_compile_args": build, "extra_link_args": link}


def widen_long() -> None:
    """Have Cython write a 64-bit type wherever it means `long`, which has 32 bits on Windows.

    That is the type it gives to literals, to the locals that start as one, and to `Int + 1`.
    """
    from Cython.Compiler import PyrexTypes

    names = PyrexTypes.CNumericType.sign_and_name
    wide = {"long": "int_least64_t", "unsigned long": "uint_least64_t"}
    PyrexTypes.CNumericType.sign_and_name = lambda self: wide.get(names(self), names(self))


def extensions(platform: str, compiler: str) -> list[Extension]:
    from Cython.Build import cythonize

    common = {**flags(platform, compiler), "include_dirs": ROOTS}
    modules = [
        Extension(".".join(path.relative_to(root).with_suffix("").parts), [str(path)], **common)
        for root in ROOTS
        for path in sorted(Path(root).rglob("*.py"))
        if "data" not in path.parts
        and re.search(r"^(import|from|#) cython\b", path.read_text("utf-8"), re.M)
    ]
    Path(BUILD).mkdir(parents=True, exist_ok=True)
    for path in Path(BUILD).rglob("*.c"):
        if path.stat().st_mtime < Path(__file__).stat().st_mtime:  # Cython does not look at this
            path.unlink()
    widen_long()
    forks = "fork" in multiprocessing.get_all_start_methods()
    if forks:  # a process that is started in another way has a Cython of its own
        multiprocessing.set_start_method("fork", force=True)
    modules = cythonize(
        [*modules, Extension(SHARED, [f"{BUILD}/_cyutility.c"], **common)],
        build_dir=BUILD,
        include_path=ROOTS,
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED,
        nthreads=(os.cpu_count() or 1) if forks else 0,
        quiet=True,
    )
    for source in (module.sources[0] for module in modules):
        code = Path(source).read_bytes()
        if b"__Pyx_PyLong_From_long(" in code:
            sys.exit(f"{source} computes with C's long: `widen_long` does not suit this Cython.")
        if re.search(rb"labs\(\(*__pyx", code):
            sys.exit(f"{source} takes abs() of a C long, which Windows cuts short: make it an Int.")
    return modules


if __name__ == "__main__":
    platform = sysconfig.get_platform()
    compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "gcc").split()[0]
    require_tools(platform, compiler)
    compiles = os.environ.get("ARCWISE_COMPILE") != "0"
    chosen = {"compiler": "mingw32"} if platform.startswith("win") else {}
    setup(
        ext_modules=extensions(platform, compiler) if compiles else [],
        options={
            "build": {"build_base": BUILD},
            "build_ext": {"parallel": os.cpu_count(), **chosen},
        },
    )
