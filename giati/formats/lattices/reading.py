"""Reads a file of word lattices: cuts it into a block of lines for each lattice, and hands each to its format's parser.

A bad lattice does not stop the reading. Its error is given in its place, so that the others can still be translated.
"""

import itertools
from collections.abc import Iterator

from ...errors import InputError
from ...lattice import Lattice
from ...system.inputs import Path, display_name
from ...system.lines import stream_batches
from .fst_lattice import parse_fst
from .plf import parse_plf
from .slf import is_graph_line, parse_slf

LATTICE_FORMATS = ("plf", "slf", "openfst")
# The fields that a line of an SLF header may start with.
_SLF_HEADER_FIELDS = frozenset("VERSION V UTTERANCE U N NODES L LINKS base lmscale acscale wdpenalty start".split())

# The number of a line and its text, or the error if it could not be decoded.
_NumberedLine = tuple[int, str | InputError]


def read_lattices(path: Path, format: str, *, encoding: str | None = None) -> Iterator[Lattice | InputError]:
    """Read a file of word lattices, giving each as soon as it is complete.

    Args:
        path: The file, or "-" for standard input.
        format: "plf" (Moses and cdec), "slf" (HTK) or "openfst" (OpenFst's text form, and Kaldi's).
        encoding: The file's encoding, if it is not UTF-8.

    Returns:
        An iterator with a `Lattice` for each one in the file, or an `InputError` in place of a bad one. A lattice has
        no empty words, its nodes are in topological order, and its scores are natural logarithms.

    Raises:
        InputError: The format is not known or, once the iteration begins, the file cannot be read.

    Example:
        If the file input.plf has the line `((('una',-0.1,1),('la',-2.3,1),),(('cama',0,1),),)`:

        >>> [lattice] = giati.read_lattices("input.plf", "plf")
        >>> [edge.word for edge in lattice.edges]
        ['una', 'la', 'cama']
    """
    if format not in LATTICE_FORMATS:
        raise InputError(f"--input-format {format} is not known. Lattices are: {', '.join(LATTICE_FORMATS)}.")
    batches = stream_batches(path, encoding=encoding)
    lines = enumerate(itertools.chain.from_iterable(batches), 1)
    split_into_blocks = {"plf": _single_lines, "slf": _slf_blocks, "openfst": _paragraphs}[format]
    return (_parse_block(block, format, display_name(path)) for block in split_into_blocks(lines))


def _parse_block(block: list[_NumberedLine], format: str, name: str) -> Lattice | InputError:
    """Return the lattice that some lines of the file `name` hold, or the first error in them."""
    lines = []
    for number, text in block:
        if isinstance(text, InputError):
            return text
        lines.append((number, text))
    try:
        if format == "slf":
            return parse_slf(lines, name)
        if format == "openfst":
            return parse_fst(lines, name)
        [(number, text)] = lines
        return parse_plf(text, name, number)
    except InputError as error:
        return error


def _single_lines(lines: Iterator[_NumberedLine]) -> Iterator[list[_NumberedLine]]:
    return ([line] for line in lines)


def _paragraphs(lines: Iterator[_NumberedLine]) -> Iterator[list[_NumberedLine]]:
    """Yield the runs of lines between blank ones."""
    for is_blank, block in itertools.groupby(lines, _is_blank):
        if not is_blank:
            yield list(block)


def _is_blank(line: _NumberedLine) -> bool:
    _, text = line
    return isinstance(text, str) and not text.strip()


def _slf_blocks(lines: Iterator[_NumberedLine]) -> Iterator[list[_NumberedLine]]:
    """Yield the lines of each lattice of an SLF file, without blank lines, comments and the dot that may end one."""
    block: list[_NumberedLine] = []
    has_graph = False
    for number, text in lines:
        if isinstance(text, str):
            if text.strip() in ("", ".") or text.lstrip().startswith("#"):
                continue
            if _begins_next_lattice(text, block, has_graph):
                yield block
                block = []
                has_graph = False
            has_graph = has_graph or is_graph_line(text)
        block.append((number, text))
    if block:
        yield block


def _begins_next_lattice(text: str, block: list[_NumberedLine], has_graph: bool) -> bool:
    """Tell whether a line is a header that comes after the nodes and links of a `block`, or after an empty lattice."""
    field, equals_sign, _ = text.strip().partition("=")
    if not equals_sign or field not in _SLF_HEADER_FIELDS:
        return False
    if has_graph:
        return True
    # An empty lattice has only a header. That is over once it has stated its number of nodes.
    return field == "VERSION" and any(str(earlier).lstrip().startswith(("N=", "NODES=")) for _, earlier in block)
