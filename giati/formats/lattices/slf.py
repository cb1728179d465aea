"""Parses HTK's Standard Lattice Format (SLF).

Every line is a list of fields. A header comes first, then a line for each node and one for each *link*, or arc:

    N=2 L=1 lmscale=12                  the numbers of nodes and links, and the weights of the scores
    I=0
    I=1
    J=0 S=0 E=1 W=cama a=-81.5 l=-2.1   a link from node S to node E, with its word and its scores

A word may stand on a node instead, and then belongs to every link that ends there.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...lattice import Lattice
from ..records import quote_value
from .word_graph import GraphArc, build_lattice, is_node_number, log_probability, parse_number

# The values of a line's fields by their short names.
Fields = dict[str, str]

# What recognisers write where nothing was said.
_NULL_WORDS = frozenset("!NULL !ENTER !EXIT !SENT_START !SENT_END <s> </s> <eps> <sil>".split())
# Those that cost no word penalty. To HTK the others, such as a silence, are words.
_UNPENALISED_WORDS = ("", "!NULL", "<eps>")
_SHORT_NAMES = {
    "NODES": "N",
    "LINKS": "L",
    "START": "S",
    "END": "E",
    "WORD": "W",
    "acoustic": "a",
    "language": "l",
    "posterior": "p",
}
# For a link's acoustic, language and pronunciation score, the field of the header that weights it.
_SCALE_OF_SCORE = {"a": "acscale", "l": "lmscale", "r": "prscale"}

_FIELD = re.compile(
    r"""
    (?P<name> \w+ ) =
    (?: " (?P<double_quoted> (?: [^"\\] | \\. )*+ ) "
      | ' (?P<single_quoted> (?: [^'\\ \t] | \\. )++ ) '    # With no blank, since a word may start with an apostrophe.
      | (?P<unquoted> (?: \\. | [^ \t] )*+ )
    )
    (?: [ \t]+ | $ )
    """,
    re.VERBOSE,
)
# A byte in octal, or else an escaped character.
_ESCAPE = re.compile(rb"\\(?:([0-3][0-7]{2})|(.))")


class _SlfRecords(NamedTuple):
    """The lines of one lattice, sorted by what they describe."""

    header: Fields
    # The word of each node that has a line, which may be "".
    node_words: dict[int, str]
    # The line number and the fields of each link.
    links: list[tuple[int, Fields]]


def is_graph_line(text: str) -> bool:
    """Tell whether a line describes a node or a link."""
    return text.lstrip().startswith(("I=", "J="))


def parse_slf(lines: Sequence[tuple[int, str]], name: str) -> Lattice:
    """Parse one lattice of the file `name`, given the number and the text of its lines."""
    records = _read_records(lines, name)
    header = records.header
    first_line, _ = lines[0]
    place = f"{name}:{first_line}"
    if _whole_number(header, "L", place) != len(records.links):
        raise InputError(f"{place}: L={header['L']}, but {len(records.links)} links follow. Is the file complete?")
    arcs = [_parse_link(fields, records, name, line) for line, fields in records.links]
    if not arcs:
        return Lattice(0, ())
    origins = {arc.start for arc in arcs}
    destinations = {arc.end for arc in arcs}
    start = _find_terminal(header, "start", origins - destinations, origins, place)
    end = _find_terminal(header, "end", destinations - origins, destinations, place)
    first_word = records.node_words.get(start, "")
    if first_word and first_word not in _NULL_WORDS:  # No link ends at the start, so its word needs a new one.
        new_start = max(origins | destinations) + 1
        arcs.append(GraphArc(new_start, start, first_word, 0.0, first_line))
        start = new_start
    return build_lattice(arcs, start, {end: 0.0}, name)


def _read_records(lines: Sequence[tuple[int, str]], name: str) -> _SlfRecords:
    """Parse the fields of each line, and sort the lines into header, nodes and links."""
    records = _SlfRecords(header={}, node_words={}, links=[])
    for line, text in lines:
        place = f"{name}:{line}"
        fields = _parse_fields(text, place)
        if "SUBLAT" in fields or ("I" in fields and "L" in fields):  # On a node, L= names a sub-lattice.
            raise InputError(f"{place}: sub-lattices are not read. Expand them with HTK first.")
        if "J" in fields:
            records.links.append((line, fields))
        elif "I" in fields:
            records.node_words[_whole_number(fields, "I", place)] = fields.get("W", "")
        else:
            records.header.update(fields)
    return records


def _parse_fields(text: str, place: str) -> Fields:
    """Return the fields of a line, up to any comment."""
    fields = {}
    position = 0
    text = text.strip(" \t")
    while position < len(text) and text[position] != "#":
        match = _FIELD.match(text, position)
        if not match:
            raise InputError(
                f"{place}: expected SLF fields such as J=0 S=0 E=1, but found {quote_value(text[position:])}."
            )
        name = _SHORT_NAMES.get(match["name"], match["name"])
        value = match["double_quoted"] or match["single_quoted"] or match["unquoted"] or ""
        fields[name] = _unescape(value, place) if "\\" in value else value
        position = match.end()
    return fields


def _unescape(value: str, place: str) -> str:
    """Undo the backslashes of a value. HTK writes the bytes outside ASCII in octal."""

    def read_escape(escape: re.Match[bytes]) -> bytes:
        octal, character = escape.groups()
        return character or bytes([int(octal, 8)])

    try:
        return _ESCAPE.sub(read_escape, value.encode()).decode()
    except UnicodeError:
        raise InputError(f"{place}: the escapes in {quote_value(value)} are not UTF-8. Write words in UTF-8.") from None


def _whole_number(fields: Fields, key: str, place: str) -> int:
    """Return the value of a field that must be there and be a whole number."""
    value = fields.get(key, "")
    if not is_node_number(value):
        raise InputError(f"{place}: SLF needs {key}= with a whole number here, but found {quote_value(value)}.")
    return int(value)


def _parse_link(fields: Fields, records: _SlfRecords, name: str, line: int) -> GraphArc:
    """Make an arc of a link's fields, and check that its nodes exist."""
    place = f"{name}:{line}"
    start = _whole_number(fields, "S", place)
    end = _whole_number(fields, "E", place)
    for node in (start, end):
        if records.node_words:
            exists = node in records.node_words
        else:  # Nodes need no lines of their own.
            exists = node < _whole_number(records.header, "N", place)
        if not exists:
            raise InputError(f"{place}: the link dangles: there is no node {node}. Add it or remove the link.")
    word = fields.get("W", records.node_words.get(end, ""))
    score = _link_score(fields, records.header, word, place)
    return GraphArc(start, end, "" if word in _NULL_WORDS else word, score, line)


def _link_score(fields: Fields, header: Fields, word: str, place: str) -> float:
    """Return acscale*a + lmscale*l + prscale*r + wdpenalty as a natural logarithm.

    A link with none of a, l and r, but with a posterior probability p, scores log p.
    """
    if "p" in fields and fields.keys().isdisjoint(_SCALE_OF_SCORE):
        return log_probability(parse_number(fields["p"], place))
    base = _log_base(header, place)
    terms = [(fields[key], header.get(scale, "1")) for key, scale in _SCALE_OF_SCORE.items() if key in fields]
    if word not in _UNPENALISED_WORDS and "wdpenalty" in header:
        # With base 0 the penalty is a probability, and 0 would forbid every word. It is read as no penalty.
        means_no_penalty = base == 0 and parse_number(header["wdpenalty"], place) == 0
        if not means_no_penalty:
            terms.append((header["wdpenalty"], "1"))
    weighted_logs = []
    for value_text, scale_text in terms:
        value = parse_number(value_text, place)
        natural_log = value * math.log(base) if base else log_probability(value)
        weighted_logs.append(parse_number(scale_text, place) * natural_log)
    return sum(weighted_logs, 0.0)


def _log_base(header: Fields, place: str) -> float:
    """Return the base of the lattice's logarithms, or 0 if its scores are plain probabilities."""
    if "base" not in header:
        return math.e
    base = parse_number(header["base"], place)
    if base < 0 or base == 1:
        raise InputError(f"{place}: base={header['base']} is not a base of logarithms, nor 0 for probabilities.")
    return base


def _find_terminal(header: Fields, key: str, candidates: set[int], linked: set[int], place: str) -> int:
    """Return the start or the end of the lattice, as `key` says: the node that the header names, or the only candidate.

    For the start, `linked` are the nodes that links leave, and the `candidates` are those of them that none enters. For
    the end it is the other way round.
    """
    if key in header:
        node = _whole_number(header, key, place)
        if node not in linked:
            raise InputError(f"{place}: {key}={node}, but no link has its {key} at that node.")
        return node
    if len(candidates) > 1:
        raise InputError(
            f"{place}: nodes {quote_value(sorted(candidates))} could each be the {key}, so some links dangle. "
            "Remove those links."
        )
    return min(candidates or linked)  # With no candidate there is a cycle, which `build_lattice` reports.
