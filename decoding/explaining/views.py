"""Explanations as HTML, for notebooks and the served page."""

from collections.abc import Iterable, Iterator, Sequence

from ...drawing.graphs import Arc, draw_graph
from ...drawing.markup import ACCENT, Markup, picture, tag
from ...drawing.tokens import draw_segments, phrase
from ..results import Graph
from . import tables
from .account import Account, Move
from .backoff import Symbol

_RIVAL_ARCS = 12
_FIRST_BEAM, _LAST_BEAM = 16.0, 1e-3
_BAR = 40


def _section(name: str, title: str, content: Markup, hint: str = "") -> Markup:
    """The content may be wider than the page, so it takes the focus and the arrow keys scroll it."""
    wide = tag("div", content, class_="wide", tabindex=0, role="group", aria_label=title)
    return tag("section", tag("h2", title), tag("p", hint, class_="hint"), wide, class_=name)


def _table(titles: Sequence[str], rows: Iterable[Markup]) -> Markup:
    head = tag("tr", *(tag("th", title, scope="col") for title in titles))
    return tag("table", tag("thead", head), tag("tbody", *rows))


def _row(*cells: str, kind: str | None = None) -> Markup:
    return tag("tr", *(tag("td", cell) for cell in cells), class_=kind)


def _levels(symbol: Symbol) -> Markup:
    """A square for each order tried, filled up to the one that knew the symbol."""
    square = {"y": 1, "width": 8, "height": 8, "rx": 2, "stroke": ACCENT}
    squares = [
        tag("rect", x=1 + 11 * k, fill=ACCENT if k < symbol.order else "none", **square) for k in range(symbol.tried)
    ]
    drawn = picture(f"found at order {symbol.order} of {symbol.tried}", 11 * symbol.tried, 9, *squares)
    return tag("span", f"{symbol.order} ", drawn)


def _step_rows(step: Move) -> Iterator[Markup]:
    name = tag("td", tag("strong", tables.step_name(step)), colspan=4)
    score = tag("td", tag("strong", f"{step.score:+.2f}"))
    yield tag("tr", name, score, class_="step", title=", ".join(tables.share_list(step.shares)))
    for symbol in step.symbols:
        paid = f"{symbol.backoff:+.2f}" if symbol.order < symbol.tried else ""
        yield _row(tables.symbol_name(symbol), _levels(symbol), paid, f"{symbol.logprob:.2f}", "", kind="symbol")
    for derivation in step.derivations:
        yield tag("tr", tag("td", tag("code", derivation), colspan=5), class_="symbol")


def _feature_rows(explanation: Account) -> Iterator[Markup]:
    *rows, total = tables.feature_rows(explanation)
    for row in rows:
        share = explanation.shares[row[0]]
        length = _BAR * abs(share / explanation.shares[rows[0][0]])
        left, colour = (_BAR - length, "#d9730d") if share < 0 else (_BAR, "#1a9e77")
        yield _row(*row, picture(row[3], 2 * _BAR, 9, tag("rect", x=left, width=length, height=9, rx=2, fill=colour)))
    yield _row(*total, "", kind="total")


def _best_arcs(graph: Graph) -> set[int]:
    best: dict[int, tuple[float, int]] = {0: (0.0, -1)}
    for arc, (a, b) in enumerate(zip(graph.origins.tolist(), graph.destinations.tolist(), strict=True)):
        if (score := best[a][0] + graph.scores[arc]) > best.get(b, (-float("inf"),))[0]:
            best[b] = score, arc
    arcs = set()
    node = graph.final
    while node:
        arcs.add(best[node][1])
        node = int(graph.origins[best[node][1]])
    return arcs


def _lattice(graph: Graph) -> Markup:
    """The best path, and as many of the nearest as stay readable."""
    most = len(graph.pruned(0).scores) + _RIVAL_ARCS
    beam = _FIRST_BEAM
    while len(graph.scores) > most and beam > _LAST_BEAM:
        graph = graph.pruned(beam)
        beam = beam * 0.9
    best = _best_arcs(graph)
    ranks = {0: 0}
    arcs = []
    for arc, (a, b) in enumerate(zip(graph.origins.tolist(), graph.destinations.tolist(), strict=True)):
        ranks[b] = max(ranks.get(b, 0), ranks[a] + 1)
        text = "" if b == graph.final and not graph.words[arc] else phrase(graph.words[arc])
        hint = f"{tables.pair(graph.step(arc).source, graph.words[arc])} ({graph.scores[arc]:+.2f})"
        arcs.append(Arc(a, b, text, hint, arc in best))
    return draw_graph("The translation lattice", ranks, arcs, 0, {graph.final})


def explanation_html(explanation: Account, graph: Graph | None = None) -> Markup:
    text = tag("p", tag("strong", explanation.text), class_="translation", dir="auto")
    parts = [tag("section", text, *(tag("p", note) for note in tables.notes(explanation)), class_="answer")]
    parts.append(_section("segments", "Segments", draw_segments(explanation.steps[:-1])))
    rows = (row for step in explanation.steps for row in _step_rows(step))
    path = _table(("Step and symbols", "Order", "Back-off", "Log p", "Score"), rows)
    hint = f"The n-grams of “{explanation.ngrams}”. An empty square is a level of back-off."
    parts.append(_section("path", "Path", path, hint if explanation.ngrams else ""))
    features = _table(("Feature", "Value", "Weight", "Share", ""), _feature_rows(explanation))
    parts.append(_section("features", "Features", features, "The shares add up to the score."))
    if others := [_row(*row) for row in tables.alternative_rows(explanation)]:
        parts.append(_section("alternatives", "Alternatives", _table(("Gap", "Translation", "Mostly by"), others)))
    if graph is not None and graph.final:
        parts.append(
            _section("lattice", "Lattice", _lattice(graph), "The best path, in bold, and those nearest to it.")
        )
    return tag("div", *parts, class_="explanation")
