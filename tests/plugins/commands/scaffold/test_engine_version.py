import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from arcwise.plugin import ENGINE_VERSION, get_include
from plugins.commands.scaffold import engine_version


def test_the_version_changes_with_the_declarations():
    assert engine_version.versions() == {ENGINE_VERSION}
    assert engine_version.RECORD.read_text().split() == [
        str(ENGINE_VERSION),
        engine_version.digest(),
    ], f"a public .pxd has changed: run python {engine_version.__file__}"


def test_the_digest_sees_a_struct_change_but_not_a_comment(tmp_path):
    core = tmp_path / "core"
    shutil.copytree(engine_version.CORE, core, ignore=shutil.ignore_patterns("*.so", "*.py*"))
    bits = core / "engine" / "bits.pxd"
    bits.write_text(f"# A remark.\n{bits.read_text()}")
    assert engine_version.digest(core) == engine_version.digest()
    bits.write_text(bits.read_text().replace("    Int size\n", "    int size\n", 1))
    assert engine_version.digest(core) != engine_version.digest()


def test_the_installed_package_has_the_declarations():
    assert engine_version.digest(Path(get_include(), "arcwise")) == engine_version.digest()


@pytest.mark.external
def test_a_module_compiled_for_another_version_is_refused():
    script = (
        "import arcwise.cli, arcwise.engine.version as version\n"
        "version.ENGINE_VERSION += 1\n"
        "arcwise.cli.run_command(arguments=['verify', 'ac3'])"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.returncode == 1
    assert "'ac3' of arcwise failed to load: it was compiled for another version" in done.stderr
    assert f"version {ENGINE_VERSION}, but this is {ENGINE_VERSION + 1}" in done.stderr
