"""Writes an automaton in Graphviz's DOT language, so that it can be drawn."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence

from ..drawing.machines import DrawnMove, DrawnState
from ..system.terminal import visible

# Dark enough to read on white. States take them in turn.
_COLOURS = ("#1b4f9c", "#b3410e", "#1d7a3a", "#8a2be2", "#a3135f", "#00757d", "#7a5c00")


def _quote(text: str) -> str:
    """Return a text as a string of DOT. Graphviz reads backslashes and HTML entities inside quotes."""
    escaped = text.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"'


def _graph(start: Hashable, statements: Iterable[str]) -> str:
    """Return the text of a DOT file that runs from left to right, with an arrow into the start state."""
    statements = ["rankdir=LR", *statements, "start [shape=point, style=solid]", f"start -> {start}"]
    body = "".join(f"  {statement};\n" for statement in statements)
    return "digraph transducer {\n" + body + "}\n"


def draw(start: int, finals: Sequence[float], arcs: Iterable[tuple[int, int, str]]) -> str:
    """Return the text of a DOT file in which the states have only numbers.

    Args:
        start: The start state.
        finals: The final cost of every state, which is infinite if it is not final.
        arcs: The origin, the destination and the label of each arc.
    """
    statements = []
    for state, cost in enumerate(finals):
        if cost < math.inf:
            statements.append(f'{state} [shape=doublecircle, label="{state}\\n{cost:.2f}"]')
        else:
            statements.append(f"{state} [shape=circle]")
    for origin, destination, label in arcs:
        statements.append(f"{origin} -> {destination} [label={_quote(label)}]")
    return _graph(start, statements)


def draw_named(start: Hashable, states: Mapping[Hashable, DrawnState], moves: Iterable[DrawnMove]) -> str:
    """Return the text of a DOT file in which states, whose keys are numbers, show their names.

    An arc and its caption have the colour of the state that it leaves. An arc of any other state is left out.
    """
    colours = {key: _COLOURS[rank % len(_COLOURS)] for rank, key in enumerate(states)}
    statements = ["node [shape=box, style=rounded]"]
    for key, state in states.items():
        text = _quote("\n".join([*map(visible, state.name), state.footer]))
        borders = 2 if state.final else 1
        statements.append(f'{key} [label={text}, peripheries={borders}, color="{colours[key]}"]')
    for move in moves:
        if move.origin in states:
            paint = f'color="{colours[move.origin]}", fontcolor="{colours[move.origin]}"'
            style = ", style=dashed" if move.dashed else ""
            statements.append(f"{move.origin} -> {move.destination} [label={_quote(move.caption)}, {paint}{style}]")
    return _graph(start, statements)
