"""The slips that a translator makes when confirming a translation. `learning.py` spoils pairs with them."""

import random
from collections.abc import Sequence

Pair = tuple[str, str]
NEGATIONS = {"de": "nicht", "en": "not", "es": "no", "ru": "не"}
KINDS = ("a typo", "the source pasted", "the wrong row", "a negation added", "a word dropped", "cut short")


def with_slip(pair: Pair, kind: str, other_target: str, language: str, generator: random.Random) -> Pair:
    """Return a pair whose target has a slip of this kind. `other_target` is the translation in another row."""
    source, target = pair
    words = target.split(" ")
    place = generator.randrange(len(words))
    if kind == "the source pasted":
        return source, source
    if kind == "the wrong row":
        return source, other_target
    if kind == "a typo":
        word = words[place]
        words[place] = word[:1] + word[2:3] + word[1:2] + word[3:] if len(word) > 2 else word[::-1]
    elif kind == "a negation added":
        words.insert(place, NEGATIONS[language])
    elif kind == "a word dropped":
        del words[place]
    else:
        del words[(len(words) + 1) // 2 :]
    return source, " ".join(words)


def spoilt(pairs: Sequence[Pair], share: float, language: str) -> list[Pair]:
    """Return the pairs with a slip in this share of them. The kinds take turns, and every run gives the same."""
    generator = random.Random(1)
    result = list(pairs)
    for turn, row in enumerate(generator.sample(range(len(pairs)), round(share * len(pairs)))):
        _, other_target = generator.choice(pairs)
        result[row] = with_slip(pairs[row], KINDS[turn % len(KINDS)], other_target, language, generator)
    return result
