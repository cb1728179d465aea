"""Check that a translation has no telling word, such as a negation, that nothing in its source calls for.

Training lists the target stems that hardly ever come without a cause, and for each the source words that are causes.

Learning cannot switch this check off. A source word becomes a cause only if a person gave it that very target word,
in a pair that had no other cause for it.
"""

from collections.abc import Sequence

from ...text.pretokenizer import without_glue
from ...text.stems import plain_word, stem_of
from ..results import Hypothesis
from .faults import Code, Fault
from .knowledge import Knowledge
from .source import SourceSentence


def check_invented_words(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the target words that lack a cause, and blame the step that wrote each.

    A step that read an unknown word is not judged, since nothing is known of what that word may cause.
    """
    positions = find_invented(source.words, translation.words, knowledge)
    if not positions:
        return []
    step_that_wrote = [step for step in translation.steps() for _ in step.target]
    faults = []
    for position in positions:
        step = step_that_wrote[position]
        if step.start not in source.given and not knowledge.unknown_places(step.source):
            faults.append(Fault(Code.INVENTED_WORD, step.places, repr(without_glue(translation.words[position]))))
    return faults


def find_invented(source: Sequence[str], target: Sequence[str], knowledge: Knowledge) -> list[int]:
    """Return the positions of the target tokens that need a cause and have none."""
    causes = knowledge.causes
    watched = [position for position, stem in enumerate(map(stem_of, target)) if stem in causes]
    if not watched:
        return []
    uncaused = [position for position in watched if not _has_cause(target[position], source, knowledge)]
    return [position for position in uncaused if not _was_taught(target[position], source, target, knowledge)]


def _has_cause(token: str, source: Sequence[str], knowledge: Knowledge) -> bool:
    """Tell whether the source has a word that training found to cause this token, or has the token itself."""
    source_words = set(map(plain_word, source))
    return plain_word(token) in source_words or not source_words.isdisjoint(knowledge.causes[stem_of(token)])


def _was_taught(token: str, source: Sequence[str], target: Sequence[str], knowledge: Knowledge) -> bool:
    """Tell whether a person gave this token to a word of the source, in a pair that had no other cause for it."""
    for word in source:
        for rewording in knowledge.overlay.rewordings_in(target, of=word):
            if token in rewording.new_words and not _has_cause(token, rewording.pair.source, knowledge):
                return True
    return False
