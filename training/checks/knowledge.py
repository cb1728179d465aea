"""Learning all that the checks know of a corpus's words, and storing it in the model.

`decoding/checks/knowledge.py` reads it back.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged
from ...decoding.checks.expectations import Expectation, Lexicon, find_unmet
from ...decoding.checks.knowledge import (
    CONTENT_WORDS,
    LABEL_WORDS,
    ORIGINS,
    put_contractions,
    put_expectations,
    read_expectations,
)
from ...modelfile import Contents
from ...text.stems import plain_word, stem_of
from ...transducer import Symbols
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from .causes import find_causes, words_that_may_bring
from .content_words import find_content_words, linked_words
from .contractions import find_contractions
from .expectations import ExpectationFinder
from .occurrences import index_side
from .parameters import CAUSES, EXPECTATIONS

# These bound the time. A corpus with more source words is sampled.
_MAX_WORDS = 500_000
# The most pairs on which the expectations are tried.
_MAX_TRIED_PAIRS = 15_000
# The most pairs of a word in which the commonest spelling of its usual stem is looked for.
_SPELLING_PAIRS = 100


def learn_knowledge(contents: Contents, bitext: Bitext, vocabularies: Sequence[Vocabulary]) -> None:
    """Put a corpus's content words, firm expectations and causes into a model.

    If the model has some already, as in a fold, those that the corpus no longer shows are kept. Otherwise a few learnt
    pairs that lack a negation could switch its check off.
    """
    is_content, counts_in_a_label = find_content_words(bitext, vocabularies[0])
    contents.put(CONTENT_WORDS, linked_words(bitext, is_content))
    contents.put(LABEL_WORDS, linked_words(bitext, counts_in_a_label))
    expectations, causes = learn_expectations(Symbols(bitext.source, bitext.target), vocabularies)
    old_expectations, old_causes = read_expectations(contents)
    renewed = {(expectation.word, stem) for expectation in expectations for stem in expectation.stems}
    expectations += [old for old in old_expectations if (old.word, stem_of(old.usual)) not in renewed]
    put_expectations(contents, expectations, old_causes | causes)
    if contents.has(ORIGINS):  # This is a `full` model of a sparse corpus, which may never show a contraction.
        firm_words = {expectation.word for expectation in expectations}
        put_contractions(contents, find_contractions(bitext, vocabularies[0], firm_words))


def learn_expectations(
    pairs: Symbols, vocabularies: Sequence[Vocabulary]
) -> tuple[list[Expectation], dict[str, list[str]]]:
    """Return the firm expectations, and for each stem that must not be invented the source words that may bring it.

    Those stems are the frequent and telling ones that a widespread word expects.
    """
    _, distinct_rows = factorize(pairs.keys())
    pairs = pairs.take(distinct_rows[:: len(pairs.source.values) // _MAX_WORDS + 1])
    words = index_side(pairs.source, vocabularies[0], plain_word)
    stems = index_side(pairs.target, vocabularies[1], stem_of)
    repeated_stems = np.flatnonzero(stems.sizes > 1).tolist()
    causes = {stem: find_causes(np.array(stems.pairs_by_item.row(stem)), words) for stem in repeated_stems}
    expectations = []
    guarded = {}
    for word, expected in ExpectationFinder(words, stems, causes).find():
        names = [stems.names[stem] for stem in expected]
        translations = pairs.target.take(np.array(words.pairs_by_item.row(word)[:_SPELLING_PAIRS]))
        usual = _commonest_word_with(names[0], translations, vocabularies[1])
        expectations.append(Expectation(words.names[word], frozenset(names), usual))
        if not words.is_widespread(word):
            continue
        for stem in expected:
            if stem in causes and causes[stem].is_telling and stems.sizes[stem] > CAUSES.guarded_pairs:
                allowed = words_that_may_bring(stem, causes[stem], words, stems)
                guarded[stems.names[stem]] = sorted({words.names[one] for one in allowed})
    return _without_false_alarms(expectations, pairs, vocabularies), guarded


def _commonest_word_with(stem: str, sentences: Ragged, vocabulary: Vocabulary) -> str:
    """Return the commonest word of the sentences that has this stem, or the stem itself if none has."""
    by_count = [token for token, _ in Counter(sentences.values.tolist()).most_common()]
    return next((word for word in vocabulary.spell(by_count) if stem_of(word) == stem), stem)


def _without_false_alarms(
    expectations: Sequence[Expectation], pairs: Symbols, vocabularies: Sequence[Vocabulary]
) -> list[Expectation]:
    """Run the check on the corpus's own translations, and keep the expectations for which it seldom faults them."""
    lexicon = Lexicon(expectations)
    occurrences = Counter[str]()
    alarms = Counter[Expectation]()
    sample = pairs.take(np.arange(0, pairs.source.rows, pairs.source.rows // _MAX_TRIED_PAIRS + 1))
    for source_ids, target_ids in zip(sample.source.lists(), sample.target.lists(), strict=True):
        source = vocabularies[0].spell(source_ids)
        occurrences.update(map(plain_word, source))
        unmet = find_unmet(lexicon.firm(source), vocabularies[1].spell(target_ids))
        alarms.update(placed.expectation for placed in unmet)
    share = EXPECTATIONS.false_alarm_share
    return [one for one in expectations if alarms[one] <= max(1, share * occurrences[one.word])]
