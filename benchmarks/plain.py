"""The plain transducers, `word` and `phrase`: quality, back-off, speed, alignment and segmentations."""

from collections.abc import Iterator

from common import align_hansards, decode, run_parts, scores, table, train

RUNS = [
    ("eutrans", "word", 5),
    ("multi30k-en-fr", "phrase", 3),
    ("multi30k-de-en", "phrase", 3),
    ("europarl-100k", "word", 3),
    ("europarl-100k", "phrase", 3),
]


def _recipe_rows() -> Iterator[list]:
    for task, recipe, order in RUNS:
        model, usage = train(task, "--recipe", recipe, "--order", order)
        texts, speed = decode(model, task)
        found, failure = scores(texts, task, "bleu", "wer"), scores(decode(model, task, backoff="failure")[0], task)
        yield [task, f"`{recipe}`", order, found["bleu"], found["wer"], failure["bleu"], usage.cpu, speed]


def recipes() -> None:
    titles = ["Task", "Recipe", "Order", "BLEU", "WER", "BLEU, failure arcs", "Training, s", "Words/s"]
    table(titles, _recipe_rows())


def alignment() -> None:
    table(["Hansards", "AER"], [["`giati align`", align_hansards()[0]]])


def _segmentation_rows() -> Iterator[list]:
    for task in ("multi30k-en-fr", "europarl-100k"):
        for segmentation in ("minimal", "decoded", "all"):
            model, usage = train(task, "--recipe", "phrase", "--segmentation", segmentation)
            texts, speed = decode(model, task)
            yield [task, f"`{segmentation}`", scores(texts, task)["bleu"], usage.cpu, speed, model.stat().st_size / 1e6]


def segmentations() -> None:
    table(["Task", "Segmentation", "BLEU", "Training, s", "Words/s", "Model, MB"], _segmentation_rows())


if __name__ == "__main__":
    run_parts(__doc__, {"recipes": recipes, "alignment": alignment, "segmentations": segmentations})
