"""The monotone labellings and the unfolding one, against their definitions."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_models import aligned_pairs, bitext_of

import giati
from giati.training.labelling.monotone import label_phrases, label_words
from giati.training.labelling.unfolding import unfold
from giati.transducer import BACK, FORWARD

pytestmark = pytest.mark.kernels
corpora = st.lists(aligned_pairs(), min_size=1, max_size=4)


def strings_of(labelled):
    """Return each pair's symbols as (source words, target words)."""
    symbols = list(zip(labelled.symbols.source.lists(), labelled.symbols.target.lists(), strict=True))
    return [symbols[start:end] for start, end in itertools.pairwise(labelled.offsets)]


def words_read(string):
    return [word for source, _ in string for word in source]


def words_written(string):
    return [word for _, target in string for word in target]


@pytest.mark.parametrize("labelling", [label_words, label_phrases])
@given(pairs=corpora)
def test_monotone_labellings_give_back_every_pair(labelling, pairs):
    for (source, target, _), string in zip(pairs, strings_of(labelling(bitext_of(pairs))), strict=True):
        assert words_read(string) == source
        assert words_written(string) == target
        assert all(source_half for source_half, _ in string)


@given(corpora)
def test_labelling_by_words_delays_a_target_word_until_it_and_those_before_it_may_be_written(pairs):
    for (source, target, links), string in zip(pairs, strings_of(label_words(bitext_of(pairs))), strict=True):
        expected = [([word], []) for word in source]
        position = 0
        for j, word in enumerate(target):
            position = max([position] + [i for i, linked in links if linked == j])
            expected[position][1].append(word)
        assert string == expected


def test_labelling_by_words_holds_a_noun_back_for_its_adjective():
    pair = [1, 2, 3], [4, 5, 6], [(0, 0), (1, 2), (2, 1)]
    assert strings_of(label_words(bitext_of([pair]))) == [[([1], [4]), ([2], []), ([3], [5, 6])]]


@given(corpora)
def test_labelling_by_phrases_cuts_wherever_no_link_crosses(pairs):
    """A cut is the number of source words and of target words before it."""
    for (source, target, links), string in zip(pairs, strings_of(label_phrases(bitext_of(pairs))), strict=True):
        all_cuts = itertools.product(range(1, len(source) + 1), range(len(target) + 1))
        allowed = {(read, written) for read, written in all_cuts if all((i < read) == (j < written) for i, j in links)}
        cuts = [(len(words_read(string[:k])), len(words_written(string[:k]))) for k in range(1, len(string) + 1)]
        assert set(cuts) <= allowed
        assert [read for read, _ in cuts] == sorted({read for read, _ in allowed})


def test_a_labelling_of_the_user_must_spell_the_pair():
    def drop_a_word(source, target, links):
        return [(source[:1], target)]

    with pytest.raises(giati.InputError, match="spell 'a', not 'a b'"):
        giati.train([("a b", "x", "0-0")], recipe="phrase", labelling=drop_a_word)


@given(corpora)
def test_unfolding_reads_every_word_once_and_writes_the_target(pairs):
    bitext = bitext_of(pairs)
    unfolded = unfold(bitext)
    assert sorted(unfolded.places) == list(range(len(bitext.source.values)))
    assert bitext.source.values[unfolded.places].tolist() == unfolded.symbols.source.values.tolist()
    for (source, target, links), string in zip(pairs, strings_of(unfolded), strict=True):
        assert sorted(words_read(string)) == source
        assert words_written(string) == target
        step_reading = {word: step for step, (source_half, _) in enumerate(string) for word in source_half}
        step_writing = {word: step for step, (_, target_half) in enumerate(string) for word in target_half}
        assert all(step_reading[source[i]] <= step_writing[target[j]] for i, j in links)


@given(st.permutations(range(6)))
def test_the_jumps_of_a_permutation_say_which_way_the_reading_moves(order):
    words = list(range(6))
    unfolded = unfold(bitext_of([(words, words, [(i, j) for j, i in enumerate(order)])]))
    assert strings_of(unfolded) == [[([i], [j]) for j, i in enumerate(order)]]
    for step, (previous, position) in enumerate(itertools.pairwise([-1, *order])):
        skipped_unread = set(range(previous + 1, position)) - set(order[:step])
        if position < previous:
            assert unfolded.jumps[step] == BACK
        else:
            assert unfolded.jumps[step] == (FORWARD if skipped_unread else 0)
