"""What a decoder is asked: an input, what else it may use or must respect, and how hard to search."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError, check_choice, check_number
from ..lattice import Lattice

if TYPE_CHECKING:  # The command line reads this module for its help, which needs no compiler.
    from .adaptation.overlay import Overlay

EFFORTS = ("fast", "default", "wide", "exact")
UNKNOWN_MODES = ("copy", "drop", "mark")
BACKOFFS = ("symbol", "failure")
REORDERINGS = ("monotone", "mj1", "distortion")
# The widest stretch of source that may be read out of order: coverage is a 64-bit mask from the first gap.
MAX_DISTORTION = 60
MAX_WORDS = 20_000
MAX_RESULTS = 10_000
LATTICE_BEAM = 5.0


def check_length(tokens: int, more: str = "") -> None:
    if tokens > MAX_WORDS:
        raise InputError(
            f"the line has {more}{tokens:,} tokens, and the limit is {MAX_WORDS:,}. Put one sentence on each line."
        )


class Effort(NamedTuple):
    """The limits of the stack search. `width` is hypotheses a stack, and `options` options a span.

    The others say how far behind its stack's best, in natural logs, a candidate is still popped (`pop_threshold`),
    read in more streams than the first (`screen`), and extended (`beam`).
    """

    beam: float
    pop_threshold: float
    width: int
    options: int
    screen: float = math.inf


# That of a model which records none.
USUAL_EFFORT = Effort(4.5, 6.5, 50, 12)


@dataclass(frozen=True, kw_only=True)
class Search:
    """How to search. `effort` names a set of limits, and "exact" has none; None keeps the model's setting.

    `beam` is the threshold in natural logs; `width` is the most hypotheses a stack keeps. For the g2p recipe,
    `lookup` answers from the training lexicon where it can, and a list ends at the probability `mass`.
    Without `rescore`, a model's second pass is skipped; without `recall`, so are the translations that training saw.
    Only giati itself sets the last two: `limits` stand in for those of the effort, and `overlay` offers what it learnt.
    """

    effort: str = "default"
    beam: float | None = None
    width: int | None = None
    unknown: str = "copy"
    backoff: str = "symbol"
    reordering: str | None = None
    distortion_limit: int | None = None
    lookup: bool = False
    mass: float | None = None
    rescore: bool = True
    recall: bool = True
    limits: Effort | None = None
    overlay: "Overlay | None" = None

    def __post_init__(self) -> None:
        check_choice("search", self.effort, EFFORTS)
        check_choice("unknown", self.unknown, UNKNOWN_MODES)
        check_choice("backoff", self.backoff, BACKOFFS)
        if self.reordering is not None:
            check_choice("reordering", self.reordering, REORDERINGS)
        if self.beam is not None:
            check_number("beam", self.beam, 0, whole=False)
        if self.mass is not None:
            check_number("mass", self.mass, 0, 1, whole=False)
        if self.width is not None:
            check_number("width", self.width, 1, 10**9)
        if self.distortion_limit is not None:
            check_number("distortion limit", self.distortion_limit, 0, MAX_DISTORTION)


class Offer(NamedTuple):
    """A translation of the input from node `start` to `end` that is not in the model's table.

    The streams score its words and symbols, and it counts as a phrase; `features` adds other values. One that
    `is_relative` is scored from the best of the other options for its stretch, which it leads by its "input".
    """

    start: int
    end: int
    target: Sequence[str]
    features: Mapping[str, float] = {}
    symbols: Sequence[int] = ()
    is_relative: bool = False


class Request(NamedTuple):
    """A lattice to translate. Where it has no edges, only `offers` lead on.

    `linear` says that node numbers are places in one sentence, so that they can be read out of order;
    other lattices are read from left to right. Reordering does not cross the nodes in `walls`. The
    translation must start with `prefix`. `words` may give the whole sentence, for the places that have no edge.
    """

    lattice: Lattice
    linear: bool = False
    offers: Sequence[Offer] = ()
    walls: Sequence[int] = ()
    prefix: Sequence[str] = ()
    words: Sequence[str] = ()


# A sentence is given as its list of words.
Source = list[str] | Request


def nodes_of(source: Source) -> int:
    return 1 + (source.lattice.final if isinstance(source, Request) else len(source))


def words_by_place(source: Source) -> list[str]:
    """Those that have an edge, and "" at the other places."""
    if not isinstance(source, Request):
        return source
    words = {edge.start: edge.word for edge in source.lattice.edges}
    return [words.get(place, "") for place in range(source.lattice.final)]
