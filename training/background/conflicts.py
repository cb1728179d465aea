"""Hiding the parts of a background corpus that go against the usage of the main one.

A *term* is a source word that the main corpus nearly always translates with one stem, as `folder` with `Ordner`. An
*avoided word* is a frequent target word of the background that the main corpus lacks, although its sources call for it.
That is how a form of address shows: a project that says `du` has many a `you`, and no `Sie`.

A conflict is hidden by putting `MASK` in place of source words. No input has that token, so no phrase pair that holds
it is ever used, and the rest of its sentence still teaches.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.ragged import Ragged
from ...text.pretokenizer import without_glue
from ...text.stems import STEM_LETTERS, plain_word, stem_of
from ...vocabulary import Vocabulary
from ..bitext import Bitext, unpack_links

# No tokenizer gives a token with a blank in it.
MASK = "(hidden word)"

# A term occurs in at least this many different main pairs, and has its stem in at least this share of them.
_MIN_TERM_PAIRS = 3
_TERM_SHARE = 0.8
# An avoided word is in at least this share of the background's pairs.
_FREQUENT_SHARE = 0.003
# If the main corpus wrote as the background does, it would have the word at least this often. Of the occurrences that
# it would have beyond those, it has at most this share.
_MIN_EXPECTED_COUNT = 2.0
_AVOIDED_SHARE = 0.25


class _Sentence(NamedTuple):
    """A pair with its `words`, without case, and its target's `stems`. A mark or a number has "" for either."""

    words: list[str]
    stems: list[str]
    links: list[tuple[int, int]]
    # The target's words without case, joined. A term counts inside a compound too.
    target_text: str


def _sentences(bitext: Bitext, vocabularies: Sequence[Vocabulary]) -> Iterator[_Sentence]:
    source_words, target_words = (list(map(plain_word, vocabulary.words)) for vocabulary in vocabularies)
    # These stems keep their case, which tells the polite `Ihre` from `ihre`.
    stems = [without_glue(token)[:STEM_LETTERS] if plain_word(token) else "" for token in vocabularies[1].words]
    for source, target, links in zip(
        bitext.source.lists(), bitext.target.lists(), unpack_links(bitext.links), strict=True
    ):
        target_text = " ".join(target_words[word] for word in target)
        yield _Sentence([source_words[word] for word in source], [stems[word] for word in target], links, target_text)


def find_terms(main: Sequence[_Sentence]) -> dict[str, str]:
    """Return the main corpus's terms, each with the stem that translates it."""
    linked_stems = defaultdict[str, Counter[str]](Counter)
    translations = defaultdict[str, set[str]](set)
    for sentence in main:
        for i, j in sentence.links:
            if sentence.words[i] and sentence.stems[j]:
                linked_stems[sentence.words[i]][stem_of(sentence.stems[j])] += 1
        for word in sentence.words:
            translations[word].add(sentence.target_text)
    terms = {}
    for word, stem_counts in linked_stems.items():
        ((stem, _),) = stem_counts.most_common(1)
        texts = translations[word]
        if len(texts) >= _MIN_TERM_PAIRS and sum(stem in text for text in texts) >= _TERM_SHARE * len(texts):
            terms[word] = stem
    return terms


def find_avoided_stems(main: Sequence[_Sentence], background: Sequence[_Sentence]) -> set[str]:
    """Return the stems of the avoided words."""
    observed = Counter(stem for sentence in main for stem in sentence.stems)
    pair_counts = Counter(stem for sentence in background for stem in set(sentence.stems))
    return {
        stem
        for stem, expected in _expected_counts(main, background).items()
        if pair_counts[stem] >= _FREQUENT_SHARE * len(background)
        and observed[stem] <= _AVOIDED_SHARE * (expected - _MIN_EXPECTED_COUNT)
    }


def _expected_counts(main: Sequence[_Sentence], background: Sequence[_Sentence]) -> dict[str, float]:
    """Return how often the main corpus would have each target stem, if it translated as the background does.

    A stem is left out if it mostly translates words that the main corpus hardly has. It is then no habit of the
    background's, but just what the main corpus needs to learn.
    """
    main_counts = Counter(word for sentence in main for word in sentence.words if word)
    background_counts = Counter(word for sentence in background for word in sentence.words)
    linked_words = defaultdict[str, list[str]](list)
    for sentence in background:
        for stem, word in sorted({(sentence.stems[j], sentence.words[i]) for i, j in sentence.links}):
            linked_words[stem].append(word)
    expected = {}
    for stem, words in linked_words.items():
        if stem and 2 * sum(main_counts[word] >= _MIN_TERM_PAIRS for word in words) >= len(words):
            # Each link adds its share of its word's occurrences. One more is supposed, so that a rare word says less.
            expected[stem] = sum(main_counts[word] / (background_counts[word] + 1) for word in words)
    return expected


def _conflicting_places(sentence: _Sentence, terms: dict[str, str], avoided_stems: set[str]) -> Iterator[int]:
    """Yield the places of the source words that must be hidden in a background pair."""
    for place, word in enumerate(sentence.words):
        if word in terms and terms[word] not in sentence.target_text:
            yield place
    linked = sorted({j for _, j in sentence.links})
    for place, stem in enumerate(sentence.stems):
        if stem in avoided_stems:
            # A word without a link gets into phrase pairs with its nearest linked neighbours.
            before = [j for j in linked if j <= place][-1:]
            after = [j for j in linked if j >= place][:1]
            yield from (i for i, j in sentence.links if j in before or j in after)


def without_conflicts(main: Bitext, background: Bitext, vocabularies: Sequence[Vocabulary]) -> Bitext:
    """Return the background with its conflicts hidden. Both corpora are aligned."""
    main_sentences = list(_sentences(main, vocabularies))
    background_sentences = list(_sentences(background, vocabularies))
    terms = find_terms(main_sentences)
    avoided_stems = find_avoided_stems(main_sentences, background_sentences)
    (mask,) = vocabularies[0].add([[MASK]]).values
    words = np.array(background.source.values)
    for start, sentence in zip(background.source.offsets.tolist(), background_sentences, strict=False):
        for place in _conflicting_places(sentence, terms, avoided_stems):
            words[start + place] = mask
    return background._replace(source=Ragged(words, background.source.offsets))
