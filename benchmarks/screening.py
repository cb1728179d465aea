"""The screen on real corpora: sound ones, and ones of which a fifth is spoilt in one way.

A model of the spoilt corpus is compared with one of the sound four fifths. If the screen leaves out just the spoilt
pairs the two are the same model, so they are not trained.
"""

import logging
import random
import time
from collections.abc import Callable, Iterator, Sequence

import common

import giati
from giati.training.screening.reasons import find_reasons

Pairs = Sequence[tuple[str, str]]

# Each corpus's folder, its two languages, and how it is tokenised and scored.
CORPORA = {
    "Multi30k en-fr": ("multi30k", "en", "fr", "none", "bleu"),
    "MAFAND en-lug": ("mafand/en-lug", "en", "lug", "default", "chrf"),
}
FILLERS = ("...", "<range>", "TODO", "not translated yet")
# What becomes of the pair in a row. Only the last way spoils a stretch, and the others scattered rows.
SPOILERS: dict[str, Callable[[Pairs, int], tuple[str, str]]] = {
    "Fillers": lambda pairs, row: (pairs[row][0], FILLERS[row % len(FILLERS)]),
    "Copies": lambda pairs, row: (pairs[row][0], pairs[row][0]),
    "Swapped": lambda pairs, row: (pairs[row][1], pairs[row][0]),
    "Out of step": lambda pairs, row: (pairs[row][0], pairs[row + 1][1]),
}


def read(name: str, part: str) -> list[tuple[str, str]]:
    folder, source, target, _, _ = CORPORA[name]
    sides = (common.lines(common.corpora() / folder / f"{part}.{language}") for language in (source, target))
    return list(zip(*sides, strict=True))


def score_and_seconds(name: str, pairs: Pairs, *, screen: bool) -> tuple[float, float]:
    """Return the test score of a model of some pairs, and the CPU seconds of its training."""
    _, _, _, tokenize, metric = CORPORA[name]
    start = time.process_time()
    model = giati.train(pairs, dev=read(name, "dev"), tokenize=tokenize, screen=screen, threads=1)
    seconds = time.process_time() - start
    sources, references = zip(*read(name, "test"), strict=True)
    texts = [translation.text for translation in model.translate_all(sources, threads=1)]
    return giati.evaluate(texts, references, metrics=[metric])[metric], seconds


def rows(name: str) -> Iterator[list]:
    pairs = read(name, "train")
    find_reasons(*zip(*pairs[:100], strict=True))  # This loads the kernels.
    start = time.process_time()
    left_out = find_reasons(*zip(*pairs, strict=True))
    screen_seconds = time.process_time() - start
    score, seconds = score_and_seconds(name, pairs, screen=False)
    yield [name, "None", 0, len(left_out), score, "", screen_seconds / seconds]
    fifth = len(pairs) // 5
    for way, spoil in SPOILERS.items():
        is_stretch = way == "Out of step"
        bad = set(range(2 * fifth, 3 * fifth) if is_stretch else random.Random(0).sample(range(len(pairs)), fifth))
        spoilt = [spoil(pairs, row) if row in bad else pair for row, pair in enumerate(pairs)]
        found = find_reasons(*zip(*spoilt, strict=True)).keys()
        scores = ["the same model", ""]
        if found != bad:
            sound = [pair for row, pair in enumerate(pairs) if row not in bad]
            scores = [score_and_seconds(name, spoilt, screen=True)[0], score_and_seconds(name, sound, screen=False)[0]]
        yield [name, way, len(bad - found), len(found - bad), *scores, ""]


if __name__ == "__main__":
    logging.getLogger("giati").setLevel(logging.ERROR)
    titles = [
        "Corpus",
        "Spoilt",
        "Bad pairs kept",
        "Sound pairs left out",
        "Score",
        "Sound four fifths",
        "Time over training's",
    ]
    common.table(titles, (row for name in CORPORA for row in rows(name)))
