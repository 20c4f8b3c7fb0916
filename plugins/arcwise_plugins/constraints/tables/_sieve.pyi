# What _sieve.pxd declares, for type checkers.
from typing import Any, TypeAlias

Sieve: TypeAlias = Any
sieve_portable: Sieve

def vector_sieve() -> Sieve: ...
