from typing import Any, TypeAlias

Node: TypeAlias = Any
Nodes: TypeAlias = Any
Reals: TypeAlias = Any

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
def zeroed(owner: list[Any], count: int) -> Any: ...
def push(vector: Any, item: int) -> int: ...
