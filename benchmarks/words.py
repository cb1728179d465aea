"""Word lists with no flags: accuracy and CPU seconds on names and on two lists of old spellings."""

import argparse
from pathlib import Path
from typing import Any

from common import GIATI, corpora, lines, measure, scratch, table, write

from giati.formats.corpora.corpus import read_corpus

LISTS = {"names": "names/", "spelling-de": "spelling/de.", "spelling-sl": "spelling/sl."}


def file_of(name: str, part: str) -> Path:
    return corpora() / f"{LISTS[name]}{part}.tsv"


def percent(outcomes: list[bool]) -> float | str:
    return 100 * sum(outcomes) / len(outcomes) if outcomes else "-"


def run(name: str, part: str) -> list[Any]:
    """Train on a list, and score each row of one of its parts. A word is seen if the training part has it."""
    model = scratch(f"{name}.giati")
    training = measure([*GIATI, "train", "--bitext", file_of(name, "train"), "--output", model, "--threads", 1])
    rows = list(read_corpus(bitext=file_of(name, part)))
    words = write("words", (row.source for row in rows))
    answers = scratch("answers")
    decoding = measure([*GIATI, "decode", model, "--input", words, "--output", answers, "--threads", 1])
    seen_words = {row.source for row in read_corpus(bitext=file_of(name, "train"))}
    seen: list[bool] = []
    unseen: list[bool] = []
    for row, answer in zip(rows, lines(answers), strict=True):
        outcomes = seen if row.source in seen_words else unseen
        outcomes.append(answer == row.target)
    size = model.stat().st_size / 1e6
    return [name, percent(seen + unseen), percent(seen), percent(unseen), training.cpu, decoding.cpu, size]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lists", nargs="+", choices=list(LISTS), default=list(LISTS))
    parser.add_argument("--part", choices=["dev", "test"], default="test")
    args = parser.parse_args()
    titles = ["List", "Accuracy, %", "Seen words", "Unseen words", "Training, s", "Decoding, s", "Model, MB"]
    table(titles, (run(name, args.part) for name in args.lists))


if __name__ == "__main__":
    main()
