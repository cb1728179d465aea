"""Translations and learnt pairs that are written out by hand, so that a rule can be tested without a model."""

import numpy as np

from giati.decoding.adaptation.overlay import Overlay
from giati.decoding.adaptation.pairs import LearntPair
from giati.decoding.checks.source import SourceSentence
from giati.decoding.results import Hypothesis, Step

FIRST_STAND_IN = "\U000f0000"
SECOND_STAND_IN = "\U000f0001"


def translation(source, *phrases, score=0.0, unknown=()):
    """Return a hypothesis that takes `phrases`, each as "source words > target words", in the order given.

    The source words of a phrase are looked for at their first place that no earlier phrase has read.
    """
    unread = source.split()
    steps = []
    for phrase in phrases:
        read, written = (tuple(side.split()) for side in phrase.split(">"))
        start = next(k for k in range(len(unread)) if tuple(unread[k : k + len(read)]) == read)
        end = start + len(read)
        unread[start:end] = [None] * len(read)
        steps.append(Step(start, end, read, written, 0.0, np.zeros(0), unknown=read[0] in unknown))
    steps.append(Step(len(unread), len(unread), (), (), 0.0, np.zeros(0)))
    return Hypothesis([word for step in steps for word in step.target], score, np.zeros(0), steps.copy)


def faults_of(check, knowledge, source, *phrases, unknown=(), **asked):
    """Run one check, and return the name of each fault's code with the source words that it blames."""
    words = source.split()
    faults = check(SourceSentence(words, **asked), translation(source, *phrases, unknown=unknown), knowledge)
    return [(fault.code.name, " ".join(words[place] for place in fault.places)) for fault in faults]


def learnt_pair(source, target, links, model_wrote="", corrected=None, **fields):
    """Return an aligned pair. `links` are like "0-0 1-2", and `corrected` maps a source word to the word it had."""
    words = source.split()
    rows = [[] for _ in words]
    for link in links.split():
        place, position = map(int, link.split("-"))
        rows[place].append(position)
    corrected = corrected or {}
    old = [corrected.get(word, "") for word in words]
    return LearntPair(
        source=words,
        target=target.split(),
        links=rows,
        trust=[1.0] * len(words),
        corrected=[float(word in corrected) for word in words],
        replaced=[None if text is None else tuple(text.split()) for text in old],
        model_translation=f" {model_wrote} ",
        **fields,
    )


def overlay_of(*pairs):
    return Overlay().adding(pairs)
