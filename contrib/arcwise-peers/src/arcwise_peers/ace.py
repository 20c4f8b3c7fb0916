"""ACE, Christophe Lecoutre's solver in Java, from the jar that PyCSP3 carries."""

import shlex
import shutil
from math import ceil
from pathlib import Path

from attrs import frozen

from arcwise import PluginError
from arcwise.plugin import options

from ._installed import folder_of
from ._xcsp import XcspPeer, number_after


def _jar() -> Path:
    jars = sorted(folder_of("pycsp3", "pycsp3").glob("solvers/ace/ACE*.jar"))
    if not jars or not shutil.which("java"):
        raise PluginError("ace needs java on the PATH, and the ACE jar of pip install pycsp3")
    return jars[-1]


class Ace(XcspPeer):
    """The ACE solver (Java)."""

    name = "ace"
    suffixes = (".xml", ".xml.lzma", ".xml.bz2")
    printing = ["-xe", "-xc=false"]

    @frozen
    class Options:
        safe_reviser: bool = options.flag(
            True, "pass -reviser=Reviser, since its default one is wrong on some binary tables"
        )
        flags: str = options.custom("", "its own options", "text", str)

    def __init__(self, options: Options) -> None:
        self.flags = shlex.split(options.flags)
        if options.safe_reviser and not any(flag.startswith("-reviser=") for flag in self.flags):
            self.flags.append("-reviser=Reviser")

    @staticmethod
    def version() -> str:
        return _jar().stem

    def arguments(self, file: str, everything: bool, seed: int, seconds: float | None) -> list[str]:
        words = ["java", "-jar", str(_jar()), file, "-npc", *self.flags]
        words += ["-s=all"] if everything else []
        words += [f"-seed={seed % 2**31}"] if seed else []
        return words + ([f"-t={ceil(seconds)}s"] if seconds else [])

    def figures(self, output: str, code: int) -> tuple[bool, int | None, dict[str, int]]:
        ended = "\nd COMPLETE EXPLORATION" in output or "stop:REACHED_GOAL" in output
        return ended, number_after("d FOUND SOLUTIONS", output), {}
