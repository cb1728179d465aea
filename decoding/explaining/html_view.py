"""An explanation as HTML, for notebooks and the served page. `serving/page/explanation.css` styles its classes.

A feature's *share* of a score is its weight times its value. A *token* is a word or a phrase pair that the n-gram model
read, and a *derivation* tells how a step's translation came about if not from the phrase table.
"""

import math
from collections.abc import Iterable, Iterator, Sequence

from ...drawing.graphs import DrawnArc, draw_graph
from ...drawing.markup import ACCENT, Markup, picture, tag
from ...drawing.tokens import draw_segments, phrase
from ..results import Graph
from . import wording
from .fields import ExplainedStep, ExplanationFields, TracedToken

# The lattice is drawn with at most this many arcs besides those of the best path.
_MAX_RIVAL_ARCS = 12
# It is pruned to that size with a beam that starts here and narrows by a factor, as long as it is above the last value.
_FIRST_BEAM = 16.0
_BEAM_FACTOR = 0.9
_LAST_BEAM = 1e-3

# The height in pixels of the small pictures in table cells.
_ICON_HEIGHT = 9
# The side of the square for one order of n-gram, and the distance from one square to the next.
_SQUARE_SIZE = 8
_SQUARE_PITCH = 11
# The length of the bar of the feature with the largest share.
_LONGEST_BAR = 40
_NEGATIVE_COLOUR = "#d9730d"
_POSITIVE_COLOUR = "#1a9e77"


def _section(class_name: str, title: str, content: Markup, hint: str = "") -> Markup:
    """Return a titled section. Its content may be wider than the page, so it takes the focus for scrolling."""
    scroller = tag("div", content, class_="wide", tabindex=0, role="group", aria_label=title)
    return tag("section", tag("h2", title), tag("p", hint, class_="hint"), scroller, class_=class_name)


def _table(titles: Sequence[str], rows: Iterable[Markup]) -> Markup:
    header = tag("tr", *(tag("th", title, scope="col") for title in titles))
    return tag("table", tag("thead", header), tag("tbody", *rows))


def _row(*cells: str, class_name: str | None = None) -> Markup:
    return tag("tr", *(tag("td", cell) for cell in cells), class_=class_name)


def _draw_orders(token: TracedToken) -> Markup:
    """Return a token's order, and a square for each order that was tried, filled up to the one that knew the token."""
    shape = {"y": 1, "width": _SQUARE_SIZE, "height": _SQUARE_SIZE, "rx": 2, "stroke": ACCENT}
    squares = [
        tag("rect", x=1 + _SQUARE_PITCH * k, fill=ACCENT if k < token.order else "none", **shape)
        for k in range(token.tried)
    ]
    title = f"found at order {token.order} of {token.tried}"
    return tag("span", f"{token.order} ", picture(title, _SQUARE_PITCH * token.tried, _ICON_HEIGHT, *squares))


def _step_rows(step: ExplainedStep) -> Iterator[Markup]:
    """Yield the rows of the path's table for one step: its own, and one for each token and each derivation."""
    name = tag("td", tag("strong", wording.step_name(step)), colspan=4)
    score = tag("td", tag("strong", f"{step.score:+.2f}"))
    yield tag("tr", name, score, class_="step", title=", ".join(wording.format_shares(step.shares)))
    for token in step.symbols:
        backoff = f"{token.backoff:+.2f}" if token.order < token.tried else ""
        logprob = f"{token.logprob:.2f}"
        yield _row(wording.token_name(token), _draw_orders(token), backoff, logprob, "", class_name="symbol")
    for derivation in step.derivations:
        yield tag("tr", tag("td", tag("code", derivation), colspan=5), class_="symbol")


def _path_section(explanation: ExplanationFields) -> Markup:
    rows = [row for step in explanation.steps for row in _step_rows(step)]
    table = _table(("Step and symbols", "Order", "Back-off", "Log p", "Score"), rows)
    hint = ""
    if explanation.ngrams:
        hint = f"The n-grams of “{explanation.ngrams}”. An empty square is a level of back-off."
    return _section("path", "Path", table, hint)


def _draw_bar(title: str, share: float, largest_share: float) -> Markup:
    """Return a bar that runs from the middle of its picture: to the left for a negative share, or else to the right."""
    length = _LONGEST_BAR * abs(share / largest_share)
    left = _LONGEST_BAR - length if share < 0 else _LONGEST_BAR
    colour = _NEGATIVE_COLOUR if share < 0 else _POSITIVE_COLOUR
    bar = tag("rect", x=left, width=length, height=_ICON_HEIGHT, rx=2, fill=colour)
    return picture(title, 2 * _LONGEST_BAR, _ICON_HEIGHT, bar)


def _features_section(explanation: ExplanationFields) -> Markup:
    *features, total = wording.feature_rows(explanation)
    # The rows come with the largest share first, and that one sets the scale of the bars.
    shares = [explanation.shares[feature.name] for feature in features]
    rows = [
        _row(*feature, _draw_bar(feature.share, share, largest_share=shares[0]))
        for feature, share in zip(features, shares, strict=True)
    ]
    rows.append(_row(*total, "", class_name="total"))
    table = _table(("Feature", "Value", "Weight", "Share", ""), rows)
    return _section("features", "Features", table, "The shares add up to the score.")


def _arcs_of_best_path(graph: Graph) -> set[int]:
    """Return the arcs of the path with the highest score. Of equal ways into a node, the first wins."""
    origins = graph.origins.tolist()
    best_scores = {0: 0.0}
    best_arc_into = {}
    for arc, destination in enumerate(graph.destinations.tolist()):
        score = best_scores[origins[arc]] + graph.scores[arc]
        if score > best_scores.get(destination, -math.inf):
            best_scores[destination] = score
            best_arc_into[destination] = arc
    arcs = set()
    node = graph.final
    while node:
        arc = best_arc_into[node]
        arcs.add(arc)
        node = origins[arc]
    return arcs


def _prune_for_drawing(graph: Graph) -> Graph:
    """Return the best path, with as many of the nearest others as stay readable."""
    max_arcs = len(graph.pruned(0).scores) + _MAX_RIVAL_ARCS  # A beam of 0 leaves the best path, and any ties.
    beam = _FIRST_BEAM
    while len(graph.scores) > max_arcs and beam > _LAST_BEAM:
        graph = graph.pruned(beam)
        beam *= _BEAM_FACTOR
    return graph


def _draw_lattice(graph: Graph) -> Markup:
    """Draw the best paths of a lattice. An arc shows the words that it writes, and its source and score as a hint."""
    graph = _prune_for_drawing(graph)
    best_arcs = _arcs_of_best_path(graph)
    ranks = {0: 0}  # A node's place from the left is the length of the longest path to it.
    drawn_arcs = []
    for arc, (origin, destination) in enumerate(zip(graph.origins.tolist(), graph.destinations.tolist(), strict=True)):
        ranks[destination] = max(ranks.get(destination, 0), ranks[origin] + 1)
        words = graph.words[arc]
        only_ends_sentence = destination == graph.final and not words
        text = "" if only_ends_sentence else phrase(words)
        hint = f"{wording.phrase_pair(graph.step(arc).source, words)} ({graph.scores[arc]:+.2f})"
        drawn_arcs.append(DrawnArc(origin, destination, text, hint, strong=arc in best_arcs))
    return draw_graph("The translation lattice", ranks, drawn_arcs, start=0, finals={graph.final})


def explanation_html(explanation: ExplanationFields, graph: Graph | None = None) -> Markup:
    """Return an explanation as an HTML fragment, with a drawing of the search's lattice if its `graph` is given."""
    translation = tag("p", tag("strong", explanation.text), class_="translation", dir="auto")
    notes = [tag("p", note) for note in wording.notes(explanation)]
    segments = explanation.steps[:-1]  # The last step only ends the sentence.
    sections = [
        tag("section", translation, *notes, class_="answer"),
        _section("segments", "Segments", draw_segments(segments)),
        _path_section(explanation),
        _features_section(explanation),
    ]
    if explanation.alternatives:
        rows = [_row(*cells) for cells in wording.alternative_rows(explanation)]
        sections.append(_section("alternatives", "Alternatives", _table(("Gap", "Translation", "Mostly by"), rows)))
    if graph is not None and graph.final:
        hint = "The best path, in bold, and those nearest to it."
        sections.append(_section("lattice", "Lattice", _draw_lattice(graph), hint))
    return tag("div", *sections, class_="explanation")
