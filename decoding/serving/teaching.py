"""Teaching a model a pair, listing what it was taught, and making it forget. This runs on a thread of the work queue.

Only the pairs in the journal are listed and forgotten. Those in a model's own file belong to `giati update`, since the
server never writes that file. A model's *number* is its index among the served ones.
"""

import logging

from fastapi import HTTPException
from pydantic import BaseModel, ConfigDict, Field

from ...errors import InputError
from ...formats.records import quote_value
from ...layout.placeholders import different_placeholders
from . import limits
from .journal import Pairs
from .models import ServedModel, ServedModels

_log = logging.getLogger("giati")

# The most pairs whose notes are worked out for one request. Each may take some milliseconds.
_MAX_PAIRS_WITH_NOTES = 100


class TeacherRequest(BaseModel):
    """A request that only those who may teach can make."""

    model_config = ConfigDict(strict=True, extra="forbid")
    api_key: str | None = Field(default=None, description="Needed if the server has a key.")


class TeachRequest(TeacherRequest):
    """A sentence, and its right translation."""

    source: str
    target: str


class ListRequest(TeacherRequest):
    """Which of the learnt pairs to list."""

    search: str = Field(default="", description="Only the pairs that have this text on either side, in any case.")
    offset: int = Field(default=0, ge=0, description="How many of the newest to pass over.")
    limit: int = Field(default=20, ge=1, le=_MAX_PAIRS_WITH_NOTES)


class ForgetRequest(TeacherRequest):
    """What to forget."""

    source: str
    target: str | None = Field(
        default=None, description="Undo only the last confirmation of this very pair, and bring back what it replaced."
    )


class ConfirmedPair(BaseModel):
    """A pair that a model has learnt."""

    source: str
    target: str
    notes: list[str] = Field(description="What the pair teaches other sentences, in plain words.")


class ListResponse(BaseModel):
    """Some learnt pairs, the newest first."""

    pairs: list[ConfirmedPair]
    total: int = Field(description="How many pairs match the search.")


class ForgetResponse(BaseModel):
    """What has been forgotten."""

    forgotten: int = Field(description="How many lines were taken out of the journal.")
    remaining: str | None = Field(description="The confirmed translation that counts for the source now, if any.")


def _with_notes(model: ServedModel, pairs: Pairs) -> list[ConfirmedPair]:
    """Return some pairs that a model has learnt, each with what it teaches other sentences."""
    notes_by_pair = model.notes_on([source for source, _ in pairs])
    return [
        ConfirmedPair(source=source, target=target, notes=notes)
        for (source, target), notes in zip(pairs, notes_by_pair, strict=True)
    ]


def learn_and_log(models: ServedModels, number: int, pairs: Pairs) -> None:
    """Teach pairs to a model, and log what they teach other sentences, for a client that cannot show that."""
    model = models.learn(number, pairs)
    for pair in _with_notes(model, pairs[:_MAX_PAIRS_WITH_NOTES]):
        for note in pair.notes:
            _log.info("learnt %s: %s", quote_value(pair.source), note)


def _explain_refusal(source: str, target: str) -> str:
    """Return why a model has refused a pair, with a remedy that needs no command line."""
    if not source.strip() or not target.strip():
        return "The sentence or its translation is empty. Type it, and confirm again."
    different = different_placeholders(source, target)
    if different:
        listing = ", ".join(map(quote_value, different))
        return f"The placeholders differ: {listing}. Give the translation just those that the source has."
    return "The model cannot learn this pair. If it is long, cut the source into shorter sentences."


def teach(models: ServedModels, number: int, request: TeachRequest) -> ConfirmedPair:
    """Save a pair and teach it to a model. Raise an `InputError` if the model refuses it."""
    for text in (request.source, request.target):
        limits.split_lines(text)  # This refuses what is not text.
        limits.check_lines([text])
    pairs = [(request.source, request.target)]
    try:
        model = models.learn(number, pairs)
    except InputError as error:
        _log.info("refused a pair: %s", error)
        raise InputError(_explain_refusal(request.source, request.target)) from None
    return _with_notes(model, pairs)[0]


def list_learnt(models: ServedModels, number: int, request: ListRequest) -> ListResponse:
    """Return some of the pairs that count for a model. One that a later pair has replaced is left out."""
    wanted = request.search.casefold()
    newest_first = reversed(models.confirmed(number).items())
    matches = [pair for pair in newest_first if any(wanted in side.casefold() for side in pair)]
    shown = matches[request.offset : request.offset + request.limit]
    return ListResponse(pairs=_with_notes(models.current[number], shown), total=len(matches))


def forget(models: ServedModels, number: int, request: ForgetRequest) -> ForgetResponse:
    """Take pairs out of the journal and out of the model. Raise a 404 if the journal has none to take."""
    removal = models.forget(number, request.source, request.target)
    if not removal.line_count:
        raise HTTPException(404, "The server has no such confirmed pair. It may have been forgotten already.")
    return ForgetResponse(forgotten=removal.line_count, remaining=dict(removal.remaining).get(request.source))
