"""Drawing an automaton, a transducer or a trellis from left to right, with its states as named boxes.

The caller puts each state into a *column*. A state's arcs fan out to its right, each along a row of its own that
carries its caption, so it is plain which state an arc leaves. An arc to a later column then runs on to its destination.
Any other would cross the picture, so it ends in a small tag with the number of its destination.

A *band* is a part of the picture with columns of its own. The bands stand one below another.
"""

import os
import statistics
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..system.files import atomic_output
from .markup import ACCENT, Markup, label, picture, tag, text_width

# The most arcs in a picture that is asked for, and in one that a notebook shows unasked.
MAX_DRAWN_ARCS = 500
MAX_UNASKED_ARCS = 100

# All sizes are in pixels.
_MARGIN = 8
_LINE_HEIGHT = 15
_BOX_PADDING = 6
# The room between two rows, and the further room between the rows of two states.
_ROW_GAP = 7
_STATE_GAP = 10
# The room in which arcs bend from a state to their rows, and from those to the next column.
_FAN_WIDTH = 20
_BEND_WIDTH = 36
# Each arc that bends there adds this, so that their curves stay apart.
_BEND_WIDTH_PER_ARC = 5
_ARROW_LENGTH = 7
_ARROW_HALF_WIDTH = 4
# The font size of notes and legends, and the width of their letters as a share of the usual one.
_SMALL_FONT = 11
_SMALL_SHARE = 0.85
_FAINT = 0.55  # an opacity

_AUTOMATON_LEGEND = (
    "The start is shaded, and a final state has two borders. A grey tag stands for the state of that number."
)


class Picture(Markup):
    """A drawing, as the text of an SVG file. A notebook shows it."""

    def save(self, path: str | os.PathLike) -> None:
        """Write the drawing to a file, which a browser opens."""
        with atomic_output(path) as out:
            out.write(self)

    def _repr_svg_(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        """Let a wide drawing scroll. A notebook would shrink the bare SVG until it could not be read."""
        return tag("div", self, style="overflow-x: auto")


class DrawnState(NamedTuple):
    """A state's box, which has the lines of its `name`, and under them a `note` in small type."""

    number: str
    name: Sequence[str]
    note: str = ""
    column: int = 0
    band: int = 0
    final: bool = False  # It has a second border.
    strong: bool = False  # It is shaded.
    faint: bool = False  # It is pale, and has a dotted border.

    @property
    def footer(self) -> str:
        """The last line of the box."""
        return " · ".join(filter(None, (self.number, self.note)))


class DrawnMove(NamedTuple):
    """An arc between two states, given by their keys. Its `caption` stands over it, and its `notes` under it."""

    origin: Hashable
    destination: Hashable
    caption: str
    notes: Sequence[str] = ()
    dashed: bool = False
    strong: bool = False
    faint: bool = False


def in_columns(
    states: Mapping[Hashable, DrawnState], moves: Sequence[DrawnMove], starts: Iterable[Hashable]
) -> dict[Hashable, DrawnState]:
    """Return the states that solid arcs lead to from the `starts`, each in the column of its distance.

    A start that no earlier one leads to begins a new band.
    """
    successors = defaultdict(list)
    for move in moves:
        if not move.dashed:
            successors[move.origin].append(move.destination)
    placed: dict[Hashable, DrawnState] = {}
    for band, start in enumerate(starts):
        frontier = [start]
        column = 0
        while frontier := [key for key in dict.fromkeys(frontier) if key not in placed]:
            for key in frontier:
                placed[key] = states[key]._replace(column=column, band=band)
            frontier = [destination for key in frontier for destination in successors[key]]
            column += 1
    return placed


def _small_width(text: str) -> float:
    return _SMALL_SHARE * text_width(text)


def _small_text(text: str, x: float, y: float, **attributes: object) -> Markup:
    """Return small text that begins at `x`, and whose baseline is at `y`."""
    return tag("text", text, x=x, y=y, font_size=_SMALL_FONT, **attributes)


def _box_width(state: DrawnState) -> float:
    return max([_small_width(state.footer), *map(text_width, state.name)]) + 3 * _BOX_PADDING


def _box_height(state: DrawnState) -> float:
    line_count = len(state.name) + bool(state.footer)
    return line_count * _LINE_HEIGHT + 2 * _BOX_PADDING


def _text_height(move: DrawnMove) -> float:
    return (1 + len(move.notes)) * _LINE_HEIGHT + _ROW_GAP


def _tag_width(number: str) -> float:
    return _small_width(number) + 2 * _BOX_PADDING


@dataclass
class _Block:
    """What takes up room in a column: a state with the rows of its arcs, or an arc that passes through.

    `arriving` has the heights at which arcs come from the column before.
    """

    key: Hashable = None  # of the state
    passing: int | None = None  # the index of the arc
    arriving: list[float] = field(default_factory=list)


class _Layout:
    """Finds the height of each state's middle, and of each arc in each column that it runs through."""

    def __init__(self, states: Mapping[Hashable, DrawnState], moves: Sequence[DrawnMove], top: float) -> None:
        self.states = states
        self.moves = moves
        self.state_y: dict[Hashable, float] = {}
        self.move_ys: dict[int, list[float]] = defaultdict(list)
        self.bottom = top
        self._arriving_count = Counter(move.destination for move in moves if self.is_joined(move))
        self._leaving = defaultdict(list)
        for index, move in enumerate(moves):
            self._leaving[move.origin].append(index)
        for band in sorted({state.band for state in states.values()}):
            self._place_band(band, top=self.bottom)

    def is_joined(self, move: DrawnMove) -> bool:
        """Tell whether an arc runs all the way to its destination, and does not end in a tag."""
        origin = self.states[move.origin]
        destination = self.states[move.destination]
        return origin.band == destination.band and origin.column < destination.column

    def _place_band(self, band: int, top: float) -> None:
        """Stack the blocks of each column, as near as may be to the arcs that lead to them."""
        state_blocks = {key: _Block(key) for key, state in self.states.items() if state.band == band}
        columns = defaultdict(list)
        for key, block in state_blocks.items():
            columns[self.states[key].column].append(block)
        for column in range(max(columns) + 1):
            free_y = top
            for block in sorted(columns[column], key=lambda block: statistics.fmean(block.arriving or [top])):
                height = self._height(block)
                block_top = max(free_y, statistics.fmean(block.arriving or [top]) - height / 2)
                for index, y in self._place_block(block, block_top + height / 2):
                    self.move_ys[index].append(y)
                    move = self.moves[index]
                    if not self.is_joined(move):
                        continue
                    if self.states[move.destination].column == column + 1:
                        state_blocks[move.destination].arriving.append(y)
                    else:
                        columns[column + 1].append(_Block(passing=index, arriving=[y]))
                free_y = block_top + height + _STATE_GAP
            self.bottom = max(self.bottom, free_y + _STATE_GAP)

    def _row_height(self, move: DrawnMove) -> float:
        """Return the room for an arc's text. It is more if need be, so that the arc can run level to its box."""
        if not self.is_joined(move):
            return _text_height(move)
        box_room = _box_height(self.states[move.destination]) + _STATE_GAP
        return max(_text_height(move), box_room / self._arriving_count[move.destination])

    def _rows_height(self, key: Hashable) -> float:
        return sum(self._row_height(self.moves[index]) for index in self._leaving[key])

    def _height(self, block: _Block) -> float:
        if block.passing is not None:
            return 0
        return max(_box_height(self.states[block.key]), self._rows_height(block.key) + _ROW_GAP)

    def _place_block(self, block: _Block, middle: float) -> list[tuple[int, float]]:
        """Put a block at a height. Return the index and the height of each arc that leaves it."""
        if block.passing is not None:
            return [(block.passing, middle)]
        self.state_y[block.key] = middle
        rows = []
        row_top = middle - (self._rows_height(block.key) + _ROW_GAP) / 2
        for index in self._leaving[block.key]:
            move = self.moves[index]
            text_top = row_top + (self._row_height(move) - _text_height(move)) / 2
            rows.append((index, text_top + _LINE_HEIGHT / 2 + _ROW_GAP))
            row_top += self._row_height(move)
        return rows


class _Column(NamedTuple):
    """Where a column's boxes begin, where the rows of its arcs begin, and where those end."""

    left: float
    rows_left: float
    right: float


def _columns_of_band(layout: _Layout, band: int) -> list[_Column]:
    """Return the columns of a band, each as wide as its widest box and its widest row."""
    box_widths: dict[int, float] = defaultdict(float)
    row_widths: dict[int, float] = defaultdict(float)
    bending_counts: Counter[int] = Counter()
    for state in layout.states.values():
        if state.band == band:
            box_widths[state.column] = max(box_widths[state.column], _box_width(state))
    for move in layout.moves:
        origin = layout.states[move.origin]
        if origin.band == band:
            width = _caption_width(move)
            if layout.is_joined(move):
                bending_counts[origin.column] += 1
            else:
                width += _tag_width(layout.states[move.destination].number)
            row_widths[origin.column] = max(row_widths[origin.column], width)
    columns = []
    left: float = _MARGIN
    for column in range(max(box_widths) + 1):
        rows_left = left + box_widths[column] + _FAN_WIDTH
        columns.append(_Column(left, rows_left, rows_left + row_widths[column]))
        left = columns[-1].right + _BEND_WIDTH + _BEND_WIDTH_PER_ARC * bending_counts[column]
    return columns


def _caption_width(move: DrawnMove) -> float:
    return max([text_width(move.caption), *map(_small_width, move.notes)]) + _ARROW_LENGTH + _BOX_PADDING


def _bend(from_x: float, from_y: float, to_x: float, to_y: float) -> str:
    """Return the SVG path commands that run level to `from_x`, and then in an S-shaped curve to a point."""
    middle = (from_x + to_x) / 2
    return f"H{from_x:.0f}C{middle:.0f} {from_y:.0f} {middle:.0f} {to_y:.0f} {to_x:.0f} {to_y:.0f}"


def _draw_tag(number: str, left: float, y: float) -> list[Markup]:
    """Draw the number of the state that an arc leads to."""
    width = _tag_width(number)
    size = {"width": width, "height": _LINE_HEIGHT, "rx": _LINE_HEIGHT / 2}
    outline = tag("rect", x=left, y=y - _LINE_HEIGHT / 2, fill="currentColor", fill_opacity=0.14, **size)
    return [outline, label(number, left + width / 2, y - 0.5, font_size=_SMALL_FONT)]


def _draw_move(layout: _Layout, index: int, columns: Sequence[_Column]) -> Markup:
    """Draw an arc with its caption and notes. `columns` are those of its band."""
    move = layout.moves[index]
    origin = layout.states[move.origin]
    destination = layout.states[move.destination]
    column = columns[origin.column]
    origin_y = layout.state_y[move.origin]
    row_y, *passing_ys = layout.move_ys[index]
    path = f"M{column.left + _box_width(origin):.0f} {origin_y:.0f}"
    path += _bend(column.rows_left - _FAN_WIDTH, origin_y, column.rows_left, row_y)

    parts = []
    y = row_y
    if layout.is_joined(move):
        for step, next_y in enumerate([*passing_ys, layout.state_y[move.destination]], origin.column):
            path += _bend(columns[step].right, y, columns[step + 1].left - _ARROW_LENGTH, next_y)
            y = next_y
        tip = columns[destination.column].left
    else:
        tip = column.right - _tag_width(destination.number)
        path += f"H{tip - _ARROW_LENGTH:.0f}"
        parts += _draw_tag(destination.number, tip, y)

    colour = ACCENT if move.strong else "currentColor"
    stroke = {"stroke_width": 2.5 if move.strong else 1.1, "stroke_dasharray": "5 3" if move.dashed else None}
    opacity = None if move.strong else _FAINT
    parts.append(tag("path", d=path, fill="none", stroke=colour, opacity=opacity, **stroke))
    arrowhead = f"M{tip:.0f} {y:.0f}l-{_ARROW_LENGTH} -{_ARROW_HALF_WIDTH}v{2 * _ARROW_HALF_WIDTH}z"
    parts.append(tag("path", d=arrowhead, fill=colour, opacity=opacity))
    weight = "bold" if move.strong else None
    parts.append(tag("text", move.caption, x=column.rows_left, y=row_y - 5, font_weight=weight))
    for line, note in enumerate(move.notes, 1):
        parts.append(_small_text(note, column.rows_left, row_y + line * _LINE_HEIGHT - 2))
    hint = tag("title", f"from {_full_name(origin)} to {_full_name(destination)}")
    return tag("g", hint, *parts, class_="arc", opacity=_FAINT if move.faint else None)


def _full_name(state: DrawnState) -> str:
    return " ".join(state.name) or state.number


def _draw_state(state: DrawnState, left: float, middle: float) -> Markup:
    """Draw a state's box, given its left edge and the height of its middle."""
    width = _box_width(state)
    height = _box_height(state)
    top = middle - height / 2
    paint = {
        "stroke": "currentColor",
        "stroke_dasharray": "2 2" if state.faint else None,
        "fill": ACCENT,
        "fill_opacity": 0.22 if state.strong else 0,
    }
    parts = [tag("rect", x=left, y=top, width=width, height=height, rx=7, **paint)]
    if state.final:
        inner = {"x": left + 2.5, "y": top + 2.5, "width": width - 5, "height": height - 5}
        parts.append(tag("rect", rx=5, fill="none", stroke="currentColor", **inner))
    y = top + _BOX_PADDING + _LINE_HEIGHT / 2
    for line in state.name:
        parts.append(label(line, left + width / 2, y))
        y += _LINE_HEIGHT
    if state.footer:
        parts.append(label(state.footer, left + width / 2, y, font_size=_SMALL_FONT))
    return tag("g", *parts, class_="state", opacity=_FAINT if state.faint else None)


def draw_machine(
    title: str,
    states: Mapping[Hashable, DrawnState],
    moves: Iterable[DrawnMove],
    legend: Sequence[str],
    headings: Sequence[Sequence[str]] = (),
) -> Picture:
    """Return the picture of some states, and of those arcs that are between them.

    `legend` has the lines that explain it. `headings` has, for each column of the first band, the word that stands
    over its arcs and then any lines of small type to stand over its states.
    """
    shown_moves = [move for move in moves if move.origin in states and move.destination in states]
    heading_lines = max(map(len, headings), default=0)
    layout = _Layout(states, shown_moves, top=_MARGIN + heading_lines * _LINE_HEIGHT + _ROW_GAP)
    columns = {band: _columns_of_band(layout, band) for band in {state.band for state in states.values()}}

    parts = []
    for column, (word, *lines) in zip(columns[min(columns)], headings, strict=False):
        parts.append(tag("text", word, x=column.rows_left, y=_MARGIN + 10, font_weight="bold", font_size=15))
        for line, text in enumerate(lines, 2):
            parts.append(_small_text(text, column.left, _MARGIN + line * _LINE_HEIGHT - 2))
    # The strong arcs are drawn last, and so on top.
    for index in sorted(range(len(shown_moves)), key=lambda index: shown_moves[index].strong):
        parts.append(_draw_move(layout, index, columns[states[shown_moves[index].origin].band]))
    for key, state in states.items():
        parts.append(_draw_state(state, columns[state.band][state.column].left, layout.state_y[key]))
    for line, text in enumerate(legend):
        parts.append(_small_text(text, _MARGIN, layout.bottom + line * _LINE_HEIGHT + _ROW_GAP))

    right_edges = [band[-1].right for band in columns.values()] + [_MARGIN + _small_width(text) for text in legend]
    return Picture(picture(title, max(right_edges) + _MARGIN, layout.bottom + len(legend) * _LINE_HEIGHT, *parts))


def draw_automaton(
    title: str,
    states: Mapping[Hashable, DrawnState],
    moves: Sequence[DrawnMove],
    start: Hashable,
    legend: str,
    *,
    hide_backoff: bool,
) -> Picture:
    """Return the picture of an automaton or a transducer, whose dashed arcs are those of back-off.

    With `hide_backoff` those are left out, and so are the states that only they lead to. `legend` explains captions.
    """
    states = {**states, start: states[start]._replace(strong=True)}
    lines = [legend, _AUTOMATON_LEGEND]
    if hide_backoff:
        placed = in_columns(states, moves, [start])
        return draw_machine(title, placed, [move for move in moves if not move.dashed], lines)
    backing_off = {move.origin for move in moves if move.dashed}
    # The lowest states lead to most of the others, so the bands after the first begin with them.
    starts = [start, *sorted(states, key=lambda key: key in backing_off)]
    return draw_machine(title, in_columns(states, moves, starts), moves, lines)
