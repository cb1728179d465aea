"""Inflection on the six languages of SIGMORPHON-UniMorph 2022: accuracy and CPU seconds, by the commands."""

import argparse
from collections.abc import Iterator
from statistics import mean
from typing import Any

from common import GIATI, corpora, lines, measure, scratch, table, write

from giati import evaluate, read_corpus

LANGUAGES = ("ang", "ara", "hun", "kat", "pol", "tur")


def run(language: str, args: argparse.Namespace) -> list[Any]:
    """Train on one language, and return its accuracy, the two times and the model's size."""
    folder = corpora() / "inflection"
    model = scratch(f"{language}.giati")
    recipe = ["--recipe", args.recipe] if args.recipe else []
    training_file = folder / f"{language}.{args.size}.tsv"
    training = measure([*GIATI, "train", *recipe, "--bitext", training_file, "--output", model, "--threads", 1])
    entries = list(read_corpus(bitext=folder / f"{language}.{args.part}.tsv"))
    questions = write("questions", (f"{entry.source}\t{entry.tags}" for entry in entries))
    answers = scratch("answers")
    decoding = measure([*GIATI, "decode", model, "--input", questions, "--output", answers, "--threads", 1])
    accuracy = evaluate(lines(answers), entries, reading="unimorph")["accuracy"]
    return [accuracy, training.cpu, decoding.cpu, model.stat().st_size / 1e6]


def rows(args: argparse.Namespace) -> Iterator[list[Any]]:
    results = []
    for language in args.languages:
        results.append(run(language, args))
        yield [language, *results[-1]]
    yield ["Mean", *map(mean, zip(*results, strict=True))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--languages", nargs="+", choices=LANGUAGES, default=LANGUAGES)
    parser.add_argument("--recipe", choices=["g2p", "g2p-neural"], help="by default none is named")
    parser.add_argument("--size", choices=["small", "large"], default="small", help="700 examples or 7,000")
    parser.add_argument("--part", choices=["dev", "test"], default="test")
    table(["Language", "Accuracy, %", "Training, s", "Decoding, s", "Model, MB"], rows(parser.parse_args()))


if __name__ == "__main__":
    main()
