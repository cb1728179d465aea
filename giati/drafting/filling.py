"""Going through a project's languages: what each lacks, what it can learn from, and its drafts."""

import contextlib
import gc
import logging
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from ..errors import GiatiError, InputError, check_number
from ..projects.drafts import Draft, write_drafts
from ..projects.gaps import remarks_on, source_text
from ..projects.languages import ProjectLanguages
from ..system.inputs import Path, check_path
from ..system.parallel import thread_count
from .options import FillOptions, as_list
from .report import FillReport, LanguageOutcome
from .translating import GapTranslator

_log = logging.getLogger("giati")

# A warning names at most this many unread files for each reason. The report has them all.
_NAMED_FILES = 50


@contextlib.contextmanager
def _quiet_training() -> Iterator[None]:
    """Hide what each training has to say, which is of no use here, unless it is that kernels are being compiled."""

    def is_about_compiling(record: logging.LogRecord) -> bool:
        return record.module == "kernel_cache"

    _log.addFilter(is_about_compiling)
    try:
        yield
    finally:
        _log.removeFilter(is_about_compiling)


def _warn_of_unread_files(unread: dict[str, str]) -> None:
    paths_by_reason = defaultdict(list)
    for path, reason in unread.items():
        paths_by_reason[reason].append(path)
    for reason, paths in paths_by_reason.items():
        noun = "file" if len(paths) == 1 else "files"
        listing = ", ".join(paths[:_NAMED_FILES])
        if len(paths) > _NAMED_FILES:
            listing += ", and more that --json lists"
        _log.warning("warning: left %d %s %s: %s", len(paths), noun, reason, listing)


class ProjectFiller:
    """One run of `giati fill`."""

    def __init__(self, folder: Path, options: FillOptions) -> None:
        check_path(folder)
        check_number("--min-confidence", options.min_confidence or 0, 0, 1, whole=False)
        thread_count(options.threads)
        if not os.path.isdir(folder):
            raise InputError(f"{os.fspath(folder)} is not a folder. Name the one that holds the project's catalogues.")
        self._options = options
        self._project = ProjectLanguages(os.fspath(folder), options.source_lang, options.encoding, fuzzy=options.fuzzy)
        self._report = FillReport(errors=self._project.errors, unread=self._project.unread)
        _warn_of_unread_files(self._project.unread)
        if not self._project.languages and not self._project.errors:
            raise InputError(
                f"{os.fspath(folder)} has no catalogue to fill. giati looks for such as de.po, de.xlf, app_de.ts, "
                "de.json beside en.json, values-de/, de.lproj/, messages_de.properties and Localizable.xcstrings."
            )
        named = [tag for name in as_list(options.language) for tag in self._find_language(name, "--language")]
        self._languages = sorted(set(named or self._project.languages))
        via = options.via
        if via is not None and via != "none":
            via = self._find_language(via, "--via")[0]
        self._translator = GapTranslator(self._project, options, via)

    def _find_language(self, name: str, flag: str) -> list[str]:
        matches = self._project.matching(name)
        if not matches:
            listing = ", ".join(self._project.languages)
            raise InputError(f"{flag} {name}: the project has no such language. It has: {listing}.")
        return matches

    def fill(self) -> FillReport:
        """Find what each language lacks and, unless that is only to be checked, draft it."""
        lacking = []
        for language in self._languages:
            gaps = self._project.gaps(language)
            self._report.languages[language] = LanguageOutcome(left=len(gaps))
            if self._options.check or all(gap.obstacle for gap in gaps):
                self._report.missing += remarks_on(gaps)
            else:
                lacking.append(language)
        hidden_drafts = sum(self._project.hidden_drafts.values())
        if self._options.check and hidden_drafts:
            _log.info("%d translations await review, and users do not see them until then", hidden_drafts)
        if lacking:
            self._draft_languages(lacking)
        return self._report

    def _draft_languages(self, languages: Sequence[str]) -> None:
        from tqdm import tqdm

        if self._options.glossary is not None and len(languages) > 1:
            raise InputError("A glossary holds one language's terms. Name that language with --language.")
        # A file that holds all the languages is written once, at the end, so that the time stays linear in them.
        for_shared_files = []
        bar = tqdm(languages, unit=" languages", leave=False, disable=None if self._options.progress else True)
        with bar, _quiet_training():
            for language in bar:
                bar.set_description(f"drafting {language}")
                drafts = self._draft(language, is_alone=len(languages) == 1)
                gc.collect()  # This frees the language's models before the next one's are made.
                self._write([draft for draft in drafts if not draft.catalogue.has_many_languages])
                for_shared_files += [draft for draft in drafts if draft.catalogue.has_many_languages]
        self._write(for_shared_files)
        self._report.drafts.sort(key=lambda draft: draft["confidence"])

    def _draft(self, language: str, *, is_alone: bool) -> list[Draft]:
        """Train on one language's strings and draft its gaps. `is_alone` says that no other language is drafted."""
        from .training import TooLittleToLearn

        # The gaps are found again, since a wider language may just have got what a region's file lacked.
        gaps = self._project.gaps(language)
        outcome = LanguageOutcome(left=len(gaps))
        self._report.languages[language] = outcome
        draftable = [gap for gap in gaps if not gap.obstacle]
        self._report.missing += remarks_on([gap for gap in gaps if gap.obstacle])
        if not draftable:
            return []
        try:
            drafter = self._translator.train(language, draftable, is_alone=is_alone)
        except TooLittleToLearn as reason:
            self._report.missing += remarks_on(draftable)
            outcome.skipped = str(reason)
            return []
        outcome.expected_chrf = round(drafter.expected_chrf, 1)
        outcome.via = drafter.helper.language if drafter.helper else None
        return self._translator.translate(language, draftable, drafter)

    def _write(self, drafts: Sequence[Draft]) -> None:
        """Write drafts file by file, and report them. An error does not stop the other files."""
        drafts_by_path = defaultdict(list)
        for draft in drafts:
            drafts_by_path[draft.catalogue.file.name].append(draft)
        for path, file_drafts in drafts_by_path.items():
            try:
                outcomes = write_drafts(file_drafts, self._project.files)
            except GiatiError as error:
                self._project.note_error(error)
                self._report.missing += remarks_on([draft.gap for draft in file_drafts])
            else:
                self._project.note_change(path)
                self._report_drafts(outcomes)

    def _report_drafts(self, drafts: Sequence[Draft]) -> None:
        refused = [draft for draft in drafts if draft.reason]
        for draft, remark in zip(refused, remarks_on([draft.gap for draft in refused]), strict=True):
            self._report.missing.append(remark._replace(reason=draft.reason, detail=draft.detail or remark.detail))
        for draft in drafts:
            if not draft.reason:
                outcome = self._report.languages[draft.language]
                outcome.drafted += 1
                outcome.left -= 1
                self._report.drafts.append(_describe_draft(draft))


def _describe_draft(draft: Draft) -> dict[str, Any]:
    """Return what the report lists of a draft. One of several forms has its first text, and its lowest confidence."""
    with_words = [text for form, text in draft.forms.items() if draft.gap.forms[form].has_words]
    return {
        "language": draft.language,
        "file": draft.catalogue.file.name,
        "line": draft.line,
        "source": source_text(draft.gap),
        "text": [*with_words, *draft.forms.values()][0],
        "confidence": round(draft.confidence, 3),
        "unmet": list(draft.unmet),
    }


def fill(
    project: Path,
    *,
    check: bool = False,
    fuzzy: bool = False,
    language: str | Sequence[str] | None = None,
    source_lang: str = "en",
    via: str | None = None,
    bitext: Path | Sequence[Path] | None = None,
    glossary: Any = None,
    min_confidence: float | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> FillReport:
    """Draft, in place, what each language of a project lacks, with a model of that language's reviewed strings.

    Args:
        project: A folder with catalogues at any depth.
        check: Write nothing, and only report what is missing.
        fuzzy: Also draft again the entries that are marked for review.
        language: The language to fill, or several. By default all are filled.
        source_lang: The source language, where the files do not state it.
        via: A related language to translate from too, or "none". By default it is the one that helps, if any.
        bitext: Other projects' folders, or any corpora, to learn from too.
        glossary: Required translations of terms, as a mapping or a file. It needs one `language`.
        min_confidence: Leave an entry if the model is less sure than this, from 0 to 1.
        encoding: The encoding of files that are not Unicode, such as "cp1252".
        threads: How many threads to use; by default, one for each core.
        progress: Show a progress bar on standard error.

    Returns:
        A report with the counts of its `languages`, the `drafts`, the entries still `missing`, and the `unread` files.

    Raises:
        InputError: An argument cannot be used, or a file is broken. That error is raised after the others are filled.
    """
    options = FillOptions(
        check=check,
        fuzzy=fuzzy,
        language=language,
        source_lang=source_lang,
        via=via,
        bitext=bitext,
        glossary=glossary,
        min_confidence=min_confidence,
        encoding=encoding,
        threads=threads,
        progress=progress,
    )
    report = ProjectFiller(project, options).fill()
    if report.errors:
        raise InputError("\n".join([*report.errors, "The other files were dealt with:", str(report)]))
    return report
