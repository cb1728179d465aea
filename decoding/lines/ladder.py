"""The one check on a line's translations, and the one ladder that a line goes down when it fails.

The steps are a later translation, a forced search, the pieces between the marks one by one, and the source itself.
"""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...layout import writing
from ...layout.line import Line, Sentence
from ...layout.messages import UNTRANSLATED, Message
from ..results import Hypothesis
from .adequacy import Fault, keeps_order, needs_search
from .assembly import Version, best_choices, looked_up
from .completion import can_complete, typed_tokens
from .demands import Demand, Typed
from .prefixes import CUT, Prefix
from .searcher import Searcher
from .terms import lacking_terms
from .wording import Draft, Wording

# How far down the list to look for a translation with no fault: in its words, which forcing can mend, and in its text.
_SHORT_LIST, _LIST, _MAX_LISTED_TOKENS = 12, 40, 200
# How much worse a translation may score, for each slight fault that it is rid of.
_SLIGHT_COST = 2.0
_FORCED_ROUNDS = 3
_LATER, _FORCED, _IN_PIECES = "a later translation was taken", "the search was forced", "it was translated in pieces"
_NOTHING_FOUND = "the search found nothing"
_ALL_UNKNOWN = "no word of the sentence is known, so it is left as it is"


class Searched(NamedTuple):
    """A sentence, its best translations, and the one that the model remembers for it, if any."""

    demand: Demand
    found: list[Hypothesis]
    remembered: str | None = None


def _note(step: str, failure: str | None) -> tuple[str, ...]:
    return (f"{step}, since the first failed the check: {failure}",) if failure else ()


class Ladder:
    """Gives up to `count` translations of a line, the best first, each of which has passed the check."""

    def __init__(self, searcher: Searcher, wording: Wording, count: int) -> None:
        self._searcher, self._wording, self._count = searcher, wording, count

    def _faults(self, demand: Demand, found: Hypothesis) -> list[Fault]:
        return self._searcher.adequacy.faults(demand, found, self._searcher.search.unknown)

    def _draft(self, demand: Demand, found: Hypothesis, faults: Sequence[Fault], text: str = "") -> Draft:
        remarks = () if text else self._searcher.adequacy.remarks(demand, found, self._searcher.search.unknown)
        return self._wording.draft(demand, found, faults, self._searcher.alone, text, remarks)

    def _sound(self, demand: Demand, found: Sequence[Hypothesis]) -> Iterator[Draft]:
        """Those that pass, the best first. `found` is in order of score, and is judged only as far as need be."""
        waiting: list[tuple[float, int, list[Fault]]] = []
        for k in range(len(found) + 1):
            while waiting and (k == len(found) or waiting[0][0] <= -found[k].score):
                _, place, faults = heapq.heappop(waiting)
                if not (draft := self._draft(demand, found[place], faults)).failure:
                    yield draft
            if k == len(found) or self._searcher.adequacy.plainly_fails(demand, found[k]):
                continue
            faults = self._faults(demand, found[k])
            if all(fault.slight for fault in faults):
                heapq.heappush(waiting, (_SLIGHT_COST * len(faults) - found[k].score, k, faults))

    def _list(self, demand: Demand, count: int) -> list[Hypothesis]:
        listed = count if len(demand.words) > _MAX_LISTED_TOKENS else max(count, _LIST if count > 1 else _SHORT_LIST)
        return self._searcher.search_all([demand], listed, to_mend=count == 1)[0]

    def _mended(self, best: Draft) -> Draft:
        """The first two steps. The last round forces every token, in its own order."""
        demand = best.demand
        failure = best.failure
        everything = range(len(best.demand.words))
        for round_ in range(_FORCED_ROUNDS + 1):
            found = self._list(demand, 1)
            if draft := next(self._sound(demand, found), None):
                return draft._replace(notes=_note(_FORCED if round_ else _LATER, failure))
            best = self._draft(demand, found[0], self._faults(demand, found[0])) if found else best
            faults = [fault for fault in best.faults if not fault.slight and fault.places]
            if not faults:
                break
            self._searcher.mend(demand, faults)
            if round_ == _FORCED_ROUNDS - 1:
                self._searcher.force(demand, everything)
                demand.add_walls(everything)
        return best

    def _remembered(self, searched: Searched) -> Draft | None:
        demand, found, text = searched
        if text is None or demand.terms or not keeps_order(text, demand.ordered):
            return None
        words = self._searcher.tokenizers[1].split(text)
        same = next((one for one in found if one.words == words), None) or looked_up(demand.words, words, found[0])
        draft = self._draft(demand, same._replace(unmet=()), (), text)
        return (
            None
            if draft.failure or (demand.wanted and lacking_terms(demand, same))
            else draft._replace(searched=found[0])
        )

    def _sentence(self, searched: Searched, count: int) -> list[Draft]:
        demand, found, text = searched
        if not found:
            return []
        first = None if text is None else self._remembered(searched)
        if not demand.line.rules.protect:
            drafts = [self._draft(demand, one, ()) for one in found]
        elif first and count == 1:
            drafts = []
        else:
            drafts = self._checked(demand, found, count)
        return [first, *(d for d in drafts if d.text != first.text and not d.failure)][:count] if first else drafts

    def _again(self, demand: Demand, found: Hypothesis) -> Hypothesis:
        return next(iter(self._searcher.search_all([demand], 1)[0]), found)

    def _best(self, demand: Demand, found: Hypothesis) -> Draft:
        """Terms are demands, and no step down. So is that unknown words stay as typed. Only a search shows the need."""
        for is_last in (False, True) if demand.wanted else ():
            if lacking := lacking_terms(demand, found):
                demand.fix_terms(range(len(demand.words)) if is_last else itertools.chain(*lacking))
                found = self._again(demand, found)
        faults = self._faults(demand, found)
        if faults and (moved := [fault for fault in faults if fault.is_stretch]):
            self._searcher.mend(demand, moved)
            found = self._again(demand, found)
            faults = self._faults(demand, found)
        if found.words == demand.words and self._searcher.adequacy.stretches(demand, found) == [
            (range(len(found.words)), True)
        ]:
            return self._draft(demand, found, (), demand.sentence.text)._replace(notes=(_ALL_UNKNOWN,))
        best = self._draft(demand, found, faults)
        return self._mended(best) if best.faults and needs_search(demand.words, best.faults) else best

    def _checked(self, demand: Demand, found: list[Hypothesis], count: int) -> list[Draft]:
        """A sentence's drafts. The first is the same however many are asked for."""
        best = self._best(demand, found[0])
        if count == 1 or best.failure or _ALL_UNKNOWN in best.notes:
            return [best]
        others = list(self._sound(demand, found[1:])) if best.found is found[0] else []
        if len(others) < len(found) - 1:
            others = list(itertools.islice(self._sound(demand, self._list(demand, count)), count))
        others = [other._replace(notes=best.notes) for other in others if other.text != best.text][: count - 1]
        if len(others) < count - 1:
            taken = {draft.text for draft in (best, *others)}
            others += [d for d in self._doubtful(demand, found) if d.text not in taken][: count - 1 - len(others)]
        return [best, *sorted(others, key=lambda other: -other.found.score)]

    def _doubtful(self, demand: Demand, found: Sequence[Hypothesis]) -> Iterator[Draft]:
        """Those that only lack or invent a trace. They say so, and fill a list that is too short."""
        for one in found:
            faults = [fault._replace(slight=fault.slight or fault.is_of_meaning) for fault in self._faults(demand, one)]
            if not (demand.fixed or (draft := self._draft(demand, one, faults)).failure):
                yield draft

    def _version(self, line: Line, drafts: Sequence[Draft], prefix: Prefix | None) -> Version:
        """The finished text, and what the check finds."""
        failure = next(filter(None, (draft.failure for draft in drafts)), None)
        text = drafts[0].text if line.bare else writing.outline(line, {d.demand.sentence: d.text for d in drafts})
        if prefix:
            text = prefix.continued(text)
        elif not line.bare:
            text = writing.with_accelerator(line, text)
        if not line.bare:
            given = [prefix.text if prefix else "", *(d.text for d in drafts if d.searched or d.demand.terms)]
            faults = writing.skeleton_faults(line, text, given) if line.rules.protect and not failure else []
            failure = failure or next(iter(faults), None)
        text = writing.written(line, text)
        if isinstance(line.source, Message) and not failure and not line.source.accepts(text):
            failure = "the file's format would refuse the translation"
        return Version(line, drafts, prefix.text + text.rpartition(CUT)[2] if prefix else text, failure)

    def _versions(self, line: Line, searched: Sequence[Searched], count: int, prefix: Prefix | None) -> list[Version]:
        lists = [self._sentence(one, count) for one in searched]
        choices = best_choices([[d.found.score for d in drafts] for drafts in lists], count) if all(lists) else ()
        return [self._version(line, [own[k] for own, k in zip(lists, way, strict=True)], prefix) for way in choices]

    def _search(self, demands: Sequence[Demand], count: int) -> list[Searched]:
        return list(map(Searched, demands, self._searcher.search_all(demands, count)))

    def _passing(
        self, line: Line, searched: Sequence[Searched], prefix: Prefix | None
    ) -> tuple[list[Version], str | None]:
        """The versions that pass, and why the best does not. A fault in no sentence sends them all down their lists."""
        versions = self._versions(line, searched, self._count, prefix)
        failure = versions[0].failure if versions else _NOTHING_FOUND
        is_short = sum(len(one.demand.words) for one in searched) <= _MAX_LISTED_TOKENS
        if failure and versions and is_short and not any(draft.failure for draft in versions[0].drafts):
            listed = max(self._count, _LIST)
            later = self._versions(line, self._search([one.demand for one in searched], listed), listed, prefix)
            versions = [version._replace(notes=_note(_LATER, failure)) for version in later]
        return [version for version in versions if not version.failure][: self._count], failure

    def descend(self, line: Line, searched: Sequence[Searched]) -> list[Version]:
        if line.bare and self._count == 1 and (drafts := self._sentence(searched[0], 1)):
            if not (version := self._version(line, drafts, None)).failure:
                return [version]
        versions, failure = self._passing(line, searched, None)
        if not versions:
            pieces = Line(line.source, line.rules, in_pieces=True)
            versions, _ = self._passing(pieces, self._search(self._searcher.demands(pieces), self._count), None)
            versions = [v._replace(notes=(*_note(_IN_PIECES, failure), *v.notes)) for v in versions]
        return versions or [Version(line, (), writing.as_typed(line), notes=(str(failure), UNTRANSLATED))]

    def completed(self, line: Line, typed: str, free: list[Version]) -> list[Version]:
        """Translations that start with what was `typed`. Typing along with the `free` ones never changes them."""
        if all(version.text.startswith(typed) for version in free):
            return free
        prefix = Prefix(typed, line)
        typed_in = dict[Sentence, Typed]()
        for sentence, text, ends_here in prefix.sentences():
            tokens, unfinished = typed_tokens(text, self._searcher.tokenizers[1])
            typed_in[sentence] = Typed(tokens, unfinished and ends_here, ends_here)
        demands = self._searcher.demands(line, typed_in)
        if not all(can_complete(demand.typed.tokens, demand.words) for demand in demands if demand.typed):
            note = "the prefix is too long for its source, and was not used"
            return [version._replace(notes=(*version.notes, note)) for version in free]
        versions, failure = self._passing(line, self._search(demands, self._count), prefix)
        notes = _note("the whole translation follows the prefix", failure)
        versions = versions or [v._replace(text=typed + v.text, notes=(*v.notes, *notes)) for v in free]
        strays = [f"the prefix has {stray!r}, which the source lacks" for stray in prefix.strays()]
        return [version._replace(notes=(*version.notes, *strays)) for version in versions]
