"""What tuning maximises. Each metric has statistics that add up over sentences, and a score made from their sum."""

from collections.abc import Sequence

import numpy as np

from ...arrays.hashing import bucket
from ...arrays.jit import inline, kernel
from ...arrays.ragged import Ragged, offsets_of
from ...text.pretokenizer import GLUE, SPACE
from ...vocabulary import Vocabulary

BLEU, CHRF, ERRORS = range(3)
KINDS = {"bleu": BLEU, "chrf": CHRF, "ter": ERRORS, "wer": ERRORS}
_BLEU_ORDERS, _CHRF_ORDERS = 4, 6
# Every row of statistics starts with the lengths of the hypothesis and of the reference, in words and in letters.
WORDS, LETTERS, _OWN = 0, 2, 4
# chrF rewards padding, and error rates reward silence. So a length that is further than this from the references'
# is penalised. On nine small corpora the length on test text was within a tenth of that on dev text.
TOLERANCE = 0.11
# Where the words that could be added are mostly wrong, BLEU hardly changes with the length, and tuning would drift
# to output that is a tenth too short. So its count of words is held closer.
BLEU_TOLERANCE = 0.03
_PENALTY = 4.0
# Blocks of 1,000 training pairs differ by about 2% in how long their translations are, and BLEU loses several times
# more for output that is too long than too short. So tuning takes the brevity penalty's mean over such differences,
# with a logistic distribution of this scale.
_LENGTH_SPREAD = 0.011


@inline
def _log_brevity(totals: np.ndarray, spread: float) -> float:
    short = totals[WORDS + 1] / max(totals[WORDS], 1e-9) - 1
    return -max(short, 0.0) - (spread * np.log1p(np.exp(-abs(short) / spread)) if spread else 0.0)


@inline
def _quality(kind: int, totals: np.ndarray, spread: float) -> float:
    """After the lengths come edits or, for each order, the n-grams of hypothesis and reference and their matches."""
    if kind == ERRORS:
        return 1 - totals[_OWN] / max(totals[WORDS + 1], 1e-9)
    if kind == BLEU:
        product = 1.0
        for n in range(_OWN, totals.size, 3):
            product *= (totals[n + 2] + 1e-3) / (totals[n] + 1e-3)
        return np.sqrt(np.sqrt(product)) * np.exp(_log_brevity(totals, spread))
    precision = recall = orders = 0.0
    for n in range(_OWN, totals.size, 3):
        if totals[n] > 0 and totals[n + 1] > 0:
            precision += totals[n + 2] / totals[n]
            recall += totals[n + 2] / totals[n + 1]
            orders += 1
    return 5 * precision * recall / max((4 * precision + recall) * orders, 1e-12)


@inline
def objective(kind: int, totals: np.ndarray) -> float:
    """The metric, less a penalty for a length outside its tolerance."""
    excess = 0.0
    for k in (WORDS, LETTERS):
        tolerance = BLEU_TOLERANCE if kind == BLEU and k == WORDS else TOLERANCE
        excess = max(excess, abs(totals[k] / max(totals[k + 1], 1e-9) - 1) - tolerance)
    return _quality(kind, totals, _LENGTH_SPREAD) - _PENALTY * excess**2


@kernel
def corpus_quality(kind: int, totals: np.ndarray) -> float:
    """The metric from summed statistics, as a score of at most 1, higher for better."""
    return _quality(kind, totals, 0.0)


@kernel
def corpus_objective(kind: int, totals: np.ndarray) -> float:
    return objective(kind, totals)


def length_ratios(totals: np.ndarray) -> np.ndarray:
    """The hypotheses' length over the references', in words and in letters."""
    return totals[[WORDS, LETTERS]] / np.maximum(totals[[WORDS + 1, LETTERS + 1]], 1)


@inline
def _child(trie: np.ndarray, node: int, token: int) -> tuple[int, int]:
    """The slot of an n-gram that is one token longer than the one in slot `node`, or a free slot; and its key."""
    key = (node + 1) << 32 | token
    slot = bucket(key, trie.size)
    while trie[slot] != key and trie[slot] >= 0:
        slot = slot + 1 if slot + 1 < trie.size else 0
    return slot, key


@kernel
def _count_matches(
    hypotheses: Ragged, references: Ragged, owners: np.ndarray, work: np.ndarray, out: np.ndarray
) -> None:
    """Clipped matches, [hypotheses, orders]. A reference's n-grams are a hashed trie, kept while it is the owner.

    The rows of `work` hold each n-gram's key, its count, the last hypothesis that had it, and its count there.
    """
    orders, wanted, last, found = out.shape[1], work[1], work[2], work[3]
    for row in range(owners.size):
        r = references.values[references.offsets[owners[row]] : references.offsets[owners[row] + 1]]
        trie = work[0, : 3 * orders * r.size + 1]
        if row == 0 or owners[row] != owners[row - 1]:
            trie[:] = -1
            for i in range(r.size):
                node = np.int64(-1)
                for k in range(i, min(i + orders, r.size)):
                    node, key = _child(trie, node, r[k])
                    trie[node], wanted[node], last[node] = key, wanted[node] + 1 if trie[node] == key else 1, -1
        h = hypotheses.values[hypotheses.offsets[row] : hypotheses.offsets[row + 1]]
        for i in range(h.size):
            node = np.int64(-1)
            for n in range(min(orders, h.size - i)):
                node = _child(trie, node, h[i + n])[0]
                if trie[node] < 0:
                    break
                found[node], last[node] = found[node] + 1 if last[node] == row else 1, row
                out[row, n] += found[node] <= wanted[node]


def _ngram_statistics(hypotheses: Ragged, references: Ragged, owners: np.ndarray, orders: int) -> np.ndarray:
    work = np.empty((4, 3 * orders * int(references.lengths.max()) + 1), np.int64)
    matches = np.zeros((len(owners), orders), np.int64)
    _count_matches(hypotheses, references, owners, work, matches)
    found, wanted = (
        np.maximum(lengths[:, None] - np.arange(orders), 0)
        for lengths in (hypotheses.lengths, references.lengths[owners])
    )
    return np.stack([found, wanted, matches], axis=2).reshape(len(owners), 3 * orders)


@kernel
def _count_edits(
    hypotheses: Ragged, references: Ragged, owners: np.ndarray, costs: np.ndarray, out: np.ndarray
) -> None:
    for row in range(owners.size):
        r = references.values[references.offsets[owners[row]] : references.offsets[owners[row] + 1]]
        for j in range(r.size + 1):
            costs[j] = j
        for word in hypotheses.values[hypotheses.offsets[row] : hypotheses.offsets[row + 1]]:
            diagonal, costs[0] = costs[0], costs[0] + 1
            for j in range(r.size):
                diagonal, costs[j + 1] = (costs[j + 1], min(costs[j + 1] + 1, costs[j] + 1, diagonal + (word != r[j])))
        out[row] = costs[r.size]


def _letters(sentences: Sequence[Sequence[str]]) -> Ragged:
    """The code points of the joined text. chrF ignores white space, so it needs no more of the joining."""
    texts = ["".join(words).replace(GLUE, "").replace(SPACE, "") for words in sentences]
    codes = np.frombuffer(bytearray("".join(texts), "utf-32-le", "surrogatepass"), "<i4")
    return Ragged(codes, offsets_of(np.fromiter(map(len, texts), np.int64, len(texts))))


def _own_statistics(
    metric: str, hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[str]], owners: np.ndarray
) -> np.ndarray:
    if metric == "ter":
        from sacrebleu.metrics import TER

        texts = list(map(" ".join, hypotheses))
        wanted = [" ".join(references[owner]) for owner in owners.tolist()]
        return np.array(TER(case_sensitive=True)._extract_corpus_statistics(texts, [wanted])).reshape(-1, 2)[:, 0]
    vocabulary = Vocabulary()
    words = vocabulary.add(references)
    edits = np.zeros(len(owners))
    if metric == "bleu":
        return _ngram_statistics(vocabulary.encode(hypotheses), words, owners, _BLEU_ORDERS)
    _count_edits(vocabulary.encode(hypotheses), words, owners, np.empty(words.lengths.max() + 1, np.int64), edits)
    return edits


def statistics(
    metric: str, hypotheses: Sequence[Sequence[str]], references: Sequence[Sequence[str]], owners: np.ndarray
) -> np.ndarray:
    """One row of statistics for each hypothesis, against reference `owners[k]`. Both are given as words."""
    owners = owners.astype(np.int64)
    found = _letters(hypotheses)
    wanted = _letters(references)
    words = [np.fromiter(map(len, side), np.int64, len(side)) for side in (hypotheses, references)]
    if metric == "chrf":
        own = _ngram_statistics(found, wanted, owners, _CHRF_ORDERS)
        own[:, ::3] *= own[:, 1::3] > 0  # As in sacreBLEU, an order that the reference is too short for is not counted.
    else:
        own = _own_statistics(metric, hypotheses, references, owners)
    return np.column_stack([words[0], words[1][owners], found.lengths, wanted.lengths[owners], own]).astype(float)
