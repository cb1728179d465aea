"""What a source word is expected to leave in its translation, and whether a translation has it.

Training finds two strengths of expectation:

- A *firm* one held in nearly every training pair. `cannot` firmly expects `nicht` or `kein`, and also `kann` or `könn`.
- A *loose* one belongs to any other content word. It lists the words that the aligner most often linked to it.

Both are sets of stems (see `giati/text/stems.py`), and `find_unmet` judges both.
"""

import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

from ...text.contractions import Contractions
from ...text.stems import STEM_LETTERS, plain_word, word_key
from .parameters import CHECKS

# Gives the target words that training most often linked to a source token, or none if it is no content word.
LinkedWords = Callable[[str], Sequence[str]]
_CACHED_TOKENS = 1 << 16


class Expectation(NamedTuple):
    """The source `word` should leave a target word with one of these `stems`."""

    word: str
    stems: frozenset[str]
    # The commonest target word that meets a firm expectation. A forced search can add it.
    usual: str = ""
    is_firm: bool = True

    def may_lie_inside(self, text: str) -> bool:
        """Tell whether the text holds one of the stems, as a compound would.

        A short stem would be found by chance. So would the rarer stems of a firm expectation, which are many.
        """
        stems = [word_key(self.usual)] if self.is_firm else self.stems
        return any(len(stem) == STEM_LETTERS and stem in text for stem in stems)


class Placed(NamedTuple):
    """An expectation of the source word at `place`.

    One that `uses_up_a_word` cannot share its target word with another, so that two negations need two.
    """

    place: int
    expectation: Expectation
    uses_up_a_word: bool = False


def find_unmet(expectations: Sequence[Placed], target: Sequence[str]) -> list[Placed]:
    """Return the expectations that the target tokens do not meet."""
    if not expectations:
        return []
    unused: dict[str, int] = {}
    for stem in map(word_key, target):
        unused[stem] = unused.get(stem, 0) + 1

    # Each takes its usual stem first, so that no other takes it for lack of its own.
    waiting = []
    met_as_usual = []
    for placed in expectations:
        if not placed.uses_up_a_word:
            if unused.keys().isdisjoint(placed.expectation.stems):
                waiting.append(placed)
            continue
        usual_stem = word_key(placed.expectation.usual)
        if unused.get(usual_stem):
            unused[usual_stem] -= 1
            met_as_usual.append(placed.expectation)
        else:
            waiting.append(placed)
    if not waiting:
        return []

    # The first letter of each word is left out here, since a stem that starts a word has been counted above.
    insides = " ".join(plain_word(token)[1:] for token in set(target))
    unmet = []
    for placed in waiting:
        expectation = placed.expectation
        if _take_a_stem(expectation, unused) or expectation.may_lie_inside(insides):
            continue
        if not _take_over_a_stem(expectation, met_as_usual, unused):
            unmet.append(placed)
    return unmet


def _take_a_stem(expectation: Expectation, unused: dict[str, int]) -> bool:
    """Use up one of the `unused` stems that meets the expectation. Tell whether there was one."""
    stem = min(filter(unused.get, expectation.stems), default=None)
    if stem is None:
        return False
    unused[stem] -= 1
    return True


def _take_over_a_stem(expectation: Expectation, met_as_usual: list[Expectation], unused: dict[str, int]) -> bool:
    """Free a stem for `expectation`, by moving one of those `met_as_usual` to another stem. Tell if that worked.

    In "No, don't delete", both negations usually become `не`. Only the first can also become `нет`, so it gives way.
    """
    for other in met_as_usual:
        if word_key(other.usual) in expectation.stems and _take_a_stem(other, unused):
            met_as_usual.remove(other)
            return True
    return False


class Lexicon:
    """The expectations of a model's source words.

    `content_words` gives the loose ones, and `label_words` those that hold in a short label, where a few more words
    count. A model from before format version 2 has neither. `contractions` gives the word that each stands for, as
    `n't` does for `not`, and whose firm expectations it shares.
    """

    def __init__(
        self,
        firm: Iterable[Expectation] = (),
        content_words: LinkedWords | None = None,
        label_words: LinkedWords | None = None,
        contractions: Mapping[str, str] | None = None,
    ) -> None:
        self.contractions = Contractions(contractions or {})
        self._firm: dict[str, list[Expectation]] = {}
        for expectation in firm:
            self._firm.setdefault(expectation.word, []).append(expectation)
        self._content_words = content_words
        self._label_words = label_words or content_words
        self.knows_translations = content_words is not None
        self.loose = functools.lru_cache(_CACHED_TOKENS)(self._loose)

    def firm(self, source: Sequence[str]) -> list[Placed]:
        """Return the firm expectations of a sentence's tokens. The first of each token uses up a target word."""
        placed = []
        for place, word in enumerate(map(plain_word, source)):
            if "'" in word and word not in self._firm:
                word = self.contractions.word_at(source, place)
            if word in self._firm:
                for rank, expectation in enumerate(self._firm[word]):
                    placed.append(Placed(place, expectation, rank == 0))
        return placed

    def _loose(self, token: str, in_label: bool) -> Expectation | None:
        """Return the loose expectation of a token, or None if it is no content word. A copy of the token meets it."""
        linked_words = self._label_words if in_label else self._content_words
        if linked_words is None:
            is_long_word = token.isalpha() and len(token) >= CHECKS.content_word_letters
            return Expectation(token, frozenset(), is_firm=False) if is_long_word else None
        translations = linked_words(token)
        if not translations:
            return None
        return Expectation(token, frozenset(map(word_key, [token, *translations])), is_firm=False)

    def is_content_word(self, token: str) -> bool:
        return self.loose(token, False) is not None
