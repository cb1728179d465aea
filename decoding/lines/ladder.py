"""Finding translations of a whole line that pass the checks.

The drafts of the line's sentences (see `sentence_ladder.py`) are put together, and the finished text is checked. A line
that fails goes down a ladder: later drafts of its sentences, then the pieces between its placeholders one by one, and
last the source itself. So a line always gets an answer, and never one that would break a program.
"""

import heapq
from collections.abc import Sequence

from ...layout import writing
from ...layout.line import Line
from ...layout.messages import Message
from ..checks.faults import Code, Fault, first_failure
from ..checks.skeleton import check_skeleton
from .assembly import LineDraft
from .completion import can_complete, typed_tokens
from .demands import Demand, TypedStart
from .parameters import LADDER
from .prefixes import PREFIX_END, Prefix
from .searcher import Searcher
from .sentence_ladder import SearchedSentence, SentenceLadder
from .steps_down import StepDown
from .wording import SentenceDraft

_LEFT_AS_IT_IS = "no translation passed the check, so the source is left as it is"
_PREFIX_TOO_LONG = "the prefix is too long for its source, and was not used"
# A later draft loses at least this much, so that the first draft of every sentence is always the first choice.
_LEAST_LOSS = 1e-9


class LineLadder:
    """Gives up to `count` translations of a line, the best first."""

    def __init__(self, searcher: Searcher, sentence_ladder: SentenceLadder, count: int) -> None:
        self._searcher = searcher
        self._sentence_ladder = sentence_ladder
        self._count = count

    def look_ahead(self, sentences: Sequence[SearchedSentence]) -> None:
        """Do for the sentences of many lines at once what is quicker in a batch. It changes no result."""
        self._sentence_ladder.look_ahead(sentences)

    def drafts(self, line: Line, sentences: Sequence[SearchedSentence]) -> list[LineDraft]:
        """Return the drafts of a line that pass the checks, or else one draft that is the source itself."""
        passed, failure = self._attempt(line, sentences)
        if failure is None or passed:
            return passed
        in_pieces = Line(line.source, line.rules, in_pieces=True)
        passed, _ = self._attempt(in_pieces, self._search(self._searcher.demands(in_pieces), self._count))
        if passed:
            return [draft._replace(notes=StepDown.IN_PIECES.notes(failure) + draft.notes) for draft in passed]
        notes = failure.message, _LEFT_AS_IT_IS
        return [LineDraft(line, (), writing.as_typed(line), notes=notes, is_untranslated=True)]

    def completions(self, line: Line, typed: str, free_drafts: list[LineDraft]) -> list[LineDraft]:
        """Return drafts that start with the text that the user has `typed`.

        `free_drafts` are the line's drafts without a prefix. Typing along with them never changes them.
        """
        if all(draft.text.startswith(typed) for draft in free_drafts):
            return free_drafts
        prefix = Prefix(typed, line)
        typed_starts = {}
        for sentence, text, ends_here in prefix.sentences():
            tokens, unfinished = typed_tokens(text, self._searcher.model.tokenizers[1])
            typed_starts[sentence] = TypedStart(tokens, unfinished and ends_here, ends_here)
        demands = self._searcher.demands(line, typed_starts)
        if not all(can_complete(demand.typed.tokens, demand.words) for demand in demands if demand.typed):
            return [draft.with_notes([_PREFIX_TOO_LONG]) for draft in free_drafts]
        drafts, failure = self._attempt(line, self._search(demands, self._count), prefix)
        if not drafts:
            notes = StepDown.AFTER_THE_PREFIX.notes(failure)
            drafts = [draft._replace(text=typed + draft.text).with_notes(notes) for draft in free_drafts]
        strays = [f"the prefix has {stray!r}, which the source lacks" for stray in prefix.stray_placeholders()]
        return [draft.with_notes(strays) for draft in drafts]

    def _search(self, demands: Sequence[Demand], count: int) -> list[SearchedSentence]:
        return list(map(SearchedSentence, demands, self._searcher.search_all(demands, count)))

    def _attempt(
        self, line: Line, sentences: Sequence[SearchedSentence], prefix: Prefix | None = None
    ) -> tuple[list[LineDraft], Fault | None]:
        """Return the drafts of the line that pass, and the failure of the one that would have been the best, if any.

        If each sentence is sound and the line still fails, this goes down the lists of all its sentences.
        """
        drafts = self._combine(line, sentences, self._count, prefix)
        if not drafts:
            return [], Fault(Code.NOTHING_FOUND)
        failure = drafts[0].failure
        if failure is None and len(drafts) == 1:
            return drafts, None
        if failure and not any(sentence.failure for sentence in drafts[0].sentences):
            demands = [sentence.demand for sentence in sentences]
            if sum(len(demand.words) for demand in demands) <= LADDER.most_tokens_for_lists:
                size = max(self._count, LADDER.long_list)
                later = self._combine(line, self._search(demands, size), size, prefix)
                drafts = [draft._replace(notes=StepDown.LATER.notes(failure)) for draft in later]
        return [draft for draft in drafts if not draft.failure][: self._count], failure

    def _combine(
        self, line: Line, sentences: Sequence[SearchedSentence], count: int, prefix: Prefix | None
    ) -> list[LineDraft]:
        """Return the `count` best ways to make the line from one draft of each sentence, whether they pass or not."""
        if len(sentences) == 1:  # the usual case, in which there is nothing to combine
            return [_finish(line, [draft], prefix) for draft in self._sentence_ladder.drafts(sentences[0], count)]
        lists = [self._sentence_ladder.drafts(sentence, count) for sentence in sentences]
        if not all(lists):
            return []
        scores = [[draft.hypothesis.score for draft in drafts] for drafts in lists]
        line_drafts = []
        for ranks in best_combinations(scores, count):
            chosen = [drafts[rank] for drafts, rank in zip(lists, ranks, strict=True)]
            line_drafts.append(_finish(line, chosen, prefix))
        return line_drafts


def _finish(line: Line, sentences: Sequence[SentenceDraft], prefix: Prefix | None) -> LineDraft:
    """Write a line from the drafts of its sentences, and check its finished text."""
    failure = first_failure([fault for sentence in sentences for fault in sentence.faults])
    if line.bare:
        outline = prefix.continued(sentences[0].text) if prefix else sentences[0].text
    else:
        outline = writing.outline(line, {draft.demand.sentence: draft.text for draft in sentences})
        outline = prefix.continued(outline) if prefix else writing.with_accelerator(line, outline)
        if line.rules.protect and not failure:
            failure = _skeleton_failure(line, outline, sentences, prefix)
    text = writing.finished_text(line, outline)
    if not failure and isinstance(line.source, Message) and not line.source.accepts(text):
        failure = Fault(Code.REFUSED_BY_FORMAT)
    if prefix:
        text = prefix.text + text.rpartition(PREFIX_END)[2]
    return LineDraft(line, sentences, text, failure)


def _skeleton_failure(
    line: Line, outline: str, sentences: Sequence[SentenceDraft], prefix: Prefix | None
) -> Fault | None:
    by_people = [draft.text for draft in sentences if draft.is_remembered or draft.demand.fixed_terms]
    faults = check_skeleton(line, outline, [prefix.text if prefix else "", *by_people])
    return faults[0] if faults else None


def best_combinations(lists: Sequence[Sequence[float]], count: int) -> list[tuple[int, ...]]:
    """Return the `count` best ways to take one score from each list, as ranks. The first takes each list's first.

    The ways are extended a list at a time. The n-th best way so far needs only the first `count` / n scores of the next
    list, since `count` other ways are at least as good as any beyond those.
    """
    ways: list[tuple[float, tuple[int, ...]]] = [(0.0, ())]  # each is a loss against the first way, and its ranks
    for scores in lists:
        losses = [0.0, *(max(scores[0] - score, _LEAST_LOSS) for score in scores[1:])]
        extended = []
        for n, (loss, ranks) in enumerate(ways, 1):
            extended += [(loss + more, (*ranks, rank)) for rank, more in enumerate(losses[: count // n])]
        ways = heapq.nsmallest(count, extended)
    return [ranks for _, ranks in ways]
