"""The protocol of LibreTranslate, for which many editors and localisation platforms have a client."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Literal

import regex
from fastapi import HTTPException
from pydantic import BaseModel, Field, ValidationError, field_validator

from ...documents.adapters.formats import Document
from ...documents.filling import Filler
from ...documents.units import Source
from ...errors import InputError
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from . import bodies
from .bodies import Answer
from .languages import ALIASES, Detected, detected, listed, shares_known
from .models import Served, does_for
from .work import Client

MAX_ALTERNATIVES = 20
# Not after the end of a sentence, nor before a speaker's dash.
_SOFT_WRAP = regex.compile(
    r"""(?<![\p{Sentence_Terminal}…:♪\]][\p{Pf}"')]*(?:</\w+>)* ?|^|/>|<br>| )( ?<br ?/?> ?)"""
    r"(?!(?:<\w+>)*(?:[\p{Pd}♪\[ ]|<br|$))"
)
# Weblate asks this when its settings are saved, and refuses them on any error.
_PROBE = (["test"], "en", "de")


class Query(BaseModel):
    q: str | list[str] = Field(min_length=1, description="A text, or several.")


class Direction(BaseModel):
    source: str = Field(min_length=1, max_length=100, description="A language's code, or auto.")
    target: str = Field(min_length=1, max_length=100)

    @field_validator("source", "target")
    @classmethod
    def _usual_code(cls, code: str) -> str:
        return ALIASES.get(code.lower(), code)

    @property
    def is_auto(self) -> bool:
        return self.source.lower() == "auto"


class Suggestion(Direction):
    q: str = Field(min_length=1)
    s: str = Field(min_length=1, description="Its right translation.")

    def pairs(self) -> list[tuple[str, str]]:
        """Line by line, if the two have as many."""
        sides = [[line for line in bodies.lines_of(text) if line.strip()] for text in (self.q, self.s)]
        pairs = list(zip(*sides, strict=True)) if len(sides[0]) == len(sides[1]) > 1 else [(self.q, self.s)]
        bodies.check_sizes([max(pair, key=len) for pair in pairs])
        return pairs


class Order(Direction, Query):
    format: Literal["text", "html"] = "text"
    alternatives: int = Field(0, description=f"Up to {MAX_ALTERNATIVES} are given, and none for HTML.")

    @field_validator("format", "alternatives", mode="before")
    @classmethod
    def _default_if_empty(cls, value: Any, info: Any) -> Any:
        return cls.model_fields[info.field_name].default if value in (None, "") else value


class Translated(BaseModel):
    translatedText: str | list[str]
    detectedLanguage: Detected | list[Detected] | None = None
    alternatives: list[str] | list[list[str]] | None = None
    unmet: list[str] | list[list[str]] | None = Field(None, description="How the translation falls short, if it does.")


def parsed(kind: type[BaseModel], fields: Any) -> Any:
    """Other fields are ignored."""
    fields = fields if isinstance(fields, dict) else {}
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        name = str((first := error.errors()[0])["loc"][0])
        cause = f"missing {name} parameter" if fields.get(name) in (None, "", []) else f"{name}: {first['msg']}"
        raise HTTPException(400, f"Invalid request: {cause}") from None


def texts_of(query: Query) -> list[str]:
    return [query.q] if isinstance(query.q, str) else query.q


def chosen(models: Sequence[Served], direction: Direction, text: str) -> int:
    """The number of the closest model. With auto, that is the one that knows most of the text."""
    fits = [model.fit(None if direction.is_auto else direction.source, direction.target) for model in models]
    if not any(fits):
        listing = ", ".join(f"{model.source or 'any'} to {model.target or 'any'}" for model in models)
        raise HTTPException(
            400, f"{direction.source} to {direction.target} is not supported. The models translate {listing}."
        )
    fitting = [number for number, fit in enumerate(fits) if fit]
    return max(fitting, key=lambda k: (direction.is_auto and shares_known(models[k], text)[0], fits[k]))


def _with_soft_wraps(line: str) -> str | Message:
    """Subtitle Edit sends a cue's line break as a tag, in plain text. A sentence is translated whole across it."""
    parts = enumerate(_SOFT_WRAP.split(line))
    pieces = [Piece(Kind.WRAP, part) if k % 2 else Piece(Kind.TEXT, part, part) for k, part in parts]
    return Message(pieces) if len(pieces) > 1 else line


def translated_lines(
    model: Served, texts: Sequence[str], count: int, client: Client, read: Callable[[str], Any] = str
) -> Iterator[list[Answer]]:
    """Up to `count` different translations of each text, line by line. `read` makes the model's input of a line."""
    lines = [bodies.lines_of(text) for text in texts]
    bodies.check_sizes([line for own in lines for line in own or [""]])
    results = client.results(model.translator, list(map(read, itertools.chain(*lines))), count)
    for text, own in zip(texts, lines, strict=True):
        lists = []
        for number, result in enumerate(itertools.islice(results, len(own)), 1):
            if isinstance(result, InputError):
                raise InputError(f"Line {number}: {result}")
            lists.append(result)
        answers: dict[str, Answer] = {}
        for rank in range(count):
            taken = [options[min(rank, len(options) - 1)] for options in lists]
            joined = "\n".join(translation.text for translation in taken) + "\n" * text.endswith("\n")
            sure = min((t.confidence for t in taken if t.text and t.confidence is not None), default=None)
            unmet = [f"line {number}: {why}" for number, t in enumerate(taken, 1) for why in t.unmet]
            answers.setdefault(joined, Answer(text=joined, confidence=sure, unmet=unmet or None))
        yield list(answers.values())


def _translated_html(model: Served, texts: Sequence[str], client: Client) -> Iterator[list[Answer]]:
    """The limits on lines hold for the passages between block tags."""
    passages: list[str] = []

    def translate(sources: list[Message]) -> Iterator[Any]:
        passages.extend(source.text for source in sources)
        bodies.check_sizes(passages)
        return client.results(model.translator, sources)

    for text in texts:
        bodies.lines_of(text)
        written, report = Document(Source("q", text), "html").translated(Filler(translate))
        yield [Answer(text=written, unmet=[entry.replace("q:", "line ", 1) for entry in report.unmet] or None)]


def _is_echoed(models: Sequence[Served], order: Order) -> bool:
    """Whether no model is needed: for a served language into itself, and for the probe."""
    if any(model.fit(order.source, order.target) for model in models):
        return False
    is_served = any(does_for(language.code, order.target) for language in listed(models))
    return (is_served and does_for(order.source, order.target)) or (
        texts_of(order),
        order.source,
        order.target,
    ) == _PROBE


def _in_the_target(models: Sequence[Served], order: Order, text: str) -> Detected | None:
    """With auto, the target language if the text is more like that than like any other."""
    best, *others = detected(models, text) if order.is_auto else [None]
    is_clear = best and all(one.confidence < best.confidence or does_for(one.language, order.target) for one in others)  # type: ignore[union-attr]
    return best if best and is_clear and does_for(best.language, order.target) else None


def translated(models: Sequence[Served], order: Order, client: Client) -> Translated:
    texts = texts_of(order)
    wanted = min(max(order.alternatives, 0), MAX_ALTERNATIVES)
    bodies.check_sizes([""] * len(texts))
    lists = [[Answer(text=text)] for text in texts]
    guesses = [_in_the_target(models, order, text) for text in texts]
    rows = [] if _is_echoed(models, order) else [row for row, guess in enumerate(guesses) if not guess]
    if own := [texts[row] for row in rows]:
        model = models[chosen(models, order, " ".join(own))]
        guess = (
            Detected(confidence=shares_known(model, " ".join(own))[0], language=model.source or "und")
            if order.is_auto
            else None
        )
        found = (
            _translated_html(model, own, client)
            if order.format == "html"
            else translated_lines(model, own, wanted + 1, client, _with_soft_wraps)
        )
        for row, options in zip(rows, found, strict=True):
            lists[row], guesses[row] = options, guess

    def shaped(values: list[Any]) -> Any:
        return values[0] if isinstance(order.q, str) else values

    return Translated(
        translatedText=shaped([options[0].text for options in lists]),
        detectedLanguage=shaped(guesses) if all(guesses) else None,
        alternatives=shaped([[other.text for other in options[1:]] for options in lists]) if wanted else None,
        unmet=shaped([options[0].unmet or [] for options in lists]) if any(o[0].unmet for o in lists) else None,
    )
