"""What `giati fill` did, by language."""

import dataclasses
from typing import Any

from ..documents.counts import Remark

_TITLES = ("language", "drafted", "left", "expected chrF")


@dataclasses.dataclass
class LanguageOutcome:
    """What became of one language.

    Attributes:
        drafted: How many entries were drafted.
        left: How many are left without a translation.
        expected_chrf: The quality of its model on reviewed strings that the model had not learnt.
        via: The related language that helped, if any.
        skipped: Why nothing was drafted, if it has too little to learn from.
    """

    drafted: int = 0
    left: int = 0
    expected_chrf: float | None = None
    via: str | None = None
    skipped: str | None = None

    @property
    def note(self) -> str:
        """What the table says after its figures."""
        if self.skipped:
            return f"skipped: {self.skipped}"
        return f"with the help of {self.via}" if self.via else ""


@dataclasses.dataclass
class FillReport:
    """What became of a project. As a string it is a table of its languages.

    Attributes:
        languages: The outcome of each language, by its tag.
        drafts: What was written, the least sure first.
        missing: The entries that are left without a translation.
        errors: The error of each file that is broken.
        unread: For each file that looks like a catalogue and was not used, by its path, the reason.
    """

    languages: dict[str, LanguageOutcome] = dataclasses.field(default_factory=dict)
    drafts: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    missing: list[Remark] = dataclasses.field(default_factory=list)
    errors: list[str] = dataclasses.field(default_factory=list)
    unread: dict[str, str] = dataclasses.field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        """Return what `giati fill --json` prints."""
        return dataclasses.asdict(self) | {"missing": [remark._asdict() for remark in self.missing]}

    def __str__(self) -> str:
        rows = [_TITLES]
        notes = [""]
        for language, outcome in self.languages.items():
            expected = f"{outcome.expected_chrf:.0f}" if outcome.expected_chrf else ""
            rows.append((language, str(outcome.drafted), str(outcome.left), expected))
            notes.append(outcome.note)
        language_width, *figure_widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = []
        for (language, *figures), note in zip(rows, notes, strict=True):
            cells = [language.ljust(language_width), *map(str.rjust, figures, figure_widths), note]
            lines.append("  ".join(cells).rstrip())
        return "\n".join(lines)
