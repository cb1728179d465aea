"""Finding translations of one sentence that pass the checks.

If the search's best fails, a later one from its list is taken. If none of those passes, the tokens to blame are forced,
and the sentence is searched again. `ladder.py` goes on from there for the whole line.

A translation is *sound* if it has no failure, which is a fault that rules it out. It may still have slight faults.
"""

import copy
import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..checks.checker import Checker, Verdict
from ..checks.faults import CHANGES_OF_MEANING, Code, Fault, first_failure
from ..checks.glossary_terms import check_glossary_terms
from ..checks.parameters import CHECKS
from ..checks.placeholders import keeps_order
from ..checks.source import SourceSentence
from ..checks.unknown_words import is_all_unknown, report_unknown_words
from ..results import Hypothesis
from .assembly import looked_up
from .demands import Demand
from .parameters import LADDER
from .searcher import Searcher
from .steps_down import StepDown
from .wording import SentenceDraft, SentenceWriter

_NO_FAULTS = Verdict()
_NO_KNOWN_WORD = Fault(Code.NO_KNOWN_WORD)


class SearchedSentence(NamedTuple):
    """A sentence's demand, the search's best translations of it, and the one that the model remembers, if any."""

    demand: Demand
    hypotheses: list[Hypothesis]
    remembered: str | None = None


class SentenceLadder:
    """Chooses the drafts of sentences. It may search a sentence again, and then adds limits to its demand."""

    def __init__(self, searcher: Searcher, checker: Checker, writer: SentenceWriter) -> None:
        self._searcher = searcher
        self._checker = checker
        self._writer = writer
        # What `look_ahead` has found for a demand. Each is used once, before any limit is added to the demand.
        self._first_verdicts: dict[Demand, tuple[SourceSentence, Verdict]] = {}
        self._first_lists: dict[Demand, list[Hypothesis]] = {}

    def look_ahead(self, sentences: Sequence[SearchedSentence]) -> None:
        """Judge the best translations of many sentences, and search in one batch for the lists that mending will need.

        A search has a fixed cost that is higher than that of a short sentence. A sentence that is remembered or is not
        checked is passed over. So is one with glossary terms, since it may be searched again before it is judged.
        """
        faulty = []
        for demand, hypotheses, remembered in sentences:
            if remembered or not hypotheses or demand.free_terms or not demand.line.rules.protect:
                continue
            source = self._source(demand, hypotheses[0])
            verdict = self._checker.judge(source, hypotheses[0])
            self._first_verdicts[demand] = source, verdict
            needs_list = _needs_mending(demand, verdict.faults) and not _moved_words(verdict)
            if needs_list and _list_size(demand) == LADDER.mending_list:
                faulty.append(demand)
        self._first_lists.update(zip(faulty, self._searcher.search_widely(faulty, LADDER.mending_list), strict=True))

    def drafts(self, sentence: SearchedSentence, count: int) -> list[SentenceDraft]:
        """Return up to `count` drafts, the best first. Only the first can have a failure, and then it is alone."""
        demand, hypotheses, remembered_text = sentence
        if not hypotheses:
            return []
        remembered = self._remembered_draft(demand, hypotheses, remembered_text) if remembered_text else None
        if remembered and count == 1:
            return [remembered]
        if demand.line.rules.protect:
            drafts = self._checked_drafts(demand, hypotheses, count)
        else:
            drafts = [self._unchecked_draft(demand, hypothesis) for hypothesis in hypotheses]
        if not remembered:
            return drafts
        others = [draft for draft in drafts if draft.text != remembered.text and not draft.failure]
        return [remembered, *others][:count]

    def _source(self, demand: Demand, hypothesis: Hypothesis) -> SourceSentence:
        return demand.for_checks(hypothesis, self._searcher.search.unknown)

    def _judge(self, demand: Demand, hypothesis: Hypothesis) -> Verdict:
        return self._checker.judge(self._source(demand, hypothesis), hypothesis)

    def _source_and_verdict(self, demand: Demand, hypothesis: Hypothesis) -> tuple[SourceSentence, Verdict]:
        source = self._source(demand, hypothesis)
        return source, self._checker.judge(source, hypothesis)

    def _draft(self, demand: Demand, hypothesis: Hypothesis, verdict: Verdict, text: str = "") -> SentenceDraft:
        return self._writer.draft(demand, hypothesis, verdict, self._searcher.forcer.translate_alone, text)

    def _unchecked_draft(self, demand: Demand, hypothesis: Hypothesis) -> SentenceDraft:
        """Return a draft for a user who turned protection off. Only its guesses at unknown words are reported."""
        verdict = _NO_FAULTS
        if self._checker.knowledge.makes_guesses:
            source = self._source(demand, hypothesis)
            verdict = Verdict(remarks=report_unknown_words(source, hypothesis, self._checker.knowledge))
        return self._draft(demand, hypothesis, verdict)

    def _places_of_missing_terms(self, demand: Demand, hypothesis: Hypothesis) -> list[int]:
        faults = check_glossary_terms(self._source(demand, hypothesis), hypothesis, self._checker.knowledge)
        return [place for fault in faults for place in fault.places]

    def _search_again(self, demand: Demand, before: Hypothesis) -> Hypothesis:
        """Return the best translation under the demand's new limits, or the one from `before` if there is none."""
        (hypotheses,) = self._searcher.search_all([demand], 1)
        return hypotheses[0] if hypotheses else before

    def _remembered_draft(self, demand: Demand, hypotheses: list[Hypothesis], text: str) -> SentenceDraft | None:
        """Return the draft of the remembered translation, unless it cannot meet what is asked of it this time."""
        if demand.fixed_terms or not keeps_order(text, demand.ordered_stand_ins):
            return None
        words = self._searcher.model.tokenizers[1].split(text)
        same = [hypothesis for hypothesis in hypotheses if hypothesis.words == words]
        hypothesis = same[0] if same else looked_up(demand.words, words, hypotheses[0])
        draft = self._draft(demand, hypothesis._replace(unmet=()), _NO_FAULTS, text)
        if draft.failure or self._places_of_missing_terms(demand, hypothesis):
            return None
        return draft._replace(searched=hypotheses[0])

    def _checked_drafts(self, demand: Demand, hypotheses: list[Hypothesis], count: int) -> list[SentenceDraft]:
        """Return the best draft and its alternatives. The best is the same, however many are asked for."""
        best = self._best_draft(demand, hypotheses[0])
        if count == 1 or best.failure or _NO_KNOWN_WORD in best.remarks:
            return [best]
        alternatives = self._alternatives(best, hypotheses, count)
        return [best, *sorted(alternatives, key=lambda draft: -draft.hypothesis.score)]

    def _best_draft(self, demand: Demand, hypothesis: Hypothesis) -> SentenceDraft:
        """Return the draft of the search's best translation, or of a better one if that has faults.

        Two things are demanded only once a search has shown the need: a glossary's term, and that unknown words stay
        as they were typed. Searching again for those is no step down, and is not reported.
        """
        if demand.free_terms:
            hypothesis = self._with_all_terms(demand, hypothesis)
        judged_ahead = self._first_verdicts.pop(demand, None)
        source, verdict = judged_ahead or self._source_and_verdict(demand, hypothesis)
        moved = _moved_words(verdict)
        if moved:
            self._searcher.forcer.mend(demand, moved)
            hypothesis = self._search_again(demand, hypothesis)
            source, verdict = self._source_and_verdict(demand, hypothesis)
        first_list = self._first_lists.pop(demand, None)
        if is_all_unknown(source, hypothesis, self._checker.knowledge):
            return self._draft(demand, hypothesis, Verdict(remarks=[_NO_KNOWN_WORD]), demand.sentence.text)
        draft = self._draft(demand, hypothesis, verdict)
        if _needs_mending(demand, draft.faults):
            return self._without_unexplained_words(self._mend(draft, first_list))
        return draft

    def _without_unexplained_words(self, draft: SentenceDraft) -> SentenceDraft:
        """Return a short draft with the tokens forced that wrote an unexplained word, if that leaves fewer faults."""
        demand = draft.demand
        unexplained = [fault for fault in draft.faults if fault.code is Code.UNEXPLAINED_WORD]
        if not unexplained or draft.failure or len(demand.words) > CHECKS.short_sentence_tokens:
            return draft
        forced_demand = copy.copy(demand)  # The draft keeps its own demand if forcing does not help.
        self._searcher.forcer.mend(forced_demand, unexplained)
        forced, is_sound = self._best_of_list(draft._replace(demand=forced_demand))
        if not is_sound or len(forced.faults) >= len(draft.faults):
            return draft
        return forced._replace(notes=draft.notes or StepDown.FORCED.notes(unexplained[0]))

    def _with_all_terms(self, demand: Demand, hypothesis: Hypothesis) -> Hypothesis:
        """Return a translation that has the glossary's terms. First those that it lacks are fixed, and then all."""
        missing = self._places_of_missing_terms(demand, hypothesis)
        if missing:
            demand.fix_terms(missing)
            hypothesis = self._search_again(demand, hypothesis)
        if self._places_of_missing_terms(demand, hypothesis):
            demand.fix_terms(range(len(demand.words)))
            hypothesis = self._search_again(demand, hypothesis)
        return hypothesis

    def _mend(self, faulty: SentenceDraft, first_list: list[Hypothesis] | None) -> SentenceDraft:
        """Return a sound draft in place of a faulty one, or else the last that was tried.

        Three attempts are made: further down the list, with the blamed tokens forced, and with all tokens forced.
        """
        demand = faulty.demand
        draft, is_sound = self._best_of_list(faulty, first_list)
        step = StepDown.LATER
        if not is_sound and _forceable_faults(draft):
            step = StepDown.FORCED
            self._searcher.forcer.mend(demand, _forceable_faults(draft))
            draft, is_sound = self._best_of_list(draft)
        if not is_sound and _forceable_faults(draft):
            self._searcher.forcer.mend(demand, _forceable_faults(draft))
            self._searcher.forcer.force_word_for_word(demand)
            draft, is_sound = self._best_of_list(draft)
        return draft._replace(notes=step.notes(faulty.failure)) if is_sound else draft

    def _best_of_list(
        self, latest: SentenceDraft, hypotheses: list[Hypothesis] | None = None
    ) -> tuple[SentenceDraft, bool]:
        """Return the best sound draft in a list of translations and True, or else its first and False.

        Unless the list is given, the sentence of the `latest` draft is searched for one.
        """
        demand = latest.demand
        if hypotheses is None:
            (hypotheses,) = self._searcher.search_widely([demand], _list_size(demand))
        sound = next(self._sound_drafts(demand, hypotheses), None)
        if sound:
            return sound, True
        if hypotheses:
            latest = self._draft(demand, hypotheses[0], self._judge(demand, hypotheses[0]))
        return latest, False

    def _sound_drafts(self, demand: Demand, hypotheses: Sequence[Hypothesis]) -> Iterator[SentenceDraft]:
        """Yield the drafts that have no failure, the best first."""
        for hypothesis, verdict in self._without_failures(demand, hypotheses):
            draft = self._draft(demand, hypothesis, verdict)
            if not draft.failure:
                yield draft

    def _without_failures(
        self, demand: Demand, hypotheses: Sequence[Hypothesis]
    ) -> Iterator[tuple[Hypothesis, Verdict]]:
        """Yield the translations that pass the checks, by their score less the cost of their slight faults.

        The list is in order of score. It is judged only as far as is needed, since the caller often wants just one.
        """
        waiting: list[tuple[float, int, Verdict]] = []  # a heap by cost, which is the opposite of a score
        for rank, hypothesis in enumerate(hypotheses):
            while waiting and waiting[0][0] <= -hypothesis.score:
                _, best_rank, verdict = heapq.heappop(waiting)
                yield hypotheses[best_rank], verdict
            source = self._source(demand, hypothesis)
            if self._checker.surely_fails(source, hypothesis):
                continue
            verdict = self._checker.judge(source, hypothesis)
            if not first_failure(verdict.faults):
                cost = LADDER.slight_fault_cost * len(verdict.faults) - hypothesis.score
                heapq.heappush(waiting, (cost, rank, verdict))
        for _, rank, verdict in sorted(waiting):
            yield hypotheses[rank], verdict

    def _alternatives(self, best: SentenceDraft, hypotheses: list[Hypothesis], count: int) -> list[SentenceDraft]:
        """Return up to `count` - 1 other drafts. If too few are sound, doubtful ones fill the list."""
        demand = best.demand
        sound = []
        if best.hypothesis is hypotheses[0]:  # If not, the demand has changed since that list was made.
            sound = list(self._sound_drafts(demand, hypotheses[1:]))
        are_all_others_sound = len(sound) == len(hypotheses) - 1
        if not are_all_others_sound:
            size = max(count, LADDER.long_list) if len(demand.words) <= LADDER.most_tokens_for_lists else count
            (longer_list,) = self._searcher.search_all([demand], size)
            sound = list(itertools.islice(self._sound_drafts(demand, longer_list), count))
        alternatives = [draft._replace(notes=best.notes) for draft in sound if draft.text != best.text]
        if len(alternatives) < count - 1 and not demand.fixed:
            texts = {draft.text for draft in (best, *alternatives)}
            alternatives += [draft for draft in self._doubtful_drafts(demand, hypotheses) if draft.text not in texts]
        return alternatives[: count - 1]

    def _doubtful_drafts(self, demand: Demand, hypotheses: Sequence[Hypothesis]) -> Iterator[SentenceDraft]:
        """Yield the drafts that would be sound if a lost or an invented word were a slight fault. They report it."""
        for hypothesis in hypotheses:
            verdict = self._judge(demand, hypothesis)
            faults = [
                fault._replace(is_slight=True) if fault.code in CHANGES_OF_MEANING else fault
                for fault in verdict.faults
            ]
            draft = self._draft(demand, hypothesis, verdict._replace(faults=faults))
            if not draft.failure:
                yield draft


def _needs_mending(demand: Demand, faults: Sequence[Fault]) -> bool:
    """Tell whether a better translation is to be looked for. In a long sentence, slight faults are let stand."""
    return bool(faults) and (len(demand.words) <= CHECKS.short_sentence_tokens or first_failure(faults) is not None)


def _moved_words(verdict: Verdict) -> list[Fault]:
    return [fault for fault in verdict.faults if fault.code is Code.MOVED_UNKNOWN_WORDS]


def _list_size(demand: Demand) -> int:
    return LADDER.mending_list if len(demand.words) <= LADDER.most_tokens_for_lists else 1


def _forceable_faults(draft: SentenceDraft) -> list[Fault]:
    """Return the faults that rule a draft out and blame some tokens, which forcing could therefore mend."""
    return [fault for fault in draft.faults if not fault.is_slight and fault.places]
