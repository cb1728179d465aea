"""Putting a corrected term in place of the one that the model would still write.

One pair cannot teach the search where a new term goes and which words stand beside it. The model knows that for the old
term. So the search is left to write the old one, and the new one is put in its place afterwards.
"""

from collections.abc import Container, Mapping

from ..results import Derivation, Hypothesis, Step
from .corrected_terms import Replacement
from .parameters import OVERLAY


class LearntMark(Derivation):
    """Marks a step whose words come from a learnt pair, so that an explanation can say so."""

    def __str__(self) -> str:
        return "learnt from a pair that was added"


def replace_terms(
    hypothesis: Hypothesis, replacements: Mapping[int, Replacement], spared: Container[int] = ()
) -> Hypothesis:
    """Return a translation with the replacements made. Their keys are the places of their source words.

    A step that starts at a `spared` place, as that of a glossary's term does, is left as it is.
    """
    if not any(replacement.old[0] in hypothesis.words for replacement in replacements.values()):
        return hypothesis
    steps = list(hypothesis.steps())
    for place, replacement in replacements.items():
        _replace_in_nearest_step(steps, place, replacement, spared)
    return hypothesis._replace(words=[word for step in steps for word in step.target], steps=steps.copy)


def _replace_in_nearest_step(steps: list[Step], place: int, replacement: Replacement, spared: Container[int]) -> None:
    """Of the steps that write the old term, change the one that reads nearest to the corrected source word."""
    by_distance = sorted(
        (min(abs(place - read) for read in step.places), number)
        for number, step in enumerate(steps)
        if step.places and step.start not in spared
    )
    old, new = replacement
    for distance, number in by_distance:
        step = steps[number]
        has_new_term = distance == 0 and set(new) <= set(step.target)
        if has_new_term or distance > OVERLAY.replacement_reach:
            return
        for start in range(len(step.target)):
            if step.target[start : start + len(old)] == old:
                target = (*step.target[:start], *new, *step.target[start + len(old) :])
                steps[number] = step._replace(
                    target=target, derivations=(LearntMark("learnt", step.source, target, 0.0),)
                )
                return
