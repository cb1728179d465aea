"""What the checks know of a model's languages, and how that is kept in the model's file."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ...arrays.ragged import Ragged
from ...modelfile import Contents
from ...settings import Usage
from ...vocabulary import Vocabulary
from ..adaptation.overlay import Overlay
from .expectations import Expectation, Lexicon, LinkedWords

# The names of the parts in a model's file.
CONTENT_WORDS = "content_words"
LABEL_WORDS = "label_words"
ORIGINS = "traces/origins"
_CONTRACTIONS = "traces/contractions"
_FIRM_EXPECTATIONS = "traces/needs"
_CAUSES = "traces/causes"


@dataclass(frozen=True)
class Knowledge:
    """All that a check may consult beside the source and the translation. The defaults know nothing."""

    # The source tokens that training saw.
    vocabulary: Container[str] = frozenset()
    # How the corpus writes its marks and numbers.
    usage: Usage = field(default_factory=Usage)
    # What each source word should leave in its translation.
    lexicon: Lexicon = field(default_factory=Lexicon)
    # For each target stem that hardly ever comes without a reason, such as `nich`, the source words that give one.
    causes: Mapping[str, frozenset[str]] = field(default_factory=dict)
    # For each target token with content, a set of source stems for each of its parts. One of each accounts for it.
    origins: Mapping[str, Sequence[frozenset[str]]] = field(default_factory=dict)
    # The pairs that were learnt after training.
    overlay: Overlay = field(default_factory=Overlay)
    # Whether the model has the user's patterns, which may rewrite numbers.
    has_patterns: bool = False
    # Whether the model guesses translations for unknown words.
    makes_guesses: bool = False

    def unknown_places(self, tokens: Sequence[str]) -> list[int]:
        """Return the places of the tokens that neither training nor a learnt pair has given a translation."""
        if all(map(self.vocabulary.__contains__, tokens)):  # the usual case, and much faster
            return []
        untrained = [place for place, token in enumerate(tokens) if token not in self.vocabulary]
        return [place for place in untrained if not self.overlay.translates(tokens[place])]

    def spell_out(self, text: str) -> str:
        """Return a source text with its contractions as known words, unless a learnt pair has one as it is written."""
        contractions = self.lexicon.contractions
        return contractions.spell_out(text, self._is_known_in_any_case, keep=self._was_learnt)

    def _is_known_in_any_case(self, word: str) -> bool:
        return any(form in self.vocabulary for form in (word, word.lower(), word.title()))

    def _was_learnt(self, word: str) -> bool:
        """Tell whether a learnt pair has a word with an apostrophe: whole, or as the token before the apostrophe."""
        head = word.replace("’", "'").partition("'")[0]
        return any(form in self.overlay for form in (word, head, head.lower(), head.title()))


def load_knowledge(contents: Contents, usage: Usage, vocabularies: Sequence[Vocabulary]) -> Knowledge:
    """Read the checks' knowledge from a model. An older model lacks some parts, and is checked without them."""
    firm, causes = read_expectations(contents)
    lexicon = Lexicon(
        firm,
        content_words=_linked_words(contents, [CONTENT_WORDS], vocabularies),
        label_words=_linked_words(contents, [CONTENT_WORDS, LABEL_WORDS], vocabularies),
        contractions={contraction: word for contraction, word in _read_rows(contents, _CONTRACTIONS)},
    )
    return Knowledge(
        vocabulary=vocabularies[0].ids,
        usage=usage,
        lexicon=lexicon,
        causes={stem: frozenset(words) for stem, words in causes.items()},
        origins=_read_origins(contents),
        has_patterns=contents.settings.categories is not None,
        makes_guesses=contents.has("forms/lexicon"),
    )


def read_expectations(contents: Contents) -> tuple[list[Expectation], dict[str, list[str]]]:
    """Return the firm expectations and the causes that `put_expectations` stored, or none."""
    rows = _read_rows(contents, _FIRM_EXPECTATIONS)
    firm = [Expectation(word, frozenset(stems), usual) for word, usual, *stems in rows]
    return firm, {stem: words for stem, *words in _read_rows(contents, _CAUSES)}


def put_expectations(contents: Contents, firm: Iterable[Expectation], causes: Mapping[str, Sequence[str]]) -> None:
    """Store the firm expectations and the causes in a model, as rows of words."""
    _write_rows(contents, _FIRM_EXPECTATIONS, ([one.word, one.usual, *sorted(one.stems)] for one in firm))
    _write_rows(contents, _CAUSES, ([stem, *words] for stem, words in causes.items()))


def put_origins(contents: Contents, origins: Mapping[str, Sequence[frozenset[str]]]) -> None:
    """Store the origins of the target tokens in a model, with a row for each part of a token."""
    rows = ([token, *sorted(stems)] for token, parts in origins.items() for stems in parts)
    _write_rows(contents, ORIGINS, rows)


def _read_origins(contents: Contents) -> dict[str, list[frozenset[str]]]:
    origins: dict[str, list[frozenset[str]]] = {}
    for token, *stems in _read_rows(contents, ORIGINS):
        origins.setdefault(token, []).append(frozenset(stems))
    return origins


def put_contractions(contents: Contents, contractions: Mapping[str, str]) -> None:
    """Store each contraction in a model, with the word that it stands for."""
    _write_rows(contents, _CONTRACTIONS, contractions.items())


def _write_rows(contents: Contents, part: str, rows: Iterable[Sequence[str]]) -> None:
    """Store each row as one entry of a vocabulary, which is how a model's file holds strings."""
    contents.put(part, Vocabulary(map(" ".join, rows)).to_array())


def _read_rows(contents: Contents, part: str) -> list[list[str]]:
    if not contents.has(part):
        return []
    return [row.split(" ") for row in Vocabulary.from_array(contents.get(part, np.ndarray)).ids]


def _linked_words(contents: Contents, parts: Sequence[str], vocabularies: Sequence[Vocabulary]) -> LinkedWords | None:
    """Return a function that looks a token up in these parts. Each has a row of target ids for each source id."""
    tables = [contents.get(part, Ragged) for part in parts if contents.has(part)]
    if not tables:
        return None
    source, target = vocabularies

    def look_up(token: str) -> list[str]:
        row = source.ids.get(token)
        if row is None:
            return []
        return target.spell([word for table in tables if row < table.rows for word in table.row(row)])

    return look_up
