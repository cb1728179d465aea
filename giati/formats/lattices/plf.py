"""Parses the Python Lattice Format (PLF) of Moses and cdec. It looks like Python, but is never evaluated.

A lattice is one line: a tuple of nodes, each a tuple of the arcs that leave it. An arc has a word, its scores, and its
*distance*, which is how many nodes ahead it ends. This one reads "a c" or "b c":

    ((('a',-0.1,1),('b',-2.3,1),),(('c',0,1),),)
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...errors import InputError
from ...lattice import Lattice
from ..records import quote_value
from .word_graph import GraphArc, build_lattice, is_node_number, log_probability, parse_number

# The words of an arc that has none.
_EPSILONS = ("*EPS*", "<eps>")
# How far a probability may lie below 0 or above 1 because of rounding.
_ROUNDING_ERROR = 1e-5

_STRING = r"""(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+")"""
_ARC = re.compile(
    rf"""
    \( \s* u? (?P<word> {_STRING} ) \s* , \s*
    (?P<features> \{{ [^{{}}]* \}} \s* , )?     # cdec's dictionary of named scores
    (?P<numbers> [^()'\"]* )                    # any other scores, and the distance
    \) \s* ,? \s*
    """,
    re.VERBOSE,
)
_TUPLE_START = re.compile(r"\s*\(\s*")
_TUPLE_END = re.compile(r"\)\s*,?\s*")
# One item of a dictionary of scores. Group 1 is its value.
_FEATURE = re.compile(rf"{_STRING}\s*:([^,}}]*)")


class _PlfArc(NamedTuple):
    """An arc as it is written."""

    word: str
    scores: list[float]
    distance: int
    has_named_scores: bool


def parse_plf(text: str, name: str, line: int) -> Lattice:
    """Parse the lattice on one line of the file `name`. An arc's score is the sum of its scores as logarithms."""
    place = f"{name}:{line}"
    nodes = [[_parse_arc(match, place) for match in node] for node in _match_nodes(text, place)]
    are_probabilities = _are_probabilities([arc for node in nodes for arc in node])
    arcs = []
    for start, node in enumerate(nodes):
        for arc in node:
            _check_distance(arc, start, len(nodes), place)
            logs = map(log_probability, arc.scores) if are_probabilities else arc.scores
            word = "" if arc.word in _EPSILONS else arc.word
            arcs.append(GraphArc(start, start + arc.distance, word, sum(logs, 0.0), line))
    if arcs and not nodes[0]:
        raise InputError(f"{place}: no arc leaves the first node, so the others dangle. Remove that node.")
    # Paths start at node 0, and end at no cost in the node after the last tuple.
    return build_lattice(arcs, 0, {len(nodes): 0.0}, name)


def _check_distance(arc: _PlfArc, start: int, last_node: int, place: str) -> None:
    if not 0 < arc.distance <= last_node - start:
        fault = f"dangles past the last node, {last_node}" if arc.distance > 0 else "makes a cycle"
        raise InputError(
            f"{place}: the arc {quote_value(arc.word)} from node {start} with distance {arc.distance} {fault}. "
            f"Its distance must be from 1 to {last_node - start}."
        )


def _are_probabilities(arcs: list[_PlfArc]) -> bool:
    """Tell whether the scores are probabilities and not logarithms: none is negative, and one is not 0.

    Moses takes the logarithm of any score, even one over 1. Only cdec names its scores, and a named one over 1 is an
    ordinary feature.
    """
    scores = [score for arc in arcs for score in arc.scores]
    lowest = min(scores, default=0.0)
    highest = max(scores, default=0.0)
    if highest > 1 + _ROUNDING_ERROR and any(arc.has_named_scores for arc in arcs):
        return False
    return highest > 0 and lowest >= -_ROUNDING_ERROR * highest


def _match_nodes(text: str, place: str) -> Iterator[list[re.Match[str]]]:
    """Yield the matches of `_ARC` for each node. A blank line has no nodes."""

    def skip_expected(pattern: re.Pattern[str], position: int) -> int:
        match = pattern.match(text, position)
        if not match:
            raise _syntax_error(text, position, place)
        return match.end()

    if not text.strip():
        return
    position = skip_expected(_TUPLE_START, 0)
    while node_start := _TUPLE_START.match(text, position):
        arcs = []
        position = node_start.end()
        while arc := _ARC.match(text, position):
            arcs.append(arc)
            position = arc.end()
        position = skip_expected(_TUPLE_END, position)
        yield arcs
    position = skip_expected(_TUPLE_END, position)
    if position < len(text):
        raise _syntax_error(text, position, place)


def _syntax_error(text: str, position: int, place: str) -> InputError:
    rest = quote_value(text[position:]) if position < len(text) else "the end of the line"
    return InputError(
        f"{place}: not PLF at column {position + 1}: found {rest}. Expected a lattice on each line, "
        "such as ((('a',-0.1,1),('b',-2.3,1),),(('c',0,1),),)."
    )


def _parse_arc(match: re.Match[str], place: str) -> _PlfArc:
    between_quotes = match["word"][1:-1]
    word = re.sub(r"""\\(['"\\])""", r"\1", between_quotes).strip(" \t")
    named_scores = _FEATURE.findall(match["features"] or "")
    *plain_scores, distance = match["numbers"].strip().removesuffix(",").split(",")
    if not is_node_number(distance.strip().removeprefix("-")):
        raise InputError(f"{place}: the arc {quote_value(match[0])} must end with its distance, a whole number.")
    scores = [parse_number(score, place) for score in named_scores + plain_scores]
    return _PlfArc(word, scores, int(distance), has_named_scores=bool(match["features"]))
