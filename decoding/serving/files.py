"""Translating an uploaded file, and keeping the result for a short time at an address that cannot be guessed.

Neither the upload nor the result is ever written to disk.
"""

import secrets
import threading
import time
from typing import NamedTuple
from urllib.parse import quote

from fastapi import HTTPException, Response
from pydantic import BaseModel, Field

from ...documents.document import Document
from ...documents.filling import Filler
from ...projects.formats import FORMATS
from .models import ServedModel
from .work import Client

# How long a translated file is kept.
_KEPT_SECONDS = 600
# The most bytes, and the most files, that are kept at once.
_KEPT_BYTES = 64 << 20
_KEPT_FILES = 1000
# The random bytes in the address of a download.
_TOKEN_BYTES = 24


def _supported_suffixes() -> list[str]:
    """Return the last suffix of every name that tells a format, for a front end's file chooser."""
    suffixes = {".ts"}  # Qt's catalogues, which the formats do not list since TypeScript has this suffix too.
    for file_format in FORMATS.values():
        suffixes.update("." + suffix.rpartition(".")[2] for suffix in file_format.suffixes)
    return sorted(suffixes)


SUFFIXES = _supported_suffixes()


class UploadResponse(BaseModel):
    """Where to fetch a translated file, and how its translation went."""

    translatedFileUrl: str
    summary: str = Field(description="The closing count of `giati translate`.")
    unmet: list[str]
    encoding: str = Field(description="The one in which the file was read, as Python names it.")


class _KeptFile(NamedTuple):
    """A translated file, with the `time.monotonic` at which it was made."""

    made_at: float
    name: str
    data: bytes


class Downloads:
    """The translated files that wait to be fetched, each under a random token. Threads may share it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._files: dict[str, _KeptFile] = {}  # The oldest is first.

    def _drop_old_files(self) -> None:
        """Drop the files whose time is up, and the oldest others while there are too many. The lock must be held."""
        total_bytes = sum(len(file.data) for file in self._files.values())
        for token, file in list(self._files.items()):
            has_expired = file.made_at < time.monotonic() - _KEPT_SECONDS
            if has_expired or total_bytes > _KEPT_BYTES or len(self._files) > _KEPT_FILES:
                total_bytes -= len(file.data)
                del self._files[token]

    def add(self, name: str, data: bytes) -> str:
        """Keep a file, and return its token."""
        token = secrets.token_urlsafe(_TOKEN_BYTES)
        with self._lock:
            self._files[token] = _KeptFile(time.monotonic(), name, data)
            self._drop_old_files()
        return token

    def response(self, token: str) -> Response:
        """Return the file with this token as an attachment, or raise a 404."""
        with self._lock:
            self._drop_old_files()
            file = self._files.get(token)
        if file is None:
            minutes = _KEPT_SECONDS // 60
            raise HTTPException(404, f"There is no such file. One is kept for {minutes} minutes: send it again.")
        # Clients that know `filename*` take the exact name from it, and the others take `filename`.
        plain_name = quote(file.name, safe=" ")
        encoded_name = quote(file.name, safe="")
        disposition = f"attachment; filename=\"{plain_name}\"; filename*=UTF-8''{encoded_name}"
        headers = {"Content-Disposition": disposition, "Cache-Control": "no-store"}
        return Response(file.data, headers=headers, media_type="application/octet-stream")


def translate_file(
    model: ServedModel, document: Document, encoding: str, downloads: Downloads, base_url: str, client: Client
) -> UploadResponse:
    """Translate a document, and put the result among the `downloads` of the server at `base_url`.

    `client` runs the searches in turn with those of other requests.
    """
    filler = Filler(lambda messages: client.translate(model.translator, messages))
    text, report = document.translated(filler)
    token = downloads.add(document.source.name, document.encoded(text, encoding))
    url = f"{base_url}download_file/{token}"
    return UploadResponse(translatedFileUrl=url, summary=report.summary(), unmet=report.unmet, encoding=encoding)
