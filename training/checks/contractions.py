"""Finding the contractions that a corpus's source words may have, as `not` has `n't`.

A *contraction* is a word with an apostrophe in place of one of its inner letters, written onto the word before it. No
language's are built in. Any is allowed for, if the word is a widespread one that must not be lost, and the corpus
neither teaches the contraction itself nor speaks against it.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from ...text.stems import plain_word
from ...vocabulary import Vocabulary
from ..bitext import Bitext
from ..rarity import MIN_COUNT
from .parameters import CAUSES


def find_contractions(bitext: Bitext, vocabulary: Vocabulary, firm_words: Collection[str]) -> dict[str, str]:
    """Return the word that each contraction stands for. `firm_words` are those that have a firm expectation."""
    tokens = list(map(plain_word, vocabulary.spell(bitext.source.values.tolist())))
    counts = Counter(tokens)
    heads_by_tail = _heads_by_tail(tokens)
    contractions = {}
    for word in sorted(firm_words, key=lambda word: (counts[word], word)):  # The commoner word wins a contraction.
        if counts[word] < CAUSES.widespread_share * bitext.rows or not word.isalpha():
            continue
        for start, tail in _elisions(word):
            heads = heads_by_tail[tail]
            # The English 's follows any letter, so it is not what is left of "this" in "month's".
            if len(heads) < MIN_COUNT and all(head.endswith(start) for head in heads):
                contractions[f"{start}'{tail}"] = word
    return contractions


def _elisions(word: str) -> Iterator[tuple[str, str]]:
    """Yield what stands before and after each inner letter of a word."""
    for place in range(1, len(word) - 1):
        yield word[:place], word[place + 1 :]


def _heads_by_tail(tokens: Sequence[str]) -> dict[str, list[str]]:
    """Return, for the letters after an apostrophe, what stood before it each time. It may be the token before."""
    heads = defaultdict[str, list[str]](list)
    for previous, token in zip(["", *tokens], tokens, strict=False):
        head, apostrophe, tail = token.partition("'")
        if apostrophe:
            heads[tail].append(head or previous)
    return heads
