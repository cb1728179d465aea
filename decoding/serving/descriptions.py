"""What the server says of itself: to its own page at `/models`, and to LibreTranslate's front ends.

A model's *number* is its index among the served ones. Its *id* names it by its languages, and so outlasts a restart
with the models in another order. The server *learns* if it has a journal, which is the file that saves the
translations that users confirm.
"""

import os
from collections import Counter
from typing import Any

from pydantic import BaseModel, Field

from ...locales.tags import language_name
from . import files, limits
from .access import Access
from .journal import has_two_languages
from .languages import UNKNOWN
from .models import ServedModel, ServedModels

# How long a front end waits after the last key press before it asks for a translation, in milliseconds.
_FRONTEND_DELAY = 500


class ModelDescription(BaseModel):
    """One model: a name to show, and the codes of its languages."""

    id: str = Field(description="What `?model=` takes, such as es:en. It does not depend on the models' order.")
    name: str
    source: str
    target: str
    reverse: int | None = Field(description="The number of a model that translates the other way.")


class ServerDescription(BaseModel):
    """The models, whether the server learns from corrections, and whether it wants a key for those."""

    models: list[ModelDescription]
    learns: bool
    needs_key: bool
    max_file_bytes: int = limits.MAX_FILE_BYTES


def _display_name(model: ServedModel, path: str, shares_languages: bool) -> str:
    """Return a name such as "Spanish → English". The model's file is named where its languages do not tell it apart."""
    file_name = os.path.basename(path)
    if not model.source and not model.target:
        return file_name
    name = f"{language_name(model.source or UNKNOWN)} → {language_name(model.target or UNKNOWN)}"
    return f"{name} ({file_name})" if shares_languages else name


def model_ids(models: ServedModels) -> list[str]:
    """Return an id for each model, such as "es:en".

    Where the languages do not tell a model apart, its file's name follows. If that does not either, so does its number.
    """
    served = list(models.current)
    models_by_languages = Counter(model.languages for model in served)
    ids = []
    for model, path in zip(served, models.paths, strict=True):
        parts = [model.source or UNKNOWN, model.target or UNKNOWN]
        if models_by_languages[model.languages] > 1 or not has_two_languages(model.languages):
            parts.append(os.path.basename(path))
        ids.append(":".join(parts))
    return [name if ids.count(name) == 1 else f"{name}:{number}" for number, name in enumerate(ids)]


def _find_reverse(model: ServedModel, served: list[ServedModel]) -> int | None:
    """Return the number of the model that best translates the other way, among those that record both languages."""
    best_number = None
    best_fit = 0
    for number, other in enumerate(served):
        if other is model or not other.source or not other.target:
            continue
        fit = other.fit(model.target or UNKNOWN, model.source or UNKNOWN)
        if fit > best_fit:
            best_number = number
            best_fit = fit
    return best_number


def describe_server(models: ServedModels, access: Access) -> ServerDescription:
    """Return what the server's own page needs to know."""
    served = list(models.current)
    models_by_languages = Counter(model.languages for model in served)
    descriptions = [
        ModelDescription(
            id=model_id,
            name=_display_name(model, path, shares_languages=models_by_languages[model.languages] > 1),
            source=model.source or UNKNOWN,
            target=model.target or UNKNOWN,
            reverse=_find_reverse(model, served),
        )
        for model, path, model_id in zip(served, models.paths, model_ids(models), strict=True)
    ]
    return ServerDescription(models=descriptions, learns=bool(models.journal), needs_key=access.key is not None)


def frontend_settings(models: ServedModels, access: Access) -> dict[str, Any]:
    """Return the settings that a front end of LibreTranslate asks for. It starts with the first model's languages."""
    first_model = models.current[0]
    codes = {"source": first_model.source or UNKNOWN, "target": first_model.target or UNKNOWN}
    return {
        "charLimit": limits.MAX_LINE_LENGTH,
        "frontendTimeout": _FRONTEND_DELAY,
        "apiKeys": access.key is not None,
        # A key is needed only to send a suggestion, and never to translate.
        "keyRequired": False,
        "suggestions": bool(models.journal),
        "filesTranslation": True,
        "supportedFilesFormat": files.SUFFIXES,
        "language": {side: {"code": code, "name": language_name(code)} for side, code in codes.items()},
    }
