"""Runs the README's code blocks, and with them the example and the experiment."""

import csv
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
BLOCKS = re.findall(
    r'```(\w+)(?: title="(.+?)")?\n(.*?)```', (ROOT / "README.md").read_text(), re.S
)


def test_python_blocks(tmp_path):
    pytest.importorskip("distributed")
    for _, title, text in BLOCKS:
        if title:
            (tmp_path / title).write_text(text)
    script = "\n".join(text for language, _, text in BLOCKS if language == "python")
    assert "transport=dask" in script
    (tmp_path / "manual.py").write_text(script)
    subprocess.run([sys.executable, "manual.py"], cwd=tmp_path, check=True)


def test_shell_blocks(tmp_path):
    pytest.importorskip("matplotlib")
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    programs, said = {"python": [sys.executable], "arcwise": [sys.executable, "-m", "arcwise"]}, ""
    for line in "".join(text for language, _, text in BLOCKS if language == "sh").splitlines():
        program, *arguments = shlex.split(line)
        said += subprocess.check_output([*programs[program], *arguments], cwd=tmp_path, text=True)
    assert "dpop: optimal at cost 8" in said
    assert "abt: optimal at cost 8" in said
    plot = (tmp_path / "colouring/figures/sweep-1.svg").read_text()
    rows = list(csv.DictReader((tmp_path / "colouring/results.csv").read_text().splitlines()))
    assert len(rows) == 60
    for counter in ("messages", "message_size", "nccc"):
        assert counter.replace("_", " ") in plot
        assert all(float(row[counter]) > 0 for row in rows)
