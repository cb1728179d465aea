"""Forcing source tokens: giving each a translation of its own, so that the search can neither drop nor embroider it.

The free search translates phrases, and a phrase may have lost a word or gained one in training. A forced token is fixed
to what it becomes by itself, or to a copy if it is a placeholder or a number. The search still chooses the order.
"""

from collections.abc import Sequence

from ...layout.edges import ending_of
from ...layout.numbers import DIGITS, changed_numbers, value_of
from ...text.pretokenizer import STAND_IN, without_glue
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..checks.faults import Code, Fault
from ..checks.invented_words import find_invented
from ..checks.items import MARK, has_items
from ..checks.knowledge import Knowledge
from ..checks.lost_words import find_lost
from ..checks.parameters import CHECKS
from ..checks.unexplained_words import without_unexplained
from ..requests import Search
from ..results import Decoder
from .demands import Choice, Demand
from .parameters import LADDER

# What the language models read in place of a stand-in that they do not know.
_USUAL_PLACEHOLDER = "%s"
# What may have joined an invented number or mark to a word, as in "32-Bit".
_JOINING_MARKS = "-‐‑.,:/"


class Forcer:
    """Fixes tokens of demands. `first_pass` is the model's search, without any rescoring."""

    def __init__(
        self, first_pass: Decoder, tokenizer: Tokenizer, vocabulary: Vocabulary, knowledge: Knowledge, search: Search
    ) -> None:
        """The `tokenizer` and the `vocabulary` are those of the target language."""
        self._first_pass = first_pass
        self._tokenizer = tokenizer
        self._target_words = vocabulary.ids
        self._knowledge = knowledge
        self._overlay = search.overlay
        self._alone: dict[tuple[str, ...], list[list[str]]] = {}

    def translate_alone(self, words: Sequence[str]) -> list[list[str]]:
        """Return the best translations of some words by themselves, leaving out an empty one."""
        key = tuple(words)
        if key not in self._alone:
            (best,) = self._first_pass.decode([list(words)], Search(overlay=self._overlay), LADDER.translations_alone)
            self._alone[key] = [hypothesis.words for hypothesis in best if hypothesis.words]
        return self._alone[key]

    def force(self, demand: Demand, places: Sequence[int]) -> None:
        """Fix each of these tokens that is still free. One that must not move also gets a wall before it."""
        demand.fix_terms(places)
        choices = {}
        walls = []
        is_short = len(demand.words) <= CHECKS.short_sentence_tokens
        for place in sorted(set(places) - demand.fixed_places):
            word = demand.words[place]
            choices[place, place + 1] = (
                [self._copy(demand, word)] if has_items(word) else self._choices_for(word, is_short)
            )
            is_last_mark = place + 1 == len(demand.words) and ending_of(without_glue(word)) == without_glue(word)
            follows_another = any(stand_in in demand.ordered_stand_ins[1:] for stand_in in STAND_IN.findall(word))
            if is_last_mark or follows_another:
                walls.append(place)
        demand.fix(choices)
        demand.add_walls(walls)

    def force_word_for_word(self, demand: Demand) -> None:
        """Force every token, and keep them all in the source's order."""
        places = range(len(demand.words))
        self.force(demand, places)
        demand.add_walls(places)

    def mend(self, demand: Demand, faults: Sequence[Fault]) -> None:
        """Force the tokens that these faults blame. Runs of unknown words go first, since each is kept as one."""
        for fault in faults:
            if fault.code is Code.MOVED_UNKNOWN_WORDS:
                self._keep_together(demand, fault.places)
        self.force(demand, [place for fault in faults for place in fault.places])

    def _keep_together(self, demand: Demand, places: Sequence[int]) -> None:
        """Make a run of unknown words come out as typed: as one copy, or between walls if a part of it is fixed."""
        demand.fix_terms(places)
        if demand.fixed_places.isdisjoint(places):
            self._copy_as_one(demand, places)
        else:
            demand.add_walls([*places, places[-1] + 1])

    def _copy_as_one(self, demand: Demand, places: Sequence[int]) -> None:
        """Fix a run of unknown words to one copy of them all, which costs what they cost one by one."""
        features = {"unknown": len(places)} if "unknown" in self._first_pass.names else {}
        words = tuple(demand.words[place] for place in places)
        demand.fix({(places[0], places[-1] + 1): [Choice(words, is_copy=True, features=features)]})

    def _copy(self, demand: Demand, word: str) -> Choice:
        """Return the choice that copies a token.

        The language models read it as something that they know, if they can.
        """
        hidden = demand.sentence.spans.get(without_glue(word))
        if hidden is None or word in self._target_words or demand.typed:
            read_as = [word]
        elif not demand.line.rules.splitter:  # A model of tokenised text learnt placeholders as they are written.
            read_as = self._tokenizer.split(demand.line.spans.unhide(hidden)) or [word]
        elif _USUAL_PLACEHOLDER in self._target_words:
            read_as = [_USUAL_PLACEHOLDER]
        else:
            read_as = [word]
        return Choice(tuple(read_as), is_copy=True)

    def _choices_for(self, word: str, in_short_sentence: bool) -> list[Choice]:
        """Return the best translations of a word by itself that lose nothing and invent nothing.

        If each loses something, as `kann` does for `cannot`, the usual word for what it lacks is added to it. In a
        short sentence, the content words that it does not account for are left out too.
        """
        targets = self.translate_alone([word])
        if in_short_sentence:
            targets = [without_unexplained(word, target, self._knowledge) for target in targets]
        cleaned = [self._without_inventions(word, target) for target in targets]
        candidates = [target for target in cleaned if target and _is_word(target) == _is_word([word])] or [(word,)]
        expectations = self._knowledge.lexicon.firm([word])
        sound = []
        repaired = []
        for target in dict.fromkeys(candidates):
            lost = find_lost(expectations, [word], target, self._knowledge)
            if lost:
                repaired.append((*target, *(placed.expectation.usual for placed in lost)))
            else:
                sound.append(target)
        return [Choice(target) for target in (sound or repaired)[: LADDER.forced_choices]]

    def _without_inventions(self, word: str, target: Sequence[str]) -> tuple[str, ...]:
        """Return a translation of one word without the words, numbers and marks that it invents."""
        knowledge = self._knowledge
        invented_numbers = changed_numbers([word], " ".join(target), knowledge.usage).invented
        invented_words = () if knowledge.unknown_places([word]) else find_invented([word], target, knowledge)
        tokens = []
        for position, token in enumerate(target):
            if position not in invented_words:
                rest = MARK.sub("", token)
                rest = DIGITS.sub(lambda digits: "" if value_of(digits[0]) in invented_numbers else digits[0], rest)
                tokens.append(token if rest == token else without_glue(rest).strip(_JOINING_MARKS))
        return tuple(filter(None, tokens))


def _is_word(tokens: Sequence[str]) -> bool:
    """Tell whether the tokens have a letter or a digit. A word must not be forced to a mark, nor a mark to a word."""
    return any(map(str.isalnum, "".join(tokens)))
