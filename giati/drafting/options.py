"""The options of one run of `giati fill`."""

import dataclasses
import os
from collections.abc import Sequence
from typing import Any

from ..system.inputs import Path


@dataclasses.dataclass(frozen=True, kw_only=True)
class FillOptions:
    """The options of `giati.fill`, which explains them."""

    check: bool
    reviewed: bool
    fuzzy: bool
    language: str | Sequence[str] | None
    source_lang: str
    via: str | None
    bitext: Path | Sequence[Path] | None
    installed: bool
    engine: Any
    glossary: Any
    min_confidence: float | str | None
    encoding: str | None
    threads: int | None
    progress: bool


def as_list(option: Any) -> list[Any]:
    """Return the value of an option that takes none, one or several things as a list."""
    if option is None:
        return []
    return [option] if isinstance(option, str | os.PathLike) else list(option)
