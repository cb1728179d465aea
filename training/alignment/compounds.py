"""Cutting compounds into the words that they are made of, so that an aligner can link each to a word of its own.

`Benutzergruppen` may occur once in a corpus that has `Benutzer` and `Gruppe` many times. No rule of any language is
built in: a word is cut at its hyphens, and wherever the corpus's other words show a seam.
"""

from collections.abc import Iterable

from ...decoding.forms.relatives import fold

# The fewest letters in a part, if both parts are known words.
_MIN_PART = 4
# The same if only one of them is, which more often happens by chance.
_MIN_LONE_PART = 5
# The most letters that may follow a known first part, like the "s" of "Arbeitszimmer", and a known last part.
_MAX_LINKING_LETTERS = 1
_MAX_ENDING_LETTERS = 2
# A longer run of letters is no word, and is not cut.
_MAX_LETTERS = 50
# A part's *stem* is this many letters at its start, so that its inflections count as one word.
_STEM_LETTERS = 5


def _between_hyphens(word: str) -> list[str]:
    """Return the runs between a word's hyphens, in lower case and without accents, or the word if it has none."""
    return [run for run in fold(word).split("-") if run] or [word]


class CompoundSplitter:
    """Cuts the words of one language by means of each other."""

    def __init__(self, words: Iterable[str]) -> None:
        runs = (run for word in words for run in _between_hyphens(word))
        self._known = {run for run in runs if run.isalpha() and len(run) >= _MIN_PART}

    def stems(self, word: str) -> list[str]:
        """Return the stem of each part of a word. A word that is no compound has one part."""
        return [part[:_STEM_LETTERS] for run in _between_hyphens(word) for part in self._parts(run)]

    def _parts(self, word: str) -> list[str]:
        """Cut a word without hyphens: into known words if it can be, or else into a known word and the rest."""
        if not word.isalpha() or len(word) > _MAX_LETTERS:
            return [word]
        for head, tail in _cuts(word, _MIN_PART):
            if self._is_known(head, _MAX_LINKING_LETTERS) and self._is_known(tail, _MAX_ENDING_LETTERS):
                return [*self._parts(head), tail]
        for head, tail in _cuts(word, _MIN_LONE_PART):
            if head in self._known or tail in self._known:
                return [head, tail]
        return [word]

    def _is_known(self, part: str, spare_letters: int) -> bool:
        """Tell whether a part is a known word with at most `spare_letters` after it."""
        return any(part[: len(part) - spare] in self._known for spare in range(spare_letters + 1))


def _cuts(word: str, min_letters: int) -> list[tuple[str, str]]:
    """Return the ways to cut a word into two parts of at least `min_letters`, the shortest last part first."""
    return [(word[:seam], word[seam:]) for seam in range(len(word) - min_letters, min_letters - 1, -1)]
