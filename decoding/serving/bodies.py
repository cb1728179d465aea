"""Reading the body of a request, within a limit on its size, into its fields.

giati's own routes take JSON. Clients of LibreTranslate send JSON, URL-encoded forms or multipart forms, and may put
fields in the address too.
"""

import codecs
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from fastapi import HTTPException, Request
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import from_json
from starlette.requests import ClientDisconnect

from .limits import MAX_BODY_BYTES, MAX_FILE_BYTES, MAX_FORM_FIELDS
from .multipart_forms import Upload, parse_multipart

# The room that an upload gets, beyond its file, for the other fields and for the headers of the parts.
_FORM_OVERHEAD_BYTES = 10_000
# The most characters of a field's name that an error repeats.
_MAX_SHOWN_NAME = 40
_REMEDY = 'Send {"text": "..."} in UTF-8'

Schema = TypeVar("Schema", bound=BaseModel)


class TextRequest(BaseModel):
    """The body of a request to one of giati's own routes."""

    model_config = ConfigDict(strict=True, extra="forbid")
    text: str = Field(description="One sentence a line.")


async def _read_body(request: Request, max_bytes: int, refusal: str) -> bytes:
    """Return the body, or raise a 413 with the message `refusal` as soon as it is known to be over `max_bytes`."""
    # Unlike `int`, `float` reads a number of any length.
    if float(request.headers.get("content-length", 0)) > max_bytes:
        raise HTTPException(413, refusal)
    body = bytearray()
    try:
        # A chunked body declares no length, so the bytes are also counted as they come.
        async for chunk in request.stream():
            body += chunk
            if len(body) > max_bytes:
                raise HTTPException(413, refusal)
    except ClientDisconnect:
        raise HTTPException(400, "The request was cut short. Send it again.") from None
    return bytes(body)


def _form_fields(request: Request, body: bytes) -> list[tuple[str, Any]]:
    """Return the (name, value) of each field in the address, and then of each in a body that is a form."""
    content_type = request.headers.get("content-type", "")
    body_fields: list[tuple[str, Any]]
    try:
        if content_type.lower().startswith("multipart/form-data"):
            body_fields = parse_multipart(body, content_type, MAX_FORM_FIELDS)
        else:
            text = body.decode()
            body_fields = parse_qsl(text, keep_blank_values=True, errors="strict", max_num_fields=MAX_FORM_FIELDS)
    except ValueError:
        raise HTTPException(400, f"The form is not UTF-8, or has over {MAX_FORM_FIELDS:,} fields.") from None
    return [*request.query_params.multi_items(), *body_fields]


def _with_list_of_texts(form: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a form's fields by name. A form sends a list of texts by repeating `q`, or as `q[]`."""
    fields = dict(form)
    texts = [value for name, value in form if name in ("q", "q[]")]
    if len(texts) > 1 or "q[]" in fields:
        fields["q"] = texts
    return fields


async def read_fields(request: Request) -> Any:
    """Return the body as JSON data or, if it is a form of LibreTranslate, the fields of that.

    JSON is tried first whatever type the body declares, so that a bare `curl -d` works.
    """
    refusal = f"The request is over {MAX_BODY_BYTES:,} bytes. Send the text in parts."
    body = await _read_body(request, MAX_BODY_BYTES, refusal)
    body = body.removeprefix(codecs.BOM_UTF8)
    try:
        return from_json(body)
    except ValueError as error:
        not_json = HTTPException(400, f"Invalid JSON: {error}. {_REMEDY}, with no lone surrogates.")
    was_meant_as_json = body.lstrip().startswith((b"{", b"["))
    if was_meant_as_json:
        raise not_json
    fields = _with_list_of_texts(_form_fields(request, body))
    # Almost any text parses as a form, so one without the protocol's fields is reported as faulty JSON.
    if not is_libretranslate(fields):
        raise not_json
    return fields


async def read_upload_fields(request: Request) -> dict[str, Any]:
    """Return the fields of a form that must have an `Upload` as its `file`."""
    refusal = f"The file is over {MAX_FILE_BYTES // 10**6} MB. Cut it into parts."
    body = await _read_body(request, MAX_FILE_BYTES + _FORM_OVERHEAD_BYTES, refusal)
    fields = dict(_form_fields(request, body))
    upload = fields.get("file")
    if not isinstance(upload, Upload):
        raise HTTPException(400, "Invalid request: missing file parameter")
    if len(upload.data) > MAX_FILE_BYTES:
        raise HTTPException(413, refusal)
    return fields


def is_libretranslate(fields: Any) -> bool:
    """Return whether a request is meant for LibreTranslate's protocol, even if it lacks that protocol's `q`."""
    if not isinstance(fields, dict):
        return False
    if "q" in fields:
        return True
    return "text" not in fields and ("source" in fields or "target" in fields)


def own_request(schema: type[Schema], fields: Any, remedy: str = "See /openapi.json for the fields") -> Schema:
    """Return the body of a request to one of giati's own routes, or raise a 422 that names what is wrong."""
    try:
        return schema.model_validate(fields)
    except ValidationError as error:
        problem = error.errors()[0]
        if problem["loc"]:
            field_name = str(problem["loc"][0])[:_MAX_SHOWN_NAME]
            cause = f"{field_name}: {problem['msg']}"
        else:
            cause = "The body is not an object"
        raise HTTPException(422, f"{cause}. {remedy}.") from None


def text_field(fields: Any) -> str:
    """Return the `text` of a request to one of giati's own routes, or raise a 422 that names what is wrong."""
    return own_request(TextRequest, fields, _REMEDY).text
