"""The made-up corpora on which `giati compile` rehearses.

Training skips the steps that a corpus has no use for. So these have what real ones have: rare words, words with the
same stem, words that are spelt alike in both languages, and words that change places.
"""

import itertools
import random

Pairs = list[tuple[str, str]]

_SYLLABLES = ["".join(letters) for letters in itertools.product("bdklmnst", "aeiou")]
_ENDINGS = ("", "", "n", "st")
_WORD_COUNT = 900
_LONGEST_SENTENCE = 7
_RESPELLING = str.maketrans("bdkou", "ptcuo")
# The tags of an inflected form, each with the ending that it gives.
_ENDINGS_BY_TAGS = {"N;SG": "a", "N;PL": "en", "V;PST": "te"}


def _words() -> list[str]:
    """Return the source language's words, all different."""
    generator = random.Random(0)
    stems = ["".join(generator.choices(_SYLLABLES, k=generator.randint(2, 3))) for _ in range(_WORD_COUNT // 2)]
    return list(dict.fromkeys(stem + ending for stem in stems for ending in generator.sample(_ENDINGS, 2)))


def sentence_pairs(count: int, *, is_raw: bool) -> Pairs:
    """Return pairs of sentences, either as they are typed, or in lower case and cut into tokens."""
    generator = random.Random(0)
    words = _words()
    frequencies = [1 / rank for rank in range(1, len(words) + 1)]
    pairs = []
    for _ in range(count):
        source_words = generator.choices(words, frequencies, k=generator.randint(2, _LONGEST_SENTENCE))
        target_words = [word.translate(_RESPELLING) + "r" for word in source_words]
        target_words[:2] = reversed(target_words[:2])
        source = " ".join(source_words)
        target = " ".join(target_words)
        if is_raw:
            pairs.append((f"{source.capitalize()}.", f"{target.capitalize()}."))
        else:
            pairs.append((f"{source} .", f"{target} ."))
    return pairs


def pronunciations(count: int) -> Pairs:
    """Return words, each with its phones."""
    return [(word, " ".join(word.translate(_RESPELLING).upper())) for word in _words()[:count]]


def inflections(count: int) -> list[tuple[str, str, str]]:
    """Return words, each with an inflected form and the tags of that form."""
    rows = [(word, word + ending, tags) for word in _words() for tags, ending in _ENDINGS_BY_TAGS.items()]
    return rows[:count]
