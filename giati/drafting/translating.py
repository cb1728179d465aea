"""Making the drafts of one language: gathering what it can learn from, training on that, and translating its gaps."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..borrowing.borrower import Borrower
from ..documents.filling import Filler, UnitTranslation
from ..projects.drafts import Draft
from ..projects.gaps import Gap
from ..projects.languages import ProjectLanguages
from .engines import engines_of
from .judging import DraftJudge
from .options import FillOptions, as_list

if TYPE_CHECKING:
    from .drafter import Drafter


class GapTranslator:
    """Trains the drafters of a project's languages. `via` is the helper that the user named, or "none", or None."""

    def __init__(self, project: ProjectLanguages, options: FillOptions, via: str | None) -> None:
        self._project = project
        self._options = options
        self._via = via
        self.engines = engines_of(options.engine)
        self.borrower = Borrower(
            project,
            as_list(options.bitext),
            options.encoding,
            installed=options.installed,
            named_languages=as_list(options.language),
        )

    def train(self, language: str, gaps: Sequence[Gap], *, is_alone: bool) -> "Drafter":
        """Return the drafter for a language's gaps. `is_alone` says that no other language is drafted in this run."""
        from .training import DrafterFactory

        helper_languages = [tag for tag in self._project.languages if tag != language and self._via in (None, tag)]
        factory = DrafterFactory(language, {"glossary": self._options.glossary}, self._via, self._options.threads)
        return factory.make(
            own_pairs=self._project.reviewed_pairs(language),
            borrowed_pairs=self.borrower.pairs(language, is_alone=is_alone),
            other_languages={tag: self._project.reviewed_translations(tag) for tag in helper_languages},
            sources=[message.text for gap in gaps for message in gap.forms.values()],
            copies_helper_words=self._options.min_confidence == 0,
        )

    def with_second_opinions(self, language: str, gaps: Sequence[Gap], drafter: "Drafter") -> "Drafter":
        """Return a drafter that also has what the engines say of a language's gaps."""
        from .opinions import EngineConsultant
        from .training import DrafterFactory

        pairs = self._project.reviewed_pairs(language)
        consultant = EngineConsultant(self._options.source_lang, language, drafter.model, drafter.trial_chrf, pairs)
        sources = [message for gap in gaps for message in gap.forms.values() if message.has_words]
        factory = DrafterFactory(language, {}, None, self._options.threads)
        return drafter._replace(second_opinions=consultant.consult(self.engines, sources, factory.train_quickly))

    def translate(self, language: str, gaps: Sequence[Gap], drafter: "Drafter") -> list[Draft]:
        """Return a draft for each gap, with a doubt if it is held back. It keeps nothing of the models."""
        filler = Filler(drafter.run, usual_confidence=drafter.trial_chrf / 100)
        judge = DraftJudge(drafter, filler, self._options.min_confidence)
        results = filler.translate_units([list(gap.forms.values()) for gap in gaps])
        return [_judged_draft(language, gap, result, judge) for gap, result in zip(gaps, results, strict=True)]


def _judged_draft(language: str, gap: Gap, result: UnitTranslation, judge: DraftJudge) -> Draft:
    """Return the draft that a gap's translation makes, with a doubt if it is to be held back."""
    if result.reason:
        return Draft(language, gap, {}, reason=result.reason, detail=result.detail)
    confidence = min(map(judge.filler.confidence, result.translations), default=1)
    unmet = dict.fromkeys(cause for translation in result.translations for cause in translation.unmet)
    with_words = [message for message in gap.forms.values() if message.has_words]
    verdict = judge.verdict(with_words, result.translations, is_shown=gap.message.catalogue.platform.shows_drafts)
    forms = dict(zip(gap.forms, result.texts, strict=True)) if verdict.is_offered else {}
    draft = Draft(language, gap, forms, confidence, list(unmet))
    if verdict.doubt:
        return draft._replace(doubt=verdict.doubt.message, unknown_words=verdict.doubt.unknown_words)
    return draft
