"""Compiles each module that starts with a `# cython:` line. None depends on Arcwise's C API."""

import os
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

# Fusing a product with a sum would change the rounding errors that the arithmetic measures.
FLAGS = ["/fp:strict"] if sys.platform == "win32" else ["-O2", "-g0", "-ffp-contract=off"]

setup(
    ext_modules=cythonize(
        [
            Extension(f"arcwise_reals.{path.stem}", [str(path)], extra_compile_args=FLAGS)
            for path in sorted(Path("src/arcwise_reals").glob("*.py"))
            if path.read_text("utf-8").startswith("# cython:")
        ],
        build_dir="build",
        compiler_directives={"language_level": 3},
        quiet=True,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
