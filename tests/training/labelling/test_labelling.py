"""Labellings and phrase extraction, against their definitions."""

import itertools

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk.translate.phrase_based import phrase_extraction
from small_models import aligned_pairs, bitext_of

import giati
from giati.arrays.ragged import Ragged
from giati.training.labelling.alphabet import occur_in
from giati.training.labelling.monotone import label_phrases, label_words
from giati.training.labelling.unfolding import unfold
from giati.training.phrases.extraction import cut_out, extract
from giati.transducer import BACK, FORWARD

pytestmark = pytest.mark.kernels
corpora = st.lists(aligned_pairs(), min_size=1, max_size=4)


def strings_of(labelled):
    symbols = list(zip(labelled.symbols.source.lists(), labelled.symbols.target.lists(), strict=True))
    return [symbols[a:b] for a, b in itertools.pairwise(labelled.offsets)]


def side(string, half):
    return [word for symbol in string for word in symbol[half]]


@pytest.mark.parametrize("labelling", [label_words, label_phrases])
@given(pairs=corpora)
def test_monotone_labellings_give_back_every_pair(labelling, pairs):
    for (source, target, _), string in zip(pairs, strings_of(labelling(bitext_of(pairs))), strict=True):
        assert (side(string, 0), side(string, 1)) == (source, target)
        assert all(read for read, _ in string)


@given(corpora)
def test_word_delays_a_target_word_until_it_and_those_before_it_may_be_written(pairs):
    for (source, target, links), string in zip(pairs, strings_of(label_words(bitext_of(pairs))), strict=True):
        expected, place = [([word], []) for word in source], 0
        for j, word in enumerate(target):
            place = max([place] + [i for i, linked in links if linked == j])
            expected[place][1].append(word)
        assert string == expected


def test_word_on_a_delayed_adjective():
    pair = [1, 2, 3], [4, 5, 6], [(0, 0), (1, 2), (2, 1)]
    assert strings_of(label_words(bitext_of([pair]))) == [[([1], [4]), ([2], []), ([3], [5, 6])]]


@given(corpora)
def test_phrase_cuts_wherever_no_link_crosses(pairs):
    for (source, target, links), string in zip(pairs, strings_of(label_phrases(bitext_of(pairs))), strict=True):
        cells = itertools.product(range(1, len(source) + 1), range(len(target) + 1))
        allowed = {(a, b) for a, b in cells if all((i < a) == (j < b) for i, j in links)}
        cuts = [(len(side(string[:k], 0)), len(side(string[:k], 1))) for k in range(1, len(string) + 1)]
        assert set(cuts) <= allowed
        assert [a for a, _ in cuts] == sorted({a for a, _ in allowed})


@given(corpora)
def test_unfolding_reads_every_word_once_and_writes_the_target(pairs):
    bitext = bitext_of(pairs)
    unfolded = unfold(bitext)
    assert sorted(unfolded.places) == list(range(len(bitext.source.values)))
    assert bitext.source.values[unfolded.places].tolist() == unfolded.symbols.source.values.tolist()
    for (source, target, links), string in zip(pairs, strings_of(unfolded), strict=True):
        assert (sorted(side(string, 0)), side(string, 1)) == (source, target)
        step = [{word: k for k, symbol in enumerate(string) for word in symbol[half]} for half in (0, 1)]
        assert all(step[0][source[i]] <= step[1][target[j]] for i, j in links)


@given(st.permutations(range(6)))
def test_the_jumps_of_a_permutation_say_which_way_the_reading_moves(order):
    unfolded = unfold(bitext_of([(list(range(6)), list(range(6)), [(i, j) for j, i in enumerate(order)])]))
    assert strings_of(unfolded) == [[([i], [j]) for j, i in enumerate(order)]]
    for k, (before, place) in enumerate(itertools.pairwise([-1, *order])):
        skips = set(range(before + 1, place)) - set(order[:k])
        assert unfolded.jumps[k] == (BACK if place < before else FORWARD if skips else 0)


@given(corpora, st.integers(1, 7))
def test_extraction_finds_what_nltk_finds(pairs, longest):
    bitext = bitext_of(pairs)
    found, expected = extract(bitext, longest), []
    for row, (source, target, links) in enumerate(pairs):
        for (i, i2), (j, j2), *_ in phrase_extraction(*(" ".join(map(str, s)) for s in (source, target)), links, 99):
            if max(i2 - i, j2 - j) <= longest:
                expected.append((row, i, i2 - i, j, j2 - j))
        expected += [(row, i, 1, 0, 0) for i in range(len(source)) if all(i != linked for linked, _ in links)]
    places = found[["row", "i", "read", "j", "written"]].tolist()
    assert sorted(places) == sorted(expected)
    inner = [
        (s[i : i + read], t[j : j + written], [(a - i, b - j) for a, b in links if i <= a < i + read])
        for row, i, read, j, written in places
        for s, t, links in [pairs[row]]
    ]
    assert not inner or [p.lists() for p in cut_out(bitext, found)] == [p.lists() for p in bitext_of(inner)]


@pytest.mark.parametrize("recipe", ["word", "phrase"])
def test_a_word_bonus_does_not_pick_the_long_symbol_of_a_bad_alignment(recipe):
    long = " ".join(f"t{k}" for k in range(40))
    pairs = [("a b", "x y", "0-0 1-1")] * 20 + [("a b", long, " ".join(f"1-{j}" for j in range(40)))]
    model = giati.train(pairs, recipe=recipe).with_weights({"words": 1.0})
    assert model.translate("a b b").text == model.nbest("a b b", 2)[0].text == "x y y"


def test_an_own_labelling_must_spell_the_pair():
    with pytest.raises(giati.InputError, match="spell 'a', not 'a b'"):
        giati.train([("a b", "x", "0-0")], recipe="phrase", labelling=lambda s, t, links: [(s[:1], t)])


@given(*[st.lists(st.lists(st.integers(3, 6), min_size=1, max_size=4), min_size=1, max_size=8)] * 2)
def test_no_phrase_that_occurs_is_ruled_out(phrases, sentences):
    runs = {tuple(s[i:j]) for s in sentences for i in range(len(s)) for j in range(i + 1, len(s) + 1)}
    for phrase, found in zip(phrases, occur_in(Ragged.of(phrases), Ragged.of(sentences)), strict=True):
        assert found >= (tuple(phrase) in runs)
        assert found == (tuple(phrase) in runs) or len(set(phrase)) < len(phrase) or len(phrase) > 2
