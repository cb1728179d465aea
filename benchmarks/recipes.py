"""The relatives of GIATI on EuTrans and Multi30k, with no flag but --recipe and the dev set.

Times are CPU time on one thread. Training includes alignment and tuning.
"""

import argparse
from collections.abc import Iterator, Sequence

import common

from giati.training.settings import RECIPES

TASKS = ("eutrans", "multi30k-en-fr")
TRANSLATORS = [name for name in RECIPES if not name.startswith("g2p")]
RELATIVES = ("single-word", "templates", "wfst", "cascade")
METRICS = ("bleu", "nist", "wer", "per")


def rows(task: str, recipes: Sequence[str]) -> Iterator[list]:
    for recipe in recipes:
        model, usage = common.train(task, "--recipe", recipe, dev=True)
        texts, speed = common.decode(model, task)
        scores = common.scores(texts, task, *METRICS)
        words = sum(len(line.split()) for line in common.lines(common.files(task, "test")[0]))
        yield [f"`{recipe}`", *(scores[name] for name in METRICS), usage.cpu, speed, speed * len(texts) / words]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--recipes", nargs="+", choices=TRANSLATORS, default=RELATIVES)
    parser.add_argument("--tasks", nargs="+", choices=list(common.TASKS), default=TASKS)
    args = parser.parse_args()
    for task in args.tasks:
        titles = [task, *map(str.upper, METRICS), "Training, seconds", "Words a second", "Sentences a second"]
        common.table(titles, rows(task, args.recipes))
