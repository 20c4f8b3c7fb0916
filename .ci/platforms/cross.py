"""Compiles for another platform with setup.py's C and flags: cross.py PLATFORM PYTHON_FOLDER OUT

OUT then serves as an entry of that platform's PYTHONPATH. For Windows, it is an error if a
64-bit value reaches a `long`. CFLAGS come last, so -O0 makes it quick.
"""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension

sys.path.insert(0, ".")
import setup

platform, python, out = sys.argv[1], Path(sys.argv[2]).resolve(), Path(sys.argv[3])
include = next(python.glob("include/**/Python.h")).parent
if platform == "win-amd64":
    compiler, suffix, more = "x86_64-w64-mingw32-gcc", ".pyd", ["-Wconversion"]
    libraries = list(python.glob("python3?*.dll"))
else:
    compiler, suffix, more, libraries = "aarch64-linux-gnu-gcc", ".so", ["-fPIC", "-DNDEBUG"], []
NARROWED = re.compile(r"^.*warning: conversion from .* to '(?:long|long unsigned) int'.*$", re.M)


def build(module: Extension) -> None:
    target = out / (module.name.replace(".", "/") + suffix)
    code = target.with_suffix(".o")
    words = [f"-I{folder}" for folder in (include, *module.include_dirs)]
    words += [*module.extra_compile_args, *more, *os.environ.get("CFLAGS", "").split()]
    words += ["-c", *module.sources, "-o", code]
    done = subprocess.run(
        ["ccache", compiler, *words],
        capture_output=True,
        text=True,
        env={**os.environ, "LC_ALL": "C"},
    )
    if done.returncode:
        sys.exit(done.stderr)
    if module.name != setup.SHARED and (narrowed := NARROWED.findall(done.stderr)):
        sys.exit("\n".join(narrowed))  # Cython's own module has one, of a 28-bit checksum
    words = ["-shared", code, *libraries, *module.extra_link_args, "-o", target]
    subprocess.run([compiler, *words], check=True)
    code.unlink()


modules = setup.extensions(platform, compiler)
shutil.rmtree(out / "arcwise", ignore_errors=True)
shutil.rmtree(out / "arcwise_plugins", ignore_errors=True)
for root in setup.ROOTS:
    built = shutil.ignore_patterns("*.so", "__pycache__", "*.egg-info")
    shutil.copytree(root, out, ignore=built, dirs_exist_ok=True)
describe = [sys.executable, "setup.py", "--quiet", "egg_info", "--egg-base", out]
subprocess.run(describe, check=True, env={**os.environ, "ARCWISE_COMPILE": "0"})
with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
    print(len(list(pool.map(build, modules))), "modules compiled for", platform)
