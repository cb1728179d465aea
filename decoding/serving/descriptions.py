"""What the server tells its own page, and LibreTranslate's front ends, of itself."""

import os
from collections import Counter
from typing import Any

from pydantic import BaseModel, Field

from ...text.languages import language_name
from . import bodies, files
from .access import Access
from .languages import UNKNOWN
from .models import Models, Served


class Entry(BaseModel):
    name: str
    source: str
    target: str
    reverse: int | None = Field(description="The number of a model that translates the other way.")


class Offered(BaseModel):
    models: list[Entry]
    learns: bool
    needs_key: bool
    max_file_bytes: int = bodies.MAX_FILE_BYTES


def _entry(model: Served, file: str | None, models: list[Served]) -> Entry:
    source, target = model.source or UNKNOWN, model.target or UNKNOWN
    name = f"{language_name(source)} → {language_name(target)}" if model.source or model.target else ""
    fits = [
        other.fit(target, source) if other is not model and other.source and other.target else 0 for other in models
    ]
    reverse = fits.index(max(fits)) if any(fits) else None
    return Entry(
        name=f"{name} ({file})" if name and file else name or str(file), source=source, target=target, reverse=reverse
    )


def offered(models: Models, access: Access) -> Offered:
    """A model's file is named where its languages do not tell it apart."""
    current = list(models.current)
    entries = []
    counts = Counter(model[1:3] for model in current)
    for model, path in zip(current, models.paths, strict=True):
        is_clear = counts[model[1:3]] == 1 and any(model[1:3])
        entries.append(_entry(model, None if is_clear else os.path.basename(path), current))
    return Offered(models=entries, learns=bool(models.journal), needs_key=access.key is not None)


def frontend_settings(models: Models, access: Access) -> dict[str, Any]:
    codes = {"source": models.current[0].source or UNKNOWN, "target": models.current[0].target or UNKNOWN}
    return {
        "charLimit": bodies.LONGEST_LINE,
        "frontendTimeout": 500,
        "apiKeys": access.key is not None,
        "keyRequired": False,
        "suggestions": bool(models.journal),
        "filesTranslation": True,
        "supportedFilesFormat": files.SUFFIXES,
        "language": {side: {"code": code, "name": language_name(code)} for side, code in codes.items()},
    }
