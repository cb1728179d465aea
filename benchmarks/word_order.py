"""What pre-ordering the source gains and costs, with each task's dev set."""

import time
from collections.abc import Iterator

from common import decode, files, giati, lines, run_parts, scores, table, train

TASKS = ("multi30k-en-fr", "multi30k-de-en", "tanaka-ja-en", "tanaka-en-ja")


def _quality_rows() -> Iterator[list]:
    for task in TASKS:
        runs = [train(task, "--recipe", "phrase", flag, dev=True) for flag in ("--no-preorder", "--preorder")]
        runs += [train(task, *flags, dev=True) for flags in (["--no-preorder"], [])]
        texts, speeds = zip(*(decode(model, task) for model, _ in runs), strict=True)
        used = "yes" if "preordered_by" in giati.load(runs[-1][0]).info() else "no"
        yield [task, *(scores(own, task)["bleu"] for own in texts), used, speeds[1] / max(speeds[2:])]


def quality() -> None:
    systems = ["`phrase`", "`phrase --preorder`", "`full --no-preorder`", "`full`", "`full` pre-orders"]
    table(["Task", *systems, "Speed over `full`"], _quality_rows())


def _cost_rows() -> Iterator[list]:
    """Learning is all that the flag adds to an untuned training, and so includes aligning again."""
    for task in TASKS:
        (_, before), (model, after) = (
            train(task, "--recipe", "phrase", "--no-tune", flag) for flag in ("--no-preorder", "--preorder")
        )
        yield [task, after.cpu - before.cpu, giati.load(model).info()["bytes"]["order"] / 1e6]


def costs() -> None:
    table(["Task", "Learning, s", "Parser, MB"], _cost_rows())


def _length_rows() -> Iterator[list]:
    task = "tanaka-en-ja"
    model = giati.load(train(task, "--recipe", "phrase", "--preorder", pairs=10_000)[0])
    words = " ".join(lines(files(task, "test")[0])).split()[:4000]
    for length in (10, 50, 100, 1000):
        start = time.process_time()
        list(model.translate_all((" ".join(words[k : k + length]) for k in range(0, len(words), length)), threads=1))
        yield [length, len(words) / (time.process_time() - start)]


def lengths() -> None:
    table(["Words in a sentence", "Words/s"], _length_rows())


if __name__ == "__main__":
    run_parts(__doc__, {"quality": quality, "costs": costs, "lengths": lengths})
