"""Reading the fields of a multipart/form-data body that is already in memory.

python-multipart cuts the body into its parts. It is called directly and not through Starlette, whose form parser writes
large files to disk and reads text that is not UTF-8 as Latin-1, where this server refuses it. The standard library's
`email` reads the headers' parameters, since it also knows the `filename*=` in which some clients send a name.
"""

import logging
from email.message import Message
from typing import NamedTuple

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError

# The library logs a warning for each malformed body. Without a handler, any client could write to the server's stderr.
logging.getLogger("python_multipart").addHandler(logging.NullHandler())

# The name of the field that holds an uploaded file.
_FILE_FIELD = "file"


class Upload(NamedTuple):
    """An uploaded file: the name that the client gave it, which cannot be trusted, and its bytes."""

    name: str
    data: bytes


class _FieldCollector:
    """Gathers the `fields` of a form from the callbacks of a `MultipartParser`, which gives everything in pieces."""

    def __init__(self, max_fields: int) -> None:
        self.fields: list[tuple[str, str | Upload]] = []
        self._max_fields = max_fields
        self._header_name = bytearray()
        self._header_value = bytearray()
        self._headers = Message()
        self._content = bytearray()

    def on_header_field(self, data: bytes, start: int, end: int) -> None:
        self._header_name += data[start:end]

    def on_header_value(self, data: bytes, start: int, end: int) -> None:
        self._header_value += data[start:end]

    def on_header_end(self) -> None:
        self._headers[self._header_name.decode(errors="replace")] = self._header_value.decode(errors="replace")
        self._header_name.clear()
        self._header_value.clear()

    def on_part_data(self, data: bytes, start: int, end: int) -> None:
        self._content += data[start:end]

    def on_part_end(self) -> None:
        if len(self.fields) == self._max_fields:
            raise ValueError("The form has too many fields.")
        name = str(self._headers.get_param("name", "", header="content-disposition"))
        if name == _FILE_FIELD:
            self.fields.append((name, Upload(self._headers.get_filename() or "", bytes(self._content))))
        else:
            self.fields.append((name, self._content.decode()))
        self._headers = Message()
        self._content.clear()


def parse_multipart(body: bytes, content_type: str, max_fields: int) -> list[tuple[str, str | Upload]]:
    """Return the (name, value) of each field of a form. The field "file" is an `Upload`, and the others are text.

    A malformed body has no fields, so the route tells the client which ones are missing. Raise `ValueError` if a text
    is not UTF-8, or if there are more than `max_fields`.
    """
    headers = Message()
    headers["Content-Type"] = content_type
    boundary = headers.get_boundary()
    if not boundary:
        return []
    collector = _FieldCollector(max_fields)
    try:
        parser = MultipartParser(
            boundary.encode(),
            {
                "on_header_field": collector.on_header_field,
                "on_header_value": collector.on_header_value,
                "on_header_end": collector.on_header_end,
                "on_part_data": collector.on_part_data,
                "on_part_end": collector.on_part_end,
            },
        )
        parser.write(body)
        parser.finalize()
    except FormParserError:
        return []
    return collector.fields
