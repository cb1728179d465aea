"""The neural recipes against those they extend, and distillation. release.py times them beside a Transformer."""

import argparse
from collections.abc import Iterator
from typing import Any

from common import GIATI, TASKS, corpora, decode, files, lines, measure, scores, scratch, table, train, warm_up, write

import giati

TASKS["kftt"] = ("kftt", "ja", "en", None)
PAIRS = ("multi30k-en-de", "multi30k-en-fr", "tanaka-ja-en", "kftt")


def translation(args: argparse.Namespace) -> Iterator[list[Any]]:
    for task in args.pairs:
        resuming = ["--work-dir", args.work_dir] if args.work_dir else []
        model, usage = train(task, "--recipe", "neural", *args.budget, *resuming, dev=True)
        yield [task, *(scores(decode(model, task, rescore=x)[0], task)["bleu"] for x in (False, True)), usage.cpu / 60]


def word_errors(language: str, entries: int | None, *flags: Any) -> float:
    learn, dev, test = (corpora() / "sigmorphon" / f"{language}.{part}.tsv" for part in ("train", "dev", "test"))
    lexicon, model = lines(learn), scratch("lexicon.giati")
    chosen = write("lexicon.tsv", lexicon[:: len(lexicon) // entries][:entries] if entries else lexicon)
    measure([*GIATI, "train", "--bitext", chosen, "--dev-bitext", dev, "--no-tune", "--output", model, *flags])
    references = list(giati.read_corpus(bitext=test))
    answers = [found.text for found in giati.load(model).translate_all(entry.source for entry in references)]
    return giati.evaluate(answers, references, reading="lexicon")["word_error_rate"]


def pronunciation(args: argparse.Namespace) -> Iterator[list[Any]]:
    found = sorted(path.name.split(".")[0] for path in (corpora() / "sigmorphon").glob("*.train.tsv"))
    recipes, rows = (["--recipe", "g2p"], ["--recipe", "g2p-neural", *args.budget]), []
    for language in args.languages or found:
        rows.append([word_errors(language, args.entries, *flags) for flags in recipes])
        yield [language, *rows[-1]]
    yield ["mean", *(sum(column) / len(rows) for column in zip(*rows, strict=True))]


def distillation(args: argparse.Namespace) -> Iterator[list[Any]]:
    """The teacher learns from Europarl-100k, and translates the French of the later pairs."""
    task, student = "europarl-100k", scratch("student.giati")
    teacher, usage = train(task, dev=True)
    text = write("rest.fr", lines(files("europarl", "train")[0])[TASKS[task][3] :][: args.sentences])
    distilling = measure([*GIATI, "distill", teacher, "--text", text, "--search", args.search, "--output", student])
    for name, model, cost in (("teacher", teacher, usage), ("student", student, distilling)):
        texts, speed = decode(model, task)
        yield [name, scores(texts, task)["bleu"], cost.cpu / 60, speed, model.stat().st_size / 1e6]


PARTS = {
    "translation": (["Pair", "full, BLEU", "neural", "CPU minutes"], translation),
    "pronunciation": (["Language", "g2p, word errors", "g2p-neural"], pronunciation),
    "distillation": (["Model", "BLEU", "CPU minutes", "Words a second", "MB"], distillation),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS), help="default: all")
    parser.add_argument("--pairs", nargs="+", choices=PAIRS, default=PAIRS)
    parser.add_argument("--time-budget", help="as giati train takes it")
    parser.add_argument("--work-dir", help="as giati train takes it; a resumed run's time is not the whole")
    parser.add_argument("--languages", nargs="+", help="of SIGMORPHON 2020 (default: all)")
    parser.add_argument("--entries", type=int, help="learn from only so many entries of each lexicon")
    parser.add_argument("--sentences", type=int, help="distil on only so many sentences")
    parser.add_argument("--search", default="default", help="the teacher's")
    args = parser.parse_args()
    args.budget = ["--time-budget", args.time_budget] if args.time_budget else []
    warm_up()
    for name in args.only:
        table(PARTS[name][0], PARTS[name][1](args))


if __name__ == "__main__":
    main()
