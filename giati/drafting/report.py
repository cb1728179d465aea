"""What `giati fill` did, by language."""

import dataclasses
from collections import Counter
from collections.abc import Sequence
from typing import Any

from ..documents.counts import Remark
from ..projects.drafts import REJECTED_BEFORE, Draft
from ..projects.gaps import Gap, remarks_about, remarks_on, source_text
from ..projects.history import LanguageHistory
from ..system.wording import counted

# The table names at most this many of a language's unknown words.
_NAMED_WORDS = 5
# The line under the table names at most this many of the packages that were borrowed from.
_NAMED_PACKAGES = 5


@dataclasses.dataclass
class LanguageOutcome:
    """What became of one language.

    Attributes:
        drafted: How many entries were written.
        left: How many are left without a translation. Those that were held back are among them.
        expected_chrf: The chrF to expect of all its drafts, written or not, by reviewed strings that are like them.
        via: The related language that helped, if any.
        skipped: Why nothing was drafted, if it has too little to learn from.
        doubtful: How many drafts were held back as doubtful.
        with_unknown_words: How many were held back since their sources have unknown words.
        unknown_words: Those words, each with the number of drafts that it held back, the commonest first.
        rejected: How many drafts were left out, since a person had rejected or deleted the same text.
        removed: How many earlier drafts were taken out, since their source had changed or was gone.
        stale: How many translations that giati may not replace were made for an earlier source.
        unreviewed: How many translations awaited review before this run wrote any.
        engines: The engines that gave a second opinion, each with its chrF on reviewed strings.
        engine_failures: For each engine that was left out, a message that names it and says why.
    """

    drafted: int = 0
    left: int = 0
    expected_chrf: float | None = None
    via: str | None = None
    skipped: str | None = None
    doubtful: int = 0
    with_unknown_words: int = 0
    unknown_words: dict[str, int] = dataclasses.field(default_factory=dict)
    rejected: int = 0
    removed: int = 0
    stale: int = 0
    unreviewed: int = 0
    engines: dict[str, float] = dataclasses.field(default_factory=dict)
    engine_failures: list[str] = dataclasses.field(default_factory=list)

    @property
    def note(self) -> str:
        """What the table says after its figures."""
        if self.skipped:
            return f"skipped: {self.skipped}"
        notes = []
        if self.via:
            notes.append(f"with the help of {self.via}")
        notes += [f"with the engine {name!r} (chrF {score:.0f})" for name, score in self.engines.items()]
        notes += self.engine_failures
        if self.rejected:
            notes.append(f"{self.rejected} rejected before")
        if self.removed:
            notes.append(f"{counted(self.removed, 'outdated draft')} removed")
        if self.stale:
            notes.append(f"{self.stale} stale")
        return "; ".join(notes)


@dataclasses.dataclass
class FillReport:
    """What became of a project. As a string it is a table of its languages, and what would help.

    Attributes:
        languages: The outcome of each language, by its tag.
        drafts: What was written, the least sure first.
        missing: The entries that are left without a translation.
        errors: The error of each file that is broken.
        unread: For each file that looks like a catalogue and was not used, by its path, the reason.
        held_back: The drafts that were not sure enough to be written, the least sure first.
        stale: The translations whose source has changed since they were made. They are not learnt from.
        unreviewed: The translations that await review, if a check was asked for those.
        borrowed: For each package, archive or corpus that was borrowed from, its number of pairs by language.
        installed: Whether the translations on this machine were asked for.
    """

    languages: dict[str, LanguageOutcome] = dataclasses.field(default_factory=dict)
    drafts: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    missing: list[Remark] = dataclasses.field(default_factory=list)
    errors: list[str] = dataclasses.field(default_factory=list)
    unread: dict[str, str] = dataclasses.field(default_factory=dict)
    held_back: list[dict[str, Any]] = dataclasses.field(default_factory=list)
    stale: list[Remark] = dataclasses.field(default_factory=list)
    unreviewed: list[Remark] = dataclasses.field(default_factory=list)
    borrowed: dict[str, dict[str, int]] = dataclasses.field(default_factory=dict)
    installed: bool = False

    def add_language(self, history: LanguageHistory, gaps: Sequence[Gap]) -> LanguageOutcome:
        """Note what a language has before any drafting, and return its outcome."""
        stale = [tracked.message for tracked in history.messages if tracked.is_stale]
        self.stale += remarks_about(stale, "stale")
        unreviewed = sum(tracked.awaits_review for tracked in history.messages)
        self.languages[history.language] = LanguageOutcome(left=len(gaps), stale=len(stale), unreviewed=unreviewed)
        return self.languages[history.language]

    def add_drafts(self, drafts: Sequence[Draft]) -> None:
        """Note what became of some drafts."""
        unwritten = [draft for draft in drafts if not (draft.is_to_be_written or draft.gap.is_redraft)]
        for draft, remark in zip(unwritten, remarks_on([draft.gap for draft in unwritten]), strict=True):
            self.missing.append(
                remark._replace(reason=draft.reason or "held back", detail=draft.detail or remark.detail)
            )
            if not draft.reason:
                self._add_held_back(draft)
            elif draft.reason == REJECTED_BEFORE:
                self.languages[draft.language].rejected += 1
        for draft in drafts:
            if draft.is_to_be_written and not _is_as_it_was(draft):
                outcome = self.languages[draft.language]
                outcome.drafted += 1
                if not draft.gap.is_redraft:
                    outcome.left -= 1
                self.drafts.append(_describe(draft))

    def _add_held_back(self, draft: Draft) -> None:
        self.held_back.append(_describe(draft) | {"doubt": draft.doubt, "unknown_words": list(draft.unknown_words)})
        outcome = self.languages[draft.language]
        if draft.unknown_words:
            outcome.with_unknown_words += 1
        else:
            outcome.doubtful += 1
        for word in dict.fromkeys(word.lower() for word in draft.unknown_words):
            outcome.unknown_words[word] = outcome.unknown_words.get(word, 0) + 1

    def sort(self) -> None:
        """Put the least sure drafts first, and the commonest unknown words."""
        for drafts in (self.drafts, self.held_back):
            drafts.sort(key=lambda draft: draft["confidence"])
        for outcome in self.languages.values():
            outcome.unknown_words = dict(Counter(outcome.unknown_words).most_common())

    def to_json(self) -> dict[str, Any]:
        """Return what `giati fill --json` prints."""
        remarks = {"missing": self.missing, "stale": self.stale, "unreviewed": self.unreviewed}
        return dataclasses.asdict(self) | {name: [remark._asdict() for remark in remarks[name]] for name in remarks}

    def __str__(self) -> str:
        return "\n".join([*self._table(), *self._credits(), *self._advice()])

    def _table(self) -> list[str]:
        """Return the lines of the table, whose titles take two."""
        rows: list[tuple[str, ...]] = [
            ("", "", "held back as", "held back for", "", ""),
            ("language", "written", "doubtful", "unknown words", "left", "expected chrF"),
        ]
        notes = ["", ""]
        for language, outcome in self.languages.items():
            counts = (outcome.drafted, outcome.doubtful, outcome.with_unknown_words, outcome.left)
            expected = f"{outcome.expected_chrf:.0f}" if outcome.expected_chrf is not None else ""
            rows.append((language, *map(str, counts), expected))
            notes.append(outcome.note)
        language_width, *figure_widths = (max(map(len, column)) for column in zip(*rows, strict=True))
        lines = []
        for (language, *figures), note in zip(rows, notes, strict=True):
            cells = [language.ljust(language_width), *map(str.rjust, figures, figure_widths), note]
            lines.append("  ".join(cells).rstrip())
        return lines

    def _credits(self) -> list[str]:
        """Return the lines that name what was borrowed from, the largest first."""
        totals = Counter({title: sum(counts.values()) for title, counts in self.borrowed.items()})
        if not totals:
            return []
        listing = ", ".join(f"{title} ({count:,})" for title, count in totals.most_common(_NAMED_PACKAGES))
        if len(totals) > _NAMED_PACKAGES:
            listing += f", and {len(totals) - _NAMED_PACKAGES} more that --json lists"
        return ["", f"Pairs were borrowed from {listing}. Those texts have their own licences."]

    def _advice(self) -> list[str]:
        """Return the lines that say what a maintainer can do next."""
        lines = []
        for language, outcome in self.languages.items():
            if outcome.unknown_words:
                commonest = list(outcome.unknown_words.items())[:_NAMED_WORDS]
                listing = ", ".join(f"{word} ({count})" for word, count in commonest)
                lines.append(f"The commonest unknown words in {language}: {listing}.")
        if lines:
            lines.append(
                "To teach a word, translate a string that has it, or give --glossary, or give other projects' "
                "catalogues with --bitext."
            )
            if not self.installed:
                lines.append("--installed borrows from the translations that are already on this machine.")
        if self.stale:
            lines.append(
                "A translation is stale if its source text has changed since. "
                "giati does not learn from it until it is reviewed."
            )
        if self.drafts or self.held_back or self.stale:
            lines.append("To approve, edit or reject the drafts one by one, run giati review on the same folder.")
        return ["", *lines] if lines else []


def _is_as_it_was(draft: Draft) -> bool:
    """Tell whether a draft was only made again, and came out the same."""
    entry = draft.gap.message.entry
    if entry is None or not draft.gap.is_redraft:
        return False
    return all(entry.target.get(form) == new.text for form, new in draft.read_back.items())


def _describe(draft: Draft) -> dict[str, Any]:
    """Return what the report lists of a draft. One of several forms has its first text, and its lowest confidence."""
    (original, origin), catalogue, _, _, _ = draft.gap.message
    plain = catalogue.platform.dialect.plain
    texts = {form: plain(new.text) for form, new in draft.read_back.items()}
    with_words = [form for form, message in draft.gap.forms.items() if message.has_words and form in texts]
    first = next(iter([*with_words, *texts]), None)
    return {
        "language": draft.language,
        "file": catalogue.file.name,
        "line": draft.line,
        "key": origin.label(original),
        "source": plain(source_text(draft.gap) if first is None else draft.gap.message.source_of(first)),
        "text": "" if first is None else texts[first],
        "forms": texts,
        "confidence": round(draft.confidence, 3),
        "unmet": list(draft.unmet),
    }
