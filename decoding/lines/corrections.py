"""Putting a corrected term in place of the one that the model would still write.

The search keeps the order and the neighbours that it learnt for the old term, which one pair cannot teach it anew.
"""

from collections.abc import Sequence

from ..overlay import Correction, Overlay
from ..results import Hypothesis, Step
from ..stack.decoder import Learnt, distinct

_REACH = 3  # source words. A plain transducer may write a word's translation with a later word's.


def _corrected(steps: list[Step], place: int, correction: Correction) -> list[Step]:
    """The nearest step that writes the old words gets the new ones."""
    distances = [min((abs(place - own) for own in step.places), default=_REACH + 1) for step in steps]
    for distance, k in sorted((distance, k) for k, distance in enumerate(distances) if distance <= _REACH):
        step = steps[k]
        size = len(correction.old)
        if not distance and set(correction.new) <= set(step.target):
            break
        if starts := [at for at in range(len(step.target)) if step.target[at : at + size] == correction.old]:
            target = (*step.target[: starts[0]], *correction.new, *step.target[starts[0] + size :])
            mark = Learnt("learnt", step.source, target, 0.0)
            return [*steps[:k], step._replace(target=target, derivations=(mark,)), *steps[k + 1 :]]
    return steps


def with_corrections(found: list[Hypothesis], words: Sequence[str], overlay: Overlay) -> list[Hypothesis]:
    """`words` are the source's, and "" where a translation is fixed."""
    corrections = [(place, own) for place, word in enumerate(words) if (own := overlay.correction(word))]

    def corrected(hypothesis: Hypothesis) -> Hypothesis:
        if not any(correction.old[0] in hypothesis.words for _, correction in corrections):
            return hypothesis
        steps = hypothesis.steps()
        for place, correction in corrections:
            steps = _corrected(steps, place, correction)
        return hypothesis._replace(words=[word for step in steps for word in step.target], steps=steps.copy)

    return distinct(list(map(corrected, found))) if corrections else found
