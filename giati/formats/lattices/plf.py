"""The Python Lattice Format of Moses and cdec. It looks like Python but is only ever parsed."""

import re
from collections.abc import Iterator

from ...errors import InputError
from ...lattice import Lattice
from ..records import shown
from .word_graph import Arc, build_lattice, is_node, log, number

_EPSILONS = ("*EPS*", "<eps>")
_ROUNDING = 1e-5
_STRING = r"""(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_ARC = re.compile(rf"\(\s*u?({_STRING})\s*,\s*(\{{[^{{}}]*\}}\s*,)?([^()'\"]*)\)\s*,?\s*")
_OPEN = re.compile(r"\s*\(\s*")
_CLOSE = re.compile(r"\)\s*,?\s*")
_FEATURE = re.compile(rf"{_STRING}\s*:([^,}}]*)")


def parse_plf(text: str, name: str, line: int) -> Lattice:
    """One lattice. Scores are probabilities if none is negative and one is not 0; else logarithms."""
    place = f"{name}:{line}"
    nodes = [[_arc(match, place) for match in node] for node in _nodes(text, place)] if text.strip() else []
    values = [value for node in nodes for _, scores, _ in node for value in scores]
    probabilities = _are_probabilities(values, named="{" in text and any(arc[2] for arc in _ARC.finditer(text)))
    arcs = []
    for start, node in enumerate(nodes):
        for word, scores, distance in node:
            if not 0 < distance <= len(nodes) - start:
                fault = f"dangles past the last node, {len(nodes)}" if distance > 0 else "makes a cycle"
                raise InputError(
                    f"{place}: the arc {shown(word)} from node {start} with distance {distance} {fault}. "
                    f"Its distance must be from 1 to {len(nodes) - start}."
                )
            score = sum(map(log, scores) if probabilities else scores, 0.0)
            arcs.append(Arc(start, start + distance, "" if word in _EPSILONS else word, score, line))
    if arcs and not nodes[0]:
        raise InputError(f"{place}: no arc leaves the first node, so the others dangle. Remove that node.")
    return build_lattice(arcs, 0, {len(nodes): 0.0}, name)


def _are_probabilities(values: list[float], *, named: bool) -> bool:
    """Moses takes the logarithm of any score, even one over 1. Only cdec names features, and they may be positive."""
    low = min(values, default=0.0)
    high = max(values, default=0.0)
    return high > 0 and low >= -_ROUNDING * high and not (named and high > 1 + _ROUNDING)


def _nodes(text: str, place: str) -> Iterator[list[re.Match[str]]]:
    def expect(pattern: re.Pattern[str], position: int) -> int:
        if not (match := pattern.match(text, position)):
            raise _syntax_error(text, position, place)
        return match.end()

    position = expect(_OPEN, 0)
    while opening := _OPEN.match(text, position):
        node = []
        position = opening.end()
        while arc := _ARC.match(text, position):
            node.append(arc)
            position = arc.end()
        position = expect(_CLOSE, position)
        yield node
    if (position := expect(_CLOSE, position)) < len(text):
        raise _syntax_error(text, position, place)


def _syntax_error(text: str, position: int, place: str) -> InputError:
    found = shown(text[position:]) if text[position:] else "the end of the line"
    return InputError(
        f"{place}: not PLF at column {position + 1}: found {found}. Expected a lattice on each line, "
        "such as ((('a',-0.1,1),('b',-2.3,1),),(('c',0,1),),)."
    )


def _arc(match: re.Match[str], place: str) -> tuple[str, list[float], int]:
    """The word, its scores, and how many nodes ahead the arc ends."""
    word = re.sub(r"""\\(['"\\])""", r"\1", match[1][1:-1]).strip(" \t")
    *scores, distance = _FEATURE.findall(match[2] or "") + match[3].strip().removesuffix(",").split(",")
    if not is_node(distance.strip().removeprefix("-")):
        raise InputError(f"{place}: the arc {shown(match[0])} must end with its distance, a whole number.")
    return word, [number(score, place) for score in scores], int(distance)
