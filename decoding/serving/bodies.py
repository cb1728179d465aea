"""The JSON that the server takes and gives, and the limits on what it takes."""

from typing import Any

from fastapi import HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from starlette.requests import ClientDisconnect

from ...errors import InputError
from ...system.files import checked_lines

MAX_BYTES = 1 << 20
MAX_LINES = 1000
LONGEST_LINE = 5000
LONGEST_EXPLAINED = 1000


class Text(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid")
    text: str = Field(description="One sentence a line.")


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


async def text_of(request: Request) -> str:
    """The body is read as JSON whatever its declared type, so that a bare `curl -d` works."""
    try:
        return Text.model_validate_json((await _body(request)).removeprefix(b"\xef\xbb\xbf")).text
    except ValidationError as error:
        first, remedy = error.errors()[0], 'Send {"text": "..."} in UTF-8'
        if first["type"] == "json_invalid":
            raise HTTPException(400, f"{first['msg']}. {remedy}, with no lone surrogates.") from None
        place = str(first["loc"][0])[:40] if first["loc"] else "The body"
        raise HTTPException(422, f"{place}: {first['msg']}. {remedy}.") from None


def lines_of(text: str, most: int, longest: int) -> list[str]:
    """The lines that `giati decode` would read from a file with this text."""
    try:
        lines = list(checked_lines([text], "text"))
    except InputError:
        raise InputError("The text holds a zero byte or a character that is not text. Remove it.") from None
    if len(lines) > most:
        raise HTTPException(413, f"The text has {len(lines):,} lines, and the limit is {most:,}. Send it in parts.")
    for number, line in enumerate(lines, 1):
        if len(line) > longest:
            cause = f"Line {number} has {len(line):,} characters, and the limit is {longest:,}."
            raise HTTPException(413, f"{cause} Send one sentence a line.")
    return lines
