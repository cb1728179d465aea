"""Drawing an automaton in Graphviz's DOT language."""

import math
from collections.abc import Iterable, Sequence


def _quoted(text: str) -> str:
    """Graphviz reads backslashes and HTML entities inside quotes."""
    return '"' + text.replace("&", "&amp;").replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def draw(
    start: int, finals: Sequence[float], arcs: Iterable[tuple[int, int, str]], dashed: Iterable[tuple[int, int, str]]
) -> str:
    """Every state has a final cost, infinite if it is not final. Arcs are (origin, destination, label)."""
    lines = ["rankdir=LR", "node [shape=doublecircle]", "start [shape=point]", f"start -> {start}"]
    lines += [
        f'{state} [label="{state}\\n{cost:.2f}"]' if cost < math.inf else f"{state} [shape=circle]"
        for state, cost in enumerate(finals)
    ]
    lines += [f"{a} -> {b} [label={_quoted(label)}]" for a, b, label in arcs]
    lines += [f"{a} -> {b} [label={_quoted(label)}, style=dashed]" for a, b, label in dashed]
    return "digraph transducer {\n" + "".join(f"  {line};\n" for line in lines) + "}\n"
