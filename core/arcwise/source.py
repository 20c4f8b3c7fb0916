"""A file as readers get it: decompressed, decoded and within the size limit."""

import codecs
import os
import re
from collections.abc import Mapping
from importlib import import_module
from typing import BinaryIO

from attrs import field, frozen

from arcwise.errors import InputError
from arcwise.limits import Limits

_COMPRESSED_SUFFIXES = (".gz", ".bz2", ".xz", ".lzma")
_COMPRESSORS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ": "lzma", b"\x5d\x00\x00": "lzma"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CHUNK = 2**22
_TRUSTED = 2**26


@frozen
class Source:
    """The text of one file, with `\\n` line ends, and the user's `-D` parameters."""

    text: str
    name: str = "<text>"
    parameters: Mapping[str, str] = field(factory=dict)
    limits: Limits = field(factory=Limits)

    @classmethod
    def open(
        cls,
        path: str | os.PathLike[str],
        parameters: Mapping[str, str] | None = None,
        limits: Limits | None = None,
    ) -> "Source":
        name, limits = os.fspath(path), limits or Limits()
        try:
            text = _decode(_read(name, limits))
        except InputError as error:
            raise type(error)(error.cause, name, error.line) from None
        if "\r" in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n")
        return cls(text, name, parameters or {}, limits)

    @property
    def suffix(self) -> str:
        """The extension under any compression, in lower case and without its dot."""
        stem, suffix = os.path.splitext(self.name.lower())
        return (os.path.splitext(stem)[1] if suffix in _COMPRESSED_SUFFIXES else suffix)[1:]


def _read(path: str, limits: Limits) -> bytearray:
    data = bytearray()
    unnamed = path == "/dev/stdin" and os.name == "nt"  # Windows has no such file
    try:
        with open(0 if unnamed else path, "rb", closefd=not unnamed) as file:
            start = file.peek(8)
            packed = [name for magic, name in _COMPRESSORS.items() if start.startswith(magic)]
            stream = import_module(packed[0]).open(file) if packed else file
            while chunk := stream.read(_CHUNK):
                limits.require("file_size", len(data) + len(chunk), "the file")
                data += chunk
                # Not `seekable()`, which Windows answers with yes for a pipe.
                if len(data) - len(chunk) < _TRUSTED <= len(data) and os.path.isfile(path):
                    _measure_rest(stream, limits)
    except InputError:
        raise
    except Exception as error:  # each decompressor has errors of its own
        cause = getattr(error, "strerror", None) or f"damaged compressed data ({error})"
        raise InputError(f"cannot read the file: {cause}") from None
    return data


def _measure_rest(stream: BinaryIO, limits: Limits) -> None:
    """Look ahead without keeping anything, so that a compression bomb never fills the memory."""
    resume = stream.tell()
    while stream.read(_CHUNK):
        limits.require("file_size", stream.tell(), "the file")
    stream.seek(resume)


def _decode(data: bytearray) -> str:
    encoding = _encoding(bytes(data[:200]))
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        cause = f"byte 0x{data[error.start]:02x} is not {encoding} text; save the file as UTF-8"
        raise InputError(cause, line=line) from None
    except (LookupError, UnicodeError):
        raise InputError(f"unknown encoding {encoding!r}; save the file as UTF-8", line=1) from None


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    declared = re.match(rb"""<\?[^>]*encoding=["']([\w.-]+)""", start)
    # A declaration that could be read one byte a letter is not in UTF-16, whatever it says.
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    return "utf-8"
