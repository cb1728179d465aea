"""Unpacks chosen files of an archive that nobody has vouched for.

Only plain files are written, and only inside the folder that is given. Links, devices and permissions are never copied.
"""

import lzma
import os
import re
import shutil
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import partial
from stat import S_ISLNK
from typing import IO, Any, NamedTuple

from ..errors import InputError

# The endings of zip files: plain ones, and the packages of Python, Java, Android, .NET, Firefox and VS Code.
_ZIP_SUFFIXES = (".zip", ".whl", ".egg", ".jar", ".war", ".aar", ".nupkg", ".xpi", ".vsix")
_TAR_SUFFIXES = (".tar", ".tar.gz", ".tgz", ".tar.bz2", ".tbz2", ".tbz", ".tar.xz", ".txz")
ARCHIVE_SUFFIXES = (*_ZIP_SUFFIXES, *_TAR_SUFFIXES, ".deb")

# The most members that an archive may have, and the most bytes. A tar file is decompressed even where it is skipped.
_MAX_MEMBERS = 500_000
_MAX_BYTES = 8_000_000_000
# The most bytes that are written for one archive.
_MAX_UNPACKED_BYTES = 1_000_000_000

# A Debian package is an `ar` file: this signature, and then each member after a header with its name and its size.
_AR_SIGNATURE = b"!<arch>\n"
_AR_HEADER_BYTES = 60
_AR_SIZE_FIELD = slice(48, 58)

# What the standard library raises for an archive that is damaged, encrypted, or compressed in an unknown way.
_ARCHIVE_ERRORS = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
)
_REMEDY = "Unpack it, and give its folder."


class _Member(NamedTuple):
    """An entry of an archive. The libraries read no more of it than its stated `size`."""

    name: str
    size: int
    is_plain_file: bool
    open: Callable[[], Any]


def is_archive(path: str) -> bool:
    return path.lower().endswith(ARCHIVE_SUFFIXES)


def unpack(path: str, folder: str, is_wanted: Callable[[str], bool]) -> list[str]:
    """Write the wanted files of an archive into a folder, and return the names of all its files, wanted or not.

    Raises:
        InputError: The archive cannot be read, or is too large.
    """
    names = []
    unpacked_bytes = 0
    try:
        with open(path, "rb") as archive:
            for member in _within_limits(_members(path, archive), path):
                name = _safe_name(member.name)
                if not name or not member.is_plain_file:
                    continue
                names.append(name)
                if not is_wanted(name):
                    continue
                unpacked_bytes += member.size
                if unpacked_bytes > _MAX_UNPACKED_BYTES:
                    raise InputError(f"{path}: its catalogues have over {_MAX_UNPACKED_BYTES:,} bytes. {_REMEDY}")
                _write(member, os.path.join(folder, name))
    except InputError:
        raise
    except _ARCHIVE_ERRORS as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: the archive cannot be read ({cause}). Check it, or give its folder.") from None
    return names


def _write(member: _Member, path: str) -> None:
    os.makedirs(os.path.dirname(path), exist_ok=True)
    with member.open() as content, open(path, "wb") as file:
        shutil.copyfileobj(content, file)


def _safe_name(name: str) -> str:
    """Return a member's name with plain slashes, or "" if it could lead out of the folder on any system."""
    parts = re.split(r"[/\\]", name)
    if not parts[0] or ".." in parts or ":" in name:
        return ""
    return "/".join(part for part in parts if part not in ("", "."))


def _within_limits(members: Iterator[_Member], path: str) -> Iterator[_Member]:
    """Yield the members, and raise InputError as soon as they are too many or too large."""
    total_bytes = 0
    for count, member in enumerate(members, 1):
        total_bytes += member.size
        if count > _MAX_MEMBERS or total_bytes > _MAX_BYTES:
            raise InputError(f"{path}: it has over {_MAX_MEMBERS:,} files or {_MAX_BYTES:,} bytes. {_REMEDY}")
        yield member


def _members(path: str, archive: IO[bytes]) -> Iterator[_Member]:
    """Yield the members of an open archive. Each must be read before the next is asked for."""
    if path.lower().endswith(_ZIP_SUFFIXES):
        with zipfile.ZipFile(archive) as zip_file:
            for info in zip_file.infolist():
                is_link = S_ISLNK(info.external_attr >> 16)  # The upper half has the mode of a Unix file.
                is_plain_file = not (info.is_dir() or is_link)
                yield _Member(info.filename, info.file_size, is_plain_file, partial(zip_file.open, info))
        return
    if path.lower().endswith(".deb"):
        _seek_debian_data(path, archive)
    with tarfile.open(fileobj=archive, mode="r|*") as tar_file:
        for entry in tar_file:
            yield _Member(entry.name, entry.size, entry.isreg(), partial(tar_file.extractfile, entry))


def _seek_debian_data(path: str, package: IO[bytes]) -> None:
    """Move to the start of the tar file that holds what a Debian package installs."""
    if package.read(len(_AR_SIGNATURE)) != _AR_SIGNATURE:
        raise ValueError("it is no Debian package")
    while True:
        header = package.read(_AR_HEADER_BYTES)
        if header.startswith(b"data.tar.zst"):
            raise InputError(f"{path}: it is compressed with Zstandard. Unpack it with dpkg-deb -x, and give that.")
        if header.startswith(b"data.tar"):
            return
        size = header[_AR_SIZE_FIELD].strip()
        if not size.isdigit():
            raise ValueError("it has no data")
        padding = int(size) % 2  # Each header starts at an even offset.
        package.seek(int(size) + padding, os.SEEK_CUR)
