"""What became of the units and the files of a document or a folder."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple


class UnitCounts(NamedTuple):
    """How many units of a document were `filled`, `kept` with the translation they had, and `skipped`."""

    filled: int = 0
    kept: int = 0
    skipped: int = 0


class Remark(NamedTuple):
    """What became of the unit at a place: the `reason` in a few words, and perhaps its `detail`."""

    file: str
    line: int
    reason: str
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.file}{f':{self.line}' * bool(self.line)}: " + ": ".join(filter(None, (self.reason, self.detail)))


class Draft(NamedTuple):
    """The unit at offset `start`, which has a new `line` in the translated file, and its `translations`."""

    file: str
    line: int
    start: int
    source: str
    translations: Sequence[Any]


class Report(UnitCounts):
    """The counts. `skips` has each unit that was skipped, and `shortfalls` each that was filled and fell short.

    `left` has, by path, the reason why each file of a folder was left as it is.
    """

    skips: Sequence[Remark] = ()
    shortfalls: Sequence[Remark] = ()
    left: Mapping[str, str] = {}
    drafts: Sequence[Draft] = ()

    @classmethod
    def total(cls, reports: Sequence["Report"], left: Mapping[str, str]) -> "Report":
        whole = cls(*map(sum, zip(*reports, strict=True)))
        whole.skips = [remark for report in reports for remark in report.skips]
        whole.shortfalls, whole.left = [remark for report in reports for remark in report.shortfalls], left
        return whole

    @property
    def unmet(self) -> list[str]:
        """The place of each unit that fell short, or was skipped since it did, and how."""
        return [*map(str, self.shortfalls), *(str(remark) for remark in self.skips if remark.detail)]

    def to_json(self) -> dict[str, Any]:
        """What `giati translate --json` prints."""
        lists = {"skipped_units": self.skips, "unmet": self.shortfalls}
        remarks = {name: [remark._asdict() for remark in own] for name, own in lists.items()}
        return self._asdict() | remarks | {"left": dict(self.left)}

    def summary(self) -> str:
        """The closing count of `giati translate`."""
        parts, files = [f"filled {self.filled}, kept {self.kept}, skipped {self.skipped}"], defaultdict(list)
        if reasons := Counter(remark.reason for remark in self.skips).most_common():
            parts[0] += f" ({', '.join(f'{count} {reason}' for reason, count in reasons)})"
        parts += [f"{len(self.shortfalls)} fell short, first {first}" for first in self.shortfalls[:1]]
        for path, reason in self.left.items():
            files[reason].append(path)
        for reason, paths in files.items():
            parts.append(f"left {len(paths)} file{'s' * (len(paths) > 1)} {reason}, first {paths[0]}")
        return "; ".join(parts)

    def __repr__(self) -> str:
        return repr(UnitCounts(*self))
