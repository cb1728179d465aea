"""Trying a model that was trained, distilled, pruned or folded: logging its score, and warning if that is far too low.

Corpora differ too much for any fixed score to be a floor. So a model is held against what is known of its own case:
the score of no translation at all, the score that tuning reached on held-out pairs, or the score of its earlier self.
A *useless* score is the better of two: that of copying the source, and that of translating some other sentence.
"""

import contextlib
import logging
from collections.abc import Iterator, Sequence

from ...decoding.requests import Search
from ...decoding.translator import Translator
from ...errors import InputError
from ...system.wording import counted
from ...text.units import whole_words
from ..bitext import Bitext
from ..corpus.dev_sets import DevSet
from ..settings import Recipe
from . import samples
from .samples import Sample
from .scores import chance_chrf, sample_bleu, sample_chrf

_log = logging.getLogger("giati")

# Over this chrF a model is not called useless, even if copying does as well, as it does in mending spelling.
_USEFUL_CHRF = 40.0
# The points of chrF by which any model should beat a useless score.
_LEAST_GAIN = 3.0
# Those by which `full` and `neural` should on pairs that they have learnt, since they keep every phrase of them.
_LEAST_GAIN_OF_FULL = 12.0
# Translations should be at most this many times as long as their references. chrF hardly minds what is added.
_MAX_LENGTH_RATIO = 2.0
# A model should reach this share of the score that tuning reached on held-out pairs.
_SHARE_OF_TUNED_SCORE = 1 / 3
# A tuned score under this is too near to what a small sample gives by chance.
_MIN_TUNED_SCORE = 20.0
# On a dev set, a model should score this many times what it does against the references of other pairs...
_RATIO_TO_CHANCE = 1.05
# ...if the sample has this many pairs.
_MIN_PAIRS_FOR_CHANCE = 20
# A pruned model should keep this share of its chrF. It rightly forgets the rare phrases of the pairs that it learnt.
_SHARE_AFTER_PRUNING = 0.5
# A folded model should keep this share, since it has all the pairs that it had.
_SHARE_AFTER_FOLDING = 0.75
# The cause that is given for a student that has not learnt which words translate which.
_STUDENT_WITHOUT_WORDS = (
    "The words of the teacher's translations were probably not linked to their sources. "
    "Check that the text is in the teacher's source language, and try with --no-preorder."
)


@contextlib.contextmanager
def _never_failing() -> Iterator[None]:
    """Turn any error of a tryout into a warning, so that the model is still saved."""
    try:
        yield
    except Exception as error:
        _log.warning("warning: the model could not be tried, so it may not translate: %s", str(error) or repr(error))


@_never_failing()
def try_trained(translator: Translator, recipe: Recipe, corpus: Bitext, dev: DevSet) -> None:
    """Try a model on the user's dev set, or else on its corpus. It has learnt the pairs that tuning held out."""
    size = samples.sample_size(corpus.rows)
    if not size:
        return
    held_out = samples.held_out_sample(translator, dev, corpus.source, size) if dev.sources else None
    if held_out is None:
        sample = samples.corpus_sample(translator, corpus.sides, size)
        description = f"{counted(len(sample.sources), 'training pair')} (not held out, so new text scores lower)"
    else:
        sample = held_out
        caveat = "held out, but tuned on" if recipe.tune else "held out"
        description = f"{counted(len(sample.sources), 'dev pair')} ({caveat})"
    translations = _translate(translator, sample.sources)
    score = sample_chrf(translations, sample.references)
    _log.info("tried on %s: chrF %.1f", description, score)

    # A dev set may be hard for a sound model, and learnt sentences easy for a broken one. Shortened ones are neither.
    shortened = samples.corpus_sample(translator, corpus.sides, size, shortened=True)
    least_gain = _LEAST_GAIN_OF_FULL if recipe.system.builder == "full" else _LEAST_GAIN
    shortfall = _shortfall(translator, shortened, _translate(translator, shortened.sources), least_gain)
    if shortfall:
        _log.warning(
            "warning: the model translates badly. On training pairs with a word left out, it scores %s. %s",
            shortfall,
            _cause_in_training(translator, corpus, size),
        )
    elif held_out is not None and _is_at_chance(score, translations, held_out):
        _log.warning(
            "warning: the model's translations of the dev set are no nearer to their own references than to others. "
            "Check that line N translates line N, in the dev set and in the corpus."
        )


@_never_failing()
def try_distilled(student: Translator, teacher: Translator, corpus: Bitext, held_out: DevSet) -> None:
    """Try a student on the sentences that were `held_out` of its `corpus`. Its teacher wrote all the references."""
    size = samples.sample_size(corpus.rows + len(held_out.sources))
    if not size or not held_out.sources:
        return
    rows = samples.spaced_rows(len(held_out.sources), size).tolist()
    sources: list = [held_out.sources[row] for row in rows]
    sample = samples.as_sample(student, sources, [held_out.references[row] for row in rows])
    translations = _translate(student, sample.sources)
    score = sample_chrf(translations, sample.references)
    _log.info("tried on %d sentences (held out): chrF %.1f against the teacher's translations", len(rows), score)

    # New sentences are hard for a sound student of a small text, so a low score is checked on some that it learnt.
    warning = "warning: the student translates far worse than its teacher. It scores %s. %s"
    if score < _USEFUL_CHRF:
        learnt_score = _chrf_on_corpus(student, corpus, size)
        if learnt_score < _USEFUL_CHRF:
            _log.warning(warning, f"chrF {learnt_score:.1f} even on sentences that it learnt", _STUDENT_WITHOUT_WORDS)
            return
    shortfall = _shortfall(teacher, sample, translations, least_gain=0.0)
    if not shortfall:
        return
    if _length_ratio(translations, sample) > _MAX_LENGTH_RATIO:
        cause = _STUDENT_WITHOUT_WORDS
    elif teacher.contents.settings.preorder and not student.contents.settings.preorder:
        cause = "The teacher reorders its source and the student cannot: leave out --no-preorder."
    else:
        cause = "The text is probably too small: add more, such as the sources of the teacher's corpus."
    _log.warning(warning, shortfall, cause)


def try_pruned(pruned: Translator, earlier: Translator) -> None:
    """Try a pruned model against the one that it was pruned from."""
    cause = "So small a file cannot hold what it needs: raise --size."
    _try_changed(pruned, earlier, "pruning", _SHARE_AFTER_PRUNING, cause)


def try_folded(folded: Translator, earlier: Translator) -> None:
    """Try a model that has been estimated again against the one that it was before."""
    cause = "The added pairs probably contradict the corpus: check them, and take bad ones back with --forget."
    _try_changed(folded, earlier, "the fold", _SHARE_AFTER_FOLDING, cause)


@_never_failing()
def _try_changed(changed: Translator, earlier: Translator, change: str, least_share: float, cause: str) -> None:
    """Try two models on what the earlier one keeps, and warn if the score falls under `least_share` of what it was."""
    settings = earlier.contents.settings
    size = samples.sample_size(settings.corpus.get("pairs", 0))
    if not size:
        return
    if settings.rescoring:  # A second pass is slow to translate with, and adds no time to the change.
        size = samples.MIN_PAIRS
    sample = samples.stored_sample(earlier, size)
    if sample is None:
        sources = samples.made_up_sources(earlier, size)
        score = sample_chrf(_translate(changed, sources), _translate(earlier, sources))
        earlier_score = 100.0
        line = "tried on %s (not held out): chrF %.1f against its translations before %s"
        _log.info(line, counted(len(sources), "made-up source"), score, change)
    else:
        score = sample_chrf(_translate(changed, sample.sources), sample.references)
        earlier_score = sample_chrf(_translate(earlier, sample.sources), sample.references)
        line = "tried on %s (not held out): chrF %.1f, and %.1f before %s"
        _log.info(line, counted(len(sample.sources), "training pair"), score, earlier_score, change)
    if score < least_share * earlier_score:
        _log.warning("warning: the model translates far worse than before %s. %s", change, cause)


def _translate(translator: Translator, sources: Sequence[str]) -> list[str]:
    """Translate as for a user, but with recall off. A source that is refused gets an empty translation."""
    results = translator.run(sources, Search(recall=False))
    return ["" if isinstance(result, InputError) else result[0].text for result in results]


def _shortfall(standard: Translator, sample: Sample, translations: Sequence[str], least_gain: float) -> str | None:
    """Say how translations score far too low, or return None if they do not.

    They should be of about the right length, beat a useless score by `least_gain`, and come near the score to which the
    model `standard` was tuned.
    """
    chrf = sample_chrf(translations, sample.references)
    length_ratio = _length_ratio(translations, sample)
    if length_ratio > _MAX_LENGTH_RATIO:
        return f"chrF {chrf:.1f}, and writes {length_ratio:.1f} times as much as it should"
    if chrf < _USEFUL_CHRF:
        useless = max(sample_chrf(sample.sources, sample.references), chance_chrf(sample.references, sample.references))
        if chrf < useless + least_gain:
            return f"chrF {chrf:.1f}, where a copy of the source or an unrelated sentence gets {useless:.1f}"

    tuning = standard.contents.settings.tuning or {}
    if tuning.get("metric") != "bleu" or tuning["score"] < _MIN_TUNED_SCORE:
        return None
    bleu = sample_bleu(_target_words(standard, translations), _target_words(standard, sample.references))
    if bleu < _SHARE_OF_TUNED_SCORE * tuning["score"]:
        return f"BLEU {bleu:.1f}, where tuning reached {tuning['score']:.1f} on held-out pairs"
    return None


def _length_ratio(translations: Sequence[str], sample: Sample) -> float:
    return sum(map(len, translations)) / max(sum(map(len, sample.references)), 1)


def _target_words(translator: Translator, texts: Sequence[str]) -> list[tuple[str, ...]]:
    return [tuple(whole_words(translator.tokenizers[1].split(text))) for text in texts]


def _is_at_chance(score: float, translations: Sequence[str], sample: Sample) -> bool:
    """Tell whether translations with this chrF would score as well against the references of other pairs."""
    if len(translations) < _MIN_PAIRS_FOR_CHANCE or score >= _USEFUL_CHRF:
        return False
    return score < _RATIO_TO_CHANCE * chance_chrf(translations, sample.references)


def _chrf_on_corpus(translator: Translator, corpus: Bitext, size: int) -> float:
    sample = samples.corpus_sample(translator, corpus.sides, size)
    return sample_chrf(_translate(translator, sample.sources), sample.references)


def _cause_in_training(translator: Translator, corpus: Bitext, size: int) -> str:
    """Return the likely cause for which a model fails on shortened training pairs, by trying it on whole ones."""
    if _chrf_on_corpus(translator, corpus, size) >= _USEFUL_CHRF:
        return (
            "It has learnt whole sentences and not their words, so the word links are probably bad. "
            "Check that line N translates line N, and any links or aligner that you gave."
        )
    return (
        "It fails on the whole pairs too. Check that line N translates line N and that --tokenize suits the text, "
        "and try without the options that prune the model or leave features out."
    )
