"""Translating an uploaded file, and keeping the result for a short time under a name that cannot be guessed."""

import io
import re
import secrets
import threading
import time
import zipfile
from urllib.parse import quote

from fastapi import HTTPException, Response
from pydantic import BaseModel, Field

from ...documents.adapters.formats import FORMATS, Document, format_named
from ...documents.filling import Filler
from ...documents.projects.files import read_document
from ...documents.units import Source, Unit
from ...system.encodings import Packed, bare_name
from .bodies import MAX_FILE_BYTES, Upload
from .models import Served
from .work import Client

SUFFIXES = sorted(
    {".ts", *("." + suffix.rpartition(".")[2] for entry in FORMATS.values() for suffix in entry.suffixes)}
)
KEPT_SECONDS, KEPT_BYTES, KEPT_FILES = 600, 64 << 20, 1000
_SAMPLE_UNITS = 50


class FileAnswer(BaseModel):
    translatedFileUrl: str
    summary: str = Field(description="The closing count of `giati translate`.")
    unmet: list[str]


def opened(upload: Upload, language: str | None) -> tuple[Document, str]:
    """It is read from memory. Its name says only what format it has, and what to call the result."""
    name = bare_name(re.sub(r"[\0-\x1f\x7f]", "", re.split(r"[/\\]", upload.name)[-1]))[-200:].lstrip(".") or "file"
    archive = zipfile.ZipFile(io.BytesIO(), "w")
    archive.writestr("upload", upload.data)
    path = Packed(archive, "upload", name)
    return read_document(path, format_named(name), None, Source("", "", language), MAX_FILE_BYTES)


def sample_of(document: Document) -> str:
    units = [unit for unit in document.units if isinstance(unit, Unit)][:_SAMPLE_UNITS]
    return " ".join(message.text for unit in units for message in unit.messages)


class Downloads:
    """When there is no room, the oldest go first."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._kept = dict[str, tuple[float, str, bytes]]()

    def _tidy(self) -> None:
        size = sum(len(data) for _, _, data in self._kept.values())
        for token, (made, _, data) in list(self._kept.items()):
            if made < time.monotonic() - KEPT_SECONDS or size > KEPT_BYTES or len(self._kept) > KEPT_FILES:
                size -= len(data)
                del self._kept[token]

    def translated(self, model: Served, document: Document, codec: str, address: str, client: Client) -> FileAnswer:
        text, report = document.translated(Filler(lambda messages: client.results(model.translator, messages)))
        with self._lock:
            self._kept[token := secrets.token_urlsafe(24)] = (
                time.monotonic(),
                document.source.name,
                document.encoded(text, codec),
            )
            self._tidy()
        return FileAnswer(
            translatedFileUrl=f"{address}download_file/{token}", summary=report.summary(), unmet=report.unmet
        )

    def response(self, token: str) -> Response:
        with self._lock:
            self._tidy()
            if token not in self._kept:
                raise HTTPException(
                    404, f"There is no such file. One is kept for {KEPT_SECONDS // 60} minutes: send it again."
                )
            _, name, data = self._kept[token]
        disposition = f"""attachment; filename="{quote(name, " ")}"; filename*=UTF-8''{quote(name, "")}"""
        return Response(
            data,
            headers={"Content-Disposition": disposition, "Cache-Control": "no-store"},
            media_type="application/octet-stream",
        )
