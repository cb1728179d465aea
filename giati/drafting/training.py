"""Training the drafter of one language, after a trial has shown that its strings teach enough.

The *trial* is a quick, untuned model, measured on reviewed strings that are held out from it. It also shows whether a
*helper*, which is a related language to translate from, helps, and how good the drafts will be.
"""

import random
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..api import train
from ..formats.records import Pair
from ..model import Model
from ..system.wording import counted
from ..training.screening.screen import screened
from .assessment import Assessor, Outlook, TrialDraft, expected_chrf, outlook_for, threshold_shift
from .choosing import choose_pairs
from .consensus import chrf
from .drafter import Drafter, Helper, Pairs
from .evidence import Evidence

# For each of a project's other languages, the reviewed translation of each source.
OtherLanguages = Mapping[str, Mapping[str, str]]

# A language with fewer reviewed strings is not drafted.
MIN_STRINGS = 30
_TRIAL_SETTINGS: dict[str, Any] = {"tune": False, "units": "words"}
# To be quick, the trial borrows pairs with only about this many source words.
_TRIAL_BACKGROUND_WORDS = 12_000
# A tenth of the strings are held out, within these bounds.
_MIN_HELD_OUT = 10
_MAX_HELD_OUT = 300
# The trial must beat a copy of the source by this much chrF.
_LEAD_OVER_A_COPY = 8.0
# With fewer strings than this it must also reach that chrF, since under it drafts are mostly the source's own words.
_FEW_STRINGS = 500
_MIN_CHRF = 35.0
# A trial with this chrF is always good enough, as between two varieties of a language, where a copy scores high too.
_GOOD_CHRF = 70.0
# A language is tried as a helper if a copy of its strings leads a copy of the sources by this much chrF.
_RELATED_LEAD = 15.0
# That is measured on about this many strings.
_SAMPLE_STRINGS = 200
_REMEDY = "Translate more, or give --bitext"


class TooLittleToLearn(Exception):
    """A language's strings cannot teach a useful model. The message says why."""


class _Trial(NamedTuple):
    """The `pairs` that a trial learnt, those `held_out`, and its drafts of those: `direct`, and `helped`."""

    pairs: Pairs
    held_out: Pairs
    direct: Sequence[TrialDraft]
    helper: Helper | None = None
    helped: Sequence[TrialDraft] = ()

    def score(self) -> float:
        """Return the chrF of its drafts, with the helper if it has one."""
        return chrf([draft.text for draft in self.helped or self.direct], [target for _, target in self.held_out])

    def outlooks(self, sources: Sequence[str]) -> list[Outlook]:
        """Return the outlooks for those of the missing `sources` that the helper has, and for the others."""
        helper_texts = self.helper.translations if self.helper else {}
        helped = [
            draft._replace(source=helper_texts[draft.source]) for draft in self.helped if draft.source in helper_texts
        ]
        if not helped:
            helper_texts = {}
        with_helper = [helper_texts[source] for source in sources if source in helper_texts]
        without_helper = [source for source in sources if source not in helper_texts]
        outlooks = []
        if with_helper:
            evidence = Evidence(_from_helper(self.pairs, helper_texts))
            copy_chrf = _chrf_of_copy(_from_helper(self.held_out, helper_texts))
            outlooks.append(outlook_for(with_helper, helped, evidence, copy_chrf))
        if without_helper:
            outlooks.append(
                outlook_for(without_helper, self.direct, Evidence(self.pairs), _chrf_of_copy(self.held_out))
            )
        return outlooks


class DrafterFactory(NamedTuple):
    """Makes the drafter of one `language`."""

    language: str
    # The options of `Model.translate`.
    options: dict[str, Any]
    # The helper that the user named, or "none", or None for whichever helps.
    via: str | None
    threads: int | None

    def make(
        self,
        own_pairs: Pairs,
        borrowed_pairs: Pairs,
        other_languages: OtherLanguages,
        sources: Sequence[str],
        *,
        copies_helper_words: bool,
    ) -> Drafter:
        """Train on the project's own pairs and those of other projects, in order to translate these `sources`."""
        own_pairs = screened(own_pairs)
        main, held_out, background = _divide(own_pairs, borrowed_pairs, sources)
        string_count = len(dict([*main, *background]))
        trial_pairs = [(source, target) for source, target in main if source not in held_out]
        helper_language = self.via or _likeliest_helper(own_pairs, other_languages, sources)
        trial_background = choose_pairs(background, [*held_out, *sources], trial_pairs, _TRIAL_BACKGROUND_WORDS)
        trial = self._run_trial(trial_pairs, trial_background, list(held_out.items()), helper_language, other_languages)

        chrf_of_copy = _chrf_of_copy(trial.held_out)
        if trial.score() < _least_useful_chrf(chrf_of_copy, len(trial.pairs)):
            scores = f"chrF {trial.score():.0f}, where a copy of the source scores {chrf_of_copy:.0f}"
            raise TooLittleToLearn(
                f"it has too little to learn from: on a test with some of its {counted(string_count, 'string')}, "
                f"the drafts scored {scores}. {_REMEDY}"
            )
        outlooks = trial.outlooks(sources)
        all_pairs = [*main, *background]
        assessor = Assessor(Evidence(all_pairs), threshold_shift(outlooks), helper_texts={}, helper_evidence=None)
        helper = trial.helper
        if helper:
            helper_pairs = _from_helper(all_pairs, helper.translations)
            helper = helper._replace(model=self._train(helper_pairs))
            assessor = assessor._replace(helper_texts=helper.translations, helper_evidence=Evidence(helper_pairs))
        model = self._train(main, background)
        forecast = expected_chrf(outlooks)
        return Drafter(model, self.options, helper, trial.score(), forecast, assessor, copies_helper_words)

    def train_quickly(self, pairs: Pairs) -> Model:
        """Return an untuned model of some pairs, like the trial's."""
        return self._train(pairs, **_TRIAL_SETTINGS)

    def _run_trial(
        self,
        main: Pairs,
        background: Pairs,
        held_out: Pairs,
        helper_language: str | None,
        other_languages: OtherLanguages,
    ) -> _Trial:
        """Return the trial. It has the helper if that raises its score, or if the user named it."""
        pairs = [*main, *background]
        drafter = Drafter(self._train(main, background, **_TRIAL_SETTINGS), self.options)
        alone = _Trial(pairs, held_out, drafter.try_on(held_out))
        if helper_language is None or helper_language not in other_languages:
            return alone
        translations = other_languages[helper_language]
        helper_pairs = _from_helper(pairs, translations)
        if len(helper_pairs) < _MIN_HELD_OUT:
            return alone
        helper = Helper(helper_language, translations, self._train(helper_pairs, **_TRIAL_SETTINGS))
        helped = alone._replace(helper=helper, helped=drafter._replace(helper=helper).try_on(held_out))
        # Any gain will do. A related language nearly always helps, and so few strings can hide most of what it gains.
        return helped if self.via or helped.score() > alone.score() else alone

    def _train(self, pairs: Pairs, background: Pairs = (), **settings: Any) -> Model:
        if background:
            settings["background"] = _as_corpus(background)
        return train(
            _as_corpus(pairs),
            recipe="full",
            screen=False,
            target_lang=self.language,
            threads=self.threads,
            tryout=False,
            **settings,
        )


def _as_corpus(pairs: Pairs) -> list[Pair]:
    return [
        Pair(" ".join(source.split()), " ".join(target.split()), written=(source, target)) for source, target in pairs
    ]


def _divide(own_pairs: Pairs, borrowed_pairs: Pairs, sources: Sequence[str]) -> tuple[Pairs, dict[str, str], Pairs]:
    """Return the main pairs, those of them that the trial holds out, and the background that helps with `sources`."""
    own = dict(own_pairs)
    borrowed = [(source, target) for source, target in borrowed_pairs if source not in own]
    if len(own) >= MIN_STRINGS:
        held_out = _hold_out(own_pairs)
        return own_pairs, held_out, screened(choose_pairs(borrowed, [*sources, *held_out], own_pairs))
    # So few strings show no usage, and cannot be spared to measure on.
    main = [*own_pairs, *screened(choose_pairs(borrowed, sources, own_pairs))]
    string_count = len(dict(main))
    if string_count < MIN_STRINGS:
        raise TooLittleToLearn(f"it has {counted(string_count, 'reviewed string')}, and needs {MIN_STRINGS}. {_REMEDY}")
    return main, _hold_out(main), ()


def _hold_out(pairs: Pairs) -> dict[str, str]:
    """Draw the strings to measure on: the same in every run, and never over a third of all."""
    translations = dict(pairs)
    count = min(max(len(translations) // 10, _MIN_HELD_OUT), _MAX_HELD_OUT, len(translations) // 3)
    return {source: translations[source] for source in random.Random(0).sample(sorted(translations), count)}


def _chrf_of_copy(pairs: Pairs) -> float:
    return chrf([source for source, _ in pairs], [target for _, target in pairs])


def _least_useful_chrf(chrf_of_copy: float, pair_count: int) -> float:
    least = chrf_of_copy + _LEAD_OVER_A_COPY
    if pair_count < _FEW_STRINGS:
        least = max(least, _MIN_CHRF)
    return min(least, _GOOD_CHRF)


def _from_helper(pairs: Pairs, translations: Mapping[str, str]) -> Pairs:
    """Return the pairs with the helper's translation in place of each source, where it has one."""
    return [(translations[source], target) for source, target in pairs if source in translations]


def _likeliest_helper(pairs: Pairs, other_languages: OtherLanguages, sources: Sequence[str]) -> str | None:
    """Return the related language that promises most: its likeness, times the share of the `sources` that it has."""
    sample = pairs[:: len(pairs) // _SAMPLE_STRINGS + 1]
    merits = {}
    for language, translations in other_languages.items():
        shared = [(source, target) for source, target in sample if source in translations]
        coverage = sum(source in translations for source in sources) / len(sources)
        if len(shared) < _MIN_HELD_OUT or not coverage:
            continue
        targets = [target for _, target in shared]
        chrf_of_helper = chrf([translations[source] for source, _ in shared], targets)
        chrf_of_source = chrf([source for source, _ in shared], targets)
        lead = chrf_of_helper - chrf_of_source
        if lead >= _RELATED_LEAD:
            merits[language] = lead * coverage
    return max(merits, key=merits.__getitem__, default=None)
