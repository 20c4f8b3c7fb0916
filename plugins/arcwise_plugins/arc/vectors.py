"""The `vectors` option of the propagators that have a kernel for each instruction set."""

from collections.abc import Callable

from attrs import frozen

from arcwise import InputError
from arcwise.plugin import options

__all__ = ["VectorOptions", "vector_bits"]

_BITS = {"avx512": 512, "avx2": 256, "portable": 128}


@frozen
class VectorOptions:
    """The option `vectors`, for a propagator that picks its instructions at run time."""

    vectors: str = options.choice("widest", ("widest", *_BITS), "which vector instructions to use")


def vector_bits(wanted: str, available: Callable[[int], bool]) -> int:
    """The width to use. `available` tells whether this processor runs the kernel of a width."""
    for name, bits in _BITS.items():
        if wanted in (name, "widest") and available(bits):
            return bits
    raise InputError(f"this processor has no {wanted} instructions")
