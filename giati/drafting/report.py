"""What `giati fill` did, by language."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from ..documents.counts import Remark


@dataclasses.dataclass
class Outcome:
    """How many entries of a language were `drafted`, and how many are `left` without a translation.

    `expected_chrf` was measured on reviewed strings that its model had not learnt. `via` is the helper language, and
    `skipped` says why nothing was drafted.
    """

    drafted: int = 0
    left: int = 0
    expected_chrf: float | None = None
    via: str | None = None
    skipped: str | None = None


@dataclasses.dataclass
class FillReport:
    """`languages` has each language's counts. `drafts` come least sure first, and `missing` are the entries left."""

    languages: dict[str, Outcome] = dataclasses.field(default_factory=dict)
    drafts: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    missing: list[Remark] = dataclasses.field(default_factory=list)
    errors: list[str] = dataclasses.field(default_factory=list)

    def add_draft(self, language: str, draft: Any, confidence: float) -> None:
        place = {"language": language, "file": draft.file, "line": draft.line}
        texts = {"source": draft.source, "text": draft.translations[0].text}
        unmet = list(dict.fromkeys(why for one in draft.translations for why in one.unmet))
        self.drafts.append(place | texts | {"confidence": round(confidence, 3), "unmet": unmet})

    def to_json(self) -> dict[str, Any]:
        """What `giati fill --json` prints."""
        return dataclasses.asdict(self) | {"missing": [remark._asdict() for remark in self.missing]}

    def _rows(self) -> Iterator[list[str]]:
        yield ["language", "drafted", "left", "expected chrF", ""]
        for language, own in self.languages.items():
            note = f"skipped: {own.skipped}" if own.skipped else f"with the help of {own.via}" if own.via else ""
            yield [
                language,
                str(own.drafted),
                str(own.left),
                f"{own.expected_chrf or 0:.0f}" * bool(own.expected_chrf),
                note,
            ]

    def __str__(self) -> str:
        rows = list(self._rows())
        widths = [max(len(row[column]) for row in rows) for column in range(4)]
        cells = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:4], widths[1:]), row[4]] for row in rows)
        return "\n".join("  ".join(row).rstrip() for row in cells)
