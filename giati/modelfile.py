"""Reading and writing a model as one file: versioned, checksummed, memory-mapped and free of pickle.

    preamble  magic (8 bytes), version (uint32), header length (uint32), file length (uint64), checksum (uint64)
    header    JSON, with the "settings" and, under "arrays", the type, shape and offset of each array
    arrays    little-endian, each aligned to 64 bytes

The checksum is XXH3-64 of everything after the preamble. This module reads a file of any version as it is;
`migration.py` brings an older one up to date.
"""

import contextlib
import copy
import json
import math
import mmap
import os
import struct
import typing
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeVar

import numpy as np
import xxhash

from .arrays.ragged import Ragged
from .errors import ModelError
from .settings import Settings
from .system.checksum_cache import note_checked, was_checked
from .system.files import atomic_output
from .system.inputs import check_path
from .system.snapshots import snapshot

VERSION = 4  # of the format that is written
_MAGIC = b"\x89GIATI\r\n"  # As in PNG, the first byte and the line end show whether a transfer took it for text.
_PREAMBLE = struct.Struct("<8sIIQQ")  # the fields of `_Preamble`
_ALIGNMENT = 64  # bytes: a cache line
_WRITE_BYTES = 1 << 24  # the most that is written in one call
# The NumPy types that a file may name: plain numbers, and never Python objects.
_ALLOWED_TYPES = {"|b1", "|u1", "|i1", "<i2", "<u2", "<i4", "<u4", "<i8", "<u8", "<f2", "<f4", "<f8"}

Part = TypeVar("Part")


class _Preamble(NamedTuple):
    """The fixed fields at the start of a file. Lengths are in bytes."""

    magic: bytes
    version: int
    header_length: int
    file_length: int
    checksum: int


@dataclass
class Contents:
    """Everything that a model holds: its settings, and its parts.

    A *part* is an array, or a named tuple of parts. It is kept as flat arrays whose names are paths: the part "table"
    has arrays such as "table/target/items/words". So the field names of such a tuple belong to the file format.

    `version` is the format that the parts are in. `migration.upgraded` brings those of an older file up to date.
    """

    settings: Settings = field(default_factory=Settings)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    version: int = VERSION

    def put(self, name: str, part: Any) -> None:
        """Store a part under a name. Its arrays are not copied."""
        if isinstance(part, np.ndarray):
            self.arrays[name] = part
        else:
            for field_name, value in part._asdict().items():
                self.put(f"{name}/{field_name}", value)

    def get(self, name: str, kind: type[Part]) -> Part:
        """Return the part of this name as a `kind`: `np.ndarray`, or a named tuple. Raise KeyError if it is missing."""
        if kind is np.ndarray:
            return typing.cast(Part, self.arrays[name])
        field_types = kind.__annotations__
        fields = [self.get(f"{name}/{field_name}", field_type) for field_name, field_type in field_types.items()]
        part = kind(*fields)
        if isinstance(part, Ragged):
            return typing.cast(Part, part.widened())  # It may have been narrowed for the file.
        return part

    def drop(self, name: str) -> None:
        """Remove the part of this name, if there is one."""
        self.arrays = {key: array for key, array in self.arrays.items() if not _is_in_part(key, name)}

    def has(self, name: str) -> bool:
        """Return whether there is a part of this name."""
        return any(_is_in_part(key, name) for key in self.arrays)

    def copy(self) -> "Contents":
        """Return a copy whose settings and set of parts can be changed. The arrays are shared."""
        return Contents(copy.deepcopy(self.settings), dict(self.arrays), self.version)

    def but(self, **settings: Any) -> "Contents":
        """Return the same parts with some fields of the settings replaced."""
        return Contents(self.settings.but(**settings), dict(self.arrays), self.version)

    def file_size(self) -> int:
        """Return how many bytes `write` would write."""
        return _PREAMBLE.size + sum(map(len, _blocks_after_preamble(self)))


def _is_in_part(array_name: str, part_name: str) -> bool:
    return array_name == part_name or array_name.startswith(part_name + "/")


def _padding_length(length: int) -> int:
    """Return how many bytes must follow `length` bytes, for what comes next to be aligned."""
    return -length % _ALIGNMENT


def _blocks_after_preamble(contents: Contents) -> list[Any]:
    """Return the rest of the file as blocks of bytes: the header, and then each array and its padding.

    The blocks of arrays are views where they can be, so that saving a model does not copy it.
    """
    descriptions = {}
    blocks: list[Any] = []
    offset = 0
    for name in sorted(contents.arrays):
        array = np.ascontiguousarray(contents.arrays[name])
        array = array.astype(array.dtype.newbyteorder("<"), copy=False)
        descriptions[name] = [array.dtype.str, array.shape, offset]
        padding = bytes(_padding_length(array.nbytes))
        blocks += [array.reshape(-1).view(np.uint8), padding]
        offset += array.nbytes + len(padding)
    header = json.dumps({"settings": contents.settings.to_json(), "arrays": descriptions}).encode()
    # Blanks, which JSON ignores, make the first array start on an aligned byte.
    header += b" " * _padding_length(_PREAMBLE.size + len(header))
    return [header, *blocks]


def write(contents: Contents, path: str | os.PathLike) -> None:
    """Write a model file. It is made under a temporary name and renamed, so an older one is never half replaced."""
    blocks = _blocks_after_preamble(contents)
    hasher = xxhash.xxh3_64()
    for block in blocks:
        hasher.update(block)
    preamble = _Preamble(
        magic=_MAGIC,
        version=contents.version,
        header_length=len(blocks[0]),
        file_length=_PREAMBLE.size + sum(map(len, blocks)),
        checksum=hasher.intdigest(),
    )
    with atomic_output(path, "wb") as file:
        file.write(_PREAMBLE.pack(*preamble))
        for block in blocks:
            for start in range(0, len(block), _WRITE_BYTES):
                file.write(block[start : start + _WRITE_BYTES])
    # The checksum was just computed, so the first load of a large file need not compute it again.
    with contextlib.suppress(OSError):  # The path may be "-".
        note_checked(os.stat(path), preamble.checksum)


def read(path: str | os.PathLike) -> Contents:
    """Read a model file of any known version. Raise ModelError if it is missing, incomplete or damaged.

    Every byte is checked, unless the file is large and unchanged since its last check.
    """
    data, status = _load_bytes(path)
    preamble = _Preamble(*_PREAMBLE.unpack_from(data))
    if not 1 <= preamble.version <= VERSION:
        raise ModelError(
            f"{path}: the model has format version {preamble.version}, and this giati reads version {VERSION} and "
            "older. Upgrade giati; if it is current, the file is damaged."
        )
    if len(data) < preamble.file_length:
        raise ModelError(
            f"{path}: the model is incomplete ({len(data)} of {preamble.file_length} bytes) or damaged. "
            "Copy or train it again."
        )
    damage_error = ModelError(f"{path}: the model is damaged. Copy or train it again.")
    if not was_checked(status, preamble.checksum):
        if not _is_intact(data, preamble):
            raise damage_error
        note_checked(status, preamble.checksum)
    try:
        return _parse(data, preamble)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        # The checksum is right, but the header is not one that `write` makes.
        raise damage_error from None


def _load_bytes(path: str | os.PathLike) -> tuple[mmap.mmap, os.stat_result]:
    """Return the bytes and the status of a file that begins as a model does."""
    check_path(path)
    try:
        with open(path, "rb") as file:
            head = file.read(_PREAMBLE.size)
            # A file that ends inside the magic is an incomplete model.
            if not _MAGIC.startswith(head[: len(_MAGIC)]):
                raise ModelError(f"{path}: not a giati model, or a damaged one. `giati train` makes models.")
            if len(head) < _PREAMBLE.size:
                raise ModelError(f"{path}: the model is incomplete ({len(head)} bytes). Copy or train it again.")
            # A snapshot gives writable arrays, so kernels need not be compiled again for read-only ones.
            return snapshot(file), os.fstat(file.fileno())
    except (OSError, ValueError) as error:
        raise ModelError(f"{path}: cannot read the model: {getattr(error, 'strerror', error)}") from None


def _is_intact(data: mmap.mmap, preamble: _Preamble) -> bool:
    """Return whether a file has the length and the checksum that its preamble states."""
    if len(data) != preamble.file_length:
        return False
    return xxhash.xxh3_64_intdigest(memoryview(data)[_PREAMBLE.size :]) == preamble.checksum


def _parse(data: mmap.mmap, preamble: _Preamble) -> Contents:
    """Read the header, and return the settings and the arrays that it describes."""
    arrays_start = _PREAMBLE.size + preamble.header_length
    header = json.loads(data[_PREAMBLE.size : arrays_start])
    if arrays_start % _ALIGNMENT or arrays_start > preamble.file_length:
        raise ValueError("the header has a wrong length")
    arrays = {name: _array_view(data, arrays_start, *description) for name, description in header["arrays"].items()}
    return Contents(Settings.from_json(header["settings"]), arrays, preamble.version)


def _array_view(data: mmap.mmap, arrays_start: int, dtype: str, shape: list[int], offset: int) -> np.ndarray:
    """Return an array that lies in `data`, without copying it."""
    if dtype not in _ALLOWED_TYPES or min([offset, *shape]) < 0:
        raise ValueError("an array has a wrong type, shape or offset")
    return np.frombuffer(data, dtype, math.prod(shape), arrays_start + offset).reshape(shape)
