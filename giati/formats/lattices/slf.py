"""HTK's Standard Lattice Format."""

import math
import re
from collections.abc import Sequence

from ...errors import InputError
from ...lattice import Lattice
from ..records import shown
from .word_graph import Arc, build_lattice, is_node, log, number

Fields = dict[str, str]

_NULL_WORDS = frozenset("!NULL !ENTER !EXIT !SENT_START !SENT_END <s> </s> <eps> <sil>".split())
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
_SCALES = {"a": "acscale", "l": "lmscale", "r": "prscale"}
_FIELD = re.compile(r"""(\w+)=(?:"((?:[^"\\]|\\.)*+)"|'((?:[^'\\ \t]|\\.)++)'|((?:\\.|[^ \t])*+))(?:[ \t]+|$)""")
_ESCAPE = re.compile(rb"\\(?:([0-3][0-7]{2})|(.))")


def is_graph_line(text: str) -> bool:
    return text.lstrip().startswith(("I=", "J="))


def parse_slf(lines: Sequence[tuple[int, str]], name: str) -> Lattice:
    """An arc scores acscale*a + lmscale*l + prscale*r + wdpenalty; one with none of these, log p."""
    header: Fields = {}
    words: dict[int, str] = {}  # of nodes
    links: list[tuple[int, Fields]] = []
    for line, text in lines:
        fields = _fields(text, f"{name}:{line}")
        if "SUBLAT" in fields or ("I" in fields and "L" in fields):
            raise InputError(f"{name}:{line}: sub-lattices are not read. Expand them with HTK first.")
        if "J" in fields:
            links.append((line, fields))
        elif "I" in fields:
            words[_node(fields, "I", f"{name}:{line}")] = fields.get("W", "")
        else:
            header |= fields
    place = f"{name}:{lines[0][0]}"
    if _node(header, "L", place) != len(links):
        raise InputError(f"{place}: L={header['L']}, but {len(links)} links follow. Is the file complete?")
    arcs = [_arc(fields, header, words, name, line) for line, fields in links]
    if not arcs:
        return Lattice(0, ())
    starts, ends = {arc.start for arc in arcs}, {arc.end for arc in arcs}
    start = _terminal(header, "start", starts - ends, starts, place)
    end = _terminal(header, "end", ends - starts, ends, place)
    if (first := words.get(start, "")) and first not in _NULL_WORDS:
        arcs.append(Arc(max(starts | ends) + 1, start, first, 0.0, lines[0][0]))
        start = arcs[-1].start
    return build_lattice(arcs, start, {end: 0.0}, name)


def _fields(text: str, place: str) -> Fields:
    fields = {}
    position = 0
    text = text.strip(" \t")
    while position < len(text) and text[position] != "#":
        if not (match := _FIELD.match(text, position)):
            raise InputError(f"{place}: expected SLF fields such as J=0 S=0 E=1, but found {shown(text[position:])}.")
        value = match[2] or match[3] or match[4] or ""
        fields[_SHORT_NAMES.get(match[1], match[1])] = _unescaped(value, place) if "\\" in value else value
        position = match.end()
    return fields


def _unescaped(value: str, place: str) -> str:
    """HTK writes the bytes outside ASCII in octal."""
    try:
        return _ESCAPE.sub(lambda match: match[2] or bytes([int(match[1], 8)]), value.encode()).decode()
    except UnicodeError:
        raise InputError(f"{place}: the escapes in {shown(value)} are not UTF-8. Write words in UTF-8.") from None


def _node(fields: Fields, key: str, place: str) -> int:
    if not is_node(value := fields.get(key, "")):
        raise InputError(f"{place}: SLF needs {key}= with a whole number here, but found {shown(value)}.")
    return int(value)


def _arc(fields: Fields, header: Fields, words: dict[int, str], name: str, line: int) -> Arc:
    place = f"{name}:{line}"
    start = _node(fields, "S", place)
    end = _node(fields, "E", place)
    for node in (start, end):
        if node not in words and (words or node >= _node(header, "N", place)):
            raise InputError(f"{place}: the link dangles: there is no node {node}. Add it or remove the link.")
    word = fields.get("W", words.get(end, ""))
    score = _score(fields, header, word not in ("", "!NULL", "<eps>"), place)  # To HTK, a silence is a word.
    return Arc(start, end, "" if word in _NULL_WORDS else word, score, line)


def _score(fields: Fields, header: Fields, is_word: bool, place: str) -> float:
    if "p" in fields and not fields.keys() & _SCALES:
        return log(number(fields["p"], place))
    base = number(header["base"], place) if "base" in header else math.e
    if base < 0 or base == 1:
        raise InputError(f"{place}: base={header['base']} is not a base of logarithms, nor 0 for probabilities.")
    terms = [(fields[key], header.get(scale, "1")) for key, scale in _SCALES.items() if key in fields]
    if is_word and "wdpenalty" in header and (base or number(header["wdpenalty"], place)):
        terms.append((header["wdpenalty"], "1"))
    values = [(number(value, place), number(scale, place)) for value, scale in terms]
    return sum((scale * (value * math.log(base) if base else log(value)) for value, scale in values), 0.0)


def _terminal(header: Fields, key: str, loose: set[int], linked: set[int], place: str) -> int:
    """The node that the header names, or else the only one with links on one side alone."""
    if key in header:
        if (node := _node(header, key, place)) not in linked:
            raise InputError(f"{place}: {key}={node}, but no link has its {key} at that node.")
        return node
    if len(loose) > 1:
        raise InputError(
            f"{place}: nodes {shown(sorted(loose))} could each be the {key}, so some links dangle. Remove those links."
        )
    return min(loose or linked)  # with none there is a cycle, which is reported with its place
