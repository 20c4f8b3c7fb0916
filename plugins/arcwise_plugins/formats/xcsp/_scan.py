"""The one hot loop of loading: the integer tuples of a table, straight into an array."""

from array import array

import cython

from arcwise import Rows

_STAR = cython.declare(cython.longlong, Rows.STAR)
_MOST_DIGITS = cython.declare(cython.int, 18)  # any such number fits in a domain


def scan_tuples(
    data: bytes, arity: cython.Py_ssize_t, commas: cython.bint = True
) -> "tuple[array[int], bool] | None":
    """The cells of `(1,2)(3,*)` or, without `commas`, `(1 2)(3 *)`, and whether any is a star.

    None for any other text: the general parser then reads it, or says what is wrong.
    """
    text: cython.p_uchar = cython.cast(cython.p_uchar, data)
    count: cython.Py_ssize_t = data.count(b"(") * arity
    if 2 * count > len(data):
        return None
    packed = bytearray(8 * count)
    cells = cython.cast(cython.pointer[cython.longlong], cython.cast(cython.p_uchar, packed))
    filled: cython.Py_ssize_t = 0
    column: cython.Py_ssize_t
    starred: cython.bint = False
    at: cython.Py_ssize_t = _skip_spaces(text, 0)
    while text[at] == ord("("):
        for column in range(arity):
            at = _skip_spaces(text, at + 1)
            if text[at] == ord("*"):
                cells[filled], starred = _STAR, True
                at += 1
            else:
                at = _scan_integer(text, at, cells + filled)
                if at == 0:
                    return None
            filled += 1
            if commas or column == arity - 1:
                at = _skip_spaces(text, at)
                if text[at] != (ord(",") if column < arity - 1 else ord(")")):
                    return None
            elif not 0 < text[at] <= ord(" "):
                return None
        at = _skip_spaces(text, at + 1)
    return (array("q", packed), starred) if at == len(data) else None


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _skip_spaces(text: cython.p_uchar, at: cython.Py_ssize_t) -> cython.Py_ssize_t:
    while 0 < text[at] <= ord(" "):  # a bytes object ends with a zero
        at += 1
    return at


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _scan_integer(
    text: cython.p_uchar, at: cython.Py_ssize_t, result: cython.pointer[cython.longlong]
) -> cython.Py_ssize_t:
    """The position after the integer at `at`, or 0 if none of a safe size is there."""
    negative: cython.bint = text[at] == ord("-")
    first: cython.Py_ssize_t = at + negative
    value: cython.longlong = 0
    at = first
    while ord("0") <= text[at] <= ord("9") and at - first < _MOST_DIGITS:
        value = 10 * value + (text[at] - ord("0"))
        at += 1
    result[0] = -value if negative else value
    return at if at > first else 0
