"""The neural recipes against those they extend and a CTranslate2 Transformer, and distillation."""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import GIATI, TASKS, corpora, decode, files, lines, measure, scores, scratch, table, train, warm_up, write

import giati
from giati.evaluation.pronunciation import score_pronunciations

TASKS["kftt"] = ("kftt", "ja", "en", None)
PAIRS = ("multi30k-en-de", "multi30k-en-fr", "kftt")


def transformer_speed(folder: Path, sources: list[str]) -> float:
    """Words a CPU second at beam 5, in int8 on one thread. The folder has `model` and `sp.en.model`."""
    import ctranslate2
    import sentencepiece

    pieces = sentencepiece.SentencePieceProcessor(str(folder / "sp.en.model"))
    translator = ctranslate2.Translator(str(folder / "model"), compute_type="int8", intra_threads=1)
    translator.translate_batch(pieces.encode(sources[:50], out_type=str), beam_size=5)
    start = time.process_time()
    translator.translate_batch(pieces.encode(sources, out_type=str), beam_size=5, max_batch_size=32)
    return sum(len(source.split()) for source in sources) / (time.process_time() - start)


def translation(args: argparse.Namespace) -> Iterator[list[Any]]:
    for task in args.pairs:
        model, usage = train(task, "--recipe", "neural", *args.budget, dev=True)
        compared = args.transformer and task == "multi30k-en-de"
        peer = transformer_speed(args.transformer, lines(files(task, "test")[0])) if compared else None
        for name, options in {"full": {"rescore": False}, "neural": {}, "neural, fast": {"search": "fast"}}.items():
            texts, speed = decode(model, task, **options)
            minutes = usage.cpu / 60 if name == "neural" else "-"
            yield [task, name, scores(texts, task)["bleu"], minutes, speed, speed / peer if peer else "-"]


def word_errors(language: str, entries: int | None, *flags: Any) -> float:
    learn, dev, test = (corpora() / "sigmorphon" / f"{language}.{part}.tsv" for part in ("train", "dev", "test"))
    lexicon, model = lines(learn), scratch("lexicon.giati")
    chosen = write("lexicon.tsv", lexicon[:: len(lexicon) // entries][:entries] if entries else lexicon)
    measure([*GIATI, "train", "--bitext", chosen, "--dev-bitext", dev, "--no-tune", "--output", model, *flags])
    references = list(giati.read_corpus(bitext=test))
    answers = [found.text for found in giati.load(model).translate_all(entry.source for entry in references)]
    return score_pronunciations(answers, references)["word_error_rate"]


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
    "translation": (
        ["Pair", "System", "BLEU", "CPU minutes", "Words a second", "Against the Transformer"],
        translation,
    ),
    "pronunciation": (["Language", "g2p, word errors", "g2p-neural"], pronunciation),
    "distillation": (["Model", "BLEU", "CPU minutes", "Words a second", "MB"], distillation),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS), help="default: all")
    parser.add_argument("--pairs", nargs="+", choices=PAIRS, default=PAIRS)
    parser.add_argument("--time-budget", help="as giati train takes it")
    parser.add_argument("--transformer", type=Path, metavar="DIR", help="an en-de model for CTranslate2")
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
