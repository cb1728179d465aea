"""Fit the weights of a learnt phrase's bonus, which `decoding/adaptation/parameters.py` holds.

A model of the catalogues' Spanish translates each of Wagtail's strings in order, and then learns it. Starting from
today's weights, each in turn is moved up and down, and a move is kept if the replay's chrF rises by more than noise.
Spanish is used so that German and Russian, on which `learning.py` reports, stay unseen.

Usage: fit_learning.py [PASSES]
"""

import dataclasses
import logging
import sys

from common import corpora, giati, table
from rules import corpus_chrf, replay
from same_outputs import read_pairs
from switches import changed

from giati.decoding.adaptation.parameters import BONUS

# A move is this share of the weight. It halves with each pass.
FIRST_STEP = 0.5
# A smaller gain in chrF is taken for noise.
LEAST_GAIN = 0.1


def fit(passes: int) -> None:
    model = giati.train(giati.read_corpus(bitext=corpora() / "catalogues" / "related" / "es.po"))
    pairs = read_pairs("wagtail-es", "train")

    def score(weights: dict[str, float]) -> float:
        with changed(BONUS, **weights):
            return corpus_chrf(replay(model, pairs))

    today = dataclasses.asdict(BONUS)
    best = today
    first_score = best_score = score(today)
    for number in range(passes):
        step = FIRST_STEP / 2**number
        for name in today:
            for factor in (1 + step, 1 - step):
                tried = best | {name: round(best[name] * factor, 2)}
                tried_score = score(tried)
                print(f"{name} = {tried[name]}: chrF {tried_score:.2f}", file=sys.stderr, flush=True)
                if tried_score > best_score + LEAST_GAIN:
                    best = tried
                    best_score = tried_score
                    break
    rows = [[name, today[name], best[name]] for name in today]
    table(["Weight", "Today", "Fitted"], [*rows, ["chrF of the replay", first_score, best_score]])


if __name__ == "__main__":
    logging.getLogger("giati").setLevel(logging.ERROR)
    fit(int(sys.argv[1]) if sys.argv[1:] else 2)
