"""Check that each content word of a translation has a cause in its source.

On a small corpus a phrase drags along words of the pair that it was cut from, as in `website` > `Kalender-Website`.
Training lists each target content word's *origins*, which are the source stems that account for it
(`training/forms/origins.py`). A word is *unexplained* if the source has none of them. It may still be a free
translation, so the fault is slight.
"""

from collections.abc import Sequence

from ...text.pretokenizer import without_glue
from ...text.stems import word_key
from ..results import Hypothesis
from .faults import Code, Fault
from .knowledge import Knowledge
from .source import SourceSentence


def check_unexplained_words(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Find the unexplained words, and blame the step that wrote each. Copies and what people gave are not judged."""
    if not knowledge.origins:
        return []
    unexplained = find_unexplained(source.words, translation.words, knowledge)
    if not unexplained:
        return []
    faults = []
    for step in translation.steps():
        # A step with a derivation is a guess, which is reported as one, or a phrase that a person taught.
        if step.start in source.given or step.unknown or step.derivations:
            continue
        for token in step.target:
            if token in unexplained and not _was_taught(token, step.source, translation.words, knowledge):
                faults.append(Fault(Code.UNEXPLAINED_WORD, step.places, repr(without_glue(token)), is_slight=True))
    return faults


def find_unexplained(source: Sequence[str], target: Sequence[str], knowledge: Knowledge) -> set[str]:
    """Return the target tokens that have a part with none of its origins in the source. A copy explains itself."""
    stems = set(map(word_key, source))
    words = set(map(str.casefold, source))
    doubtful = {token for token in target if any(map(stems.isdisjoint, knowledge.origins.get(token, ())))}
    return {token for token in doubtful if token.casefold() not in words}


def without_unexplained(word: str, target: Sequence[str], knowledge: Knowledge) -> list[str]:
    """Return what a word accounts for in its translation. Of a token with hyphens, that may be some of its runs."""
    if knowledge.unknown_places([word]) or knowledge.overlay.translates(word):
        return list(target)
    unexplained = find_unexplained([word], target, knowledge)
    tokens = []
    for token in target:
        if token in unexplained:
            runs = [run for run in token.split("-") if run in knowledge.origins]
            token = "-".join(run for run in runs if not find_unexplained([word], [run], knowledge))
        if token:
            tokens.append(token)
    return tokens


def _was_taught(token: str, source: Sequence[str], target: Sequence[str], knowledge: Knowledge) -> bool:
    """Tell whether a person gave this token to one of these source words."""
    rewordings = (rewording for word in source for rewording in knowledge.overlay.rewordings_in(target, of=word))
    return any(token in rewording.new_words for rewording in rewordings)
