"""The plain transducers, `word`, `phrase` and `distilled`: quality, back-off and segmentations."""

from collections.abc import Iterator
from statistics import median

from common import decode, run_parts, scores, table, train, warm_up

RUNS = [
    ("eutrans", "word", 5),
    ("multi30k-en-fr", "phrase", 3),
    ("multi30k-de-en", "phrase", 3),
    ("europarl-100k", "word", 3),
    ("europarl-100k", "phrase", 3),
]
DISTILLED_TASKS = ["multi30k-en-fr", "multi30k-de-en", "europarl-100k", "tanaka-ja-en"]


def _recipe_rows() -> Iterator[list]:
    for task, recipe, order in RUNS:
        model, usage = train(task, "--recipe", recipe, "--order", order)
        texts = decode(model, task)[0]
        found, failure = scores(texts, task, "bleu", "wer"), scores(decode(model, task, backoff="failure")[0], task)
        yield [task, f"`{recipe}`", order, found["bleu"], found["wer"], failure["bleu"], usage.cpu]


def recipes() -> None:
    titles = ["Task", "Recipe", "Order", "BLEU", "WER", "BLEU, failure arcs", "Training, s"]
    table(titles, _recipe_rows())


def _segmentation_rows() -> Iterator[list]:
    for task in ("multi30k-en-fr", "europarl-100k"):
        for segmentation in ("decoded", "all"):
            model, usage = train(task, "--recipe", "phrase", "--segmentation", segmentation)
            yield [task, f"`{segmentation}`", scores(decode(model, task)[0], task)["bleu"], usage.cpu]


def segmentations() -> None:
    table(["Task", "Segmentation", "BLEU", "Training, s"], _segmentation_rows())


def _distilled_rows() -> Iterator[list]:
    warm_up()
    for task in DISTILLED_TASKS:
        phrase = train(task, "--recipe", "phrase", "--preorder", dev=True)[0]
        full = train(task, "--recipe", "full", dev=True)[0]
        student, usage = train(task, "--recipe", "distilled", dev=True)
        bleus = [scores(decode(model, task)[0], task)["bleu"] for model in (phrase, student, full)]
        speed_ratio = median(decode(student, task)[1] / decode(full, task)[1] for _ in range(5))
        size_ratio = student.stat().st_size / full.stat().st_size
        yield [task, *bleus, usage.cpu, usage.memory, size_ratio, speed_ratio]


def distilled() -> None:
    bleus = ["`phrase --preorder`, BLEU", "`distilled`, BLEU", "`full`, BLEU"]
    costs = ["Training, CPU s", "Memory, MB", "Size, times `full`'s", "Speed, times `full`'s"]
    table(["Task", *bleus, *costs], _distilled_rows())


if __name__ == "__main__":
    run_parts(__doc__, {"recipes": recipes, "segmentations": segmentations, "distilled": distilled})
