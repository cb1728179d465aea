"""Lattices and small transducers, drawn from left to right.

The drawing is a grid. Nodes stand in the even columns, and each arc has a stretch of a row to itself,
so no label covers another.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate, count
from typing import NamedTuple

from .markup import ACCENT, Markup, label, picture, tag, text_width

_ROW, _RADIUS, _BEND, _MARGIN = 32, 11, 24, 16


class Arc(NamedTuple):
    """`hint` shows under the pointer."""

    origin: int
    destination: int
    text: str
    hint: str = ""
    strong: bool = False
    dashed: bool = False


class _Grid:
    """The column and row of each node, and the first column, last column and row of each arc."""

    def __init__(self, ranks: Mapping[int, int], arcs: Sequence[Arc]) -> None:
        self._taken: set[tuple[int, int]] = set()
        self.nodes: dict[int, tuple[int, int]] = {}
        self.lanes: dict[int, tuple[int, int, int]] = {}
        self._ranks = ranks
        for k in sorted(range(len(arcs)), key=lambda k: (not arcs[k].strong, arcs[k].dashed, ranks[arcs[k].origin])):
            low, high = sorted((2 * ranks[arcs[k].origin], 2 * ranks[arcs[k].destination]))
            first = low + 1
            last = max(high - 1, low + 1)
            row = self._take(first, last, self._place(arcs[k].origin, 0))
            self.lanes[k] = first, last, row
            self._place(arcs[k].destination, row)
        for node in ranks:
            self._place(node, 0)

    def _take(self, first: int, last: int, near: int) -> int:
        rows = (row for distance in count() for row in (near + distance, near - distance))
        row = next(row for row in rows if self._taken.isdisjoint((c, row) for c in range(first, last + 1)))
        self._taken.update((column, row) for column in range(first, last + 1))
        return row

    def _place(self, node: int, near: int) -> int:
        if node not in self.nodes:
            column = 2 * self._ranks[node]
            self.nodes[node] = column, self._take(column, column, near)
        return self.nodes[node][1]


def distances(start: int, arcs: Sequence[Arc]) -> dict[int, int]:
    """The fewest arcs from `start` to each node that it leads to."""
    ranks = dict[int, int]()
    reached = {start}
    for rank in count():
        ranks |= dict.fromkeys(sorted(reached), rank)
        if not (reached := {arc.destination for arc in arcs if arc.origin in reached} - ranks.keys()):
            break
    return ranks


def _curve(a: tuple[float, float], b: tuple[float, float]) -> str:
    middle = (a[0] + b[0]) / 2
    return f"C{middle:.0f} {a[1]:.0f} {middle:.0f} {b[1]:.0f} {b[0]:.0f} {b[1]:.0f}"


def _arc(arc: Arc, a: tuple[float, float], b: tuple[float, float], left: float, right: float, y: float) -> Markup:
    """The line from node centre `a` to `b`, along its lane."""
    leaves, enters = (1 if x < left else -1 for x in (a[0], b[0]))
    a, b = (a[0] + leaves * _RADIUS, a[1]), (b[0] + enters * _RADIUS, b[1])
    near, far = (left, right) if leaves > 0 else (right, left)
    onward = _curve((far, y), b) if leaves != enters else f"v6H{near:.0f}{_curve((near, y + 6), b)}"
    colour, faint = (ACCENT, None) if arc.strong else ("currentColor", 0.4)
    line = tag(
        "path",
        d=f"M{a[0]:.0f} {a[1]:.0f}{_curve(a, (near, y))}H{far:.0f}{onward}",
        fill="none",
        stroke=colour,
        stroke_width=2.5 if arc.strong else 1.2,
        stroke_dasharray="4 3" if arc.dashed else None,
        opacity=faint,
    )
    head = tag("path", d=f"M{b[0]:.0f} {b[1]:.0f}l{7 * enters} -4v8z", fill=colour, opacity=faint)
    text = label(arc.text, left + text_width(arc.text) / 2, y - 11, font_weight="bold" if arc.strong else None)
    return tag("g", tag("title", arc.hint or f"from {arc.origin} to {arc.destination}"), line, head, text)


def _node(node: int, x: float, y: float, *, start: bool, final: bool) -> Markup:
    paint = {"stroke": "currentColor", "fill": ACCENT, "fill_opacity": 0.3 if start else 0}
    rings = [tag("circle", cx=x, cy=y, r=radius, **paint) for radius in (_RADIUS, _RADIUS + 2.5)[: 1 + final]]
    return tag("g", *rings, label(str(node), x, y - 1, font_size=10))


def draw_graph(title: str, ranks: Mapping[int, int], arcs: Sequence[Arc], start: int, finals: set[int]) -> Markup:
    """`ranks` gives each node's place from the left. The start is shaded, and final nodes have two rings."""
    grid = _Grid(ranks, arcs)
    widths = [0.0 if column % 2 else 2.0 * (_RADIUS + _BEND) for column in range(2 * max(ranks.values()) + 2)]
    for k, (first, _, _) in grid.lanes.items():
        widths[first] = max(widths[first], text_width(arcs[k].text))
    lefts = list(accumulate(widths, initial=4.0 - _BEND))
    rows = [place[-1] for place in (*grid.nodes.values(), *grid.lanes.values())]
    top = _MARGIN + 8 - _ROW * min(rows)
    centres = {node: (lefts[c] + widths[c] / 2, top + _ROW * row) for node, (c, row) in grid.nodes.items()}
    parts = [
        _arc(arcs[k], centres[arcs[k].origin], centres[arcs[k].destination], lefts[a], lefts[b + 1], top + _ROW * row)
        for k, (a, b, row) in reversed(grid.lanes.items())
    ]
    parts += [_node(node, *centre, start=node == start, final=node in finals) for node, centre in centres.items()]
    return picture(title, lefts[-1] + 4, top + _ROW * max(rows) + _MARGIN, *parts)
