"""The protocol of LibreTranslate, for which many editors and localisation platforms have a client."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from fastapi import HTTPException
from pydantic import BaseModel, Field, ValidationError, field_validator

from ...documents.adapters.formats import Document
from ...documents.filling import Filler
from ...documents.units import Source
from ...errors import InputError
from ...layout.messages import Message
from ...text.languages import language_name, same_language
from . import bodies
from .bodies import Answer
from .models import Served
from .work import Client

MAX_ALTERNATIVES = 20
_UNKNOWN = "und"


class Query(BaseModel):
    q: str | list[str] = Field(min_length=1, description="A text, or several.")


class Order(Query):
    source: str = Field(min_length=1, max_length=100, description="A language's code, or auto.")
    target: str = Field(min_length=1, max_length=100)
    format: Literal["text", "html"] = "text"
    alternatives: int = Field(0, description=f"Up to {MAX_ALTERNATIVES} are given, and none for HTML.")

    @field_validator("format", "alternatives", mode="before")
    @classmethod
    def _default_if_empty(cls, value: Any, info: Any) -> Any:
        return cls.model_fields[info.field_name].default if value in (None, "") else value


class Detected(BaseModel):
    confidence: float = Field(description="The percentage of the words that the language's model knows.")
    language: str


class Translated(BaseModel):
    translatedText: str | list[str]
    detectedLanguage: Detected | list[Detected] | None = None
    alternatives: list[str] | list[list[str]] | None = None
    unmet: list[str] | list[list[str]] | None = Field(None, description="How the translation falls short, if it does.")


class Language(BaseModel):
    code: str
    name: str
    targets: list[str]


def parsed(kind: type[Query], fields: dict[str, Any]) -> Any:
    """Other fields, such as `api_key`, are ignored."""
    try:
        return kind.model_validate(fields)
    except ValidationError as error:
        name = str((first := error.errors()[0])["loc"][0])
        cause = f"missing {name} parameter" if fields.get(name) in (None, "", []) else f"{name}: {first['msg']}"
        raise HTTPException(400, f"Invalid request: {cause}") from None


def languages(models: Sequence[Served]) -> list[Language]:
    pairs = dict.fromkeys((model.source or _UNKNOWN, model.target or _UNKNOWN) for model in models)
    codes = dict.fromkeys(itertools.chain(*pairs))
    return [Language(code=c, name=language_name(c), targets=[t for s, t in pairs if s == c]) for c in codes]


def _texts(query: Query) -> list[str]:
    return [query.q] if isinstance(query.q, str) else query.q


def _ranked(models: Sequence[Served], query: Query) -> list[tuple[Served, Detected]]:
    """The models by how many of the query's words they know."""
    text = " ".join(_texts(query))
    found = [(m, Detected(confidence=round(100 * m.share_known(text)), language=m.source or _UNKNOWN)) for m in models]
    return sorted(found, key=lambda pair: -pair[1].confidence)


def detected(models: Sequence[Served], query: Query, client: Client) -> list[Detected]:
    best: dict[str, Detected] = {}
    for _, guess in _ranked(models, query):
        best.setdefault(guess.language, guess)
    return list(best.values())


def _chosen(models: Sequence[Served], order: Order) -> tuple[Served, Detected | None]:
    source = None if order.source.lower() == "auto" else order.source
    fitting = sorted((m for m in models if m.fit(source, order.target)), key=lambda m: -m.fit(source, order.target))
    if not fitting:
        listing = ", ".join(f"{model.source or 'any'} to {model.target or 'any'}" for model in models)
        raise HTTPException(400, f"{order.source} to {order.target} is not supported. The models translate {listing}.")
    return (fitting[0], None) if source else _ranked(fitting, order)[0]


def translated_lines(model: Served, texts: Sequence[str], count: int, client: Client) -> Iterator[list[Answer]]:
    """Up to `count` different translations of each text, line by line."""
    lines = [bodies.lines_of(text) for text in texts]
    bodies.check_sizes([line for own in lines for line in own or [""]])
    results = client.results(model.translator, list(itertools.chain(*lines)), count)
    for text, own in zip(texts, lines, strict=True):
        lists = []
        for number, result in enumerate(itertools.islice(results, len(own)), 1):
            if isinstance(result, InputError):
                raise InputError(f"Line {number}: {result}")
            lists.append(result)
        answers: dict[str, Answer] = {}
        for rank in range(count):
            chosen = [options[min(rank, len(options) - 1)] for options in lists]
            joined = "\n".join(translation.text for translation in chosen) + "\n" * text.endswith("\n")
            sure = min((t.confidence for t in chosen if t.text and t.confidence is not None), default=None)
            unmet = [f"line {number}: {why}" for number, t in enumerate(chosen, 1) for why in t.unmet]
            answers.setdefault(joined, Answer(text=joined, confidence=sure, unmet=unmet or None))
        yield list(answers.values())


def _translated_html(model: Served, texts: Sequence[str], client: Client) -> Iterator[list[Answer]]:
    """The limits on lines hold for the passages between block tags."""
    passages: list[str] = []

    def translate(sources: list[Message]) -> Iterator[Any]:
        passages.extend(source.text for source in sources)
        bodies.check_sizes(passages)
        return client.results(model.translator, sources)

    bodies.check_sizes([""] * len(texts))
    for text in texts:
        bodies.lines_of(text)
        written, report = Document(Source("q", text), "html").translated(Filler(translate))
        yield [Answer(text=written, unmet=[entry.replace("q:", "line ", 1) for entry in report.unmet] or None)]


def translated(models: Sequence[Served], order: Order, client: Client) -> Translated:
    texts, wanted, guess = _texts(order), min(max(order.alternatives, 0), MAX_ALTERNATIVES), None
    is_known = any(same_language(language.code, order.target) for language in languages(models))
    if (
        is_known
        and same_language(order.source, order.target)
        and not any(m.fit(order.source, order.target) for m in models)
    ):
        lists = [[Answer(text=text)] for text in texts]
    else:
        model, guess = _chosen(models, order)
        is_html = order.format == "html"
        lists = list(
            _translated_html(model, texts, client) if is_html else translated_lines(model, texts, wanted + 1, client)
        )

    def shaped(values: list[Any]) -> Any:
        return values[0] if isinstance(order.q, str) else values

    return Translated(
        translatedText=shaped([options[0].text for options in lists]),
        detectedLanguage=guess and shaped([guess] * len(texts)),
        alternatives=shaped([[other.text for other in options[1:]] for options in lists]) if wanted else None,
        unmet=shaped([options[0].unmet or [] for options in lists]) if any(o[0].unmet for o in lists) else None,
    )
