"""Showing a trellis as a picture and as text. Both show the cheapest nodes of each position, and count the others."""

from collections.abc import Hashable, Sequence

from ...drawing.machines import DrawnMove, DrawnState, Picture, draw_machine
from ...drawing.tokens import phrase
from ...formats.labels import END
from ...histories import EMPTY_HISTORY
from ...system.terminal import visible_lines
from .trellis_fields import BackoffStep, TrellisFields, TrellisNode, TrellisStep

# How many nodes of a position are shown, besides those that the paths of shown nodes run through.
_KEPT_SHOWN = 4
_CUT_SHOWN = 2
# How many steps into a kept node are drawn. One that was cut has only its best.
_STEPS_DRAWN = 2

_LEGEND = (
    "A box is a state at a position, with its history and the cost of its best path. A dotted one was cut by the beam.",
    "An arc reads source : target / cost. The best path is bold, and a pale arc was cut or lost to a cheaper one.",
)
_BACKOFF_LEGEND = "A dashed arc backs off first, at the cost that stands under it."


def _name(state: TrellisNode | BackoffStep) -> Sequence[str]:
    """Return the lines of a state's name."""
    if state.history is None:
        # In an automaton that may reject a sentence, state 0 is the one that giati adds to give it a path all the same.
        return [f"#{state.state}" if state.state else "recovery"]
    return state.history or [EMPTY_HISTORY]


def _caption(step: TrellisStep) -> str:
    source = END if step.next is None else phrase(step.source)
    if step.next is None and not step.target:
        return f"{source} / {step.cost:z.2f}"
    remark = " (unknown)" if step.unknown else ""
    return f"{source} : {phrase(step.target)}{remark} / {step.cost:z.2f}"


def _backoff_notes(step: TrellisStep) -> list[str]:
    return [f"back off to {' '.join(_name(backoff))} / {backoff.cost:z.2f}" for backoff in step.backoffs]


def _shown_nodes(trellis: TrellisFields) -> list[list[TrellisNode]]:
    """Return the cheapest few nodes of each position, and all that lie on their best paths or on the best of all."""
    wanted = {(step.start, step.state) for step in trellis.path}
    shown = []
    for position, nodes in reversed(list(enumerate(trellis.nodes))):
        kept = [node for node in nodes if node.kept]
        cut = [node for node in nodes if not node.kept]
        wanted.update((position, node.state) for node in kept[:_KEPT_SHOWN] + cut[:_CUT_SHOWN])
        shown.append([node for node in nodes if (position, node.state) in wanted])
        wanted.update((step.start, step.state) for node in shown[-1] for step in node.steps[:1])
    return shown[::-1]


def _counts(nodes: Sequence[TrellisNode]) -> str:
    kept_count = sum(node.kept for node in nodes)
    return f"{kept_count:,} kept, {len(nodes) - kept_count:,} cut"


def _drawn_step(step: TrellisStep, *, on_best_path: bool, faint: bool, hide_backoff: bool) -> DrawnMove:
    if hide_backoff:  # The arc's cost then includes that of backing off, so that the costs still add up.
        step = step._replace(backoffs=(), cost=step.cost + sum(backoff.cost for backoff in step.backoffs))
    return DrawnMove(
        origin=(step.start, step.state),
        destination=END if step.next is None else (step.end, step.next),
        caption=_caption(step),
        notes=_backoff_notes(step),
        dashed=bool(step.backoffs),
        strong=on_best_path,
        faint=faint,
    )


def trellis_picture(trellis: TrellisFields, *, hide_backoff: bool) -> Picture:
    """Draw a trellis with a column for each position, and a last one for the end of the sentence."""
    best_nodes = {(step.start, step.state) for step in trellis.path}
    states: dict[Hashable, DrawnState] = {}
    steps = []  # each with whether it is drawn pale
    headings = []
    for position, nodes in enumerate(_shown_nodes(trellis)):
        for node in nodes:
            key = (position, node.state)
            note = f"{node.cost:z.2f}" if node.kept else f"{node.cost:z.2f} cut"
            states[key] = DrawnState("", _name(node), note, position, strong=key in best_nodes, faint=not node.kept)
            drawn_steps = node.steps[: _STEPS_DRAWN if node.kept else 1]
            steps += [(step, rank > 0 or not node.kept) for rank, step in enumerate(drawn_steps)]
        word = phrase(trellis.words[position : position + 1]) if position < len(trellis.words) else END
        heading = [word, _counts(trellis.nodes[position])]
        if len(nodes) < len(trellis.nodes[position]):
            heading.append(f"{len(nodes)} are shown")
        headings.append(heading)
    total = f"{trellis.path[-1].total:z.2f}"
    states[END] = DrawnState("", ["end"], total, len(trellis.nodes), final=True, strong=True)
    steps += [(step, rank > 0) for rank, step in enumerate(trellis.endings)]

    steps.sort(key=lambda pair: pair[0].total)
    moves = [
        _drawn_step(step, on_best_path=step in trellis.path, faint=faint, hide_backoff=hide_backoff)
        for step, faint in steps
    ]
    legend = [_outcome(trellis), *_LEGEND]
    if not hide_backoff:
        legend.append(_BACKOFF_LEGEND)
    return draw_machine("The trellis", states, moves, legend, headings)


def _outcome(trellis: TrellisFields) -> str:
    of_order = f", of which {trellis.order_score:.2f} is for the word order" if trellis.order_score else ""
    return f"Best: {trellis.text} (score {trellis.score:z.2f}{of_order})"


def _step_text(step: TrellisStep) -> str:
    return "; ".join([*_backoff_notes(step), _caption(step)])


def trellis_text(trellis: TrellisFields) -> str:
    """List the nodes of each position with their costs and their last steps. A star marks those of the best path."""
    best_nodes = {(step.start, step.state) for step in trellis.path}
    lines = []
    for position, nodes in enumerate(_shown_nodes(trellis)[1:], 1):
        lines.append(f"after {phrase(trellis.words[position - 1 : position])}: {_counts(trellis.nodes[position])}")
        for node in nodes:
            mark = "*" if (position, node.state) in best_nodes else ""
            status = mark if node.kept else "cut"
            lines.append(f"{status:>4} {node.cost:z6.2f}  {' '.join(_name(node))}  by {_step_text(node.steps[0])}")
    lines.append(f"end: {_step_text(trellis.path[-1])}")
    lines.append(_outcome(trellis))
    return visible_lines("\n".join(lines))
