"""The bodies that the server takes and gives, and the limits on what it takes."""

import email.parser
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import from_json
from starlette.requests import ClientDisconnect

from ...errors import InputError
from ...system.files import checked_lines

MAX_BYTES = 1 << 20
MAX_FILE_BYTES = 5_000_000
MAX_LINES = 1000
LONGEST_LINE = 5000
LONGEST_EXPLAINED = 1000
_AROUND_A_FILE = 10_000  # bytes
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


class Upload(NamedTuple):
    name: str
    data: bytes


async def _body(request: Request, most: int, refusal: str) -> bytearray:
    """A chunked body declares no length, so the bytes are counted as they come."""
    too_large = HTTPException(413, refusal)
    if float(request.headers.get("content-length", 0)) > most:
        raise too_large
    body = bytearray()
    try:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                raise too_large
    except ClientDisconnect:
        raise HTTPException(400, "The request was cut short. Send it again.") from None
    return body


def _parts(body: bytes, content_type: str) -> Iterator[tuple[str, str | Upload]]:
    """Only the headers are read as mail, so that a file keeps its very bytes."""
    headers = email.parser.HeaderParser().parsestr
    boundary = f"\r\n--{headers(f'Content-Type: {content_type}').get_boundary()}".encode()
    if body.count(boundary) > _MAX_FIELDS:
        raise ValueError
    for part in (b"\r\n" + body).split(boundary)[1:-1]:
        head, _, data = part.partition(b"\r\n\r\n")
        found = headers(head[:_AROUND_A_FILE].strip().decode(errors="replace"))
        name = str(found.get_param("name", "", "content-disposition"))
        yield name, Upload(found.get_filename() or "", data) if name == "file" else data.decode()


def _form(request: Request, body: bytes) -> list[tuple[str, Any]]:
    """With the fields of the address."""
    kind = request.headers.get("content-type", "")
    given = request.query_params.multi_items()
    try:
        if kind.lower().startswith("multipart/form-data"):
            return [*given, *_parts(body, kind)]
        return [*given, *parse_qsl(body.decode(), keep_blank_values=True, errors="strict", max_num_fields=_MAX_FIELDS)]
    except ValueError:
        raise HTTPException(400, f"The form is not UTF-8, or has over {_MAX_FIELDS:,} fields.") from None


async def fields_of(request: Request) -> Any:
    """The body's JSON, whatever its declared type, so that a bare `curl -d` works. Or else the fields of a form."""
    body = bytes(await _body(request, MAX_BYTES, f"The request is over {MAX_BYTES:,} bytes. Send the text in parts."))
    body = body.removeprefix(b"\xef\xbb\xbf")
    try:
        return from_json(body)
    except ValueError as error:
        not_json = HTTPException(400, f"Invalid JSON: {error}. {_REMEDY}, with no lone surrogates.")
    if body.lstrip()[:1] in (b"{", b"["):
        raise not_json
    fields = dict(given := _form(request, body))
    if len(texts := [value for name, value in given if name in ("q", "q[]")]) > 1 or "q[]" in fields:
        fields["q"] = texts
    if not is_libretranslate(fields):
        raise not_json
    return fields


async def upload_of(request: Request) -> dict[str, Any]:
    """The fields of a form whose `file` is an `Upload`."""
    refusal = f"The file is over {MAX_FILE_BYTES // 10**6} MB. Cut it into parts, or use giati translate."
    fields = dict(_form(request, bytes(await _body(request, MAX_FILE_BYTES + _AROUND_A_FILE, refusal))))
    if not isinstance(fields.get("file"), Upload):
        raise HTTPException(400, "Invalid request: missing file parameter")
    if len(fields["file"].data) > MAX_FILE_BYTES:
        raise HTTPException(413, refusal)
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
