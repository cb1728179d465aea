"""Back-off n-gram models in the ARPA format, as KenLM, SRILM and IRSTLM have it. Its logarithms are to base 10."""

import math
import re
from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..arrays.hashing import factorize, lookup
from ..arrays.ragged import Ragged, offsets_of
from ..errors import InputError
from ..ngrams import Ngrams, levels
from ..system.encodings import Path, display_name
from ..system.files import read_lines
from ..text.tokenization import split_blanks
from ..vocabulary import BOS, EOS, RESERVED, UNK, Vocabulary
from .labels import END, START, UNKNOWN
from .records import shown

MAX_ORDER = 64
_LOG_10 = math.log(10)
_NEVER = -99.0
_RESERVED_IDS = {START: BOS, END: EOS, UNKNOWN: UNK, UNKNOWN.upper(): UNK}
_COUNT = re.compile(r"ngram ([0-9]{1,9}) ?= ?([0-9]{1,18})")


class _Section(NamedTuple):
    """The n-grams of one order: int32[n, order] tokens and their weights. NaN stands for one the file lacks."""

    tokens: np.ndarray
    logprob: np.ndarray
    backoff: np.ndarray

    def with_rows(self, tokens: np.ndarray) -> "_Section":
        """Add those of these n-grams that are missing."""
        first = factorize(_keys(np.concatenate([self.tokens, tokens])))[1]
        new = tokens[first[len(self.tokens) :] - len(self.tokens)]
        more = _Section(new, np.full(len(new), np.nan), np.zeros(len(new)))
        return _Section(*map(np.concatenate, zip(self, more, strict=True)))


def _keys(tokens: np.ndarray) -> np.ndarray:
    return Ragged(tokens.ravel(), np.arange(len(tokens) + 1, dtype=np.int64) * tokens.shape[1]).hashes()


class _Parser:
    """Reads the non-blank lines in order. `fields` are those of the current one; none at the end of the file."""

    def __init__(self, lines: Iterator[str], name: str) -> None:
        self._lines = enumerate(lines, 1)
        self._name = name
        self._line = 1
        self.fields: list[str] = []
        self.ids = dict(_RESERVED_IDS)
        self.words = list[str]()

    def advance(self) -> bool:
        for line, text in self._lines:
            self._line = line
            self.fields = split_blanks(text)
            if self.fields:
                return True
        self.fields = []
        return False

    def error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self._name}:{line or self._line}: {cause}.")

    def unexpected(self, wanted: str) -> InputError:
        if not self.fields:
            return self.error(f"the ARPA file is incomplete: it ends before {wanted}. Copy or make it again")
        return self.error(f"expected {wanted}, but found {shown(' '.join(self.fields))}")

    def header(self) -> list[int]:
        """The stated number of n-grams of each order."""
        while self.fields != ["\\data\\"]:
            if self.fields[:1] in (["iARPA"], ["qARPA"]):
                raise self.error("this is one of IRSTLM's own formats. Make it ARPA with `compile-lm --text=yes`")
            if not self.advance():
                raise self.error("there is no \\data\\ line. Give a language model in the ARPA text format", 1)
        counts: list[int] = []
        while self.advance() and (match := _COUNT.fullmatch(" ".join(self.fields))):
            if int(match[1]) != len(counts) + 1:
                break
            counts.append(int(match[2]))
        if not counts or self.fields[:1] == ["ngram"]:
            raise self.unexpected(f"'ngram {len(counts) + 1}=COUNT'")
        if len(counts) > MAX_ORDER or not counts[0]:
            raise self.error(f"a model needs at least one word, and an order of at most {MAX_ORDER}")
        return counts

    def _entry(self, order: int) -> tuple[float, list[int], float]:
        fields = self.fields
        try:
            logprob = float(fields[0])
            backoff = float(fields[-1]) if len(fields) == order + 2 else 0.0
        except ValueError:
            logprob = backoff = math.nan
        if not (logprob < 1e30 and backoff < 1e30 and order < len(fields) <= order + 2):
            raise self.unexpected(f"a log probability, {order} word{'s' * (order > 1)} and an optional back-off weight")
        if order == 1 and fields[1] not in self.ids:
            self.ids[fields[1]] = RESERVED + len(self.words)
            self.words.append(fields[1])
        try:
            return logprob, [self.ids[word] for word in fields[1 : order + 1]], backoff
        except KeyError as error:
            raise self.error(f"the word {shown(error.args[0])} is not among the 1-grams. Add it there") from None

    def section(self, order: int, count: int) -> _Section:
        tokens = array("i")
        weights = array("d")
        lines = array("q")
        start = self._line
        if self.fields == [f"\\{order}-grams:"]:
            while self.advance() and self.fields[0][0] != "\\":
                logprob, ids, backoff = self._entry(order)
                tokens.extend(ids)
                weights.extend((logprob, backoff))
                lines.append(self._line)
        elif count:
            raise self.unexpected(f"\\{order}-grams:")
        if not self.fields:
            raise self.unexpected("\\end\\")
        if len(lines) != count:
            cause = f"the header states {count:,} {order}-grams, but there are {len(lines):,}. Copy or make it again"
            raise self.error(cause, start)
        rows = np.array(tokens, np.int32).reshape(-1, order)
        if len(repeats := np.flatnonzero(factorize(_keys(rows))[0] != np.arange(count))):
            raise self.error(f"this {order}-gram is listed twice. Remove one", lines[repeats[0]])
        logs = np.maximum(np.array(weights).reshape(-1, 2), _NEVER) * _LOG_10
        return _Section(rows, np.minimum(logs[:, 0], 0), logs[:, 1])  # IRSTLM can round to just above 0.


def _by_token(unigrams: _Section, size: int) -> _Section:
    """A reserved word that the file lacks is as likely as its rarest word."""
    possible = unigrams.logprob[unigrams.logprob > _NEVER * _LOG_10]
    logprob = np.full(size, possible.min(initial=0))
    backoff = np.zeros(size)
    logprob[unigrams.tokens[:, 0]], backoff[unigrams.tokens[:, 0]] = unigrams.logprob, unigrams.backoff
    logprob[BOS] = _NEVER * _LOG_10
    return _Section(np.arange(size, dtype=np.int32)[:, None], logprob, backoff)


def _tree(sections: list[_Section]) -> Ngrams:
    """A prefix or suffix that was pruned away comes back, with the probability that backing off gives it."""
    sections[-1].backoff[:] = 0
    for k in range(len(sections) - 1, 1, -1):
        sections[k - 1] = sections[k - 1].with_rows(sections[k].tokens[:, :-1]).with_rows(sections[k].tokens[:, 1:])
    bounds = offsets_of(np.array([1, *(len(section.tokens) for section in sections)]))
    parent, token, suffix = np.zeros((3, bounds[-1]), np.int32)
    logprob, backoff = np.zeros((2, bounds[-1]))
    for k, (level, own) in enumerate(zip(levels(bounds), sections, strict=True)):
        if k:
            below = _keys(sections[k - 1].tokens)
            parent[level] = bounds[k] + lookup(below, _keys(own.tokens[:, :-1]))
            suffix[level] = bounds[k] + lookup(below, _keys(own.tokens[:, 1:]))
        backed_off = backoff[parent[level]] + logprob[suffix[level]]
        logprob[level] = np.where(np.isnan(own.logprob), backed_off, own.logprob)
        token[level], backoff[level] = own.tokens[:, -1], own.backoff
    return Ngrams(parent, token, suffix, bounds, logprob, backoff)


def read_arpa(path: Path, *, encoding: str | None = None) -> tuple[Vocabulary, Ngrams]:
    """A language model and its words. `<s>`, `</s>` and `<unk>` become the reserved ids."""
    parser = _Parser(read_lines(path, encoding=encoding), display_name(path))
    sections = [parser.section(order, count) for order, count in enumerate(parser.header(), 1)]
    if parser.fields != ["\\end\\"]:
        raise parser.unexpected("\\end\\")
    vocabulary = Vocabulary(parser.words)
    return vocabulary, _tree([_by_token(sections[0], len(vocabulary)), *sections[1:]])


def arpa_lines(ngrams: Ngrams, labels: Sequence[str]) -> Iterator[str]:
    """The lines of a model whose tokens from `RESERVED` up have these labels. A token labelled "" is left out.

    KenLM reads no model of order 1, so such a model is given an empty second order.
    """
    names = [START, END, UNKNOWN, *labels]
    kept = np.array(list(map(bool, names)))[ngrams.token]
    orders = [*levels(ngrams.bounds), slice(0, 0)][: max(ngrams.order, 2)]
    for level in orders:
        kept[level] &= kept[ngrams.parent[level]]
    yield "\\data\\\n"
    yield from (f"ngram {order}={np.count_nonzero(kept[level])}\n" for order, level in enumerate(orders, 1))
    histories = {0: ""}
    for order, level in enumerate(orders, 1):
        yield f"\n\\{order}-grams:\n"
        nodes = np.flatnonzero(kept[level]) + level.start
        longer = {}
        weights = (np.maximum(logs[nodes] / _LOG_10, _NEVER) + 0.0 for logs in (ngrams.logprob, ngrams.backoff))
        columns = (column.tolist() for column in (nodes, ngrams.parent[nodes], ngrams.token[nodes], *weights))
        for node, parent, token, logprob, backoff in zip(*columns, strict=True):
            text = histories[parent] + names[token]
            longer[node] = text + " "
            yield f"{logprob:.7g}\t{text}\t{backoff:.7g}\n" if backoff else f"{logprob:.7g}\t{text}\n"
        histories = longer
    yield "\n\\end\\\n"
