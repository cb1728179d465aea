"""Word lattices in OpenFst's text form, as fstprint and Kaldi write them."""

from collections.abc import Sequence

from ...errors import InputError
from ...lattice import Lattice
from ...text.tokenization import split_blanks
from ..records import shown
from .word_graph import Arc, build_lattice, is_node, number

_EPSILONS = ("<eps>", "<epsilon>")
_IMPOSSIBLE = ("Infinity", "inf")


def parse_fst(lines: Sequence[tuple[int, str]], name: str) -> Lattice:
    """Weights are costs. A transducer's words are its output labels."""
    rows = [(line, split_blanks(text)) for line, text in lines]
    if len(rows[0][1]) == 1 and (not is_node(rows[0][1][0]) or _starts_at_zero(rows[1:])):
        del rows[0]  # Kaldi's utterance name
    if not rows:
        return Lattice(0, ())
    label = 3 if _is_transducer([fields for _, fields in rows]) else 2
    arcs, finals = [], {}
    for line, fields in rows:
        place = f"{name}:{line}"
        states = 2 if len(fields) > 2 else 1
        if not all(map(is_node, fields[:states])) or len(fields) not in (1, 2, label + 1, label + 2):
            form = "'from to input output [cost]'" if label == 3 else "'from to word [cost]'"
            raise InputError(f"{place}: expected {form} or 'state [cost]', but found {shown(' '.join(fields))}.")
        weight = "".join(fields[label + 1 if states == 2 else 1 :]) or "0"
        if weight in _IMPOSSIBLE:
            continue
        score = 0.0 - sum(number(cost, place) for cost in weight.split(",")[:2])  # Kaldi: graph, acoustic
        if states == 1:
            finals[int(fields[0])] = score
        else:
            word = "" if fields[label] in _EPSILONS else fields[label]
            arcs.append(Arc(int(fields[0]), int(fields[1]), word, score, line))
    start = int(rows[0][1][0])
    if start not in finals and not any(arc.start == start for arc in arcs):
        raise InputError(f"{name}:{rows[0][0]}: no path leaves the start state, {start}. Put its arcs first.")
    return build_lattice(arcs, start, finals, name)


def _starts_at_zero(rows: Sequence[tuple[int, list[str]]]) -> bool:
    return bool(rows) and rows[0][1][0] == "0" and len(rows[0][1]) > 2


def _is_transducer(rows: Sequence[list[str]]) -> bool:
    """Four fields are either two labels, or one label and a cost."""
    widths = {len(fields) for fields in rows}
    if 5 in widths or 3 in widths:
        return 5 in widths
    arcs = [fields for fields in rows if len(fields) == 4]
    return not all(_is_weight(fields[3]) for fields in arcs) or all(fields[2] == fields[3] for fields in arcs)


def _is_weight(text: str) -> bool:
    try:
        float(text.split(",")[0])
    except ValueError:
        return False
    return True
