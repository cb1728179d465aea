"""Reading files of word lattices. A bad lattice comes as an error in its place."""

import itertools
from collections.abc import Iterator
from typing import Any

from ...errors import InputError
from ...lattice import Lattice
from ...system.encodings import Path, display_name
from ...system.files import stream_batches
from .fst_lattice import parse_fst
from .plf import parse_plf
from .slf import is_graph_line, parse_slf

LATTICE_FORMATS = ("plf", "slf", "openfst")
_SLF_HEADERS = frozenset("VERSION V UTTERANCE U N NODES L LINKS base lmscale acscale wdpenalty start".split())

Line = tuple[int, str | InputError]


def read_lattices(path: Path, format: str, *, encoding: str | None = None) -> Iterator[Lattice | InputError]:
    """Each lattice as soon as it is complete: no epsilons, nodes in order, natural-log scores."""
    if format not in LATTICE_FORMATS:
        raise InputError(f"--input-format {format} is not known. Lattices are: {', '.join(LATTICE_FORMATS)}.")
    lines = enumerate(itertools.chain.from_iterable(stream_batches(path, encoding=encoding)), 1)
    split = {"plf": _single_lines, "slf": _slf_blocks, "openfst": _paragraphs}[format]
    return (_parse(block, format, display_name(path)) for block in split(lines))


def _parse(block: list[Any], format: str, name: str) -> Lattice | InputError:
    for _, text in block:
        if isinstance(text, InputError):
            return text
    try:
        if format == "plf":
            return parse_plf(block[0][1], name, block[0][0])
        return parse_slf(block, name) if format == "slf" else parse_fst(block, name)
    except InputError as error:
        return error


def _single_lines(lines: Iterator[Line]) -> Iterator[list[Line]]:
    return ([line] for line in lines)


def _paragraphs(lines: Iterator[Line]) -> Iterator[list[Line]]:
    for blank, block in itertools.groupby(lines, lambda line: not str(line[1]).strip()):
        if not blank:
            yield list(block)


def _slf_blocks(lines: Iterator[Line]) -> Iterator[list[Line]]:
    """A header after nodes and links begins the next lattice."""
    block: list[Line] = []
    in_graph = False
    for line, text in lines:
        if isinstance(text, str):
            if text.strip() in ("", ".") or text.lstrip().startswith("#"):
                continue
            key, equals, _ = text.strip().partition("=")
            is_header = bool(equals) and key in _SLF_HEADERS
            if block and is_header and (in_graph or key == "VERSION" and _has_sizes(block)):
                yield block
                block, in_graph = [], False
            in_graph = in_graph or is_graph_line(text)
        block.append((line, text))
    if block:
        yield block


def _has_sizes(block: list[Line]) -> bool:
    return any(str(text).lstrip().startswith(("N=", "NODES=")) for _, text in block)
