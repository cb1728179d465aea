"""The g2p recipe beside the `phonetisaurus` package: error rates and CPU seconds on six lexicons."""

import argparse
import sys
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import GIATI, corpora, lines, measure, scratch, table, write

from giati import evaluate, read_corpus

LEXICONS = {"cmudict": "cmudict/"} | {name: f"sigmorphon/{name}." for name in ("fre", "hun", "geo", "hin", "kor")}
PEER = (sys.executable, "-m", "phonetisaurus")


def commands(system: str, lexicon: Path, model: Path) -> tuple[list[Any], list[Any]]:
    """How a system trains, and how it pronounces the words on its standard input."""
    if system == "giati":
        train = [*GIATI, "train", "--recipe", "g2p", "--bitext", lexicon, "--output", model, "--threads", 1]
        return train, [*GIATI, "decode", model, "--threads", 1]
    return [*PEER, "train", "--model", model, lexicon], [*PEER, "predict", "--model", model, "--word-separator", "\t"]


def decomposed(name: str, path: Path) -> Path:
    """A lexicon with the letters that giati reads, so that a Hangul syllable is its parts for the peer too."""
    entries = (line.partition("\t") for line in lines(path))
    return write(name, (unicodedata.normalize("NFD", word) + tab + phones for word, tab, phones in entries))


def run(system: str, name: str, part: str) -> list[Any]:
    lexicon, test = (decomposed(f"{kind}.tsv", corpora() / f"{LEXICONS[name]}{kind}.tsv") for kind in ("train", part))
    entries, model = list(read_corpus(bitext=test)), scratch(f"{name}.{system}")
    train, pronounce = commands(system, lexicon, model)
    training = measure(train)
    words = write("words", dict.fromkeys(entry.source for entry in entries))
    with open(words, "rb") as source, open(scratch("answers"), "wb") as answers:
        decoding = measure(pronounce, stdin=source, stdout=answers)
    rates = evaluate(lines(scratch("answers")), entries, reading="lexicon")
    size = model.stat().st_size / 1e6
    seconds = decoding.cpu if system == "giati" else "-"  # The peer's wrapper does not wait for its decoder.
    return [name, system, rates["word_error_rate"], rates["phone_error_rate"], training.cpu, seconds, size]


def rows(args: argparse.Namespace) -> Iterator[list[Any]]:
    return (run(system, name, args.part) for name in args.lexicons for system in args.systems)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lexicons", nargs="+", choices=list(LEXICONS), default=list(LEXICONS))
    parser.add_argument("--systems", nargs="+", choices=["giati", "phonetisaurus"], default=["giati", "phonetisaurus"])
    parser.add_argument("--part", choices=["dev", "test"], default="test")
    titles = ["Lexicon", "System", "Word errors, %", "Phone errors, %", "Training, s", "Pronouncing, s", "Model, MB"]
    table(titles, rows(parser.parse_args()))


if __name__ == "__main__":
    main()
