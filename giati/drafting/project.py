"""Going through a project's languages: what each lacks, what it can learn from, and its drafts."""

import contextlib
import dataclasses
import functools
import gc
import logging
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from ..documents.filling import Filler
from ..documents.projects.catalogues import Catalogue, Survey
from ..documents.projects.gaps import Gaps, reviewed_pairs
from ..errors import GiatiError, InputError, check_number
from ..formats.corpora.corpus import read_corpus
from ..locales.matching import best_matches
from ..system.inputs import Path, check_path
from ..system.parallel import thread_count
from .report import FillReport, Outcome

_log = logging.getLogger("giati")
# Where more than this share of a language's strings are the source's own, those were copied in and await translation.
_COPIED_SHARE = 0.3


def _listed(given: Any) -> list[Any]:
    return [] if given is None else [given] if isinstance(given, str | os.PathLike) else list(given)


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """What each training has to say is of no use here, unless it is about the first run."""

    def is_wanted(record: logging.LogRecord) -> bool:
        return record.module == "kernel_cache"

    _log.addFilter(is_wanted)
    try:
        yield
    finally:
        _log.removeFilter(is_wanted)


@dataclasses.dataclass(frozen=True, kw_only=True)
class Wishes:
    """The options of `giati.fill`."""

    check: bool
    fuzzy: bool
    language: str | Sequence[str] | None
    source_lang: str
    via: str | None
    bitext: Path | Sequence[Path] | None
    glossary: Any
    min_confidence: float | None
    encoding: str | None
    threads: int | None
    progress: bool


class Project:
    """Its report has the drafts if it `lists_drafts`. Rating them takes longer than making them."""

    def __init__(self, folder: Path, wishes: Wishes, *, lists_drafts: bool = True) -> None:
        self._lists_drafts = lists_drafts
        check_path(folder)
        check_number("--min-confidence", wishes.min_confidence or 0, 0, 1, whole=False)
        thread_count(wishes.threads)
        if not os.path.isdir(folder):
            raise InputError(f"{os.fspath(folder)} is not a folder. Name the one that holds the project's catalogues.")
        survey = Survey(os.fspath(folder), wishes.source_lang, wishes.encoding)
        self._wishes, self.report, self._catalogues = wishes, FillReport(errors=survey.errors), _by_language(survey)
        for path, reason in list(survey.left.items())[:1]:
            _log.warning("warning: left %d files, first %s, %s", len(survey.left), path, reason)
        if not self._catalogues and not survey.errors:
            raise InputError(
                f"{os.fspath(folder)} has no catalogue to fill. giati looks for such as de.po, de.xlf, app_de.ts, "
                "de.json beside en.json, values-de/, de.lproj/, messages_de.properties and Localizable.xcstrings."
            )
        self._languages = [own for name in _listed(wishes.language) for own in self._named(name, "--language")]
        self._via = wishes.via if wishes.via in (None, "none") else self._named(str(wishes.via), "--via")[0]
        self._reviewed = functools.cache(self._read_reviewed)

    def _named(self, name: str, flag: str) -> list[str]:
        if not (found := best_matches(name, list(self._catalogues))):
            raise InputError(f"{flag} {name}: the project has no such language. It has: {', '.join(self._catalogues)}.")
        return found

    @contextlib.contextmanager
    def _going_on(self) -> Iterator[None]:
        """A broken file is named, once, and does not stop the others."""
        try:
            yield
        except GiatiError as error:
            if str(error) not in self.report.errors:
                self.report.errors.append(str(error))

    def _pairs(self, catalogues: Sequence[Catalogue]) -> list[tuple[str, str]]:
        pairs = []
        for catalogue in catalogues:
            with self._going_on():
                pairs += reviewed_pairs(catalogue, self._wishes.encoding)
        changed = [pair for pair in pairs if pair[0] != pair[1]]
        return changed if len(changed) < (1 - _COPIED_SHARE) * len(pairs) else pairs

    def _read_reviewed(self, language: str) -> list[tuple[str, str]]:
        return self._pairs(self._catalogues[language])

    @functools.cached_property
    def _other_projects(self) -> list[tuple[Path, dict[str, list[Catalogue]]]]:
        def catalogues(path: Path) -> dict[str, list[Catalogue]]:
            return _by_language(Survey(os.fspath(path), self._wishes.source_lang, self._wishes.encoding))

        return [(path, catalogues(path) if os.path.isdir(path) else {}) for path in _listed(self._wishes.bitext)]

    def _more_pairs(self, language: str, is_alone: bool) -> Iterator[tuple[str, str]]:
        """Those of --bitext in this language. A corpus that names none serves only a language that `is_alone`."""
        for path, catalogues in self._other_projects:
            if catalogues:
                yield from (
                    pair
                    for own in best_matches(language, list(catalogues))[:1]
                    for pair in self._pairs(catalogues[own])
                )
                continue
            corpus = read_corpus(bitext=path, target_lang=language, encoding=self._wishes.encoding)
            try:
                pairs = [pair.written or (pair.source, pair.target) for pair in corpus]
            except InputError as error:
                if is_alone or "--target-lang" not in str(error):
                    raise
                continue  # It has other languages, and not this one.
            if pairs and not corpus.names_languages and not is_alone:
                raise InputError(
                    f"{os.fspath(path)} does not say which language it is in. Name that one with --language."
                )
            yield from pairs

    def _gaps(self, language: str) -> Iterator[Gaps]:
        for catalogue in self._catalogues[language]:
            with self._going_on():
                gaps = Gaps.of(catalogue, self._wishes.encoding, fuzzy=self._wishes.fuzzy)
                if gaps.units:
                    yield gaps

    def _draft(self, language: str, is_alone: bool) -> Outcome:
        from .drafter import School, Unfit

        wishes, opened = self._wishes, list(self._gaps(language))
        if not opened:  # A region's file lacked only what its language's has now.
            return Outcome()
        missing = [remark for gaps in opened for remark in gaps.missing()]
        helpers = [own for own in self._catalogues if own != language and self._via in (None, own)]
        wanted = [message.text for gaps in opened for unit in gaps.units for message in unit.messages]
        lessons = self._reviewed(language), list(self._more_pairs(language, is_alone))
        school = School({"glossary": wishes.glossary}, self._via, wishes.threads)
        try:
            drafter = school.drafter(language, *lessons, {own: dict(self._reviewed(own)) for own in helpers}, wanted)
        except Unfit as reason:
            self.report.missing += missing
            return Outcome(0, len(missing), skipped=str(reason))
        filler, drafted = Filler(drafter.run, wishes.min_confidence, drafter.expected / 100), 0
        for gaps in opened:
            with self._going_on():
                made = gaps.fill(filler)
                drafted, self.report.missing = drafted + made.filled, [*self.report.missing, *made.skips]
                for draft in made.drafts if self._lists_drafts else ():
                    self.report.add_draft(language, draft, min(map(filler.confidence, draft.translations), default=1))
        return Outcome(
            drafted, len(missing) - drafted, round(drafter.expected, 1), drafter.helper and drafter.helper.language
        )

    def fill(self) -> FillReport:
        from tqdm import tqdm

        report, wishes = self.report, self._wishes
        for language in sorted(set(self._languages or self._catalogues)):
            missing = [remark for gaps in self._gaps(language) for remark in gaps.missing()]
            report.languages[language] = Outcome(left=len(missing))
            report.missing += missing * wishes.check
        lacking = [language for language, outcome in report.languages.items() if outcome.left and not wishes.check]
        if wishes.glossary is not None and len(lacking) > 1:
            raise InputError("A glossary holds one language's terms. Name that language with --language.")
        with (
            tqdm(lacking, unit=" languages", leave=False, disable=None if wishes.progress else True) as bar,
            _quietly(),
        ):
            for language in bar:
                bar.set_description(f"drafting {language}")
                report.languages[language] = self._draft(language, len(lacking) == 1)
                gc.collect()  # The language's models, before the next one's are made.
        report.drafts.sort(key=lambda draft: draft["confidence"])
        return report


def _by_language(survey: Survey) -> dict[str, list[Catalogue]]:
    found = defaultdict[str, list[Catalogue]](list)
    for catalogue in sorted(survey.catalogues, key=lambda own: (own.language, own.path)):
        found[catalogue.language].append(catalogue)
    return dict(found)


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
    """Draft, in place, what each language of the folder `project` lacks. With `check`, only report it.

    A broken file does not stop the others: its error is raised at the end.
    """
    options = dict(locals())
    report = Project(options.pop("project"), Wishes(**options)).fill()
    if report.errors:
        raise InputError("\n".join([*report.errors, "The other files were dealt with:", str(report)]))
    return report
