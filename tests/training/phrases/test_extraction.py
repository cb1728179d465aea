"""Phrase extraction, against NLTK's."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.translate.phrase_based import phrase_extraction
from small_models import aligned_pairs, bitext_of

from giati.training.bitext import unpack_links
from giati.training.phrases.extraction import cut_out, extract

pytestmark = pytest.mark.kernels
corpora = st.lists(aligned_pairs(), min_size=1, max_size=4)
PLACE_FIELDS = ["row", "source_start", "source_length", "target_start", "target_length"]


def as_text(words):
    return " ".join(map(str, words))


@given(corpora, st.integers(1, 7))
def test_extraction_finds_what_nltk_finds_and_the_unlinked_words(pairs, max_length):
    expected = []
    for row, (source, target, links) in enumerate(pairs):
        for (i1, i2), (j1, j2), *_ in phrase_extraction(as_text(source), as_text(target), links, 99):
            if max(i2 - i1, j2 - j1) <= max_length:
                expected.append((row, i1, i2 - i1, j1, j2 - j1))
        linked_positions = {i for i, _ in links}
        expected += [(row, i, 1, 0, 0) for i in range(len(source)) if i not in linked_positions]
    assert sorted(extract(bitext_of(pairs), max_length)[PLACE_FIELDS].tolist()) == sorted(expected)


@given(corpora, st.integers(1, 7))
def test_an_occurrence_is_cut_out_with_its_words_and_links(pairs, max_length):
    bitext = bitext_of(pairs)
    occurrences = extract(bitext, max_length)
    expected = []
    for row, i1, source_length, j1, target_length in occurrences[PLACE_FIELDS].tolist():
        source, target, links = pairs[row]
        inner_links = [(i - i1, j - j1) for i, j in links if i1 <= i < i1 + source_length]
        expected.append((source[i1 : i1 + source_length], target[j1 : j1 + target_length], inner_links))
    phrases = cut_out(bitext, occurrences)
    actual = zip(phrases.source.lists(), phrases.target.lists(), unpack_links(phrases.links), strict=True)
    assert list(actual) == expected
