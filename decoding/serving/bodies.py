"""The bodies that the server takes and gives, and the limits on what it takes."""

import email.parser
from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import from_json
from starlette.requests import ClientDisconnect

from ...errors import InputError
from ...system.files import checked_lines

MAX_BYTES = 1 << 20
MAX_LINES = 1000
LONGEST_LINE = 5000
LONGEST_EXPLAINED = 1000
_MAX_FIELDS = 2 * MAX_LINES
_REMEDY = 'Send {"text": "..."} in UTF-8'


class Text(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")
    text: str = Field(description="One sentence a line.")


class Answer(BaseModel):
    text: str
    confidence: float | None = Field(
        default=None, description="From 0 to 1: the lowest of the lines', if the model gives any."
    )
    unmet: list[str] | None = Field(default=None, description="How each line falls short, if any does.")


class Explained(BaseModel):
    text: str
    explanation: dict[str, Any] = Field(description="What `giati decode --explain --json` prints.")
    html: str = Field(description="The explanation and the lattice as an HTML fragment, with all text escaped.")


class Health(BaseModel):
    status: str


class Problem(BaseModel):
    error: str = Field(description="The cause and the remedy.")


async def _body(request: Request) -> bytearray:
    """A chunked body declares no length, so the bytes are counted as they come."""
    too_large = HTTPException(413, f"The request is over {MAX_BYTES:,} bytes. Send the text in parts.")
    if float(request.headers.get("content-length", 0)) > MAX_BYTES:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_BYTES:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "The request was cut short. Send it again.") from None
    return body


def _form(body: bytes, content_type: str) -> list[tuple[str, str]]:
    if not content_type.lower().startswith("multipart/form-data"):
        return parse_qsl(body.decode(), keep_blank_values=True, errors="strict", max_num_fields=_MAX_FIELDS)
    if body.count(b"\n--") > _MAX_FIELDS:
        raise ValueError
    whole: Any = email.parser.BytesParser().parsebytes(f"Content-Type: {content_type}\r\n\r\n".encode() + body)
    parts = [part for part in whole.walk() if not part.is_multipart()]
    return [(str(p.get_param("name", "", "content-disposition")), p.get_payload(decode=True).decode()) for p in parts]


async def fields_of(request: Request) -> Any:
    """The body's JSON, whatever its declared type, so that a bare `curl -d` works. Or else the fields of a form."""
    body, content_type = bytes(await _body(request)).removeprefix(b"\xef\xbb\xbf"), request.headers.get("content-type")
    try:
        return from_json(body)
    except ValueError as error:
        not_json = HTTPException(400, f"Invalid JSON: {error}. {_REMEDY}, with no lone surrogates.")
    if body.lstrip()[:1] in (b"{", b"["):
        raise not_json
    try:
        given = [*request.query_params.multi_items(), *_form(body, content_type or "")]
    except (ValueError, RecursionError):
        raise HTTPException(400, f"The form is not UTF-8, or has over {_MAX_FIELDS:,} fields.") from None
    fields: dict[str, Any] = dict(given)
    if len(texts := [value for name, value in given if name in ("q", "q[]")]) > 1 or "q[]" in fields:
        fields["q"] = texts
    if not is_libretranslate(fields):
        raise not_json
    return fields


def is_libretranslate(fields: Any) -> bool:
    return isinstance(fields, dict) and (
        "q" in fields or "text" not in fields and bool(fields.keys() & {"source", "target"})
    )


def text_of(fields: Any) -> str:
    try:
        return Text.model_validate(fields).text
    except ValidationError as error:
        first = error.errors()[0]
        cause = f"{str(first['loc'][0])[:40]}: {first['msg']}" if first["loc"] else "The body is not an object"
        raise HTTPException(422, f"{cause}. {_REMEDY}.") from None


def lines_of(text: str) -> list[str]:
    """The lines that `giati decode` would read from a file with this text."""
    try:
        return list(checked_lines([text], "text"))
    except InputError:
        raise InputError("The text holds a zero byte or a character that is not text. Remove it.") from None


def check_sizes(lines: Sequence[str], most: int = MAX_LINES, longest: int = LONGEST_LINE) -> None:
    if len(lines) > most:
        raise HTTPException(413, f"The text has {len(lines):,} lines, and the limit is {most:,}. Send it in parts.")
    for number, line in enumerate(lines, 1):
        if len(line) > longest:
            cause = f"Line {number} has {len(line):,} characters, and the limit is {longest:,}."
            raise HTTPException(413, f"{cause} Send one sentence a line.")
