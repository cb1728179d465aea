"""Aligned pairs as the strings of arcs that the symbol network learns from."""

import itertools

from hypothesis import given
from small_models import aligned_pairs, bitext_of

from giati.decoding.networks.symbol.arcs import INSERTED, JOINED, NOTHING, mirrored
from giati.training.networks.symbol.strings import label_as_arcs


def example_of(pair):
    return label_as_arcs(bitext_of([pair]), monotone=False).example(0, backwards=False)


@given(aligned_pairs())
def test_the_arcs_come_to_each_source_word_once(pair):
    source, _, _ = pair
    example_source, arcs = example_of(pair)
    visits = [place for place, _ in itertools.groupby(place for place, _ in arcs) if place != INSERTED]
    assert example_source == source
    assert sorted(visits) == list(range(1, len(source) + 1))


@given(aligned_pairs())
def test_the_arcs_write_the_target(pair):
    _, target, _ = pair
    _, arcs = example_of(pair)
    assert [word for _, word in arcs if word not in (JOINED, NOTHING)] == target


@given(aligned_pairs())
def test_only_the_unlinked_source_words_write_nothing(pair):
    source, _, links = pair
    _, arcs = example_of(pair)
    unlinked = set(range(len(source))) - {i for i, _ in links}
    assert {place - 1 for place, word in arcs if word == NOTHING} == unlinked


@given(aligned_pairs())
def test_mirroring_twice_changes_nothing(pair):
    source, arcs = example_of(pair)
    assert mirrored(mirrored(arcs, len(source)), len(source)) == arcs
