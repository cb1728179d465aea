"""What became of the units and the files of a document or a folder."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..system.wording import counted


class UnitCounts(NamedTuple):
    """How many units of a document were `filled`, `kept` with the translation they had, and `skipped`."""

    filled: int = 0
    kept: int = 0
    skipped: int = 0


class Remark(NamedTuple):
    """What became of the unit at a place: the `reason` in a few words, and perhaps its `detail`. Line 0 is no line."""

    file: str
    line: int
    reason: str
    detail: str = ""

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.line else self.file
        return ": ".join(filter(None, (place, self.reason, self.detail)))


class Report(UnitCounts):
    """The counts, with their details. It is a tuple of only the counts, since that is what users are promised.

    Attributes:
        skips: Each unit that was skipped.
        shortfalls: Each unit that was filled, although its translation fell short of a check or a constraint.
        left: For each file of a folder that was left as it is, by its path, the reason.
    """

    skips: Sequence[Remark] = ()
    shortfalls: Sequence[Remark] = ()
    left: Mapping[str, str] = {}

    @classmethod
    def total(cls, reports: Sequence["Report"], left: Mapping[str, str]) -> "Report":
        """Add up the reports on a folder's files."""
        whole = cls(*map(sum, zip(*reports, strict=True)))
        whole.skips = [remark for report in reports for remark in report.skips]
        whole.shortfalls = [remark for report in reports for remark in report.shortfalls]
        whole.left = left
        return whole

    @property
    def unmet(self) -> list[str]:
        """The place of each unit that fell short, or was skipped since it did, and how."""
        skipped = [remark for remark in self.skips if remark.detail]
        return [str(remark) for remark in (*self.shortfalls, *skipped)]

    def to_json(self) -> dict[str, Any]:
        """Return what `giati translate --json` prints."""
        return self._asdict() | {
            "skipped_units": [remark._asdict() for remark in self.skips],
            "unmet": [remark._asdict() for remark in self.shortfalls],
            "left": dict(self.left),
        }

    def summary(self) -> str:
        """Return the closing count of `giati translate`."""
        counts = f"filled {self.filled}, kept {self.kept}, skipped {self.skipped}"
        reasons = Counter(remark.reason for remark in self.skips).most_common()
        if reasons:
            counts += " (" + ", ".join(f"{count} {reason}" for reason, count in reasons) + ")"
        parts = [counts]
        if self.shortfalls:
            parts.append(f"{len(self.shortfalls)} fell short, first {self.shortfalls[0]}")
        paths_by_reason = defaultdict(list)
        for path, reason in self.left.items():
            paths_by_reason[reason].append(path)
        for reason, paths in paths_by_reason.items():
            parts.append(f"left {counted(len(paths), 'file')} {reason}, first {paths[0]}")
        return "; ".join(parts)

    def __repr__(self) -> str:
        return repr(UnitCounts(*self))
