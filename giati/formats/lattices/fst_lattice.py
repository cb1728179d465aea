"""Parses word lattices in OpenFst's text form, as fstprint and Kaldi write them.

A line is an arc, `from to word [cost]` in an acceptor and `from to input output [cost]` in a transducer, or else a
final state, `state [cost]`. The state on the first line is the start.
"""

from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...lattice import Lattice
from ...text.tokenization import split_blanks
from ..records import quote_value
from .word_graph import GraphArc, build_lattice, is_node_number, parse_number

# The labels of an arc that has no word.
_EPSILONS = ("<eps>", "<epsilon>")
# The costs of an arc that cannot be taken, or of a state that is not final.
_INFINITE_COSTS = ("Infinity", "inf")


class _FstLine(NamedTuple):
    """The fields of a line, and its number in the file."""

    number: int
    fields: list[str]

    @property
    def is_arc(self) -> bool:
        return len(self.fields) > 2


def parse_fst(lines: Sequence[tuple[int, str]], name: str) -> Lattice:
    """Parse one lattice, given the number and the text of its lines. A transducer's words are its output labels."""
    rows = [_FstLine(number, split_blanks(text)) for number, text in lines]
    if _starts_with_a_name(rows):
        del rows[0]
    if not rows:
        return Lattice(0, ())
    is_transducer = _is_transducer(rows)
    word_field = 3 if is_transducer else 2
    arcs = []
    finals = {}
    for row in rows:
        place = f"{name}:{row.number}"
        _check_shape(row, is_transducer, place)
        cost_field = word_field + 1 if row.is_arc else 1
        cost = row.fields[cost_field] if cost_field < len(row.fields) else "0"
        if cost in _INFINITE_COSTS:
            continue
        score = _parse_score(cost, place)
        if row.is_arc:
            word = "" if row.fields[word_field] in _EPSILONS else row.fields[word_field]
            arcs.append(GraphArc(int(row.fields[0]), int(row.fields[1]), word, score, row.number))
        else:
            finals[int(row.fields[0])] = score
    start = int(rows[0].fields[0])
    _check_start(start, arcs, finals, f"{name}:{rows[0].number}")
    return build_lattice(arcs, start, finals, name)


def _starts_with_a_name(rows: Sequence[_FstLine]) -> bool:
    """Tell whether the first line is Kaldi's name of the utterance. A number is one if an arc from state 0 follows."""
    if len(rows[0].fields) != 1:
        return False
    if not is_node_number(rows[0].fields[0]):
        return True
    return len(rows) > 1 and rows[1].is_arc and rows[1].fields[0] == "0"


def _is_transducer(rows: Sequence[_FstLine]) -> bool:
    """Tell whether arcs have two labels. A line of four fields is ambiguous: its last may be a label or a cost.

    Only a transducer has lines of five fields, and only an acceptor lines of three. If all arcs have four, the last is
    a label if it is ever no number, or if it always equals the third.
    """
    widths = {len(row.fields) for row in rows}
    if 5 in widths:
        return True
    if 3 in widths:
        return False
    arcs = [row.fields for row in rows if len(row.fields) == 4]
    if not all(_is_cost(fields[3]) for fields in arcs):
        return True
    return all(fields[2] == fields[3] for fields in arcs)  # The words themselves may be numbers.


def _is_cost(text: str) -> bool:
    try:
        float(text.split(",")[0])
    except ValueError:
        return False
    return True


def _check_shape(row: _FstLine, is_transducer: bool, place: str) -> None:
    """Raise `InputError` unless a line is an arc or a final state."""
    if is_transducer:
        arc_form = "'from to input output [cost]'"
        arc_widths = (4, 5)
    else:
        arc_form = "'from to word [cost]'"
        arc_widths = (3, 4)
    states = row.fields[:2] if row.is_arc else row.fields[:1]
    if len(row.fields) not in (1, 2, *arc_widths) or not all(map(is_node_number, states)):
        raise InputError(
            f"{place}: expected {arc_form} or 'state [cost]', but found {quote_value(' '.join(row.fields))}."
        )


def _parse_score(cost: str, place: str) -> float:
    """Return the negative of a cost. Kaldi writes a graph cost, an acoustic cost and more, with commas between."""
    # Only those two are costs. Subtracting from 0 never gives -0, as a minus sign would.
    return 0.0 - sum(parse_number(part, place) for part in cost.split(",")[:2])


def _check_start(start: int, arcs: Sequence[GraphArc], finals: dict[int, float], place: str) -> None:
    if start not in finals and not any(arc.start == start for arc in arcs):
        raise InputError(f"{place}: no path leaves the start state, {start}. Put its arcs first.")
