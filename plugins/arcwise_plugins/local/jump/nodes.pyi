from typing import Any, TypeAlias

import cython
from cython.cimports.arcwise.compiled import Cells

class Node:
    kind: int
    is_root: bool
    value: int
    total: int
    weight: float
    mark: int
    old_value: int
    old_total: int
    rank: int
    low: int
    high: int
    constant: int
    first: int
    count: int
    data: int

class Nodes(Node):
    def __getitem__(self, index: int) -> Node: ...
    def __setitem__(self, index: int, node: Node) -> None: ...
    def __add__(self, offset: int) -> Nodes: ...

Reals: TypeAlias = cython.pointer[float]

FREE: int
CONSTANT: int
SUM: int
EXCESS: int
DISTANCE: int
IS_AT_MOST: int
IS_ZERO: int
IS_NONZERO: int
DEFINED: int
LOOKUP: int
PRODUCT: int
QUOTIENT: int
FLOOR_QUOTIENT: int
LEAST: int
GREATEST: int
ELEMENT: int
MEASURED: int

def has_total(kind: int) -> bool: ...
def of_total(kind: int, total: int) -> int: ...
def magnitude(number: float) -> float: ...
def zeroed(owner: list[Any], count: int) -> Cells: ...
def push(vector: Any, item: int) -> int: ...
