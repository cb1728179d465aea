r"""Reads and writes back-off n-gram models in the ARPA format, as KenLM, SRILM and IRSTLM have it.

A file has a header with the number of n-grams of each order, then a section for each order, and then `\end\`. A line of
a section has a log probability, the words, and perhaps a back-off weight. The file's logarithms are to base 10, and
those of `Ngrams` are natural.

A word is known by its id, or *token*. The first `RESERVED` ids are those of the start of a sentence (`BOS`), its end
(`EOS`) and an unknown word (`UNK`). `Ngrams` holds the n-grams as the nodes of a tree, one order after another.
"""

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
from ..system.inputs import Path, display_name
from ..system.lines import read_lines
from ..system.wording import counted
from ..text.tokenization import split_blanks
from ..vocabulary import BOS, EOS, RESERVED, UNK, Vocabulary
from .labels import END, START, UNKNOWN
from .records import quote_value

# The highest order that is read.
MAX_ORDER = 64
_LOG_10 = math.log(10)
# What the format writes for the logarithm of 0.
_LOG10_OF_ZERO = -99.0
# A weight must be below this, which rules out infinity and NaN.
_MAX_WEIGHT = 1e30
_RESERVED_IDS = {START: BOS, END: EOS, UNKNOWN: UNK, UNKNOWN.upper(): UNK}
# A line of the header. The groups are an order and the number of its n-grams.
_COUNT_LINE = re.compile(r"ngram ([0-9]{1,9}) ?= ?([0-9]{1,18})")


class _Section(NamedTuple):
    """The n-grams of one order, with their weights as natural logarithms."""

    # int32[n-grams, order]
    tokens: np.ndarray
    # NaN for an n-gram that the file lacks.
    logprob: np.ndarray
    backoff: np.ndarray

    def with_ngrams(self, tokens: np.ndarray) -> "_Section":
        """Return the section with those of these n-grams added that it lacks."""
        count = len(self.tokens)
        # This gives the row at which each distinct n-gram first appears, in order.
        _, first_rows = factorize(_hash_rows(np.concatenate([self.tokens, tokens])))
        missing = tokens[first_rows[count:] - count]  # The section's own rows are distinct, so they come first.
        return _Section(
            tokens=np.concatenate([self.tokens, missing]),
            logprob=np.concatenate([self.logprob, np.full(len(missing), np.nan)]),
            backoff=np.concatenate([self.backoff, np.zeros(len(missing))]),
        )


def _hash_rows(tokens: np.ndarray) -> np.ndarray:
    """Return one hash for each n-gram of an array [n-grams, order]."""
    count, order = tokens.shape
    offsets = np.arange(count + 1, dtype=np.int64) * order
    return Ragged(tokens.ravel(), offsets).hashes()


class _ArpaParser:
    """Reads the lines of a file that are not blank, in order. `words` collects those of the 1-grams."""

    def __init__(self, lines: Iterator[str], name: str) -> None:
        self._lines = enumerate(lines, 1)
        self._name = name
        self._line = 1
        self._fields: list[str] = []  # those of the current line, and none at the end of the file
        self._ids = dict(_RESERVED_IDS)
        self.words: list[str] = []

    def read_sections(self) -> list[_Section]:
        """Read the whole file, and return its sections from the 1-grams up."""
        counts = self._read_header()
        sections = [self._read_section(order, count) for order, count in enumerate(counts, 1)]
        if self._fields != ["\\end\\"]:
            raise self._unexpected("\\end\\")
        return sections

    def _advance(self) -> bool:
        """Move to the next line that is not blank. Return False if there is none."""
        for line, text in self._lines:
            self._line = line
            self._fields = split_blanks(text)
            if self._fields:
                return True
        self._fields = []
        return False

    def _error(self, cause: str, line: int | None = None) -> InputError:
        return InputError(f"{self._name}:{line or self._line}: {cause}.")

    def _unexpected(self, expected: str) -> InputError:
        if not self._fields:
            return self._error(f"the ARPA file is incomplete: it ends before {expected}. Copy or make it again")
        return self._error(f"expected {expected}, but found {quote_value(' '.join(self._fields))}")

    def _read_header(self) -> list[int]:
        """Skip any preamble, and return the stated number of n-grams of each order."""
        while self._fields != ["\\data\\"]:
            if self._fields[:1] in (["iARPA"], ["qARPA"]):
                raise self._error("this is one of IRSTLM's own formats. Make it ARPA with `compile-lm --text=yes`")
            if not self._advance():
                raise self._error("there is no \\data\\ line. Give a language model in the ARPA text format", 1)
        counts: list[int] = []
        while self._advance():
            match = _COUNT_LINE.fullmatch(" ".join(self._fields))
            if not match or int(match[1]) != len(counts) + 1:
                break
            counts.append(int(match[2]))
        if not counts or self._fields[:1] == ["ngram"]:
            raise self._unexpected(f"'ngram {len(counts) + 1}=COUNT'")
        if len(counts) > MAX_ORDER or not counts[0]:
            raise self._error(f"a model needs at least one word, and an order of at most {MAX_ORDER}")
        return counts

    def _parse_ngram(self, order: int) -> tuple[float, list[int], float]:
        """Return the log probability, the ids and the back-off weight on the current line. A 1-gram adds its word."""
        fields = self._fields
        has_backoff = len(fields) == order + 2
        try:
            logprob = float(fields[0])
            backoff = float(fields[-1]) if has_backoff else 0.0
        except ValueError:
            logprob = backoff = math.nan
        has_all_words = has_backoff or len(fields) == order + 1
        if not (has_all_words and logprob < _MAX_WEIGHT and backoff < _MAX_WEIGHT):
            words = counted(order, "word")
            raise self._unexpected(f"a log probability, {words} and an optional back-off weight")
        if order == 1 and fields[1] not in self._ids:
            self._ids[fields[1]] = RESERVED + len(self.words)
            self.words.append(fields[1])
        try:
            return logprob, [self._ids[word] for word in fields[1 : order + 1]], backoff
        except KeyError as error:
            raise self._error(f"the word {quote_value(error.args[0])} is not among the 1-grams. Add it there") from None

    def _read_section(self, order: int, count: int) -> _Section:
        """Read the `count` n-grams of one order. A section that has none may be left out."""
        tokens = array("i")
        weights = array("d")  # the log probability and the back-off weight of each n-gram in turn
        lines = array("q")
        first_line = self._line
        if self._fields == [f"\\{order}-grams:"]:
            while self._advance() and self._fields[0][0] != "\\":
                logprob, ids, backoff = self._parse_ngram(order)
                tokens.extend(ids)
                weights.extend((logprob, backoff))
                lines.append(self._line)
        elif count:
            raise self._unexpected(f"\\{order}-grams:")
        if not self._fields:
            raise self._unexpected("\\end\\")
        if len(lines) != count:
            cause = f"the header states {count:,} {order}-grams, but there are {len(lines):,}. Copy or make it again"
            raise self._error(cause, first_line)
        rows = np.array(tokens, np.int32).reshape(-1, order)
        # Distinct rows are numbered as they first appear, so a row's number is its index until one is repeated.
        repeats = np.flatnonzero(factorize(_hash_rows(rows))[0] != np.arange(count))
        if len(repeats):
            raise self._error(f"this {order}-gram is listed twice. Remove one", lines[repeats[0]])
        logs = np.maximum(np.array(weights).reshape(-1, 2), _LOG10_OF_ZERO) * _LOG_10
        logprobs = np.minimum(logs[:, 0], 0)  # IRSTLM can round to just above 0.
        return _Section(rows, logprobs, logs[:, 1])


def _unigrams_by_token(unigrams: _Section, vocabulary_size: int) -> _Section:
    """Return the 1-grams with row t for token t. A reserved word that the file lacks is as likely as its rarest."""
    log_of_zero = _LOG10_OF_ZERO * _LOG_10
    rarest = unigrams.logprob[unigrams.logprob > log_of_zero].min(initial=0)
    logprob = np.full(vocabulary_size, rarest)
    backoff = np.zeros(vocabulary_size)
    listed = unigrams.tokens[:, 0]
    logprob[listed] = unigrams.logprob
    backoff[listed] = unigrams.backoff
    # The start of a sentence is only ever a history, and is never predicted.
    logprob[BOS] = log_of_zero
    return _Section(np.arange(vocabulary_size, dtype=np.int32)[:, None], logprob, backoff)


def _link_sections(sections: list[_Section]) -> Ngrams:
    """Make one tree of the sections, in which each n-gram points to its prefix, or parent, and to its suffix.

    A prefix or a suffix that was pruned away comes back, with the probability that backing off gives it.
    """
    # The longest n-grams are no histories, so nothing backs off from them.
    sections[-1].backoff[:] = 0
    # The longest come first, since an n-gram that is added needs its own prefix and suffix in turn. No 1-gram is
    # missing.
    for k in range(len(sections) - 1, 1, -1):
        prefixes = sections[k].tokens[:, :-1]
        suffixes = sections[k].tokens[:, 1:]
        sections[k - 1] = sections[k - 1].with_ngrams(prefixes).with_ngrams(suffixes)
    sizes = [1, *(len(section.tokens) for section in sections)]  # Node 0 is the empty history.
    # The nodes of order n are those from `bounds[n]` to `bounds[n + 1]`, and section k has order k + 1.
    bounds = offsets_of(np.array(sizes))
    parent, token, suffix = np.zeros((3, bounds[-1]), np.int32)
    logprob, backoff = np.zeros((2, bounds[-1]))
    for k, (level, section) in enumerate(zip(levels(bounds), sections, strict=True)):
        if k > 0:
            shorter = _hash_rows(sections[k - 1].tokens)
            parent[level] = bounds[k] + lookup(shorter, _hash_rows(section.tokens[:, :-1]))
            suffix[level] = bounds[k] + lookup(shorter, _hash_rows(section.tokens[:, 1:]))
        backed_off = backoff[parent[level]] + logprob[suffix[level]]
        logprob[level] = np.where(np.isnan(section.logprob), backed_off, section.logprob)
        token[level] = section.tokens[:, -1]
        backoff[level] = section.backoff
    return Ngrams(parent, token, suffix, bounds, logprob, backoff)


def read_arpa(path: Path, *, encoding: str | None = None) -> tuple[Vocabulary, Ngrams]:
    """Return the words and the n-grams of a language model. `<s>`, `</s>` and `<unk>` become the reserved ids."""
    parser = _ArpaParser(read_lines(path, encoding=encoding), display_name(path))
    unigrams, *longer = parser.read_sections()
    vocabulary = Vocabulary(parser.words)
    return vocabulary, _link_sections([_unigrams_by_token(unigrams, len(vocabulary)), *longer])


def _as_log10(natural_logs: np.ndarray) -> list[float]:
    return (np.maximum(natural_logs / _LOG_10, _LOG10_OF_ZERO) + 0.0).tolist()  # Adding 0 turns -0 into 0.


def arpa_lines(ngrams: Ngrams, labels: Sequence[str]) -> Iterator[str]:
    """Yield the lines of an ARPA file for a model whose tokens from `RESERVED` up have these labels.

    N-grams with a token labelled "" are left out.
    """
    names = [START, END, UNKNOWN, *labels]
    sections = list(levels(ngrams.bounds))
    if ngrams.order < 2:
        sections.append(slice(0, 0))  # KenLM reads no model of order 1, so that gets an empty second order.
    # An n-gram is written if its last token has a label, and its prefix is written too.
    is_written = np.array(list(map(bool, names)))[ngrams.token]
    for level in sections:
        is_written[level] &= is_written[ngrams.parent[level]]

    yield "\\data\\\n"
    for order, level in enumerate(sections, 1):
        yield f"ngram {order}={np.count_nonzero(is_written[level])}\n"
    prefixes = {0: ""}  # the words of each node of the order before, with a space after them
    for order, level in enumerate(sections, 1):
        yield f"\n\\{order}-grams:\n"
        nodes = np.flatnonzero(is_written[level]) + level.start
        rows = zip(
            nodes.tolist(),
            ngrams.parent[nodes].tolist(),
            ngrams.token[nodes].tolist(),
            _as_log10(ngrams.logprob[nodes]),
            _as_log10(ngrams.backoff[nodes]),
            strict=True,
        )
        next_prefixes = {}
        for node, parent, token, logprob, backoff in rows:
            words = prefixes[parent] + names[token]
            next_prefixes[node] = words + " "
            yield f"{logprob:.7g}\t{words}\t{backoff:.7g}\n" if backoff else f"{logprob:.7g}\t{words}\n"
        prefixes = next_prefixes
        del rows  # Free this order's lists before the next one's are made.
    yield "\n\\end\\\n"
