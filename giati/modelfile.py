"""A model as one file: versioned, checksummed, memory-mapped and free of pickle.

    magic (8 bytes) | version (uint32) | header length (uint32) | file length (uint64) | checksum (uint64)
    header: JSON with "settings" and, for each array, its type, shape and offset
    arrays: little-endian, each aligned to 64 bytes

The checksum is XXH3-64 of everything after it.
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
from typing import Any, TypeVar

import numpy as np
import xxhash

from .arrays.ragged import Ragged
from .errors import ModelError
from .settings import Settings
from .system.checksum_cache import note_checked, was_checked
from .system.encodings import check_path
from .system.files import atomic_output
from .system.snapshots import snapshot

VERSION = 3
_MAGIC = b"\x89GIATI\r\n"
_PREAMBLE = struct.Struct("<8sIIQQ")
_ALIGNMENT = 64
_WRITE_BYTES = 1 << 24
_TYPES = {"|b1", "|u1", "|i1", "<i2", "<u2", "<i4", "<u4", "<i8", "<u8", "<f2", "<f4", "<f8"}

Part = TypeVar("Part")


@dataclass
class Contents:
    """What a model holds: its settings, and named parts that are arrays or named tuples of them.

    `version` is the format that the parts are in. `migration.upgraded` brings those of an older file up to date.
    """

    settings: Settings = field(default_factory=Settings)
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    version: int = VERSION

    def put(self, name: str, part: Any) -> None:
        if isinstance(part, np.ndarray):
            self.arrays[name] = part
        else:
            for key, value in part._asdict().items():
                self.put(f"{name}/{key}", value)

    def get(self, name: str, kind: type[Part]) -> Part:
        if kind is np.ndarray:
            return typing.cast(Part, self.arrays[name])
        part = kind(*(self.get(f"{name}/{key}", inner) for key, inner in kind.__annotations__.items()))
        return typing.cast(Part, part.widened()) if isinstance(part, Ragged) else part

    def drop(self, name: str) -> None:
        self.arrays = {key: array for key, array in self.arrays.items() if not f"{key}/".startswith(f"{name}/")}

    def has(self, name: str) -> bool:
        return any(key == name or key.startswith(name + "/") for key in self.arrays)

    def copy(self) -> "Contents":
        """A copy whose settings and set of parts can be changed; the arrays are shared."""
        return Contents(copy.deepcopy(self.settings), dict(self.arrays), self.version)

    def but(self, **settings: Any) -> "Contents":
        """The same parts with some settings changed."""
        return Contents(self.settings.but(**settings), dict(self.arrays), self.version)

    def file_size(self) -> int:
        return _PREAMBLE.size + sum(map(len, _blocks(self)))


def _padding(length: int) -> bytes:
    return bytes(-length % _ALIGNMENT)


def _blocks(contents: Contents) -> list[Any]:
    """The bytes after the preamble: the header, then each array and its padding."""
    index = {}
    blocks = list[Any]()
    offset = 0
    for name in sorted(contents.arrays):
        array = np.ascontiguousarray(contents.arrays[name])
        array = array.astype(array.dtype.newbyteorder("<"), copy=False)
        index[name] = [array.dtype.str, array.shape, offset]
        blocks += [array.reshape(-1).view(np.uint8), _padding(array.nbytes)]
        offset += array.nbytes + len(blocks[-1])
    header = json.dumps({"settings": contents.settings.to_json(), "arrays": index}).encode()
    header += b" " * len(_padding(_PREAMBLE.size + len(header)))
    return [header, *blocks]


def write(contents: Contents, path: str | os.PathLike) -> None:
    """Write the file under a temporary name and rename it, so that an older model is never half replaced."""
    blocks = _blocks(contents)
    checksum = xxhash.xxh3_64()
    for block in blocks:
        checksum.update(block)
    length = _PREAMBLE.size + sum(map(len, blocks))
    with atomic_output(path, "wb") as file:
        file.write(_PREAMBLE.pack(_MAGIC, contents.version, len(blocks[0]), length, checksum.intdigest()))
        for block in blocks:
            for start in range(0, len(block), _WRITE_BYTES):
                file.write(block[start : start + _WRITE_BYTES])
    with contextlib.suppress(OSError):
        note_checked(os.stat(path), checksum.intdigest())


def _map(path: str | os.PathLike) -> tuple[mmap.mmap, os.stat_result]:
    check_path(path)
    try:
        with open(path, "rb") as file:
            start = file.read(_PREAMBLE.size)
            if not _MAGIC.startswith(start[: len(_MAGIC)]):
                raise ModelError(f"{path}: not a giati model, or a damaged one. `giati train` makes models.")
            if len(start) < _PREAMBLE.size:
                raise ModelError(f"{path}: the model is incomplete ({len(start)} bytes). Copy or train it again.")
            # A snapshot gives writable arrays, so kernels need not be compiled again for read-only ones.
            return snapshot(file), os.fstat(file.fileno())
    except (OSError, ValueError) as error:
        raise ModelError(f"{path}: cannot read the model: {getattr(error, 'strerror', error)}") from None


def _array(data: mmap.mmap, start: int, dtype: str, shape: list[int], offset: int) -> np.ndarray:
    if dtype not in _TYPES or min([offset, *shape]) < 0:
        raise ValueError(dtype)
    return np.frombuffer(data, dtype, math.prod(shape), start + offset).reshape(shape)


def read(path: str | os.PathLike) -> Contents:
    """Map a model file, after checking every byte of it, unless it is large and unchanged since its last check."""
    data, status = _map(path)
    _, version, header_length, length, checksum = _PREAMBLE.unpack_from(data)
    damaged = ModelError(f"{path}: the model is damaged. Copy or train it again.")
    if not 1 <= version <= VERSION:
        raise ModelError(
            f"{path}: the model has format version {version}, and this giati reads version {VERSION} and older. "
            "Upgrade giati; if it is current, the file is damaged."
        )
    if len(data) < length:
        raise ModelError(
            f"{path}: the model is incomplete ({len(data)} of {length} bytes) or damaged. Copy or train it again."
        )
    if not was_checked(status, checksum):
        if len(data) > length or xxhash.xxh3_64_intdigest(memoryview(data)[_PREAMBLE.size :]) != checksum:
            raise damaged
        note_checked(status, checksum)
    start = _PREAMBLE.size + header_length
    try:
        header = json.loads(data[_PREAMBLE.size : start])
        if start % _ALIGNMENT or start > length:
            raise damaged
        arrays = {name: _array(data, start, *entry) for name, entry in header["arrays"].items()}
        return Contents(Settings.from_json(header["settings"]), arrays, version)
    except (ValueError, TypeError, KeyError, AttributeError, OverflowError, RecursionError):
        raise damaged from None
