"""The requests and the response of LibreTranslate's protocol. The names of the fields are that protocol's."""

from typing import Any, Literal, TypeVar

from fastapi import HTTPException
from pydantic import BaseModel, Field, ValidationError, field_validator

from . import limits
from .languages import DetectedLanguage

# The most alternative translations that are given.
MAX_ALTERNATIVES = 20
# LibreTranslate's own codes for two languages, and their standard tags.
_STANDARD_TAGS = {"zt": "zh-Hant", "pb": "pt-BR"}

Schema = TypeVar("Schema", bound=BaseModel)


class TextQuery(BaseModel):
    """A request about a text, or about several."""

    q: str | list[str] = Field(min_length=1, description="A text, or several.")

    @property
    def texts(self) -> list[str]:
        return [self.q] if isinstance(self.q, str) else self.q


class LanguagePair(BaseModel):
    """The languages to translate between."""

    source: str = Field(min_length=1, max_length=100, description="A language's code, or auto.")
    target: str = Field(min_length=1, max_length=100)

    @field_validator("source", "target")
    @classmethod
    def _to_standard_tag(cls, code: str) -> str:
        return _STANDARD_TAGS.get(code.lower(), code)

    @property
    def is_auto(self) -> bool:
        """Whether the server is to detect the source language."""
        return self.source.lower() == "auto"


def _nonblank_lines(text: str) -> list[str]:
    return [line for line in limits.split_lines(text) if line.strip()]


class Suggestion(LanguagePair):
    """A text, and a translation of it to learn."""

    q: str = Field(min_length=1)
    s: str = Field(min_length=1, description="Its right translation.")

    def pairs(self) -> list[tuple[str, str]]:
        """Return the pairs to learn: one for each line if both texts have equally many, or else the whole texts."""
        source_lines = _nonblank_lines(self.q)
        target_lines = _nonblank_lines(self.s)
        if len(source_lines) > 1 and len(source_lines) == len(target_lines):
            pairs = list(zip(source_lines, target_lines, strict=True))
        else:
            pairs = [(self.q, self.s)]
        # Checking the longer side of each pair bounds both, and counts the pair as one line.
        longer_sides = [max(pair, key=len) for pair in pairs]
        limits.check_lines(longer_sides)
        return pairs


class LibreRequest(LanguagePair, TextQuery):
    """A request to translate, in LibreTranslate's protocol."""

    format: Literal["text", "html"] = "text"
    alternatives: int = Field(0, description=f"Up to {MAX_ALTERNATIVES} are given, and none for HTML.")

    @field_validator("format", "alternatives", mode="before")
    @classmethod
    def _default_if_empty(cls, value: Any, info: Any) -> Any:
        """Take null or an empty string, which clients send for an option that is not set, as the default."""
        if value in (None, ""):
            return cls.model_fields[info.field_name].default
        return value


class LibreResponse(BaseModel):
    """A translation, in LibreTranslate's protocol. If `q` was a list, each field has an element for each text."""

    translatedText: str | list[str]
    detectedLanguage: DetectedLanguage | list[DetectedLanguage] | None = None
    alternatives: list[str] | list[list[str]] | None = None
    unmet: list[str] | list[list[str]] | None = Field(None, description="How the translation falls short, if it does.")


def parse_request(schema: type[Schema], fields: Any) -> Schema:
    """Return the fields of a request as a `schema`, ignoring any others. Raise a 400 in LibreTranslate's words."""
    if not isinstance(fields, dict):
        fields = {}
    try:
        return schema.model_validate(fields)
    except ValidationError as error:
        problem = error.errors()[0]
        name = str(problem["loc"][0])
        is_missing = fields.get(name) in (None, "", [])
        cause = f"missing {name} parameter" if is_missing else f"{name}: {problem['msg']}"
        raise HTTPException(400, f"Invalid request: {cause}") from None
