# What bits.pxd declares, for type checkers.
from typing import TypeAlias

import cython

Int: TypeAlias = int
Var: TypeAlias = int
Arc: TypeAlias = int
Value: TypeAlias = int
Position: TypeAlias = int
Word: TypeAlias = int
Cells: TypeAlias = cython.pointer[int]
Words: TypeAlias = cython.pointer[int]

class DomainState:
    size: int
    min: int
    max: int
    bits: Words
    words: int
    capacity: int
    values: Cells
    contiguous: bool
    stamp: int
    holes: int
    holes_stamp: int
    arcs: Cells
    degree: int
    arc_room: int

class ArcState:
    source: int
    target: int
    rows: Words
    words: int
    active: int
    owned: bool

class Vector:
    items: Cells
    size: int
    room: int
    def __init__(self, items: Cells, size: int, room: int) -> None: ...

VectorPtr: TypeAlias = cython.pointer[Vector]

class DomainPtr(DomainState):
    def __getitem__(self, x: int) -> DomainState: ...
    def __add__(self, x: int) -> DomainPtr: ...

class ArcPtr(ArcState):
    def __getitem__(self, arc: int) -> ArcState: ...
    def __add__(self, arc: int) -> ArcPtr: ...

def count_bits(word: int) -> int: ...
def lowest_bit(word: int) -> int: ...
def flag(truth: int) -> int: ...
def shifted(word: int, places: int) -> int: ...
def highest_bit(word: int) -> int: ...
def words_for(bits: int) -> int: ...
def bit(i: int) -> int: ...
def has_bit(bits: Words, i: int) -> bool: ...
def set_bit(bits: Words, i: int) -> None: ...
def clear_bit(bits: Words, i: int) -> None: ...
def next_bit(bits: Words, words: int, after: int) -> int: ...
def intersects(left: Words, right: Words, words: int) -> bool: ...
def first_position(domain: DomainPtr) -> int: ...
def next_position(domain: DomainPtr, after: int) -> int: ...
def has_position(domain: DomainPtr, a: int) -> bool: ...
def rank_of(domain: DomainPtr, value: int) -> int: ...
def position_of(domain: DomainPtr, value: int) -> int: ...
def reverse(arc: int) -> int: ...
def supports(arc: ArcPtr, a: int) -> Words: ...
def allows(arc: ArcPtr, a: int, b: int) -> bool: ...

REMOVED: int
LOWER: int
UPPER: int
BOUNDS: int
FIXED: int
VALUES: int
EQUAL: int
DIFFERENT: int
AT_MOST: int
ABOVE: int

class Literal:
    x: int
    op: int
    value: int
    def __init__(self, x: int, op: int, value: int) -> None: ...

Literals: TypeAlias = cython.pointer[Literal]
FALSE: int
TRUE: int
OPEN: int

def negation(literal: Literal) -> Literal: ...
def to_literal(triple: tuple[int, int, int]) -> Literal: ...
