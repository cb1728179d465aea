"""Fit the three constants of confidence that stand for a mean chrF, which `decoding/confidence/parameters.py` holds.

Confidence is linear in each of them, but for its bounds. So each gets the value that least squares gives on the dev
sets of `rules.py`, from the confidences under two values of it.
"""

import logging
from collections.abc import Iterator
from typing import Any

import numpy as np
from common import table
from rules import dev_sets, model_named, sentence_chrf
from switches import changed

from giati.decoding.confidence.parameters import CONFIDENCE

FITTED = ("passed_through", "beside_sentences", "remembered")
STEP = 0.01


def confidences_and_scores() -> tuple[np.ndarray, np.ndarray]:
    rows = []
    for name, pairs in dev_sets().items():
        translations = model_named(name).translate_all([source for source, _ in pairs], threads=1)
        for translation, (_, reference) in zip(translations, pairs, strict=True):
            rows.append((translation.confidence, sentence_chrf(translation.text, reference)))
    confidences, scores = np.array(rows).T
    return confidences, scores


def rows() -> Iterator[list[Any]]:
    confidences, scores = confidences_and_scores()
    for name in FITTED:
        today = getattr(CONFIDENCE, name)
        with changed(CONFIDENCE, **{name: today + STEP}):
            slopes = (confidences_and_scores()[0] - confidences) / STEP
        move = slopes @ (scores - confidences) / (slopes @ slopes)
        yield [name, int(np.count_nonzero(slopes)), today, float(today + move)]


if __name__ == "__main__":
    logging.getLogger("giati").setLevel(logging.ERROR)
    table(["Constant", "Translations that it affects", "Today", "Fitted"], rows())
