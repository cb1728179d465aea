"""Going through a project's languages: what each lacks, what it can learn from, and its drafts."""

import contextlib
import gc
import logging
from collections.abc import Iterator, Sequence
from typing import Any

from ..catalogues.catalogue import Catalogue, Removal
from ..documents.doubts import check_min_confidence
from ..errors import GiatiError, InputError
from ..projects.drafts import Draft
from ..projects.gaps import remarks_about, remarks_on
from ..projects.languages import open_project
from ..projects.revising import remove_translations
from ..system.inputs import Path
from ..system.parallel import thread_count
from ..system.progress import progress_bar
from .options import FillOptions, as_list
from .report import FillReport
from .translating import GapTranslator
from .writing import DraftWriter

_log = logging.getLogger("giati")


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


class ProjectFiller:
    """One run of `giati fill`."""

    def __init__(self, folder: Path, options: FillOptions) -> None:
        check_min_confidence(options.min_confidence)
        thread_count(options.threads)
        if options.reviewed and not options.check:
            raise InputError("--reviewed works only with --check. Give both, or run giati review to review the drafts.")
        self._options = options
        self._project = open_project(folder, options.source_lang, options.encoding, fuzzy=options.fuzzy)
        self._report = FillReport(errors=self._project.errors, unread=self._project.unread)
        self._languages = self._project.chosen(as_list(options.language))
        via = options.via
        if via is not None and via != "none":
            via = self._project.named(via, "--via")[0]
        self._translator = GapTranslator(self._project, options, via)
        self._report.borrowed = self._translator.borrower.counts
        self._report.installed = options.installed
        self._writer = DraftWriter(self._project)

    def fill(self) -> FillReport:
        """Find what each language lacks and, unless that is only to be checked, draft it."""
        if self._options.check:
            for language in self._languages:
                self._check(language)
            unreviewed = sum(outcome.unreviewed for outcome in self._report.languages.values())
            if unreviewed and not self._options.reviewed:
                _log.info(
                    "translations that await review: %d. Add --reviewed to make the check fail on those too", unreviewed
                )
            return self._report
        with self._project.locked(), contextlib.closing(self._translator.borrower):
            lacking = [language for language in self._languages if self._follow_changes(language)]
            if lacking:
                self._draft_languages(lacking)
        return self._report

    def _check(self, language: str) -> None:
        history = self._project.history(language)
        gaps = [gap for gap in self._project.gaps(history) if not gap.is_redraft]
        self._report.add_language(history, gaps)
        self._report.missing += remarks_on(gaps)
        if self._options.reviewed:
            unreviewed = [tracked.message for tracked in history.messages if tracked.awaits_review]
            self._report.unreviewed += remarks_about(unreviewed, "unreviewed")

    def _follow_changes(self, language: str) -> bool:
        """Take out a language's outdated drafts, and update its record. Return whether it has anything to draft."""
        history = self._project.history(language)
        history.save()
        removed = sum(self._remove(catalogue, removals) for catalogue, removals in history.unwanted_drafts().items())
        if removed:
            history = self._project.history(language)
            history.save()
        gaps = self._project.gaps(history)
        self._report.add_language(history, [gap for gap in gaps if not gap.is_redraft]).removed = removed
        if any(not gap.obstacle for gap in gaps):
            return True
        self._report.missing += remarks_on([gap for gap in gaps if not gap.is_redraft])
        self._project.record.save_held_back(language, history.held_back_elsewhere())
        return False

    def _remove(self, catalogue: Catalogue, removals: Sequence[Removal]) -> int:
        """Take drafts out of a file, and return how many. An error does not stop the other files."""
        try:
            return remove_translations(catalogue, removals, self._project.files)
        except GiatiError as error:
            self._project.note_error(error)
            return 0
        finally:
            self._project.note_change(catalogue.file.name)

    def _draft_languages(self, languages: Sequence[str]) -> None:
        """Draft the gaps of each language in turn, and write them."""
        if self._options.glossary is not None and len(languages) > 1:
            raise InputError("A glossary holds one language's terms. Name that language with --language.")
        # A file that holds all the languages is written once, at the end, so that the time stays linear in them.
        for_shared_files = []
        bar = progress_bar(languages, unit=" languages", is_wanted=self._options.progress)
        with bar, _quiet_training():
            for language in bar:
                bar.set_description(f"drafting {language}")
                drafts = self._draft(language, is_alone=len(languages) == 1)
                gc.collect()  # This frees the language's models before the next one's are made.
                self._write([draft for draft in drafts if not draft.catalogue.has_many_languages])
                for_shared_files += [draft for draft in drafts if draft.catalogue.has_many_languages]
        self._write(for_shared_files)
        for language in languages:
            for failure in self._report.languages[language].engine_failures:
                _log.warning("%s was drafted without an engine: %s", language, failure)
        self._report.sort()

    def _draft(self, language: str, *, is_alone: bool) -> list[Draft]:
        """Train on one language's strings and draft its gaps. `is_alone` says that no other language is drafted."""
        from .training import TooLittleToLearn

        # The gaps are found again, since a wider language may just have got what a region's file lacked.
        history = self._project.history(language)
        gaps = self._project.gaps(history)
        self._writer.start_language(history)
        missing = [gap for gap in gaps if not gap.is_redraft]
        outcome = self._report.languages[language]
        outcome.left = len(missing)
        self._report.missing += remarks_on([gap for gap in missing if gap.obstacle])
        draftable = [gap for gap in gaps if not gap.obstacle]
        if not draftable:
            return []
        try:
            drafter = self._translator.train(language, draftable, is_alone=is_alone)
        except TooLittleToLearn as reason:
            self._report.missing += remarks_on([gap for gap in missing if not gap.obstacle])
            outcome.skipped = str(reason)
            return []
        outcome.expected_chrf = round(drafter.expected_chrf, 1)
        outcome.via = drafter.helper.language if drafter.helper else None
        if self._translator.engines:
            drafter = self._translator.with_second_opinions(language, draftable, drafter)
            opinions = drafter.second_opinions
            outcome.engines = {opinion.engine_name: round(opinion.chrf, 1) for opinion in opinions.opinions}
            outcome.engine_failures = list(opinions.failures)
        return self._translator.translate(language, draftable, drafter)

    def _write(self, drafts: Sequence[Draft]) -> None:
        self._report.add_drafts(self._writer.write(drafts))


def fill(
    project: Path,
    *,
    check: bool = False,
    reviewed: bool = False,
    fuzzy: bool = False,
    language: str | Sequence[str] | None = None,
    source_lang: str = "en",
    via: str | None = None,
    bitext: Path | Sequence[Path] | None = None,
    installed: bool = False,
    engine: Any = None,
    glossary: Any = None,
    min_confidence: float | str | None = None,
    encoding: str | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> FillReport:
    """Draft, in place, what each language of a project lacks, with a model of that language's reviewed strings.

    Args:
        project: A folder with catalogues at any depth.
        check: Write nothing, and only report what is missing.
        reviewed: With `check`, also list the drafts that nobody has approved, as `unreviewed`.
        fuzzy: Also draft again the entries that await review.
        language: The language to fill, or several. By default all are filled.
        source_lang: The source language, where the files do not state it.
        via: A related language to translate from too, or "none". By default it is the one that helps, if any.
        bitext: Other projects' folders or archives, or any corpora, to learn from too.
        installed: Also learn from the translations on this machine: the system's, and those of the packages in the
            Python environment and in the project's node_modules. Those texts have their own licences.
        engine: Another translator to ask for a second opinion, or a list of them. It is a command that reads lines
            and writes lines, or a function of the lines, or of `(lines, source_lang, target_lang)`, that does.
        glossary: Required translations of terms, as a mapping or a file. It needs one `language`.
        min_confidence: Hold a draft back if the model is less sure than this, from 0 to 1. With 0 all are written.
            By default, or with "auto", only the drafts that giati is sure of are.
        encoding: The encoding of files that are not Unicode, such as "cp1252".
        threads: How many threads to use; by default, one for each core.
        progress: Show a progress bar on standard error.

    Returns:
        A report with the counts of its `languages`, the `drafts` that were written and those `held_back`, the entries
        still `missing`, the `stale` translations, the `unread` files, and what was `borrowed`.

    Raises:
        InputError: An argument cannot be used, or a file is broken. That error is raised after the others are filled.
    """
    options = FillOptions(
        check=check,
        reviewed=reviewed,
        fuzzy=fuzzy,
        language=language,
        source_lang=source_lang,
        via=via,
        bitext=bitext,
        installed=installed,
        engine=engine,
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
