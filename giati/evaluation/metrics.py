"""Scoring translations against references, and testing whether two systems really differ.

BLEU, chrF and TER come from sacreBLEU. NIST and the error rates are computed in this folder, on the tokens of
sacreBLEU's tokenizer. Each score has a *signature*: a string with the settings that it depends on.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.records import quote_value
from ..text.tokenization import split_blanks
from . import nist
from .error_rates import ERROR_COUNTS, percent

METRICS = ("bleu", "chrf", "ter", "nist", "wer", "mwer", "per", "ser")
# Those of sacreBLEU's tokenizers that need no download. The first is the default.
TOKENIZERS = ("13a", "none", "intl", "char", "zh")
# How many samples the bootstrap test draws.
_RESAMPLES = 1000
# The seed of those draws, so that a test can be repeated.
_SEED = 12345
# What an error message says about references of the wrong shape.
_SHAPE_ADVICE = "Give one string for each hypothesis, or [[first reference of each], [second reference of each], ...]"


def evaluate(
    hypotheses: Iterable[str],
    references: Iterable[str] | Iterable[Iterable[str]],
    *,
    metrics: Iterable[str] = METRICS,
    tokenize: str = TOKENIZERS[0],
    lowercase: bool = False,
    baseline: Iterable[str] | None = None,
) -> dict[str, Any]:
    """Score translations against their references.

    Args:
        hypotheses: The translations to score, a string for each sentence.
        references: A string for each hypothesis. With several translators, one such list for each, as sacreBLEU
            takes them.
        metrics: Some of "bleu", "chrf", "ter", "nist", and the error rates "wer" (of words, against the first
            reference), "mwer" (against the closest), "per" (with words in any order) and "ser" (of sentences).
        tokenize: The sacreBLEU tokenizer that cuts the text into words: "13a", "none", "intl", "char" or "zh".
        lowercase: Whether to ignore case.
        baseline: Another system's translations of the same sentences, to compare with.

    Returns:
        Each metric's score by its name, in percent, but NIST on its own scale. "signatures" has each one's settings.
        With a baseline, "baseline" has its scores, and "p_values" has the result of a paired bootstrap test for each
        metric but NIST.

    Raises:
        InputError: If a metric or the tokenizer is unknown, or the texts are not lists of as many strings.

    Example:
        >>> giati.evaluate(["a double room"], ["a single room"], metrics=["wer", "ser"])["ser"]
        100.0
    """
    names = _metric_names(metrics)
    texts = _as_strings(hypotheses, "hypotheses")
    scorer = Scorer(reference_lists(references, len(texts)), tokenize, lowercase)
    baseline_texts = None if baseline is None else _as_strings(baseline, "baseline")
    if baseline_texts is not None and len(baseline_texts) != len(texts):
        raise InputError(f"There are {len(texts)} hypotheses but {len(baseline_texts)} baseline sentences.")

    scores = {}
    signatures = {}
    baseline_scores = {}
    p_values = {}
    for name in names:
        if name == "nist":  # It is no function of sums over sentences, so the bootstrap test does not apply.
            scores[name] = scorer.nist(texts)
            signatures[name] = f"{scorer.signature(name)}|n:{nist.ORDER}"
            if baseline_texts:
                baseline_scores[name] = scorer.nist(baseline_texts)
        else:
            measurement = scorer.measure(name, texts)
            scores[name] = measurement.corpus_score()
            signatures[name] = measurement.signature
            if baseline_texts:
                baseline_measurement = scorer.measure(name, baseline_texts)
                baseline_scores[name] = baseline_measurement.corpus_score()
                p_values[name] = _paired_bootstrap(measurement, baseline_measurement)
    comparison = {"baseline": baseline_scores, "p_values": p_values} if baseline_texts else {}
    return {**scores, "signatures": signatures, **comparison}


class _Measurement(NamedTuple):
    """One system's output under a metric whose score is a function of statistics that are summed over sentences."""

    statistics: list[Any]  # A row of numbers for each sentence.
    score_from_sums: Callable[[Any], float]
    signature: str

    def corpus_score(self) -> float:
        sums = [sum(column) for column in zip(*self.statistics, strict=True)]
        return float(self.score_from_sums(sums))


class Scorer:
    """The references and the settings of one evaluation, against which any system's output can be measured.

    `references` has a list for each translator, as `reference_lists` returns them.
    """

    def __init__(self, references: list[list[str]], tokenize: str, lowercase: bool) -> None:
        from sacrebleu.metrics import BLEU, CHRF, TER

        if tokenize not in TOKENIZERS:
            raise InputError(f"--tokenize {tokenize} is not known. Choose one of: {', '.join(TOKENIZERS)}.")
        self.references = references
        # `force` silences sacreBLEU's warning about text that looks tokenised. TER takes no tokenizer, so for Chinese
        # it is given the two options that together make it cut such text into characters.
        self.sacrebleu: dict[str, Any] = {
            "bleu": BLEU(tokenize=tokenize, lowercase=lowercase, force=True),
            "chrf": CHRF(lowercase=lowercase),
            "ter": TER(normalized=tokenize == "zh", asian_support=tokenize == "zh"),
        }
        self._lowercase = lowercase
        self._settings = f"case:{'lc' if lowercase else 'mixed'}|tok:{tokenize}"
        # For each sentence, the words of each of its references.
        self._reference_words = [list(map(self._split, texts)) for texts in zip(*references, strict=True)]

    def _split(self, text: str) -> list[str]:
        """Cut a text into the words that BLEU sees."""
        if self._lowercase:
            text = text.lower()
        return split_blanks(self.sacrebleu["bleu"].tokenizer(text))

    def signature(self, name: str) -> str:
        """Return the signature, in sacreBLEU's form, of a metric that sacreBLEU does not have."""
        references_used = 1 if name == "wer" else len(self.references)
        return f"nrefs:{references_used}|{self._settings}"

    def measure(self, name: str, hypotheses: list[str]) -> _Measurement:
        """Return each hypothesis's statistics under any metric but NIST."""
        if name in ERROR_COUNTS:
            counts = list(map(ERROR_COUNTS[name], map(self._split, hypotheses), self._reference_words))
            return _Measurement(counts, lambda sums: percent(*sums), self.signature(name))
        # These private methods are the two steps of sacreBLEU's `corpus_score`, which resampling needs apart.
        metric = self.sacrebleu[name]
        statistics = metric._extract_corpus_statistics(hypotheses, self.references)
        signature = str(metric.get_signature())
        return _Measurement(statistics, lambda sums: metric._compute_score_from_stats(sums).score, signature)

    def nist(self, hypotheses: list[str]) -> float:
        """Return the NIST score of the hypotheses."""
        return nist.nist(list(map(self._split, hypotheses)), self._reference_words)


def _paired_bootstrap(system: _Measurement, baseline: _Measurement) -> float:
    """Return the two-sided p-value of the difference between two systems' scores.

    The sentences are drawn again many times, with replacement. The p-value is the share of draws in which the
    difference strays from the observed one by at least as much as the observed one is.
    """
    import numpy as np

    rng = np.random.default_rng(_SEED)
    size = len(system.statistics)
    system_statistics = np.array(system.statistics)
    baseline_statistics = np.array(baseline.statistics)
    observed = system.corpus_score() - baseline.corpus_score()
    extreme_draws = 0
    for _ in range(_RESAMPLES):
        # How often each sentence was drawn. Multiplying the statistics by that gives their sums over the draw.
        times_drawn = np.bincount(rng.integers(size, size=size), minlength=size)
        system_score = system.score_from_sums((times_drawn @ system_statistics).tolist())
        baseline_score = baseline.score_from_sums((times_drawn @ baseline_statistics).tolist())
        # The small margin keeps the rounding of floats from deciding a tie.
        if abs(system_score - baseline_score - observed) >= abs(observed) - 1e-9:
            extreme_draws += 1
    # The observed sample counts as one more extreme draw, so the p-value is never 0.
    return (extreme_draws + 1) / (_RESAMPLES + 1)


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


def reference_lists(references: Any, count: int) -> list[list[str]]:
    """Check the references of `count` hypotheses, as `evaluate` takes them, and return a list for each translator."""
    if not count:
        raise InputError("There is nothing to score: no hypotheses were given.")
    items = _as_list(references)
    if items is None:
        raise InputError(f"The references have the wrong shape: {quote_value(references)}. {_SHAPE_ADVICE}.")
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
