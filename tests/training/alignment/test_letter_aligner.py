"""The aligner for spellings, against enumeration of every cut."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from giati.arrays.ragged import Ragged
from giati.training.alignment import letter_aligner
from giati.training.bitext import Bitext, unpack_links
from giati.training.runtime.workers import Workers

pytestmark = pytest.mark.kernels
tokens = st.integers(3, 5)
lexicons = st.lists(
    st.tuples(st.lists(tokens, min_size=1, max_size=4), st.lists(tokens, min_size=1, max_size=7)),
    min_size=1,
    max_size=5,
)


def links_of(entries):
    bitext = Bitext.unaligned(*map(Ragged.of, zip(*entries, strict=True)))
    return unpack_links(letter_aligner.align_monotone(bitext, Workers(threads=1)))


def cuts(word, phones):
    longest = max(3 + (len(phones) > len(word)), math.ceil(len(phones) / len(word)) + 1)
    for inner in itertools.combinations_with_replacement(range(len(phones) + 1), len(word) - 1):
        pieces = [tuple(phones[a:b]) for a, b in itertools.pairwise([0, *inner, len(phones)])]
        if max(map(len, pieces)) <= longest:
            yield list(zip(word, pieces, strict=True))


def enumerated_em(entries):
    every = [list(cuts(*entry)) for entry in entries]
    weights = prior = {symbol: 0.2 ** abs(len(symbol[1]) - 1) for own in every for cut in own for symbol in cut}
    for _ in range(letter_aligner.ROUNDS):
        counts, totals = dict.fromkeys(prior, 1e-9), Counter()
        for own in every:
            shares = np.array([math.prod(map(weights.get, cut)) for cut in own])
            for cut, share in zip(own, shares / shares.sum(), strict=True):
                for symbol in cut:
                    counts[symbol] += share
        for (letter, _), count in counts.items():
            totals[letter] += count
        weights = {symbol: prior[symbol] * count / totals[symbol[0]] for symbol, count in counts.items()}
    return weights


@given(lexicons)
def test_links_are_the_best_cut_under_enumerated_em(entries):
    weights = enumerated_em(entries)
    for (word, phones), links in zip(entries, links_of(entries), strict=True):
        assert [j for _, j in links] == list(range(len(phones)))
        cut = [(letter, tuple(phones[j] for i, j in links if i == at)) for at, letter in enumerate(word)]
        best = max(math.prod(map(weights.get, other)) for other in cuts(word, phones))
        assert math.prod(map(weights.get, cut)) == pytest.approx(best, rel=1e-2)


def test_silent_letters_and_letters_of_two_phones():
    entries = [("ax", "aks"), ("xa", "ksa"), ("hab", "ab"), ("bah", "ba"), ("ab", "ab"), ("bxh", "bks")]
    links = links_of([(list(word.encode()), list(phones.encode())) for word, phones in entries])
    assert links[0] == [(0, 0), (1, 1), (1, 2)]
    assert links[2] == [(1, 0), (2, 1)]


def test_very_uneven_and_very_long_pairs_keep_every_phone():
    long = np.random.default_rng(0).integers(3, 60, 400).tolist()
    links = links_of([([3], long[:90]), (long[:90], [3]), (long, long)])
    assert links[0] == [(0, j) for j in range(90)]
    assert len(links[1]) == 1
    assert links[2] == [(j, j) for j in range(400)]
