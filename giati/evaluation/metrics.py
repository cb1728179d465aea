"""`giati.evaluate`, which checks its arguments and then scores them as sentences or as a word list."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InputError
from ..formats.corpora.corpus import read_corpus
from ..formats.records import Pair, quote_value
from ..text.tags import TaggedPair, tags_as_text
from .sentence_scores import TOKENIZERS, score_sentences
from .word_lists import WORD_READINGS, Output
from .word_scores import score_word_list

METRICS = ("bleu", "chrf", "ter", "nist", "wer", "mwer", "per", "ser")
READINGS = ("sentences", *WORD_READINGS)
# What an error message says about references of the wrong shape.
_SHAPE_ADVICE = (
    "Give one string for each hypothesis, or [[first reference of each], [second reference of each], ...], "
    "or the rows of a word list with its `reading`"
)


def evaluate(
    hypotheses: Iterable[str],
    references: Iterable[str] | Iterable[Iterable[Any]],
    *,
    metrics: Iterable[str] = METRICS,
    tokenize: str = TOKENIZERS[0],
    lowercase: bool = False,
    baseline: Iterable[str] | None = None,
    confidence: bool = False,
    reading: str | None = None,
    training: str | os.PathLike[str] | Iterable[Iterable[Any]] | None = None,
) -> dict[str, Any]:
    """Score translations against their references, or answers against a word list.

    Args:
        hypotheses: What is scored: a string for each sentence, or for each row or distinct word of a word list.
        references: A string for each hypothesis. With several translators, one such list for each, as sacreBLEU
            takes them. Or a word list: what `read_corpus` gives, `TaggedPair`s or, with `reading` or `training`,
            rows of (word, form) or (lemma, form, tags).
        metrics: For sentences, some of "bleu", "chrf", "ter", "nist", and the error rates "wer" (of words, against the
            first reference), "mwer" (against the closest), "per" (with words in any order) and "ser" (of sentences).
        tokenize: The sacreBLEU tokenizer that cuts sentences into words: "13a", "none", "intl", "char" or "zh".
        lowercase: Whether to ignore case.
        baseline: Another system's output for the same input, to compare with.
        confidence: Whether to give a 95% confidence interval for each score but NIST.
        reading: What the references are: "sentences", a "lexicon" in which any of a word's rows is right, running
            "tokens" of which each counts, or the inflected forms of "unimorph". By default it is recognised.
        training: The word list that the system learnt from, or its path, to score seen and unseen words apart.

    Returns:
        Each score by its name, in percent, but NIST on its own scale, and the "reading" that was taken. Sentences
        have "signatures", with each metric's settings. A word list has "accuracy", "word_error_rate",
        "character_error_rate" or "phone_error_rate", the number of "words" and, for running tokens, "type_accuracy".
        With `training`, "groups" has those again for "seen" and "unseen" words, or for such lemmas and tags.
        With a baseline, "baseline" has its scores and "p_values" a paired test for each but NIST. With `confidence`,
        "intervals" has the two ends of each.

    Raises:
        InputError: If a metric, the tokenizer or the reading is unknown, or the texts do not fit together.

    Example:
        >>> giati.evaluate(["a double room"], ["a single room"], metrics=["wer", "ser"])["ser"]
        100.0
        >>> giati.evaluate(["und", "das"], [("vnd", "und"), ("das", "dass")], reading="tokens")["accuracy"]
        50.0
    """
    names = _metric_names(metrics)
    texts = _as_strings(hypotheses, "hypotheses")
    baseline_texts = None if baseline is None else _as_strings(baseline, "baseline")
    if reading is not None and reading not in READINGS:
        raise InputError(f"--reading {reading} is not known. Choose one of: {', '.join(READINGS)}.")
    items = _as_list(references)
    if items is None:
        raise InputError(f"The references have the wrong shape: {quote_value(references)}. {_SHAPE_ADVICE}.")

    are_pairs = bool(items) and all(isinstance(item, Pair | TaggedPair) for item in items)
    if reading in WORD_READINGS or training is not None or are_pairs:
        if reading == "sentences" or names != list(METRICS):
            raise InputError("A word list has scores of its own. To score sentences, give the references as strings.")
        if isinstance(training, str | os.PathLike):
            training = read_corpus(bitext=training)
        return score_word_list(
            Output("The output", texts),
            _as_word_list(items, "references"),
            reading=reading,
            training=None if training is None else _as_word_list(training, "training"),
            baseline=None if baseline_texts is None else Output("The baseline", baseline_texts),
            lowercase=lowercase,
            confidence=confidence,
        )

    translators = reference_lists(items, len(texts))
    if baseline_texts is not None and len(baseline_texts) != len(texts):
        raise InputError(f"There are {len(texts)} hypotheses but {len(baseline_texts)} baseline sentences.")
    return score_sentences(
        texts,
        translators,
        metrics=names,
        tokenize=tokenize,
        lowercase=lowercase,
        baseline=baseline_texts,
        confidence=confidence,
    )


def _as_word_list(rows: Any, argument: str) -> list[Pair]:
    """Return the rows of a word list as pairs, or raise an InputError that names the `argument`."""
    pairs = []
    for row in _as_list(rows) or [rows]:  # What is no list of rows is shown in the error as it is.
        if isinstance(row, Pair):
            pairs.append(row)
            continue
        fields = _as_list(row) or []
        if len(fields) not in (2, 3) or not all(isinstance(field, str) for field in fields[:2]):
            raise InputError(f"`{argument}` needs rows of (word, form) or (lemma, form, tags), not {quote_value(row)}.")
        tags = tags_as_text(fields[2]) if len(fields) == 3 else ""
        pairs.append(Pair(fields[0], fields[1], tags=tags))
    return pairs


def _metric_names(metrics: Iterable[str]) -> list[str]:
    """Check the metrics asked for, which are a list or one string such as "bleu,chrf", and return each name once."""
    requested: list[Any]
    if isinstance(metrics, str):
        requested = metrics.replace(",", " ").split()
    else:
        requested = _as_list(metrics) or [metrics]  # What is no list of names is shown in the error as it is.
    names = [str(name).lower() for name in requested]
    if not names or not set(names) <= set(METRICS):
        raise InputError(f"--metrics takes some of {', '.join(METRICS)}, but got {quote_value(names)}.")
    return list(dict.fromkeys(names))


def _as_list(values: Any) -> list[Any] | None:
    """Return the items of a collection, or None for anything else. A string or a mapping here is surely a mistake."""
    if isinstance(values, Iterable) and not isinstance(values, str | Mapping):
        return list(values)
    return None


def _as_strings(values: Any, description: str) -> list[str]:
    """Return an argument as a list of strings, or raise an InputError that calls it `description`."""
    texts = _as_list(values)
    if texts is None or not all(isinstance(text, str) for text in texts):
        raise InputError(
            f"The {description} must be a list of strings, one for each sentence, not {quote_value(texts or values)}."
        )
    return texts


def reference_lists(items: list[Any], count: int) -> list[list[str]]:
    """Check the references of `count` hypotheses, as `evaluate` takes them, and return a list for each translator."""
    if not count:
        raise InputError("There is nothing to score: no hypotheses were given.")
    if all(isinstance(item, str) for item in items):
        lists = [items]
    else:
        lists = [_as_strings(item, "references of one translator") for item in items]
    for texts in lists:
        if len(texts) != count:
            looks_transposed = len(lists) == count and count > 1
            hint = " They look nested the wrong way: zip(*references) turns them." if looks_transposed else ""
            raise InputError(
                f"Wrong shape: {count} hypotheses, but a list of {len(texts)} references. {_SHAPE_ADVICE}.{hint}"
            )
    return lists
