"""Scores of translations against references, and their significance."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.records import shown
from ..text.tokenization import split_blanks
from . import nist
from .error_rates import ERROR_COUNTS, percent

METRICS = ("bleu", "chrf", "ter", "nist", "wer", "mwer", "per", "ser")
TOKENIZERS = ("13a", "none", "intl", "char", "zh")  # those of sacreBLEU that need no download
RESAMPLES = 1000

_SEED = 12345
_SHAPE = "Give one string for each hypothesis, or [[first reference of each], [second reference of each], ...]"


class _Measured(NamedTuple):
    """A metric that is a function of statistics summed over sentences."""

    rows: list[Any]
    score: Callable[[Any], float]
    signature: str

    def total(self) -> float:
        return float(self.score([sum(column) for column in zip(*self.rows, strict=True)]))


class Scorer:
    """The references and settings of one evaluation."""

    def __init__(self, references: list[list[str]], tokenize: str, lowercase: bool) -> None:
        from sacrebleu.metrics import BLEU, CHRF, TER

        if tokenize not in TOKENIZERS:
            raise InputError(f"--tokenize {tokenize} is not known. Choose one of: {', '.join(TOKENIZERS)}.")
        self.references, self._lowercase = references, lowercase
        self.sacrebleu: dict[str, Any] = {
            "bleu": BLEU(tokenize=tokenize, lowercase=lowercase, force=True),
            "chrf": CHRF(lowercase=lowercase),
            "ter": TER(normalized=tokenize == "zh", asian_support=tokenize == "zh"),
        }
        self._words = [list(map(self.words, texts)) for texts in zip(*references, strict=True)]
        self._settings = f"case:{'lc' if lowercase else 'mixed'}|tok:{tokenize}"

    def words(self, text: str) -> list[str]:
        return split_blanks(self.sacrebleu["bleu"].tokenizer(text.lower() if self._lowercase else text))

    def signature(self, name: str) -> str:
        return f"nrefs:{1 if name == 'wer' else len(self.references)}|{self._settings}"

    def measure(self, name: str, hypotheses: list[str]) -> _Measured:
        if name in ERROR_COUNTS:
            rows = list(map(ERROR_COUNTS[name], map(self.words, hypotheses), self._words))
            return _Measured(rows, lambda sums: percent(*sums), self.signature(name))
        metric = self.sacrebleu[name]  # the two steps of its corpus_score, which resampling needs apart
        rows = metric._extract_corpus_statistics(hypotheses, self.references)
        return _Measured(rows, lambda sums: metric._compute_score_from_stats(sums).score, str(metric.get_signature()))

    def nist(self, hypotheses: list[str]) -> float:
        return nist.nist(list(map(self.words, hypotheses)), self._words)


def evaluate(
    hypotheses: Iterable[str],
    references: Iterable[str] | Iterable[Iterable[str]],
    *,
    metrics: Iterable[str] = METRICS,
    tokenize: str = TOKENIZERS[0],
    lowercase: bool = False,
    baseline: Iterable[str] | None = None,
) -> dict[str, Any]:
    """Each metric by name, in percent (NIST on its own scale), and their settings under "signatures".

    `references` is one string for each hypothesis, or several such lists, as sacreBLEU takes them.
    With another system's output as `baseline`, "baseline" holds its scores and "p_values" the outcome
    of a paired bootstrap test for every metric but NIST.
    """
    names = _metric_names(metrics)
    texts = _strings(hypotheses, "hypotheses")
    scorer = Scorer(reference_lists(references, len(texts)), tokenize, lowercase)
    others = None if baseline is None else _strings(baseline, "baseline")
    if others is not None and len(others) != len(texts):
        raise InputError(f"There are {len(texts)} hypotheses but {len(others)} baseline sentences.")
    scores, signatures, baselines, p_values = {}, {}, {}, {}
    for name in names:
        if name == "nist":
            scores[name], signatures[name] = scorer.nist(texts), f"{scorer.signature(name)}|n:{nist.ORDER}"
            baselines[name] = scorer.nist(others) if others else 0.0
            continue
        ours = scorer.measure(name, texts)
        scores[name], signatures[name] = ours.total(), ours.signature
        if others:
            theirs = scorer.measure(name, others)
            baselines[name], p_values[name] = theirs.total(), _paired_bootstrap(ours, theirs)
    comparison = {"baseline": baselines, "p_values": p_values} if others else {}
    return {**scores, "signatures": signatures, **comparison}


def _paired_bootstrap(ours: _Measured, theirs: _Measured) -> float:
    """Two-sided: how often a resampled difference strays from the real one by as much as the real one."""
    import numpy as np

    rng = np.random.default_rng(_SEED)
    size = len(ours.rows)
    first = np.array(ours.rows)
    second = np.array(theirs.rows)
    real = ours.total() - theirs.total()
    extreme = 0
    for _ in range(RESAMPLES):
        times = np.bincount(rng.integers(size, size=size), minlength=size)
        difference = ours.score((times @ first).tolist()) - theirs.score((times @ second).tolist())
        extreme += abs(difference - real) >= abs(real) - 1e-9
    return (extreme + 1) / (RESAMPLES + 1)


def _metric_names(metrics: Iterable[str]) -> list[str]:
    given = metrics.replace(",", " ").split() if isinstance(metrics, str) else _listed(metrics) or [metrics]
    names = [str(name).lower() for name in given]
    if not names or not set(names) <= set(METRICS):
        raise InputError(f"--metrics takes some of {', '.join(METRICS)}, but got {shown(names)}.")
    return list(dict.fromkeys(names))


def _listed(values: Any) -> list[Any] | None:
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str | Mapping) else None


def _strings(values: Any, what: str) -> list[str]:
    texts = _listed(values)
    if texts is None or not all(isinstance(text, str) for text in texts):
        raise InputError(f"The {what} must be a list of strings, one for each sentence, not {shown(texts or values)}.")
    return texts


def reference_lists(references: Any, count: int) -> list[list[str]]:
    if not count:
        raise InputError("There is nothing to score: no hypotheses were given.")
    items = _listed(references)
    if items is None:
        raise InputError(f"The references have the wrong shape: {shown(references)}. {_SHAPE}.")
    single = all(isinstance(item, str) for item in items)
    lists = [items] if single else [_strings(item, "references of one translator") for item in items]
    for texts in lists:
        if len(texts) != count:
            hint = " They look nested the wrong way: zip(*references) turns them." if len(lists) == count > 1 else ""
            raise InputError(f"Wrong shape: {count} hypotheses, but a list of {len(texts)} references. {_SHAPE}.{hint}")
    return lists
