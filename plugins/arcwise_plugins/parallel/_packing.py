"""Pickling for a process that was not forked, and so has not run the user's script."""

import io
import pickle
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

from arcwise import InputError


def pack(work: Any) -> bytes:
    """With cloudpickle at hand, lambdas and what the script itself defines can go too."""
    try:
        return _packer()(work)
    except Exception as error:
        advice = "; pip install cloudpickle may help" if _packer() is _by_name else ""
        cause = f"the work cannot be pickled for a worker process: {error}{advice}"
        raise InputError(cause) from None


@cache
def _packer() -> Callable[[Any], bytes]:
    try:
        from cloudpickle import dumps  # type: ignore[import-untyped]
    except ImportError:
        return _by_name
    return dumps  # type: ignore[no-any-return]


class _Pickler(pickle.Pickler):
    def reducer_override(self, item: Any) -> Any:
        if isinstance(item, type | FunctionType) and item.__module__ == "__main__":
            raise pickle.PicklingError(
                f"{item.__qualname__} is in the script, and not in a module that it imports"
            )
        return NotImplemented


def _by_name(work: Any) -> bytes:
    packed = io.BytesIO()
    _Pickler(packed).dump(work)
    return packed.getvalue()
