"""Adding to a model the parts that guess at unknown words, and measuring how far each way of guessing can be trusted.

Rare words stand in for unknown ones. Each is read as the other known words that it resembles, and is transliterated by
a transducer that has not seen it. The results are compared with its own translation, and what they gain over a copy is
recorded (`decoding/forms/gains.py`). So the affixes and linking letters of a language are learnt without any list.

A guess *gains* by how much nearer it is spelled to the real translation than the word itself is (`likeness`). Gains are
summed for each *shape* of word (with a capital or without) and *group* of similar readings, and for each *rule*: the
very letters or affixes in which two words differ.
"""

import functools
from collections.abc import Callable, Sequence

import numpy as np

from ...decoding.checks.knowledge import put_origins
from ...decoding.forms.gains import MIN_SPELLING_GAIN, SHAPES, GainEstimator, TrialRecord, shape_of, spelling_relation
from ...decoding.forms.guesses import WEIGHTS, WordLexicon
from ...decoding.forms.plausibility import likeness
from ...decoding.forms.relatives import Relation, Relatives
from ...decoding.forms.transliteration import Transliterator, put_transliterator
from ...modelfile import Contents
from ...text.modes import RAW_MODES
from ...text.units import is_word_of_letters, unit_of, whole_words
from ..bitext import Bitext
from ..corpus.dictionary import with_dictionary
from ..job import TrainingJob
from ..sparsity import is_sparse
from .cognates import MIN_PAIRS, Cognates
from .lexicon import word_lexicon
from .origins import find_origins

# A word that occurs at most this often stands in for an unknown one.
_MAX_RARE_COUNT = 2
# At most this many such words are read as other known words.
_MAX_RELATIVE_TRIALS = 3000
# At most this many are transliterated,
_MAX_SPELLING_TRIALS = 800
# and at most one rare word in this many, since the transducer has to learn without them.
_MIN_SPELLING_STRIDE = 4
# Transliterations are looked for among this many of the most frequent words
_MAX_COGNATE_CANDIDATES = 20_000
# whose translation has at most this many words.
_MAX_COGNATE_WORDS = 2
# The record of a rule, such as one affix, is kept if it was tried this often.
_MIN_RULE_TRIALS = 2

# The best translation of each source word, with the most frequent word last.
_BestTranslations = dict[str, Sequence[str]]
# For each key of `gains.py`, the summed gain and the number of trials.
_Trials = dict[str, list[float]]


def _even_sample(words: Sequence[str], most: int, min_stride: int = 1) -> Sequence[str]:
    """Return at most `most` of the words, evenly spaced, and at most one in `min_stride`."""
    return words[:: max(len(words) // most + 1, min_stride)]


def _record_trial(trials: _Trials, key: str, gain: float) -> None:
    total, count = trials.get(key, (0, 0))
    trials[key] = [total + gain, count + 1]


def _try_relatives(trials: _Trials, translations: _BestTranslations, rare_words: Sequence[str]) -> None:
    """Read each rare word as the other known words that it resembles, and record the gains by group and by rule."""
    relatives = Relatives(list(translations))
    outcomes = list[tuple[str, Relation, float]]()
    for word in rare_words:
        shape = shape_of(word)
        copy_likeness = likeness([word], translations[word])
        _record_trial(trials, f"{shape} copy", copy_likeness)
        for relation in relatives.of(word):
            guess = [target_word for known in relation.words for target_word in translations[known]]
            gain = likeness(guess, translations[word]) - copy_likeness
            _record_trial(trials, f"{shape} {relation.group}", gain)
            outcomes.append((shape, relation, gain))

    # A rule is credited with what it gained beyond its group, which is known only now.
    estimator = GainEstimator(trials)
    rule_trials: _Trials = {}
    for shape, relation, gain in outcomes:
        _record_trial(rule_trials, relation.rule, gain - estimator.group_gain(shape, relation))
    for rule, (total, count) in rule_trials.items():
        if rule and count >= _MIN_RULE_TRIALS:
            trials[rule] = [total, count]


def _try_transliteration(
    job: TrainingJob, trials: _Trials, translations: _BestTranslations, rare_words: Sequence[str]
) -> Contents | None:
    """Transliterate the rare words with a transducer that has not seen them, and record the gains.

    Return a transducer of all the words, or None if the corpus has too few cognates or a copy does as well.
    """
    candidates = [
        word
        for word, target in translations.items()
        if len(target) <= _MAX_COGNATE_WORDS and all(map(is_word_of_letters, target))
    ]
    candidates = candidates[-_MAX_COGNATE_CANDIDATES:]  # The most frequent words come last.
    cognates = Cognates(job, [(word, translations[word]) for word in candidates])
    held_out_words = set(rare_words)
    held_out_rows = [row for row, word in enumerate(candidates) if word in held_out_words]
    if len(np.setdiff1d(cognates.rows, held_out_rows)) < MIN_PAIRS:
        return None

    # Only the best spelling of each word is tried.
    spellings = Transliterator(cognates.transducer(without=held_out_rows)).spell(rare_words, 1)
    for word, (spelling,) in zip(rare_words, spellings, strict=True):
        gain = likeness(spelling.words, translations[word]) - likeness([word], translations[word])
        relation = spelling_relation(word, spelling.score)
        _record_trial(trials, f"{shape_of(word)} {relation.group}", gain)
    estimator = GainEstimator(trials)
    best_gain = max(estimator.best_spelling_gain(shape) for shape in SHAPES)
    return cognates.transducer() if best_gain >= MIN_SPELLING_GAIN else None


def _best_translations(job: TrainingJob, lexicon: WordLexicon) -> _BestTranslations:
    """Return the first translation of each word in the lexicon, as whole words, from the rarest word up."""
    source, target = job.vocabularies
    words = lexicon.words(source)
    first_rows = lexicon.first[source.encode([words]).values]
    targets = lexicon.target.take(first_rows).lists()
    return {word: whole_words(target.spell(ids)) for word, ids in zip(words, targets, strict=True)}


def _guessing_parts(job: TrainingJob, bitext: Bitext) -> Contents:
    """Return what a model needs for guessing: a lexicon, the record of the trials, and perhaps a transliterator.

    A small corpus also gives the origins of its target words, by which the checks judge guesses and phrases.
    """
    bitext = with_dictionary(job, bitext)
    lexicon = word_lexicon(job, bitext)
    translations = _best_translations(job, lexicon)
    has_translation = np.diff(lexicon.first) > 0
    rare_count = np.count_nonzero(has_translation & (lexicon.counts <= _MAX_RARE_COUNT))
    # The translations are sorted from the rarest word up.
    rare_words = list(translations)[:rare_count]

    trials: _Trials = {}
    _try_relatives(trials, translations, _even_sample(rare_words, _MAX_RELATIVE_TRIALS))
    spelling_sample = _even_sample(rare_words, _MAX_SPELLING_TRIALS, _MIN_SPELLING_STRIDE)
    transducer = _try_transliteration(job, trials, translations, spelling_sample)

    parts = Contents()
    if transducer is not None:
        put_transliterator(parts, transducer)
    parts.put("forms/lexicon", lexicon)
    parts.put("forms/record", TrialRecord.of(trials))
    if _needs_origins(job, bitext):
        put_origins(parts, find_origins(bitext, job.vocabularies))
    return parts


def _needs_origins(job: TrainingJob, bitext: Bitext) -> bool:
    """Tell whether a model writes whole words of raw text, and its corpus is so small that many links are wrong."""
    tokenizer = job.tokenizers[1]
    writes_words = tokenizer.mode in RAW_MODES and unit_of(tokenizer.state()) == "words"
    return writes_words and is_sparse(job, bitext)


def with_guesses(job: TrainingJob, bitext: Bitext, build: Callable[[TrainingJob, Bitext], Contents]) -> Contents:
    """Return the model that `build` makes, able to guess at unknown words if it is a `full` model that reads words.

    The parts for guessing do not depend on the rest of the model, so the two are made side by side.
    """
    if job.recipe.system.builder != "full" or "forms" in job.recipe.without:
        return build(job, bitext)
    reads_words = not job.categories and unit_of(job.tokenizers[0].state()) == "words"
    if not reads_words:  # It reads pieces of words, or labels of categories, so it drops the weights of the guesses.
        contents = build(job, bitext)
        weights = {name: weight for name, weight in contents.settings.weights.items() if name not in WEIGHTS}
        return contents.but(weights=weights)
    stages = [functools.partial(build, job, bitext), functools.partial(_guessing_parts, job, bitext)]
    contents, parts = job.workers.run_side_by_side(stages)
    return Contents(contents.settings.but(decoder="forms"), contents.arrays | parts.arrays)
