"""Choosing what each side is cut into: light models of part of the corpus translate held-out pairs."""

import dataclasses
import functools
import logging
from collections.abc import Callable, Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.decoders import open_decoder
from ...decoding.requests import Search
from ...errors import InputError
from ...modelfile import Contents
from ...text.modes import RAW_MODES
from ...text.units import UnitTokenizer
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..job import Job
from ..settings import recipe_named
from ..tuning.judging import Judge
from ..tuning.length import LengthGuard
from ..tuning.objectives import CHRF, corpus_objective
from .pieces import expanded, learn_merges, link_by_pieces, needs_pieces

_log = logging.getLogger("giati")
Units = tuple[str, str]
WORDS, PIECES, LETTERS = ("words", "words"), ("pieces", "pieces"), ("letters", "letters")
_LIGHT = recipe_named("full", without=["context", "context_order", "triggers", "class_lm", "class_joint"])
_TRIAL_LETTERS, _MIN_HELD_OUT, _HELD_OUT = 120_000, 30, 200
# Pieces do better on part of a corpus than on all of it, so words stay unless they make this share more errors.
_MARGIN = 0.04
# Aligning takes time for each pair of a source and a target unit in a sentence. Letters are tried up to this many.
_MAX_LETTER_CELLS = 5_000_000


def _tokenizer(job: Job, side: int, text: Ragged, unit: str) -> UnitTokenizer:
    merges = None if unit == "words" else [] if unit == "letters" else learn_merges(job.vocabularies[side], text)
    return UnitTokenizer(job.tokenizers[side], merges)


def in_units(job: Job, bitext: Bitext, dev: DevSet, units: Units) -> tuple[Job, Bitext, DevSet]:
    """A job, its corpus without links and its dev set, which are in words, cut into these units."""
    if units == WORDS:
        return job, bitext, dev
    source, target = (_tokenizer(job, side, bitext[side], units[side]) for side in (0, 1))
    vocabularies = (Vocabulary(), Vocabulary())
    sides = []
    for tokenizer, new, old, text in zip((source, target), vocabularies, job.vocabularies, bitext, strict=False):
        sides.append(expanded(text, new.add([tokenizer.units(word) if word else [] for word in old.words]))[0])
    dev = DevSet(list(map(source.cut, dev.sources)), list(map(target.cut, dev.references)))  # type: ignore[arg-type]
    return (
        dataclasses.replace(job, vocabularies=vocabularies, tokenizers=(source, target)),
        Bitext.unaligned(*sides),
        dev,
    )


def _letters(job: Job, bitext: Bitext, side: int) -> np.ndarray:
    """How many each row has."""
    lengths = np.array(list(map(len, job.vocabularies[side].words)))
    return np.bincount(bitext[side].owners(), lengths[bitext[side].values], bitext.rows)


def _rehearsal(job: Job, bitext: Bitext, dev: DevSet) -> tuple[Job, Bitext, DevSet]:
    """A light job over a random part of the corpus, and pairs to judge it on: the dev set's, or else others."""
    order = np.random.default_rng(job.recipe.seed).permutation(bitext.rows)
    if len(dev.sources) < _MIN_HELD_OUT:
        held, order = np.split(order, [min(_HELD_OUT, bitext.rows // 10)])
        dev = DevSet(*job.spelled(bitext.take(held)))
    part = order[: np.searchsorted(np.cumsum(_letters(job, bitext, 0)[order]), _TRIAL_LETTERS) + 1]
    words = (Vocabulary(), Vocabulary())
    every = len(dev.sources) // (_HELD_OUT + 1) + 1
    sides = map(Vocabulary.add, words, job.spelled(bitext.take(np.sort(part))))
    light = Job(_LIGHT, words, job.tokenizers, job.workers)
    return light, Bitext.unaligned(*sides), DevSet(dev.sources[::every], dev.references[::every])


def _trial(build: Callable[[Job, Bitext], Contents], rehearsal: tuple[Job, Bitext, DevSet], units: Units) -> float:
    """The chrF of a model in these units, untuned but for its length."""
    job, bitext, held = in_units(*rehearsal, units)
    links = (link_by_pieces if needs_pieces(job, bitext) else link)(job, bitext).get("links", Ragged)
    decoder = open_decoder(build(job, bitext._replace(links=links)), job.vocabularies)
    judge = Judge(decoder, held, job.workers, "chrf", search=Search(effort="fast"))
    LengthGuard(judge.sample(2)).steer(0.0)
    return corpus_objective(CHRF, judge.totals())


def choose_units(job: Job, bitext: Bitext, dev: DevSet, build: Callable[[Job, Bitext], Contents]) -> Units:
    """The recipe's units or, for "auto", those that do best. Text that comes tokenised keeps its words."""
    if (asked := job.recipe.unit_pair) != ("auto", "auto"):
        return asked
    if job.tokenizers[0].mode not in RAW_MODES or not job.recipe.tune or not needs_pieces(job, bitext):
        return WORDS
    rehearsal = _rehearsal(job, bitext, dev)
    if len(rehearsal[2].sources) < _MIN_HELD_OUT:
        return WORDS
    scores = dict[Units, float]()
    trial = functools.partial(_trial, build, rehearsal)

    def best_with(candidates: Sequence[Units]) -> Units:
        scores.update(zip(candidates, map(trial, candidates), strict=True))
        return min(scores, key=lambda units: (1 - scores[units]) * (1 + _MARGIN * (units != WORDS)))

    few_letters = bool(_letters(job, bitext, 0) @ _letters(job, bitext, 1) <= _MAX_LETTER_CELLS)
    if (best := best_with([WORDS, PIECES, *[LETTERS] * few_letters])) != WORDS:
        # Each side in turn goes back to the next larger unit.
        larger = (WORDS if best == PIECES else PIECES)[0]
        best = best_with([(larger, best[1]), (best[0], larger)])
    tried = ", ".join(f"{' to '.join(units)} {100 * score:.1f}" for units, score in scores.items())
    _log.info("chrF of small models on %d held-out pairs: %s", len(rehearsal[2].sources), tried)
    return best


def with_units(
    job: Job, bitext: Bitext, dev: DevSet, build: Callable[[Job, Bitext], Contents], *, of_words: bool
) -> tuple[Job, Bitext, DevSet]:
    """All three in the units chosen. `of_words` says that training was given something that only fits words."""
    if "units" not in job.recipe.system.allows:
        return job, bitext, dev
    of_words = of_words or job.recipe.has_functions and job.recipe.unit_pair[0] == "auto"
    if of_words and job.recipe.unit_pair not in (WORDS, ("auto", "auto")):
        raise InputError("Links, categories and an ARPA model are about words, so --units must be words. Leave it out.")
    units = WORDS if of_words else choose_units(job, bitext, dev, build)
    _log.info("units: %s to %s (see --units)", *units)
    return in_units(job, bitext, dev, units)
