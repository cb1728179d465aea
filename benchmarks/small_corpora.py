"""Small corpora: default settings and each task's dev set, scored by sacreBLEU on the test set.

With --release, a checkout of another version is trained and scored in the same run.
"""

import argparse
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from common import GIATI, ROOT, corpora, lines, measure, scratch, table, write
from sacrebleu.metrics import BLEU, CHRF

import giati


class Task(NamedTuple):
    group: str
    folder: str
    languages: tuple[str, str]
    metric: str = "chrF"
    tokenised: bool = False


TASKS = {
    **{x: Task("AmericasNLP", f"americasnlp/{x}", ("es", x)) for x in ("aym", "bzd", "gn", "shp", "tar")},
    "bam": Task("MAFAND", "mafand/fr-bam", ("fr", "bam")),
    **{x: Task("MAFAND", f"mafand/en-{x}", ("en", x)) for x in ("lug", "yor", "zul")},
    "freemnorm": Task("FreEMnorm", "freemnorm", ("orig", "norm"), "BLEU"),
    "multi30k": Task("Multi30k de-en", "multi30k", ("de", "en"), "BLEU", tokenised=True),
    "kftt": Task("KFTT", "kftt", ("ja", "en"), "BLEU", tokenised=True),
}


class Result(NamedTuple):
    """The task's own metric, BLEU, the output's length over the references' in letters and words, and CPU seconds."""

    score: float
    bleu: float
    letters: float
    words: float
    cpu: float


def files(task: Task, part: str) -> list[Path]:
    return [corpora() / task.folder / f"{part}.{language}" for language in task.languages]


def run(task: Task, checkout: Path) -> Result:
    """Test lines whose reference is empty are left out."""
    (source, target), (dev_source, dev_target) = files(task, "train"), files(task, "dev")
    model, output = scratch("model.giati"), scratch("output")
    data = ["--source", source, "--target", target, "--dev-source", dev_source, "--dev-target", dev_target]
    flags = ["--tokenize", "none"] * task.tokenised
    cpu = measure([*GIATI, "train", *data, *flags, "--threads", 1, "--output", model], cwd=checkout).cpu
    sources, references = zip(
        *(p for p in zip(*map(lines, files(task, "test")), strict=True) if p[1].strip()), strict=True
    )
    measure(
        [*GIATI, "decode", model, "--input", write("input", sources), "--output", output, "--threads", 1], cwd=checkout
    )
    texts = lines(output)
    bleu = BLEU(tokenize="none" if task.tokenised else None, force=True).corpus_score(texts, [references])
    score = bleu if task.metric == "BLEU" else CHRF().corpus_score(texts, [references])
    found, wanted = (sum(len("".join(text.split())) for text in side) for side in (texts, references))
    return Result(score.score, bleu.score, found / wanted, bleu.sys_len / bleu.ref_len, cpu)


def rows(names: list[str], release: Path | None) -> Iterator[list[Any]]:
    groups: dict[str, list[list[float]]] = {}
    for name in names:
        task = TASKS[name]
        now = run(task, ROOT)
        info = giati.load(scratch("model.giati")).info()
        chosen = [" to ".join(info["units"]), info["tuning"]["metric"]]
        before = run(task, release) if release else None
        against = [before.score, before.bleu, now.cpu / before.cpu] if before else []
        groups.setdefault(task.group, []).append([now.score, *against[:1]])
        yield [name, task.metric, *now, *chosen, *against]
    for group, scores in groups.items():
        if len(scores) > 1:
            mean, *earlier = map(statistics.mean, zip(*scores, strict=True))
            yield [f"{group}, mean of {len(scores)}", "chrF", mean, *[""] * 6, *earlier]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(TASKS), default=list(TASKS), help="default: all")
    parser.add_argument("--release", type=Path, metavar="FOLDER", help="a checkout to compare with")
    options = parser.parse_args()
    sample = [write(f"warm.{k}", lines(path, 1000)) for k, path in enumerate(files(TASKS["bzd"], "train"))]
    for checkout in filter(None, (ROOT, options.release)):  # Kernels are compiled before anything is timed.
        measure(
            [*GIATI, "train", "--source", sample[0], "--target", sample[1], "--output", scratch("warm")], cwd=checkout
        )
    titles = [
        "Task",
        "Metric",
        "Score",
        "BLEU",
        "Length, letters",
        "Length, words",
        "Training, CPU s",
        "Units",
        "Tuned for",
    ]
    against = ["Release: score", "Release: BLEU", "Training time over the release's"] if options.release else []
    table([*titles, *against], rows(options.only, options.release))


if __name__ == "__main__":
    main()
