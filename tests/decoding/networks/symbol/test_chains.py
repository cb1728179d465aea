"""Cutting the steps of a lattice into the symbol network's arcs."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from small_models import aligned_pairs, bitext_of

from giati.arrays.ragged import Ragged
from giati.decoding.networks.symbol.arcs import START, arcs_of_symbol
from giati.decoding.networks.symbol.chains import chains_of
from giati.training.labelling.unfolding import unfold_corpus
from giati.training.networks.symbol.strings import label_as_arcs
from giati.training.runtime.workers import Workers
from giati.vocabulary import EOS, UNK

pytestmark = pytest.mark.kernels


def cut_three_steps(pair):
    """Return the arcs of a step that is the whole pair: with its own symbols, with none, and as the end of a line."""
    source, target, _ = pair
    bitext = bitext_of([pair])
    alphabet, strings = unfold_corpus(SimpleNamespace(workers=Workers(threads=1)), bitext)[:2]
    spans = np.array([[0, len(source)]] * 3, np.int32)
    symbols = Ragged.of([strings.row(0), [UNK], []])
    phrases = Ragged.of([target, target, [EOS]])
    offsets, arcs = chains_of(alphabet, bitext.source.values, spans, symbols, phrases)
    return [[tuple(arc) for arc in arcs[offsets[step] : offsets[step + 1]].tolist()] for step in range(3)]


@given(aligned_pairs())
def test_a_phrase_is_cut_into_the_arcs_that_training_makes(pair):
    arcs, _, _ = cut_three_steps(pair)
    source, expected = label_as_arcs(bitext_of([pair]), monotone=False).example(0, backwards=False)
    word_at = [None, *source]  # Equal source words may change places, so the words that are read are compared.
    assert [(word_at[place], word) for place, word in arcs] == [(word_at[place], word) for place, word in expected]


@given(aligned_pairs())
def test_a_phrase_that_its_symbols_do_not_spell_is_one_symbol(pair):
    source, target, _ = pair
    _, arcs, _ = cut_three_steps(pair)
    assert arcs == arcs_of_symbol(range(1, len(source) + 1), target)


@given(aligned_pairs())
def test_the_last_step_is_one_arc_past_the_last_word(pair):
    source, _, _ = pair
    _, _, arcs = cut_three_steps(pair)
    assert arcs == [(len(source) + 1, START)]
