"""Check what became of the words that the model does not know.

A run of them is probably a name or text in another language, so it must come out as it was typed. And the user is told
of each word that was guessed or copied, unless it is a regular inflection of a known word.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from ...text.pretokenizer import without_glue
from ..forms.decoder import Inflected
from ..forms.guesses import is_guessable
from ..results import Hypothesis, Step
from ..stack.output import spell_unknown
from .faults import Code, Fault, UnknownWord
from .knowledge import Knowledge
from .source import SourceSentence
from .unexplained_words import find_unexplained

# A title leaves words of up to this many letters in lower case, as in "Move to the Top".
_MINOR_WORD_LETTERS = 3


class _Run(NamedTuple):
    """The `places` of two or more unknown words in a row, with any marks between them."""

    places: range
    is_as_typed: bool


def check_unknown_runs(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the runs of copied unknown words that were reordered or torn apart."""
    if source.unknown_mode != "copy":
        return []
    runs = _copied_runs(source, translation, knowledge)
    return [Fault(Code.MOVED_UNKNOWN_WORDS, run.places) for run in runs if not run.is_as_typed]


def is_all_unknown(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> bool:
    """Tell whether the whole sentence is one run of unknown words, which came out as typed."""
    if translation.words != source.words or not source.is_raw:
        return False
    return _copied_runs(source, translation, knowledge) == [_Run(range(len(source.words)), is_as_typed=True)]


def report_unknown_words(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Report each word that was guessed and, in raw text, the words that were copied and do not look like names."""
    if source.unknown_mode == "drop" or not (knowledge.makes_guesses or source.is_raw):
        return []
    reports = []
    copied = []
    for place in knowledge.unknown_places(source.words):
        word = source.words[place]
        if place in source.given or not is_guessable(word):
            continue
        as_unknown = spell_unknown(word, source.unknown_mode)[0]
        if knowledge.makes_guesses and as_unknown not in translation.words:
            if not _is_sound_inflection(place, translation, knowledge):
                reports.append(Fault(Code.GUESSED_WORD, [place], repr(word)))
        elif not _looks_like_a_name(word, place):
            copied.append(repr(word))
    if copied and source.is_raw and source.unknown_mode == "copy":
        reports.append(Fault(Code.COPIED_WORDS, subject=", ".join(dict.fromkeys(copied))))
    return reports


def _is_sound_inflection(place: int, translation: Hypothesis, knowledge: Knowledge) -> bool:
    """Tell whether a word was read as a regular inflection of a known one, which accounts for all that it became.

    Such a word counts as known. A model that lacks the origins of its target words cannot tell.
    """
    if not knowledge.origins:
        return False
    derivations = (
        derivation for step in translation.steps() if place in step.places for derivation in step.derivations
    )
    return any(
        isinstance(derivation, Inflected)
        and all(token in knowledge.origins for token in derivation.target)
        and not find_unexplained(derivation.parts, derivation.target, knowledge)
        for derivation in derivations
    )


def _looks_like_a_name(word: str, place: int) -> bool:
    """Tell whether a word has capitals, other than the one that starts any sentence."""
    return not word.islower() and not (place == 0 and _is_capitalised(word))


def _is_capitalised(word: str) -> bool:
    """Tell whether a word has only the capitals that a title would give it, as `Sign-In` and `Don't` have."""
    return word.istitle() or word == word.capitalize()


def list_unknown_words(
    source: SourceSentence, translation: Hypothesis, remarks: Sequence[Fault], knowledge: Knowledge
) -> list[UnknownWord]:
    """Return the unknown words of a sentence, given the `remarks` on its translation. A copied name is left out.

    This is stricter than the report: a capital that a title or the start of a sentence explains makes no name.
    """
    guessed = {place for fault in remarks if fault.code is Code.GUESSED_WORD for place in fault.places}
    words = {place: without_glue(source.words[place]) for place in _word_places(source.words)}
    first_place = min(words, default=0)
    is_title = not any(word.islower() and len(word) > _MINOR_WORD_LETTERS for word in words.values())
    unknown = []
    for place in knowledge.unknown_places(source.words):
        if place in source.given or not is_guessable(source.words[place]):
            continue
        if _is_sound_inflection(place, translation, knowledge):
            continue
        word = words[place]
        may_be_ordinary = is_title or place == first_place or word.lower() in knowledge.vocabulary
        has_capitals = word != word.lower()
        is_name = has_capitals and not (_is_capitalised(word) and may_be_ordinary)
        if place in guessed or not is_name:
            unknown.append(UnknownWord(word, is_guessed=place in guessed))
    return unknown


def _copied_runs(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[_Run]:
    """Return the runs of words that the search copied. A sentence that has no other words is one run, marks and all."""
    if source.has_prefix or not _has_unknown_neighbours(source.words, knowledge):
        return []  # The steps need not be built.
    word_places = _word_places(source.words)
    steps = translation.steps()
    step_number = {place: number for number, step in enumerate(steps) for place in step.places}
    runs = []
    for is_copied, group in itertools.groupby(word_places, lambda place: steps[step_number[place]].unknown):
        places = list(group)
        if not is_copied or len(places) < 2:
            continue
        if places == word_places:
            return [_Run(range(len(source.words)), translation.words == source.words)]
        run = range(places[0], places[-1] + 1)
        runs.append(_Run(run, _follow_each_other([step_number[place] for place in run], steps)))
    return runs


def _word_places(tokens: Sequence[str]) -> list[int]:
    return [place for place, token in enumerate(tokens) if any(map(str.isalpha, token))]


def _has_unknown_neighbours(tokens: Sequence[str], knowledge: Knowledge) -> bool:
    """Tell whether two unknown words follow each other, with at most marks or numbers between them."""
    unknown = knowledge.unknown_places(tokens)
    return len(unknown) > 1 and any(map(set(unknown).issuperset, itertools.pairwise(_word_places(tokens))))


def _follow_each_other(numbers: Sequence[int], steps: Sequence[Step]) -> bool:
    """Tell whether these steps were taken one after the other, and none before the last dropped what it read."""
    return all(after - before in (0, 1) and steps[before].target for before, after in itertools.pairwise(numbers))
