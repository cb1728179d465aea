"""Writes an automaton in Graphviz's DOT language, so that it can be drawn."""

import math
from collections.abc import Iterable, Sequence


def _quote(text: str) -> str:
    """Return a text as a string of DOT. Graphviz reads backslashes and HTML entities inside quotes."""
    escaped = text.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return f'"{escaped}"'


def draw(
    start: int, finals: Sequence[float], arcs: Iterable[tuple[int, int, str]], dashed: Iterable[tuple[int, int, str]]
) -> str:
    """Return the text of a DOT file.

    Args:
        start: The start state.
        finals: The final cost of every state, which is infinite if it is not final.
        arcs: The origin, the destination and the label of each arc that is drawn as a solid line.
        dashed: Likewise for the dashed arcs.
    """
    statements = ["rankdir=LR", "node [shape=doublecircle]", "start [shape=point]", f"start -> {start}"]
    for state, cost in enumerate(finals):
        if cost < math.inf:
            statements.append(f'{state} [label="{state}\\n{cost:.2f}"]')
        else:
            statements.append(f"{state} [shape=circle]")
    for origin, destination, label in arcs:
        statements.append(f"{origin} -> {destination} [label={_quote(label)}]")
    for origin, destination, label in dashed:
        statements.append(f"{origin} -> {destination} [label={_quote(label)}, style=dashed]")
    body = "".join(f"  {statement};\n" for statement in statements)
    return "digraph transducer {\n" + body + "}\n"
