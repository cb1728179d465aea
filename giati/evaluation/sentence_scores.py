"""Scores translated sentences against references.

BLEU, chrF and TER come from sacreBLEU. NIST and the error rates are computed in this folder, on the tokens of
sacreBLEU's tokenizer. Each score has a *signature*: a string with the settings that it depends on.
"""

import logging
import unicodedata
from collections.abc import Iterable
from typing import Any

from ..errors import InputError
from ..text.conventions import learn_conventions
from ..text.tokenization import split_blanks
from . import nist
from .error_rates import ERROR_COUNTS, percent_of_sums
from .sampling import Measurement, summarize

_log = logging.getLogger("giati")

# Those of sacreBLEU's tokenizers that need no download. The first is the default.
TOKENIZERS = ("13a", "none", "intl", "char", "zh")
# Whether the references have spaces between their words is judged from this many lines at their start.
_SAMPLE_LINES = 200
# The length of the longest n-grams that BLEU counts.
_BLEU_ORDER = 4


def composed(texts: Iterable[str]) -> list[str]:
    """Return the texts in composed Unicode (NFC), so that texts which look the same are the same."""
    return [unicodedata.normalize("NFC", text) for text in texts]


class Scorer:
    """The references and the settings of one evaluation, against which any system's output can be measured.

    `references` has a list for each translator, as `reference_lists` returns them.
    """

    def __init__(self, references: list[list[str]], tokenize: str, lowercase: bool) -> None:
        from sacrebleu.metrics import BLEU, CHRF, TER

        if tokenize not in TOKENIZERS:
            raise InputError(f"--tokenize {tokenize} is not known. Choose one of: {', '.join(TOKENIZERS)}.")
        self.references = [composed(texts) for texts in references]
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
        self._reference_words = [list(map(self._split, texts)) for texts in zip(*self.references, strict=True)]

    def _split(self, text: str) -> list[str]:
        """Cut a text into the words that BLEU sees."""
        if self._lowercase:
            text = text.lower()
        return split_blanks(self.sacrebleu["bleu"].tokenizer(text))

    def signature(self, name: str) -> str:
        """Return the signature of a metric that has been measured, in sacreBLEU's form."""
        if name in self.sacrebleu:
            return str(self.sacrebleu[name].get_signature())
        references_used = 1 if name == "wer" else len(self.references)
        order = f"|n:{nist.ORDER}" if name == "nist" else ""
        return f"nrefs:{references_used}|{self._settings}{order}"

    def misses_words(self, name: str) -> bool:
        """Tell whether a metric counts words, but the references have no spaces by which it could find them."""
        if name in ("chrf", "ser"):
            return False
        sample = self.references[0][:_SAMPLE_LINES]
        if name == "ter":
            lines = [self.sacrebleu["ter"].tokenizer(text).split() for text in sample]
        else:
            lines = list(map(self._split, sample))
        words = [[token for token in tokens if any(map(str.isalpha, token))] for tokens in lines]
        are_characters = all(len(word) == 1 for line in words for word in line)
        return not are_characters and learn_conventions(words).unspaced

    def longest_reference(self) -> int:
        """Return the number of words in the longest reference."""
        return max(len(words) for sentence in self._reference_words for words in sentence)

    def measure(self, name: str, hypotheses: list[str]) -> Measurement:
        """Return each hypothesis's statistics under any metric but NIST."""
        if name in ERROR_COUNTS:
            counts = list(map(ERROR_COUNTS[name], map(self._split, hypotheses), self._reference_words))
            return Measurement(counts, percent_of_sums)
        # These private methods are the two steps of sacreBLEU's `corpus_score`, which resampling needs apart.
        metric = self.sacrebleu[name]
        statistics = metric._extract_corpus_statistics(hypotheses, self.references)
        return Measurement(statistics, lambda sums: metric._compute_score_from_stats(sums).score)

    def nist(self, hypotheses: list[str]) -> float:
        """Return the NIST score of the hypotheses."""
        return nist.nist(list(map(self._split, hypotheses)), self._reference_words)


def score_sentences(
    hypotheses: list[str],
    references: list[list[str]],
    *,
    metrics: list[str],
    tokenize: str,
    lowercase: bool,
    baseline: list[str] | None,
    confidence: bool,
) -> dict[str, Any]:
    """Score translations. `giati.evaluate` checks the arguments, and describes them and the result."""
    scorer = Scorer(references, tokenize, lowercase)
    _warn_if_not_composed([hypotheses, *references, baseline or []])
    misled_metrics = [name for name in metrics if scorer.misses_words(name)]
    if misled_metrics:
        _warn_of_missed_words(misled_metrics)
    elif "bleu" in metrics and scorer.longest_reference() < _BLEU_ORDER:
        _log.warning(
            "warning: BLEU is 0 for any output, as no reference has %d words. For single words, go by SER, which is "
            "the share that are wrong. If the reference is a word list, name its --reading.",
            _BLEU_ORDER,
        )
    hypotheses = composed(hypotheses)
    baseline = None if baseline is None else composed(baseline)

    # NIST is no function of sums over sentences, so the bootstrap does not apply to it.
    summed_metrics = [name for name in metrics if name != "nist"]
    system = {name: scorer.measure(name, hypotheses) for name in summed_metrics}
    other = None if baseline is None else {name: scorer.measure(name, baseline) for name in summed_metrics}
    summary = summarize(system, other, confidence=confidence)
    if "nist" in metrics:
        summary["nist"] = scorer.nist(hypotheses)
        if baseline is not None:
            summary["baseline"]["nist"] = scorer.nist(baseline)

    scores = {name: summary.pop(name) for name in metrics}
    signatures = {name: scorer.signature(name) for name in metrics}
    return {**scores, "signatures": signatures, **summary, "reading": "sentences"}


def _warn_if_not_composed(files: list[list[str]]) -> None:
    """Say that composing changes some lines, since the scores may then differ from those of sacreBLEU's command."""
    changed = sum(not unicodedata.is_normalized("NFC", text) for texts in files for text in texts)
    if changed:
        _log.warning(
            "warning: lines that are not in composed Unicode (NFC), such as those in NFD, were composed before "
            "scoring: %d. sacreBLEU's own command does not do that, so its figures may differ.",
            changed,
        )


def _warn_of_missed_words(metrics: list[str]) -> None:
    """Warn that some metrics take whole phrases for words."""
    remedy = "Give --tokenize char (zh for Chinese), or go by chrF."
    if "ter" in metrics:
        remedy += " TER does not follow --tokenize char, and needs text that has been cut into words."
    _log.warning(
        "warning: the reference has no spaces between its words, so these scores count whole phrases as words, "
        "and mislead: "
        "%s. %s",
        ", ".join(metrics),
        remedy,
    )
