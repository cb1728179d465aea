"""Learning from each correction: a model of the catalogues translates Wagtail's strings in order, and learns each."""

import contextlib
import logging
import statistics
import time
from collections.abc import Iterator, Sequence

import common
from slips import spoilt
from unseen import ENGLISH, IN_A_WORD, NEGATION, pairs

import giati

Pairs = Sequence[tuple[str, str]]
TITLES = (
    *("Language", "chrF, not learning", "Learning", "With 5% slips"),
    *("Negations lost, not learning", "Learning", "Time of a training over that of an update"),
    *("Own test set, before", "After", "Time to decode it, with 2,000 pairs", "10,000th update over 100th"),
)


def chrf(texts: Sequence[str], given: Pairs) -> float:
    return giati.evaluate(texts, [target for _, target in given], metrics=["chrf"])["chrf"]


def count_lost_negations(texts: Sequence[str], given: Pairs, language: str) -> int:
    """Count the translations that have no negation, although both their source and their reference have one."""
    lost = 0
    for text, (source, reference) in zip(texts, given, strict=True):
        is_negated = ENGLISH.search(source) and NEGATION[language].search(reference)
        if is_negated and not NEGATION[language].search(text) and not IN_A_WORD[language].search(text):
            lost += 1
    return lost


def translated(model: giati.Model, given: Pairs) -> tuple[float, float]:
    """The chrF and the CPU seconds."""
    start = time.process_time()
    texts = [found.text for found in model.translate_all([source for source, _ in given], threads=1)]
    seconds = time.process_time() - start
    return chrf(texts, given), seconds


def replayed(model: giati.Model, given: Pairs) -> tuple[giati.Model, list[str], list[float]]:
    """The last model, the translations, and the seconds of each update. A pair that is refused is not learnt."""
    texts, times = [], []
    for pair in given:
        texts.append(model.translate(pair[0]).text)
        start = time.process_time()
        with contextlib.suppress(giati.InputError):
            model = model.update([pair])
            _ = model._translator.overlay.history.taught_for(pair[0])  # A pair is analysed when it is first read.
        times.append(time.process_time() - start)
    return model, texts, times


def decoding_ratio(model: giati.Model, learnt: Pairs, test: Pairs) -> float:
    """Each turn has a model that is newly loaded, so that nothing is cached."""
    paths = [common.scratch(name) for name in ("without", "with")]
    for one, path in zip((model, model.update(learnt, skip_bad=True)), paths, strict=True):
        one.save(path)
    turns = [[translated(giati.load(path), test)[1] for path in paths] for _ in range(5)]
    return statistics.median(second / first for first, second in turns)


def growth(model: giati.Model, given: Pairs) -> float:
    """The same pairs are learnt after 100 others and after 10,000."""
    early = model.update(given[:100], skip_bad=True)
    late = early.update(given[100:10_000], skip_bad=True)
    first, last = (statistics.median(replayed(one, given[-200:])[2]) for one in (early, late))
    return last / first


def rows() -> Iterator[list]:
    for language, other in (("de", "ru"), ("ru", "de")):
        folder = common.corpora() / "catalogues" / language
        wagtail, test = pairs(common.corpora() / f"wagtail/6.3.2/{language}.po"), pairs(folder / "test.po")
        train, dev = (giati.read_corpus(bitext=folder / f"{part}.po") for part in ("train", "dev"))
        start = time.process_time()
        model = giati.train(train, dev=dev, threads=1)
        seconds = time.process_time() - start
        last, texts, times = replayed(model, wagtail)
        _, texts_after_slips, _ = replayed(model, spoilt(wagtail, 0.05, language))
        unlearnt_texts = [translation.text for translation in model.translate_all(source for source, _ in wagtail)]
        yield [
            *(language, chrf(unlearnt_texts, wagtail), chrf(texts, wagtail), chrf(texts_after_slips, wagtail)),
            count_lost_negations(unlearnt_texts, wagtail, language),
            count_lost_negations(texts, wagtail, language),
            seconds / statistics.median(times),
            *(translated(model, test)[0], translated(last, test)[0]),
            decoding_ratio(model, [*pairs(folder / "dev.po"), *wagtail][-2000:], test),
            growth(model, pairs(folder.parent / other / "train.po")),
        ]


if __name__ == "__main__":
    logging.getLogger("giati").setLevel(logging.ERROR)
    common.warm_up()
    common.table(TITLES, rows())
