"""Tell mypy that `cython.cimports.M` is the module M, for each M that has a .pxd file."""

import shutil
from pathlib import Path

TARGET = Path("build/stubs/cython/cimports")

shutil.rmtree(TARGET.parent, ignore_errors=True)
shutil.copytree("stubs/cython", TARGET.parent)
for root in ("core", "plugins"):
    for declarations in Path(root).rglob("*.pxd"):
        module = declarations.relative_to(root).with_suffix("")
        stub = TARGET / module.with_suffix(".pyi")
        stub.parent.mkdir(parents=True, exist_ok=True)
        for package in module.parents:
            (TARGET / package / "__init__.pyi").touch()
        stub.write_text(f"from {'.'.join(module.parts)} import *\n")
