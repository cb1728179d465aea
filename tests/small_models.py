"""Small random corpora and models, and plain-Python readings of them, for tests to compare with."""

import functools
import random

from hypothesis import strategies as st

import giati
from giati.arrays.ragged import Ragged
from giati.automaton import to_ngrams
from giati.training.bitext import Bitext, pack_links
from giati.vocabulary import BOS, EOS, RESERVED

SOURCE_WORDS = "abcd"
TARGET_WORDS = "wxyz"


def random_pairs(seed, count=25):
    """Return aligned pairs with swaps, unlinked words and words that have two links."""
    draw = random.Random(seed)
    pairs = []
    for _ in range(count):
        source = draw.choices(SOURCE_WORDS, k=draw.randint(1, 5))
        # The source position that each target word translates: none, one or two for each, and nearly in order.
        places = [i for i in range(len(source)) for _ in range(draw.choice([0, 1, 1, 1, 1, 2]))] or [0]
        places.sort(key=lambda i: i + draw.uniform(0, 1.8))
        target = [TARGET_WORDS[SOURCE_WORDS.index(source[i]) - draw.choice([0, 0, 1])] for i in places]
        pairs.append((source, target, [(i, j) for j, i in enumerate(places) if draw.random() < 0.9]))
    return pairs


def random_model(seed, count=25, **settings):
    """Train a model on `random_pairs`."""
    return giati.train(random_pairs(seed, count), threads=1, **settings)


def random_sentences(seed, count, longest):
    """Return source sentences as lists of words. They include `q`, which no random model knows."""
    draw = random.Random(seed)
    return [draw.choices(SOURCE_WORDS * 3 + "q", k=draw.randint(1, longest)) for _ in range(count)]


def random_strings(seed, count=60, words=12, longest=14):
    """Return strings of token ids with a skewed distribution."""
    draw = random.Random(seed)
    weights = [1 / rank**1.3 for rank in range(1, words + 1)]
    return [draw.choices(range(RESERVED, RESERVED + words), weights, k=draw.randint(1, longest)) for _ in range(count)]


@st.composite
def aligned_pairs(draw, longest=7):
    """Draw (source ids, target ids, links). No two words of a side are equal."""
    source_length = draw(st.integers(1, longest))
    target_length = draw(st.integers(1, longest))
    links = draw(
        st.sets(
            st.tuples(st.integers(0, source_length - 1), st.integers(0, target_length - 1)),
            max_size=source_length + target_length,
        )
    )
    return list(range(10, 10 + source_length)), list(range(50, 50 + target_length)), sorted(links)


def bitext_of(pairs):
    """Turn pairs of (source ids, target ids, links) into the arrays that training reads."""
    sources, targets, links = zip(*pairs, strict=True)
    return Bitext(Ragged.of(sources), Ragged.of(targets), pack_links(links))


class BackoffModel:
    """N-grams in dictionaries, scored by the textbook recursion on whole histories."""

    def __init__(self, ngrams):
        grams = [()]
        for parent, token in zip(ngrams.parent[1:].tolist(), ngrams.token[1:].tolist(), strict=True):
            grams.append((*grams[parent], token))
        self.logprobs = dict(zip(grams[1:], ngrams.logprob[1:].tolist(), strict=True))
        self.backoffs = dict(zip(grams, ngrams.backoff.tolist(), strict=True))
        self.logprob = functools.cache(self._logprob)

    @classmethod
    def of(cls, automaton):
        return cls(to_ngrams(automaton))

    def _logprob(self, history, token):
        if not history or (*history, token) in self.logprobs:
            return self.logprobs[(*history, token)]
        return self.backoffs.get(history, 0) + self.logprob(history[1:], token)

    def score(self, tokens):
        padded = (BOS, *tokens, EOS)
        return sum(self.logprob(padded[:k], padded[k]) for k in range(1, len(padded)))
