"""Adding back-off below the word to a model, and measuring on the corpus how far each way of it can be trusted.

Rare words stand in for unknown ones. Each is read as its relatives, and spelt by a transducer that has not seen it,
and the results are compared with its own translation. So affixes and linking letters are learnt from no word list.
"""

import functools
from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from ...decoding.forms.caution import likeness
from ...decoding.forms.guesses import (
    MIN_SPELLING_GAIN,
    SHAPES,
    WEIGHTS,
    Lexicon,
    Record,
    Trust,
    shape_of,
    spelling_relation,
)
from ...decoding.forms.relatives import Relation, Relatives
from ...decoding.forms.speller import Speller, put_speller
from ...modelfile import Contents
from ...text.units import is_spelt, unit_of, whole_words
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from ..corpus.dictionary import with_dictionary
from ..job import Job
from .cognates import MIN_PAIRS, Cognates
from .lexicon import word_lexicon

_RARE = 2  # occurrences
_MAX_TRIALS, _MAX_SPELLING_TRIALS, _MAX_COGNATES = 3000, 800, 20_000
_MIN_RULE_TRIALS = 2
Translations = dict[str, Sequence[str]]
Sums = defaultdict[str, list[float]]


def _sample(words: Sequence[str], most: int, least_step: int = 1) -> Sequence[str]:
    return words[:: max(len(words) // most + 1, least_step)]


def _note(sums: Sums, key: str, gain: float) -> None:
    sums[key][0] += gain
    sums[key][1] += 1


def _try_relatives(sums: Sums, best: Translations, held: Sequence[str]) -> None:
    relatives = Relatives(list(best))
    trials = list[tuple[str, Relation, float]]()
    for word in held:
        shape = shape_of(word)
        copy = likeness([word], best[word])
        _note(sums, f"{shape} copy", copy)
        for relation in relatives.of(word):
            gain = likeness([made for known in relation.words for made in best[known]], best[word]) - copy
            _note(sums, f"{shape} {relation.group}", gain)
            trials.append((shape, relation, gain))
    trust = Trust(sums)
    rules = Sums(lambda: [0, 0])
    for shape, relation, gain in trials:
        _note(rules, relation.rule, gain - trust.of_group(shape, relation))
    sums |= {rule: tried for rule, tried in rules.items() if rule and tried[1] >= _MIN_RULE_TRIALS}


def _try_spelling(job: Job, sums: Sums, best: Translations, held: Sequence[str]) -> Contents | None:
    """The letter transducer, if it does better than a copy."""
    words = [word for word, target in best.items() if len(target) <= 2 and all(map(is_spelt, target))]
    words = words[-_MAX_COGNATES:]
    cognates = Cognates(job, [(word, best[word]) for word in words])
    hidden = set(held)
    without = [row for row, word in enumerate(words) if word in hidden]
    if len(np.setdiff1d(cognates.rows, without)) < MIN_PAIRS:
        return None
    for word, ((spelt, score),) in zip(held, Speller(cognates.transducer(without)).spell(held, 1), strict=True):
        gain = likeness(spelt, best[word]) - likeness([word], best[word])
        _note(sums, f"{shape_of(word)} {spelling_relation(word, score).group}", gain)
    useful = max(map(Trust(sums).best_spelling_gain, SHAPES)) >= MIN_SPELLING_GAIN
    return cognates.transducer() if useful else None


def _best_translations(job: Job, lexicon: Lexicon) -> Translations:
    source, target = job.vocabularies
    words = lexicon.words(source)
    rows = lexicon.target.take(lexicon.first[source.encode([words]).values])
    return dict(zip(words, (whole_words(target.spell(row)) for row in rows.lists()), strict=True))


def _parts(job: Job, bitext: Bitext) -> Contents:
    contents = Contents()
    lexicon = word_lexicon(job, with_dictionary(job, bitext))
    sums = Sums(lambda: [0, 0])
    best = _best_translations(job, lexicon)
    rare = list(best)[: np.count_nonzero((np.diff(lexicon.first) > 0) & (lexicon.counts <= _RARE))]
    _try_relatives(sums, best, _sample(rare, _MAX_TRIALS))
    if transducer := _try_spelling(job, sums, best, _sample(rare, _MAX_SPELLING_TRIALS, 4)):
        put_speller(contents, transducer)
    contents.put("forms/lexicon", lexicon)
    contents.put("forms/record", Record(Vocabulary(sums).to_array(), np.array(list(sums.values()), np.float32)))
    return contents


def with_guesses(job: Job, bitext: Bitext, build: Callable[[Job, Bitext], Contents]) -> Contents:
    """The model that `build` makes. A `full` one that reads words, not pieces or labels, guesses at unknown ones."""
    if job.recipe.system.builder != "full" or "forms" in job.recipe.without:
        return build(job, bitext)
    if job.categories or unit_of(job.tokenizers[0].state()) != "words":
        contents = build(job, bitext)
        return contents.but(weights={name: w for name, w in contents.settings.weights.items() if name not in WEIGHTS})
    contents, parts = job.workers.together([functools.partial(stage, job, bitext) for stage in (build, _parts)])
    return Contents(contents.settings.but(decoder="forms"), contents.arrays | parts.arrays)
