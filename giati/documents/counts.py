"""What became of the units and the files of a document or a folder."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple


class UnitCounts(NamedTuple):
    """How many units of a document were `filled`, `kept` with the translation they had, and `skipped`."""

    filled: int = 0
    kept: int = 0
    skipped: int = 0


class Report(UnitCounts):
    """The counts. `unmet` has the place of each unit that fell short, and how it did.

    `left` has, by path, the reason why each file of a folder was left as it is.
    """

    unmet: Sequence[str] = ()
    left: Mapping[str, str] = {}

    @classmethod
    def total(cls, reports: Sequence["Report"], left: Mapping[str, str]) -> "Report":
        whole = cls(*map(sum, zip(*reports, strict=True)))
        whole.unmet, whole.left = [entry for report in reports for entry in report.unmet], left
        return whole

    def summary(self) -> str:
        """The closing count of `giati translate`."""
        parts, files = [f"filled {self.filled}, kept {self.kept}, skipped {self.skipped}"], defaultdict(list)
        parts += [f"{len(self.unmet)} fell short, first {first}" for first in self.unmet[:1]]
        for path, reason in self.left.items():
            files[reason].append(path)
        for reason, paths in files.items():
            parts.append(f"left {len(paths)} file{'s' * (len(paths) > 1)} {reason}, first {paths[0]}")
        return "; ".join(parts)

    def __repr__(self) -> str:
        return repr(UnitCounts(*self))
