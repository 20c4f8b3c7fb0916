"""cosoco, Gilles Audemard's solver in C++."""

import re
import shlex
from math import ceil

from attrs import frozen

from arcwise import InputError
from arcwise.plugin import options

from ._installed import folder_of, version_of
from ._xcsp import XcspPeer, number_after


class Cosoco(XcspPeer):
    """The cosoco solver (C++)."""

    name = "cosoco"
    printing = ["-model=2"]

    @frozen
    class Options:
        flags: str = options.custom("", "its own options", "text", str)

    def __init__(self, options: Options) -> None:
        self.flags = shlex.split(options.flags)

    @staticmethod
    def version() -> str:
        return version_of("cosoco_bin", "cosoco")

    def require_readable(self, text: str) -> None:
        super().require_readable(text)
        if re.search(r"""type\s*=\s*["']symbolic""", text):
            raise InputError("cosoco has no symbolic variables")

    def arguments(self, file: str, everything: bool, seed: int, seconds: float | None) -> list[str]:
        # The program itself, and not the Python script that pip puts in front of it.
        words = [str(folder_of("cosoco_bin", "cosoco") / "cosoco"), file, "-colors=0", *self.flags]
        words += ["-nbsols=0"] if everything else []
        return words + ([f"-cpu_lim={ceil(seconds)}"] if seconds else [])

    def figures(self, output: str, code: int) -> tuple[bool, int | None, dict[str, int]]:
        ended = code == 0 and "INTERRUPTED" not in output  # a partial count looks like any other
        labels = {"nodes": "c decisions", "failures": "c conflicts", "restarts": "c restarts"}
        counters = {name: number_after(label, output) or 0 for name, label in labels.items()}
        return ended, number_after("d N_SOLUTIONS", output), counters
