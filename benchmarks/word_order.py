"""What pre-ordering the source gains and costs, with each task's dev set."""

import time
from collections.abc import Iterator

from common import decode, files, giati, lines, run_parts, scores, table, train

TASKS = ("multi30k-en-fr", "multi30k-de-en", "tanaka-ja-en", "tanaka-en-ja")


def _rows() -> Iterator[list]:
    for task in TASKS:
        runs = [train(task, "--recipe", "phrase", flag, dev=True) for flag in ("--no-preorder", "--preorder")]
        runs += [train(task, *flags, dev=True) for flags in (["--no-preorder"], [])]
        texts, speeds = zip(*(decode(model, task) for model, _ in runs), strict=True)
        ordered, full = (giati.load(runs[k][0]).info() for k in (1, 3))
        qualities = [scores(own, task)["bleu"] for own in texts]
        costs = speeds[1] / max(speeds[2:]), runs[1][1].cpu - runs[0][1].cpu, ordered["bytes"]["order"] / 1e6
        yield [task, *qualities, "yes" if "preordered_by" in full else "no", *costs]


def quality() -> None:
    systems = ["`phrase`", "`phrase --preorder`", "`full --no-preorder`", "`full`", "`full` pre-orders"]
    table(["Task", *systems, "Speed over `full`", "More training, s", "Parser, MB"], _rows())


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
    run_parts(__doc__, {"quality": quality, "lengths": lengths})
