"""Drawing lattices, from left to right.

The drawing is a grid. The caller gives each node a *rank*, its place from the left, and a node of rank r stands in
column 2r. Each arc runs along a *lane*, a stretch of one row that it has to itself, so that no label covers another.
"""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple

from .markup import ACCENT, Markup, label, picture, tag, text_width

# All sizes are in pixels.
_ROW_HEIGHT = 32
_NODE_RADIUS = 11
# The radius of the second ring of a final node.
_FINAL_RADIUS = _NODE_RADIUS + 2.5
# The room on each side of a node in which arcs bend from its row to their lanes.
_BEND_WIDTH = 24
# The room below the centre of the last row. Above the first there is more, for the labels of its arcs.
_BOTTOM_MARGIN = 16
_TOP_MARGIN = 24
_SIDE_MARGIN = 4.0
# How far above its lane the label of an arc stands.
_LABEL_RAISE = 11
# How far below its lane an arc comes back, if it ends on the side that it started from.
_RETURN_GAP = 6
# The size of an arrowhead.
_ARROW_LENGTH = 7
_ARROW_HALF_WIDTH = 4


class DrawnArc(NamedTuple):
    """An arc to draw between two nodes, labelled with `text`.

    `hint` shows under the pointer. A `strong` arc is bold and in colour.
    """

    origin: int
    destination: int
    text: str
    hint: str = ""
    strong: bool = False


class _Point(NamedTuple):
    """A position in the picture, in pixels. `y` grows downwards."""

    x: float
    y: float


class _GridCell(NamedTuple):
    """Where a node stands in the grid."""

    column: int
    row: int


class _Lane(NamedTuple):
    """The cells of the grid that an arc runs along, the last column included."""

    first_column: int
    last_column: int
    row: int


class _GridLayout:
    """Finds a cell for each node, and a lane for each arc by its index. Rows count from 0, up as well as down."""

    def __init__(self, ranks: Mapping[int, int], arcs: Sequence[DrawnArc]) -> None:
        self.cells: dict[int, _GridCell] = {}
        self.lanes: dict[int, _Lane] = {}
        self._ranks = ranks
        self._occupied: set[tuple[int, int]] = set()

        def priority(index: int) -> tuple[bool, int]:
            """Strong arcs choose first, and so run straight."""
            arc = arcs[index]
            return not arc.strong, ranks[arc.origin]

        for index in sorted(range(len(arcs)), key=priority):
            self.lanes[index] = self._place_arc(arcs[index])
        # The arcs have placed their own nodes. This places those that have no arc.
        for node in ranks:
            self._place_node(node, near_row=0)

    def _occupy_row(self, first_column: int, last_column: int, near_row: int) -> int:
        """Take these columns in the nearest row where they are all free, and return that row."""
        distance = 0
        while True:
            for row in (near_row + distance, near_row - distance):
                cells = [(column, row) for column in range(first_column, last_column + 1)]
                if self._occupied.isdisjoint(cells):
                    self._occupied.update(cells)
                    return row
            distance += 1

    def _place_node(self, node: int, near_row: int) -> _GridCell:
        """Return a node's cell, choosing it now if it has none."""
        if node not in self.cells:
            column = 2 * self._ranks[node]
            self.cells[node] = _GridCell(column, self._occupy_row(column, column, near_row))
        return self.cells[node]

    def _place_arc(self, arc: DrawnArc) -> _Lane:
        """Choose a lane between an arc's nodes, or to their right if they share a column, and place those nodes."""
        left_column, right_column = sorted((2 * self._ranks[arc.origin], 2 * self._ranks[arc.destination]))
        first_column = left_column + 1
        last_column = max(right_column - 1, first_column)
        origin = self._place_node(arc.origin, near_row=0)
        row = self._occupy_row(first_column, last_column, origin.row)
        self._place_node(arc.destination, near_row=row)
        return _Lane(first_column, last_column, row)


def _curve(start: _Point, end: _Point) -> str:
    """Return the SVG path command for an S-shaped curve that is level at both ends."""
    middle = (start.x + end.x) / 2
    return f"C{middle:.0f} {start.y:.0f} {middle:.0f} {end.y:.0f} {end.x:.0f} {end.y:.0f}"


def _draw_arc(
    arc: DrawnArc, origin: _Point, destination: _Point, lane_left: float, lane_right: float, y: float
) -> Markup:
    """Draw an arc, with its arrowhead, label and hint. `origin` and `destination` are the centres of its nodes.

    It bends from the rim of the first node to its lane at height `y`, runs along that, and bends to the second's rim.
    """
    # The side of each node that faces the lane: 1 for the right, and -1 for the left.
    origin_side = 1 if origin.x < lane_left else -1
    destination_side = 1 if destination.x < lane_left else -1
    start = _Point(origin.x + origin_side * _NODE_RADIUS, origin.y)
    end = _Point(destination.x + destination_side * _NODE_RADIUS, destination.y)
    near_x, far_x = (lane_left, lane_right) if origin_side > 0 else (lane_right, lane_left)

    path = f"M{start.x:.0f} {start.y:.0f}{_curve(start, _Point(near_x, y))}H{far_x:.0f}"
    # Both nodes are in one column, as those of a loop are, so the arc steps down and runs back under its lane.
    if origin_side == destination_side:
        path += f"v{_RETURN_GAP}H{near_x:.0f}{_curve(_Point(near_x, y + _RETURN_GAP), end)}"
    else:
        path += _curve(_Point(far_x, y), end)

    colour = ACCENT if arc.strong else "currentColor"
    opacity = None if arc.strong else 0.4
    line = tag("path", d=path, fill="none", stroke=colour, stroke_width=2.5 if arc.strong else 1.2, opacity=opacity)
    triangle = f"l{_ARROW_LENGTH * destination_side} -{_ARROW_HALF_WIDTH}v{2 * _ARROW_HALF_WIDTH}z"
    arrowhead = tag("path", d=f"M{end.x:.0f} {end.y:.0f}{triangle}", fill=colour, opacity=opacity)
    text_x = lane_left + text_width(arc.text) / 2
    text = label(arc.text, text_x, y - _LABEL_RAISE, font_weight="bold" if arc.strong else None)
    hint = tag("title", arc.hint or f"from {arc.origin} to {arc.destination}")
    return tag("g", hint, line, arrowhead, text)


def _draw_node(node: int, centre: _Point, *, is_start: bool, is_final: bool) -> Markup:
    paint = {"stroke": "currentColor", "fill": ACCENT, "fill_opacity": 0.3 if is_start else 0}
    radii = [_NODE_RADIUS, _FINAL_RADIUS] if is_final else [_NODE_RADIUS]
    rings = [tag("circle", cx=centre.x, cy=centre.y, r=radius, **paint) for radius in radii]
    return tag("g", *rings, label(str(node), centre.x, centre.y - 1, font_size=10))


def _column_widths(layout: _GridLayout, arcs: Sequence[DrawnArc], rank_count: int) -> list[float]:
    """Return the width of each column. One between nodes is as wide as the longest label that begins in it."""
    node_column_width = 2.0 * (_NODE_RADIUS + _BEND_WIDTH)
    # Each rank has two columns: one for its nodes, and one to their right for lanes.
    widths = [node_column_width, 0.0] * rank_count
    for index, lane in layout.lanes.items():
        widths[lane.first_column] = max(widths[lane.first_column], text_width(arcs[index].text))
    return widths


def draw_graph(title: str, ranks: Mapping[int, int], arcs: Sequence[DrawnArc], start: int, finals: set[int]) -> Markup:
    """Return a graph as SVG. `ranks` has every node. The `start` is shaded, and the `finals` have two rings."""
    layout = _GridLayout(ranks, arcs)
    widths = _column_widths(layout, arcs, max(ranks.values()) + 1)
    # No arc bends to the left of the first column, so that room is cut off.
    column_lefts = list(accumulate(widths, initial=_SIDE_MARGIN - _BEND_WIDTH))
    rows = [cell.row for cell in layout.cells.values()] + [lane.row for lane in layout.lanes.values()]
    top_row = min(rows)

    def height_of(row: int) -> int:
        return _TOP_MARGIN + _ROW_HEIGHT * (row - top_row)

    centres = {
        node: _Point(column_lefts[cell.column] + widths[cell.column] / 2, height_of(cell.row))
        for node, cell in layout.cells.items()
    }
    elements = []
    for index, lane in reversed(layout.lanes.items()):  # The strong arcs are drawn last, and so on top.
        arc = arcs[index]
        left = column_lefts[lane.first_column]
        right = column_lefts[lane.last_column + 1]
        elements.append(_draw_arc(arc, centres[arc.origin], centres[arc.destination], left, right, height_of(lane.row)))
    for node, centre in centres.items():
        elements.append(_draw_node(node, centre, is_start=node == start, is_final=node in finals))
    return picture(title, column_lefts[-1] + _SIDE_MARGIN, height_of(max(rows)) + _BOTTOM_MARGIN, *elements)
