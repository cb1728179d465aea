"""What a decoder is asked: an input (`Source`), and how to search it (`Search`). `results.py` has what it answers.

An input is a list of words, or a `Request`: a lattice of words with what its translation may use or must respect. The
nodes of a sentence's lattice are the gaps between its words, so word k lies between nodes k and k + 1.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from ..errors import InputError, check_choice, check_number
from ..lattice import Lattice, chain

if TYPE_CHECKING:  # The command line reads this module for its help, which must not import Numba.
    from .adaptation.overlay import Overlay

# The values that `Search` takes for `effort`, `unknown`, `backoff` and `reordering`.
EFFORTS = ("fast", "default", "wide", "exact")
UNKNOWN_MODES = ("copy", "drop", "mark")
BACKOFFS = ("symbol", "failure")
REORDERINGS = ("monotone", "mj1", "distortion")
# The widest stretch of source that may be read out of order: the search marks the words read in a 64-bit mask.
MAX_DISTORTION = 60
# The most tokens in one input.
MAX_WORDS = 20_000
# The longest n-best list.
MAX_RESULTS = 10_000
# By default, a translation lattice keeps the paths within this many natural logs of the best.
LATTICE_BEAM = 5.0
# How many translations an explanation lists by default, the chosen one included.
DEFAULT_LIST_SIZE = 5


def check_length(tokens: int, more: str = "") -> None:
    """Raise `InputError` if a line has too many tokens. `more` goes before their number in the message, as "over "."""
    if tokens > MAX_WORDS:
        raise InputError(
            f"the line has {more}{tokens:,} tokens, and the limit is {MAX_WORDS:,}. Put one sentence on each line."
        )


class Effort(NamedTuple):
    """The pruning limits of the stack search, in `stack/search.py`. Saved models hold them under these names.

    A stack holds the partial translations that have read the same number of source words. The thresholds are
    distances from the best of the stack, in natural logs.
    """

    beam: float  # A hypothesis further behind is not extended.
    pop_threshold: float  # A candidate whose estimate is further behind is not scored in context.
    width: int  # the most hypotheses in a stack
    options: int  # the most translations that are tried for a source phrase
    screen: float = math.inf  # A candidate further behind after the first n-gram model is not scored by the others.


# The default effort of a model that has none of its own from tuning.
USUAL_EFFORT = Effort(beam=4.5, pop_threshold=6.5, width=50, options=12)


@dataclass(frozen=True, kw_only=True)
class Search:
    """The options of a search. Where one is None, the effort or the model decides. A bad value raises `InputError`.

    effort            names a set of pruning limits, of which each decoder has its own table; "exact" prunes nothing
    beam              how far behind the best a hypothesis may be, in natural logs
    width             the most hypotheses that are kept for each number of source words read
    unknown           whether a word that has no translation is copied, dropped, or marked as `<unk:word>`
    backoff           "symbol" takes each symbol at the highest order that knows it; "failure" backs off only where
                      nothing matches
    reordering        "monotone" reads from left to right, "mj1" may swap two neighbouring phrases, and "distortion"
                      allows any order within the limit
    distortion_limit  how many words after the first unread one a phrase that is read out of order may end
    lookup            for g2p: give a word of the training lexicon only its forms there, the commonest first
    mass              for g2p: end an n-best list once its probabilities add up to this
    rescore           run the model's second pass, if it has one
    recall            answer a source that training saw with the translation that it had there

    Only giati itself sets the last two:

    limits            pruning limits in place of those that `effort` names
    overlay           the phrase pairs that the model has learnt since it was trained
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
    """A translation for a stretch of the input that the caller adds to those in the model's phrase table.

    Glossary terms, guesses at unknown words and phrases learnt since training all reach the search as offers. An offer
    counts as one phrase, and the model's n-gram automata score it as they would any other.

    start, end   the nodes between which it reads the input
    target       the words that it writes
    features     values to add to the model's features, by name
    symbols      the ids of its extended symbols (pairs of source and target words), for the automata that read those
    is_relative  whether its score is shifted to that of the best other translation of the stretch, plus its weighted
                 feature "input"; so it leads by that much, however badly the model's own features would score it
    """

    start: int
    end: int
    target: Sequence[str]
    features: Mapping[str, float] = {}
    symbols: Sequence[int] = ()
    is_relative: bool = False


class Request(NamedTuple):
    """A lattice of words to translate, with what its translation may use or must respect.

    lattice  the input; where it has no edge, the search has to take an offer
    linear   whether the nodes are the gaps of one sentence, which may be read out of order; any other lattice is read
             from left to right
    offers   translations of some stretches, beside those in the model's table
    walls    nodes that nothing is reordered across
    prefix   the words that the translation must start with
    words    optionally the whole sentence, with the words that have no edge; a pre-ordered model needs them all to
             choose the order in which it reads the sentence
    """

    lattice: Lattice
    linear: bool = False
    offers: Sequence[Offer] = ()
    walls: Sequence[int] = ()
    prefix: Sequence[str] = ()
    words: Sequence[str] = ()


# The input of a decoder. A sentence with no constraints is given as its list of words, which is quicker to search.
Source = list[str] | Request


def as_request(source: Source) -> Request:
    """Return an input as a `Request`. A sentence becomes a chain of edges."""
    return source if isinstance(source, Request) else Request(chain(source), linear=True)


def nodes_of(source: Source) -> int:
    """Return the number of nodes in an input, which for a sentence is one more than its words."""
    return 1 + (source.lattice.final if isinstance(source, Request) else len(source))


def words_by_place(source: Source) -> list[str]:
    """Return the word that leaves each node of an input, or "" where no edge does."""
    if not isinstance(source, Request):
        return source
    words = {edge.start: edge.word for edge in source.lattice.edges}
    return [words.get(place, "") for place in range(source.lattice.final)]
