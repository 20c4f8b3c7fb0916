# What _sieve.pxd declares, for type checkers.
from typing import Any, TypeAlias

Sieve: TypeAlias = Any

def sieve_for(bits: int) -> Sieve: ...
