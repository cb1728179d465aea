"""Check that no word of the source is missing from its translation.

A word is lost if the translation does not meet its expectation (see `expectations.py`). A firm expectation must always
be met. A loose one may rightly be missed by a free translation, so it counts only where words seem to be missing.

Learning cannot switch this check off. A learnt pair that meets an expectation changes nothing here. Only where a person
wrote new words in place of the expected ones do those words, all of them, meet it too.
"""

from collections.abc import Sequence

from ...text.pretokenizer import without_glue
from ...text.stems import plain_word, word_key
from ..adaptation.pairs import LearntPair, PairKind, Rewording
from ..results import Hypothesis
from .expectations import Expectation, Lexicon, Placed, find_unmet
from .faults import Code, Fault
from .knowledge import Knowledge
from .parameters import CHECKS
from .source import SourceSentence


def check_lost_words(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the source words that left nothing in the translation."""
    words = source.words
    expectations = knowledge.lexicon.firm(words) + _loose_expectations(source, translation, knowledge)
    faults = []
    for place, expectation, _ in find_lost(expectations, words, translation.words, knowledge):
        if place in source.given:
            continue
        subject = repr(without_glue(words[place]))
        if expectation.is_firm:
            faults.append(Fault(Code.LOST_WORD, (place,), subject))
        elif _is_long(words) or _was_shortened(place, translation, knowledge.lexicon):
            # A label has no word to spare. A longer sentence may rightly have been put in fewer words.
            faults.append(Fault(Code.PROBABLY_LOST_WORD, (place,), subject, is_slight=not _is_label(words)))
    return list(dict.fromkeys(faults))  # A word may have missed two expectations.


def find_lost(
    expectations: Sequence[Placed], source: Sequence[str], target: Sequence[str], knowledge: Knowledge
) -> list[Placed]:
    """Return the expectations that the target meets neither as training did, nor as a person has since."""
    unmet = find_unmet(expectations, target)
    if not (unmet and knowledge.overlay):
        return unmet
    lost = []
    unused = list(target)
    for placed in unmet:
        available = unused if placed.uses_up_a_word else target
        rewordings = knowledge.overlay.rewordings_in(available, of=source[placed.place])
        rewording = next((one for one in rewordings if _replaces(one, placed.expectation, knowledge.lexicon)), None)
        if rewording is None:
            lost.append(placed)
        elif placed.uses_up_a_word:
            for word in rewording.new_words:
                unused.remove(word)
    return lost


def _replaces(rewording: Rewording, expectation: Expectation, lexicon: Lexicon) -> bool:
    """Tell whether a person wrote their new words in place of what is expected.

    If fewer words came than went, something was left out and it is not known what. Then none counts as replaced.
    """
    pair, place, new_words = rewording
    of_the_word = lexicon.firm([pair.source[place]]) if expectation.is_firm else [Placed(0, expectation)]
    given_up = given_up_in(pair, place, of_the_word)
    return expectation in given_up and len(given_up) <= len(new_words)


def given_up_in(pair: LearntPair, place: int, expectations: Sequence[Placed]) -> list[Expectation]:
    """Return those expectations of the word at `place` that a learnt pair does not meet."""
    unmet = find_unmet(expectations, pair.target)
    if pair.kind != PairKind.TERM:
        return [placed.expectation for placed in unmet]
    # A term was cut out of its sentence, whose other words may have met some. Only those count that the old term met.
    old_term = pair.replaced[place] or ()
    unmet_by_old_term = find_unmet(unmet, old_term)
    return [placed.expectation for placed in unmet if placed not in unmet_by_old_term]


def _loose_expectations(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Placed]:
    """Return the content words' expectations that may be unmet, or none if this sentence is not worth checking."""
    words = source.words
    lexicon = knowledge.lexicon
    is_too_short = len(translation.words) < knowledge.usage.ratio * len(words)
    if lexicon.knows_translations:
        # The length stands in for the steps of a long sentence, which would take long to build.
        is_checked = is_too_short or not _is_long(words)
    else:
        # Every such expectation is unmet, so both the length and the steps must show a loss.
        is_checked = is_too_short and not _is_long(words)
    if not is_checked:
        return []
    in_label = _is_label(words)
    written = set(map(word_key, translation.words))
    doubtful = []
    for place, word in enumerate(words):
        expectation = lexicon.loose(word, in_label)
        if expectation and written.isdisjoint(expectation.stems):  # Most are plainly met, and need no closer look.
            doubtful.append(Placed(place, expectation))
    return doubtful


def _is_long(words: Sequence[str]) -> bool:
    return len(words) > CHECKS.short_sentence_tokens


def _is_label(words: Sequence[str]) -> bool:
    return not _is_long(words) and sum(1 for word in words if plain_word(word)) <= CHECKS.label_words


def _was_shortened(place: int, translation: Hypothesis, lexicon: Lexicon) -> bool:
    """Tell whether the step that read a known word wrote fewer words than it read. If not, it chose a rarer word."""
    for step in translation.steps():
        if place in step.places and not step.unknown:
            least = len(step.places) if lexicon.knows_translations else 1
            return len(step.target) < least
    return False
