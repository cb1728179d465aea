"""The codes under which clients ask for the models' languages, and telling which of those a text is in."""

import itertools
import re
from collections.abc import Sequence

from pydantic import BaseModel, Field

from ...text.languages import language_code, language_name, same_script
from .models import Served

UNKNOWN = "und"
# LibreTranslate's own codes.
ALIASES = {"zt": "zh-Hant", "pb": "pt-BR"}
_SYNONYMS = {"no": ["nb"], "nb": ["no"], "zh": ["zh-Hans", "zh-Hant"]}
_DETECTED_CHARACTERS = 2000


class Language(BaseModel):
    code: str
    name: str
    targets: list[str]


class Detected(BaseModel):
    confidence: float = Field(description="The percentage of the words that a model knows in that language.")
    language: str


def _codes(tag: str | None) -> list[str]:
    """A model's own, and the others that clients match against the list."""
    if not tag:
        return [UNKNOWN]
    others = [language_code(tag), *_SYNONYMS.get(language_code(tag), ())]
    return [tag, *(other for other in others if same_script(tag, other))]


def listed(models: Sequence[Served]) -> list[Language]:
    pairs = dict.fromkeys(pair for one in models for pair in itertools.product(_codes(one.source), _codes(one.target)))
    codes = dict.fromkeys(itertools.chain(*pairs))
    return [Language(code=c, name=language_name(c), targets=[t for s, t in pairs if s == c]) for c in codes]


def shares_known(model: Served, text: str) -> tuple[float, float]:
    """The percentages of the words outside tags that it knows as source words and as target words."""
    _, source, target = model.translator.familiarity(re.sub(r"<[^<>]*>", " ", text[:_DETECTED_CHARACTERS]))
    return round(100 * source), round(100 * target)


def detected(models: Sequence[Served], text: str) -> list[Detected]:
    """The likeliest first, and of equals a source language."""
    shares = [shares_known(model, text) for model in models]
    best = dict[str, float]()
    guesses = [(model.source or UNKNOWN, own[0]) for model, own in zip(models, shares, strict=True)]
    guesses += [(model.target, own[1]) for model, own in zip(models, shares, strict=True) if model.target]
    for language, share in sorted(guesses, key=lambda guess: -guess[1]):
        best.setdefault(language, share)
    return [Detected(confidence=share, language=language) for language, share in best.items()]
