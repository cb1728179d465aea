"""Tells by its words which of a project's languages a corpus is in, for a corpus that does not say."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from ..locales.tags import same_language
from ..projects.languages import ProjectLanguages

_WORD = re.compile(
    r"""
      [\u0e00-\u0eff\u3040-\u30ff\u3400-\u9fff]     # a letter of a script that has no spaces
    | [^\W\d_]+
    """,
    re.VERBOSE,
)
# About this many pairs of a corpus are looked at.
_SAMPLE_PAIRS = 2000
# A language fits clearly better than another if it knows this many times as much of the corpus.
_CLEAR_RATIO = 2
# It must also know this share of the corpus's words, since a few match by chance.
_MIN_SHARE = 0.05
# Against a language with a far smaller vocabulary, which knows little of any text, it must know this share.
_MIN_SHARE_AGAINST_SMALL = 0.5


class LanguageFit:
    """Compares a project's languages by the share of a corpus's target words that their reviewed strings have."""

    def __init__(self, project: ProjectLanguages, pairs: Sequence[tuple[str, str]]) -> None:
        step = max(1, len(pairs) // _SAMPLE_PAIRS)
        corpus_words = _target_words(pairs[::step])
        total = max(1, corpus_words.total())
        self._shares: dict[str, float] = {}
        self._vocabulary_sizes: dict[str, int] = {}
        for language in project.languages:
            vocabulary = _target_words(project.reviewed_pairs(language))
            self._shares[language] = sum(corpus_words[word] for word in vocabulary) / total
            self._vocabulary_sizes[language] = len(vocabulary)

    def better_than(self, language: str) -> str | None:
        """Return the language that fits best of those that fit clearly better than this one, or None."""
        better = [rival for rival in self._rivals(language) if self._beats(rival, language)]
        return max(better, key=self._shares.__getitem__, default=None)

    def is_clearly(self, language: str) -> bool:
        """Tell whether a language fits clearly better than each of the others."""
        rivals = self._rivals(language)
        return bool(rivals) and all(self._beats(language, rival) for rival in rivals)

    def _rivals(self, language: str) -> list[str]:
        """Return the other languages. Varieties of one language have too many words in common to be told apart."""
        return [other for other in self._shares if not same_language(other, language)]

    def _beats(self, language: str, rival: str) -> bool:
        is_rival_small = self._vocabulary_sizes[language] > _CLEAR_RATIO * self._vocabulary_sizes[rival]
        min_share = _MIN_SHARE_AGAINST_SMALL if is_rival_small else _MIN_SHARE
        return self._shares[language] >= max(min_share, _CLEAR_RATIO * self._shares[rival])


def _target_words(pairs: Iterable[tuple[str, str]]) -> Counter[str]:
    """Count the words of the targets. Those that the source has too, such as names, tell nothing and are left out."""
    counts = Counter[str]()
    for source, target in pairs:
        source_words = set(_WORD.findall(source.casefold()))
        counts.update(word for word in _WORD.findall(target.casefold()) if word not in source_words)
    return counts
