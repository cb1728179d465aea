"""The `full` recipe against Moses, and what each of its features adds."""

import os
from collections.abc import Iterator
from pathlib import Path

from common import corpora, decode, lines, run_parts, scores, table, train

# Each task's metric, and the file of Moses output for its test set.
AGAINST = {
    "multi30k-en-fr": ("bleu", "multi30k.en-fr.moses"),
    "multi30k-de-en": ("bleu", "multi30k.de-en.moses"),
    "europarl-100k": ("bleu", "europarl100k.fr-en.moses"),
    "eutrans": ("wer", "eutrans.es-en.moses"),
}
ABLATIONS = [
    ["--seed", "0"],
    ["--seed", "1"],
    ["--optimizer", "mert"],
    ["--no-tune"],
    ["--reordering", "mj1"],
    ["--reordering", "monotone"],
    ["--without", "joint", "class_joint"],
    ["--without", "lm"],
    ["--without", "class_lm", "class_joint"],
    ["--without", "context", "context_order"],
    ["--without", "triggers"],
    ["--without", "phrase", "lexical"],
    ["--without", "counts", "phrases", "deletions"],
    ["--without", "orientation"],
]


def _moses_rows() -> Iterator[list]:
    folder = Path(os.environ.get("GIATI_BASELINES", corpora().parent / "baselines"))
    for task, (metric, name) in AGAINST.items():
        model, usage = train(task, dev=True)
        moses = lines(folder / name) if (folder / name).exists() else None
        found = scores(decode(model, task)[0], task, metric, baseline=moses)
        against = [found["baseline"][metric], f"{found['p_values'][metric]:.3f}"] if moses else ["", ""]
        yield [task, metric.upper(), found[metric], *against, usage.cpu]


def moses() -> None:
    table(["Task", "Metric", "`full`", "Moses", "p", "Training, s"], _moses_rows())


def _bleu(task: str, flags: list[str]) -> float:
    model = train(task, *flags, dev=True)[0]
    bleu = scores(decode(model, task)[0], task)["bleu"]
    model.unlink()
    return bleu


def ablation() -> None:
    tasks = ("multi30k-en-fr", "multi30k-de-en")
    table(["Flags", *tasks], ([f"`{' '.join(flags)}`", *(_bleu(task, flags) for task in tasks)] for flags in ABLATIONS))


if __name__ == "__main__":
    run_parts(__doc__, {"moses": moses, "ablation": ablation})
