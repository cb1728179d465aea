"""Reading lines of text, and writing files whole or not at all."""

import contextlib
import errno
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from typing import IO, Any

from ..errors import GiatiError, InputError
from .encodings import UNDECODABLE, Path, check_path, display_name, read_text
from .interrupts import temporary, uninterrupted

MAX_LINE = 10_000_000  # characters

_CRLF = re.compile(r"(?<!\r)\r+\n")


def read_lines(path: Path, *, encoding: str | None = None) -> Iterator[str]:
    """The lines of a text file, without their ends. "-" is standard input."""
    return checked_lines(read_text(path, encoding=encoding), display_name(path))


def checked_lines(pieces: Iterable[str], name: str) -> Iterator[str]:
    """The lines in pieces of text from `read_text`. The first bad one raises."""
    for batch in _batches(pieces, name):
        for line in batch:
            if isinstance(line, InputError):
                raise line
            yield line


def stream_batches(path: Path, *, encoding: str | None = None, size: int = 1000) -> Iterator[list[str | InputError]]:
    """Up to `size` lines at a time, never waiting for more once there is one.

    A line that cannot be read comes as an error in its place.
    """
    for batch in _batches(read_text(path, encoding=encoding), display_name(path)):
        for start in range(0, len(batch), size):
            yield batch[start : start + size]


def line_error(line: str, name: str, number: int) -> InputError | None:
    """Why a line cannot be used, if it cannot."""
    if len(line) > MAX_LINE:
        cause = f"the line is longer than {MAX_LINE:,} characters. Put one sentence on each line"
    elif UNDECODABLE in line:
        shown = line[max(0, line.index(UNDECODABLE) - 20) :][:40].replace(UNDECODABLE, "?")
        cause = (
            f"the bytes near {shown!r} are not UTF-8, or not in the encoding stated. "
            "Name the file's encoding with --encoding, such as --encoding cp1252"
        )
    elif "\0" in line:
        cause = "the line holds a zero byte. If the file is text, name its encoding with --encoding"
    else:
        return None
    return InputError(f"{name}:{number}: {cause}.")


def _batches(pieces: Iterable[str], name: str) -> Iterator[list[Any]]:
    count = 0
    for block in _blocks(pieces):
        if "\r" in block:
            block = _CRLF.sub("\n", block.replace("\r\n", "\n")).replace("\r", " ")
        lines = block.split("\n")[:-1]
        if "\ufeff" in block:  # files joined with cat have a mark in the middle too
            lines = [line.lstrip("\ufeff") for line in lines]
        if len(block) > MAX_LINE or UNDECODABLE in block or "\0" in block:
            yield [line_error(line, name, n) or line for n, line in enumerate(lines, count + 1)]
        else:
            yield lines
        count += len(lines)


def _blocks(pieces: Iterable[str]) -> Iterator[str]:
    """Runs of whole lines, each ending in LF. CR ends lines only in text that shows no LF."""
    rest, end = "", ""
    for piece in pieces:
        if not end and "\n" in piece:
            end = "\n"
        elif not end and len(rest) + len(piece) > MAX_LINE and "\r" in rest + piece:
            end, piece, rest = "\r", rest + piece, ""
        if end == "\r":
            piece = piece.replace("\r", "\n")
        cut = piece.rfind("\n") + 1
        if cut:
            yield rest + piece[:cut]
            rest = piece[cut:]
        elif len(rest) <= MAX_LINE + 2:  # the rest of an overlong line is not kept
            rest += piece
    if not end:
        rest = rest.replace("\r", "\n")
    if rest.strip("\ufeff\x1a"):  # Ctrl-Z ends files from DOS
        yield rest if rest.endswith("\n") else rest + "\n"


@contextlib.contextmanager
def atomic_output(path: Path, mode: str = "w", *, like: Path | None = None) -> Iterator[IO[Any]]:
    """Open `path` ("w" for UTF-8 text, "wb" for bytes) so that a failure leaves what was there.

    "-" is standard output. It, devices and pipes are written directly; a closed pipe raises
    BrokenPipeError, for the caller to end quietly. A file keeps its permissions, and a new one gets those of `like`.
    """
    check_path(path)
    options: dict[str, Any] = {} if "b" in mode else {"encoding": "utf-8", "newline": "\n"}
    opened: contextlib.AbstractContextManager[IO[Any]]
    try:
        if path == "-":
            opened = _standard_output(binary="b" in mode)
        elif _is_descriptor(path):
            opened = open(path, mode.replace("w", "a"), **options)
        elif is_written_directly(path):
            opened = open(path, mode, **options)
        else:
            opened = _replacing(os.path.realpath(path), mode, options, like)
        with opened as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        if path == "-" and os.name == "nt" and error.errno == errno.EINVAL:  # how Windows reports a closed pipe
            raise BrokenPipeError from None
        raise unwritable("<stdout>" if path == "-" else path, error) from None


@contextlib.contextmanager
def atomic_folder(folder: Path, check: Callable[[str], None]) -> Iterator[Callable[[str, Iterable[str]], None]]:
    """Gives `write(name, lines)`. The files appear in `folder`, which is made if need be, once all are written.

    `check` may refuse the path that a file is to take.
    """
    check_path(folder)
    home = os.path.realpath(folder)
    while not os.path.exists(home):
        home = os.path.dirname(home)
    scratch = scratch_name(home, "giati")

    @contextlib.contextmanager
    def blamed() -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise unwritable(folder, error) from None

    def write(name: str, lines: Iterable[str]) -> None:
        check(os.path.join(folder, name))
        with blamed(), open(os.path.join(scratch, name), "w", encoding="utf-8", newline="\n") as file:
            file.writelines(lines)

    with contextlib.ExitStack() as stack:
        with blamed():
            stack.enter_context(temporary(scratch, os.mkdir))
        yield write
        with blamed(), uninterrupted():
            names = os.listdir(scratch)
            if taken := [name for name in names if os.path.isdir(os.path.join(folder, name))]:
                raise IsADirectoryError(f"{taken[0]} in it is a folder")
            os.makedirs(folder, exist_ok=True)
            for name in names:
                os.replace(os.path.join(scratch, name), os.path.join(folder, name))


def make_folder(folder: Path) -> None:
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from None


def entries_under(folder: Path) -> list[str]:
    """The files and links at any depth, in order, as paths from `folder` with slashes. Hidden ones are left out."""

    def fail(error: OSError) -> None:
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}. Check its permissions.")

    found = []
    for place, folders, names in os.walk(folder, onerror=fail):
        folders[:] = [name for name in folders if name[0] != "."]
        paths = [os.path.join(place, name) for name in (*folders, *names) if name[0] != "."]
        found += [path for path in paths if os.path.isfile(path) or os.path.islink(path)]
    return sorted(os.path.relpath(path, folder).replace(os.sep, "/") for path in found)


def files_under(folder: Path) -> list[str]:
    """The `entries_under` it that are files, or links to files."""
    return [name for name in entries_under(folder) if os.path.isfile(os.path.join(folder, name))]


def scratch_name(folder: str, name: str) -> str:
    return os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.tmp")


def is_written_directly(path: Path) -> bool:
    """Whether it is a stream, a device or a pipe, which cannot be replaced."""
    return path == "-" or _is_descriptor(path) or (os.path.exists(path) and not os.path.isfile(path))


def unwritable(path: Path, error: OSError) -> GiatiError:
    return GiatiError(
        f"{os.fspath(path)}: cannot be written: {error.strerror or error}. "
        "Check the folder, its permissions and the free space."
    )


def _is_descriptor(path: Path) -> bool:
    """Whether the path names an open descriptor, which may lead to a file that must not be replaced."""
    return bool(re.fullmatch(r"/dev/std(out|err)|/(dev|proc/self)/fd/\d+", os.path.abspath(path)))


@contextlib.contextmanager
def _standard_output(*, binary: bool) -> Iterator[IO[Any]]:
    sys.stdout.flush()
    if isinstance(sys.stdout, io.TextIOWrapper) and not binary:
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    stream: IO[Any] = sys.stdout.buffer if binary else sys.stdout
    yield stream
    stream.flush()


@contextlib.contextmanager
def _replacing(path: str, mode: str, options: dict[str, Any], like: Path | None) -> Iterator[IO[Any]]:
    scratch = scratch_name(*os.path.split(path))
    model = like if like and os.path.isfile(like) and not os.path.exists(path) else path
    with temporary(scratch, lambda new: open(new, mode.replace("w", "x"), **options)) as stream:
        with stream:
            with contextlib.suppress(OSError):  # no earlier file, or a file system without permissions
                os.chmod(scratch, stat.S_IMODE(os.stat(model).st_mode))
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        os.replace(scratch, path)
