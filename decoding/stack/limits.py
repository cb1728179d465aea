"""Deciding how much the stack search may prune and reorder, from the caller's options and the model's settings.

A *stream* is an n-gram automaton that scores the translation, and an *option* is one translation of a source phrase.
The *distortion limit* is how many words after the first unread one a phrase that is read out of order may end.
`requests.Effort` explains each pruning limit.
"""

import math

from ...errors import InputError
from ...settings import Settings
from ..requests import MAX_DISTORTION, USUAL_EFFORT, Effort, Search
from .workspace import Limits

# A width, or a number of options, that no search reaches.
UNLIMITED = 10**9
# The limits that each value of `Search.effort` names. A tuned model has a "default" of its own.
EFFORTS = {
    "fast": Effort(beam=2.5, pop_threshold=3.5, width=9, options=4),
    "default": USUAL_EFFORT,
    "wide": Effort(beam=9.0, pop_threshold=12.0, width=400, options=30),
    "exact": Effort(beam=math.inf, pop_threshold=math.inf, width=UNLIMITED, options=UNLIMITED),
}
# Those of a model whose only stream is the joint n-gram model. Without a target language model, an option's score
# without history says less about its score in context, so the search has to be wider.
_JOINT_ONLY_EFFORTS = EFFORTS | {
    "fast": Effort(beam=6.0, pop_threshold=12.0, width=60, options=30),
    "default": Effort(beam=8.0, pop_threshold=14.0, width=150, options=50),
    "wide": Effort(beam=14.0, pop_threshold=24.0, width=2000, options=1000),
}
# The widths are meant for distortion limits up to this one. Above it there are more orders to keep alive, and the
# width grows in proportion.
_USUAL_DISTORTION_LIMIT = 6
# When a translation must begin with a prefix: what is added to the beam, and the least width and number of options.
_PREFIX_EXTRA_BEAM = 20
_PREFIX_WIDTH = 300
_PREFIX_OPTIONS = 60


def check_symbol_backoff(search: Search) -> None:
    """Raise `InputError` if failure arcs are asked for, which only the Viterbi search of a plain transducer has."""
    if search.backoff != "symbol":
        raise InputError(
            "--backoff failure works only with a plain transducer, for the one best translation of plain text. "
            "Leave it out."
        )


def choose_reordering(settings: Settings, search: Search) -> tuple[str, int]:
    """Return the kind of reordering and the distortion limit: the caller's if given, and else the model's."""
    if search.reordering:
        reordering = search.reordering
    elif search.distortion_limit:
        reordering = "distortion"
    else:
        reordering = settings.reordering or "monotone"
    if search.distortion_limit is not None:
        return reordering, search.distortion_limit
    return reordering, settings.distortion_limit or 0


def _named_effort(settings: Settings, name: str) -> Effort:
    """Return the limits that the name of an effort stands for in a model with these settings."""
    if name == "default" and settings.effort:
        return Effort(**settings.effort)  # type: ignore[arg-type]
    if list(settings.streams) == ["joint"]:
        return _JOINT_ONLY_EFFORTS[name]
    return EFFORTS[name]


def choose_limits(settings: Settings, search: Search, results: int) -> Limits:
    """Return the kernel's limits for a search that is to give `results` translations of each input, or `WHOLE_GRAPH`.

    Raise `InputError` if the options ask for something that the model or this search cannot do.
    """
    check_symbol_backoff(search)
    effort = search.limits or _named_effort(settings, search.effort)
    if search.beam is not None:  # The other two thresholds must not prune what the caller's beam would keep.
        pop_threshold = max(effort.pop_threshold, search.beam)
        effort = effort._replace(beam=search.beam, pop_threshold=pop_threshold, screen=math.inf)

    reordering, distortion_limit = choose_reordering(settings, search)
    if reordering != "monotone" and "distortion" not in settings.weights:
        raise InputError("This model was trained without reordering. Leave out --reordering and --distortion-limit.")
    distortion_limit = 0 if reordering == "monotone" else min(distortion_limit, MAX_DISTORTION)
    width = effort.width * max(distortion_limit, _USUAL_DISTORTION_LIMIT) // _USUAL_DISTORTION_LIMIT
    return Limits(
        beam=float(effort.beam),
        pop_threshold=float(effort.pop_threshold),
        screen=effort.screen,
        width=search.width or width,
        options=effort.options,
        distortion=distortion_limit,
        neighbours_only=reordering == "mj1",  # "mj1" only swaps two neighbouring phrases.
        results=results,
    )


def widen_for_prefix(limits: Limits) -> Limits:
    """Return wider limits, for a translation that must begin with given words.

    The options that look best need not fit the prefix, and paths that put off its costly words look too good.
    """
    return limits._replace(
        beam=limits.beam + _PREFIX_EXTRA_BEAM,
        pop_threshold=math.inf,
        screen=math.inf,
        width=max(limits.width, _PREFIX_WIDTH),
        options=max(limits.options, _PREFIX_OPTIONS),
    )
