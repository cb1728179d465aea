"""Categories on EuTrans: what they do for GIATI, and Vogel and Ney's three tables for the cascade recipe.

python benchmarks/categories.py [giati] [levels] [scale] [threshold]
"""

import functools
import sys
from collections.abc import Iterator
from pathlib import Path

import common
from common import giati

TASK = "eutrans"
GENERAL = common.ROOT / "data" / "categories" / "es-en.txt"
HOTEL = common.ROOT / "benchmarks" / "hotel-patterns.txt"
TIMINGS = 3


@functools.cache
def all_patterns() -> tuple:
    """The flag for the shipped grammar, the names drafted from the training data, and the domain's patterns."""
    (source, target), names = common.files(TASK, "train"), common.scratch("names.txt")
    corpus = "--source", source, "--target", target, "--tokenize", "none", "--threads", 1
    common.measure([*common.GIATI, "categories", "draft", *corpus, "--label", "_NAME", "--output", names])
    return "--categories", GENERAL, names, HOTEL


def error_rates(texts: list[str]) -> list[float]:
    """The word error rate, and the percentage of sentences that differ from their reference."""
    references = common.lines(common.files(TASK, "test")[1])
    return [common.scores(texts, TASK, "wer")["wer"], 100 * sum(map(str.__ne__, texts, references)) / len(texts)]


def rates_of(model: giati.Model) -> list[float]:
    sources = common.lines(common.files(TASK, "test")[0])
    return error_rates([translation.text for translation in model.translate_all(sources, threads=1)])


def giati_rows() -> Iterator[list]:
    """Models are timed in turn, and each one's best round counts."""
    flags = {"none": (), "`es-en.txt`": ("--categories", GENERAL), "all": all_patterns()}
    for recipe in ("word", "phrase", "full"):
        models = [common.train(TASK, "--recipe", recipe, *more, dev=True)[0] for more in flags.values()]
        runs = list(zip(*([common.decode(model, TASK) for model in models] for _ in range(TIMINGS)), strict=True))
        speeds = [max(speed for _, speed in run) for run in runs]
        for name, run, speed in zip(flags, runs, speeds, strict=True):
            yield [f"`{recipe}`", name, *error_rates(run[0][0]), speed, speeds[0] / speed]


def cascade(*flags: object) -> Path:
    """With the default weights, so that a table changes one thing at a time."""
    return common.train(TASK, "--recipe", "cascade", "--no-tune", *flags)[0]


def level_rows() -> Iterator[list]:
    exact = "--error-threshold", 0
    levels = {
        "Phrases": ("--without", "memory"),
        "+ simple patterns (the memory)": (),
        "+ word lists (T)": (*all_patterns(), "--without", "grammar", "compound"),
        "+ grammar (TG)": (*all_patterns(), "--without", "compound"),
        "+ compound patterns (TGC)": all_patterns(),
    }
    for name, flags in levels.items():
        yield [name, *rates_of(giati.load(cascade(*exact, *flags)))]


def scale_rows() -> Iterator[list]:
    """The word bonus offsets the language model's cost for each word, so it is scaled with it."""
    model = giati.load(cascade("--error-threshold", 0, *all_patterns()))
    for scale in (0.0, 0.2, 0.5, 1.0, 5.0):
        bonus = model.weights["words"] * scale / model.weights["lm"]
        yield [scale, *rates_of(model.with_weights({"lm": scale, "words": bonus}))]


def threshold_rows() -> Iterator[list]:
    for threshold in (0.0, 0.05, 0.2, 0.4, 0.6):
        texts, speed = common.decode(cascade("--error-threshold", threshold, *all_patterns()), TASK)
        yield [threshold, *error_rates(texts), speed]
    tuned = common.train(TASK, "--recipe", "cascade", *all_patterns(), dev=True)[0]
    for name, model in {"0.20, tuned": tuned, "0.20, no pattern file": cascade()}.items():
        texts, speed = common.decode(model, TASK)
        yield [name, *error_rates(texts), speed]


if __name__ == "__main__":
    tables = {
        "giati": (["Recipe", "Patterns", "WER", "SER", "Words a second", "Time against none"], giati_rows),
        "levels": (["Levels", "WER", "SER"], level_rows),
        "scale": (["Language model scale", "WER", "SER"], scale_rows),
        "threshold": (["Errors a word", "WER", "SER", "Words a second"], threshold_rows),
    }
    common.print_tables(tables, sys.argv[1:])
