# What kernel.pxd declares, for type checkers.
from collections.abc import Callable
from typing import TypeAlias

from cython.cimports.arcwise.compiled import Cells, Words

Kernel: TypeAlias = Callable[[Words, Cells, int, Words, Words, int, Words], None]

def kernel_for(bits: int) -> Kernel: ...
def load_word(blocks: Words, lane: int) -> int: ...
def store_word(blocks: Words, lane: int, word: int, mask: int) -> None: ...

class Lanes:
    first: int
    words: int
    mask: int
    size: int
    most_conflicts: int
    queued: int
    touched: int
    block_count: int
    blocks: Cells
    rows: Words

class LanesPtr(Lanes):
    def __getitem__(self, x: int) -> Lanes: ...
    def __add__(self, x: int) -> LanesPtr: ...
