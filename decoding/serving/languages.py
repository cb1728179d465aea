"""The models' languages as clients of LibreTranslate see them: listing their codes, and telling which a text is in."""

import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel, Field

from ...locales.matching import can_stand_for
from ...locales.tags import language_code, language_name
from .models import ServedModel

# The standard code for an undetermined language. It is listed for a model that records none.
UNKNOWN = "und"
# Further codes under which clients look for a language.
_SYNONYMS = {"no": ["nb"], "nb": ["no"], "zh": ["zh-Hans", "zh-Hant"]}
# How many characters of a text are read to tell its language.
_SAMPLE_LENGTH = 2000
_HTML_TAG = re.compile(r"<[^<>]*>")


class ListedLanguage(BaseModel):
    """A language, with the codes of those that it is translated into."""

    code: str
    name: str
    targets: list[str]


class DetectedLanguage(BaseModel):
    """A language that a text may be in."""

    confidence: float = Field(description="The percentage of the words that a model knows in that language.")
    language: str


class KnownPercentages(NamedTuple):
    """The percentages of a text's words that a model knows as source words, and as target words."""

    source: int
    target: int


def _codes_for(tag: str | None) -> list[str]:
    """Return a model's own tag for a language, and the other codes that clients may look for it under.

    A *tag* such as "pt-BR" may name a region or a script. A code for another script is left out, so a model of
    "zh-Hant" is not listed under "zh-Hans".
    """
    if not tag:
        return [UNKNOWN]
    bare_code = language_code(tag)
    other_codes = [bare_code, *_SYNONYMS.get(bare_code, ())]
    return [tag, *(code for code in other_codes if can_stand_for(tag, code))]


def list_languages(models: Sequence[ServedModel]) -> list[ListedLanguage]:
    """Return every language that some model reads or writes, in the order of the models."""
    targets_by_code: dict[str, list[str]] = {}
    for model in models:
        for source, target in itertools.product(_codes_for(model.source), _codes_for(model.target)):
            targets = targets_by_code.setdefault(source, [])
            if target not in targets:
                targets.append(target)
            targets_by_code.setdefault(target, [])
    return [
        ListedLanguage(code=code, name=language_name(code), targets=targets)
        for code, targets in targets_by_code.items()
    ]


def known_percentages(model: ServedModel, text: str) -> KnownPercentages:
    """Return how much of a text a model knows on each side, leaving out any HTML tags."""
    sample = _HTML_TAG.sub(" ", text[:_SAMPLE_LENGTH])
    _, source_share, target_share = model.translator.familiarity(sample)
    return KnownPercentages(round(100 * source_share), round(100 * target_share))


def detect_languages(models: Sequence[ServedModel], text: str) -> list[DetectedLanguage]:
    """Return the models' languages, with the one first in which they know most of a text. A source wins a tie."""
    source_guesses = []
    target_guesses = []
    for model in models:
        known = known_percentages(model, text)
        source_guesses.append(DetectedLanguage(confidence=known.source, language=model.source or UNKNOWN))
        if model.target:
            target_guesses.append(DetectedLanguage(confidence=known.target, language=model.target))
    best_by_language: dict[str, DetectedLanguage] = {}
    for guess in sorted(source_guesses + target_guesses, key=lambda guess: -guess.confidence):
        best_by_language.setdefault(guess.language, guess)
    return list(best_by_language.values())
