"""Recognises and reads pronunciation lexicons in the layout of CMUdict, Kaldi and the Montreal Forced Aligner.

A line has a word, perhaps some numbers such as probabilities, and then its phones:

    READ(2)  R IY1 D
    read     0.99  ɹ iː d
    read     /ɹiːd/, /ɹɛd/          *transcriptions*, between slashes or square brackets
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...text.letters import VARIANT
from ..records import CorpusFile, Pair, quote_value
from .variants import each_variant

# The start of a line that is a comment. A lone # may be a word, so prose must follow it.
_COMMENT_LINE = re.compile(r";;;|# [^\t]*[a-z]{4}|##")
# A comment at the end of a line.
_REMARK = re.compile(r"[ \t]# [^#]*[a-z]{3}.*")
# A word and then phones of ARPAbet, CMUdict's alphabet.
_ARPABET_ENTRY = re.compile(r"\S+(?: +[A-Z]{1,2}[012]?)+ *")
# A word and then short tokens in an alphabetic script, which may be phones.
_SHORT_TOKENS_ENTRY = re.compile(r"\S+(?: +[!-\u1fff]{1,6})+ *")
# The numbers before the phones.
_NUMBERS = re.compile(
    r"""
    (?: (?: -? \d* \. \d+ (?: [eE] [-+]? \d+ )? | \d+ \. | \d [eE] - \d+ ) [ \t]+   # a number with a fraction
      | \d+ [ ]* \t [ \t]*      # A whole number can be a phone or a tone, so it needs a field of its own.
    )++
    (?=\S)
    """,
    re.VERBOSE,
)
# A whole number before the phones, which is taken for a count only if every line has a number.
_COUNT = re.compile(r"\d+[ \t]+(?=\S)")
_TRANSCRIPTION = r"/[^/]+/|\[[^\[\]]+\]"
_TRANSCRIPTIONS = re.compile(rf"(?:{_TRANSCRIPTION})(?: *[,;~]? *(?:{_TRANSCRIPTION}))*")

# How many lines are examined to recognise a lexicon.
_SAMPLE_LINES = 200
# How sure we are, from 0 to 1, of a lexicon whose every word has a transcription after a space.
_TRANSCRIPTION_CONFIDENCE = 0.5
# Likewise, of one that has only short tokens after its words...
_SHORT_TOKENS_CONFIDENCE = 0.3
# ...on at least so many lines.
_MIN_LINES = 10


class _LexiconLine(NamedTuple):
    """A line of a lexicon, cut in two."""

    word: str
    # Any numbers, and the phones.
    rest: str


def is_transcription(text: str) -> bool:
    """Tell whether a text is one or more transcriptions, and nothing else."""
    return _TRANSCRIPTIONS.fullmatch(text) is not None


def each_pronunciation(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """Yield the pairs, with one for each transcription where a target has several, as `/a/, /b/` does."""
    for pair in pairs:
        if is_transcription(pair.target):
            for transcription in re.findall(_TRANSCRIPTION, pair.target):
                yield pair._replace(target=transcription)
        else:
            yield pair


def _is_entry(line: str) -> bool:
    return bool(line.strip()) and not _COMMENT_LINE.match(line)


def _split_line(line: str) -> _LexiconLine:
    """Cut a line after its word, which ends at the first tab or, in a line with none, at the first space."""
    entry = _REMARK.sub("", line).strip(" \t")
    word, _, rest = entry.partition("\t" if "\t" in entry else " ")
    return _LexiconLine(word.strip(" "), rest.strip(" \t"))


def _without_numbers(rest: str, has_counts: bool) -> str:
    """Return the phones in what follows a word. With `has_counts`, a first whole number is no phone."""
    numbers = _NUMBERS.match(rest)
    if not numbers and has_counts:
        numbers = _COUNT.match(rest)
    return rest[numbers.end() :] if numbers else rest


class _LexiconSample:
    """What the first lines of a file would be if it were a lexicon.

    Attributes:
        lines: Those that are entries, each cut after its word.
        has_counts: Whether every one has a number after its word.
        has_numbers: Whether any has numbers that are no phones.
        entries: The text of each without its numbers. In a file without numbers it keeps its tabs, so that a plain
            table is left to the reader of tables.
    """

    def __init__(self, head_lines: Sequence[str]) -> None:
        texts = list(filter(_is_entry, head_lines[:_SAMPLE_LINES]))
        self.lines = list(map(_split_line, texts))
        self.has_counts = all(_NUMBERS.match(line.rest) or _COUNT.match(line.rest) for line in self.lines)
        self.has_numbers = any(_without_numbers(line.rest, self.has_counts) != line.rest for line in self.lines)
        if self.has_numbers:
            self.entries = [f"{line.word} {_without_numbers(line.rest, self.has_counts)}" for line in self.lines]
        else:
            self.entries = [_REMARK.sub("", text) for text in texts]

    def has_short_tokens(self) -> bool:
        """Tell whether there are two tokens or more after a word, of under two letters each, both on average."""
        tokens = [token for entry in self.entries for token in entry.split()[1:]]
        letters = sum(map(str.isalpha, "".join(tokens)))
        if len(tokens) < 2 * len(self.entries) or letters >= 2 * len(tokens):
            return False
        return all(map(_SHORT_TOKENS_ENTRY.fullmatch, self.entries))


def is_cmudict(head_lines: Sequence[str]) -> bool:
    """Tell whether a file's first lines are unmistakably in CMUdict's layout."""
    if head_lines and head_lines[0].startswith(";;;"):
        return True
    entries = _LexiconSample(head_lines).entries
    # If the first tokens read as phones too, this may be a file of pronunciations alone, without their words.
    has_only_phones = all(_ARPABET_ENTRY.fullmatch(f"word {entry}") for entry in entries)
    return not has_only_phones and all(map(_ARPABET_ENTRY.fullmatch, entries))


def lexicon_confidence(file: CorpusFile) -> float:
    """Return how sure we are, from 0 to 1, that a file is a lexicon. Sentences differ in that words are longer."""
    if is_cmudict(file.head_lines):
        return 1.0
    sample = _LexiconSample(file.head_lines)
    if "\t" not in file.head and sample.lines and all(is_transcription(line.rest) for line in sample.lines):
        return _TRANSCRIPTION_CONFIDENCE
    if not sample.has_short_tokens():
        return 0.0
    if sample.has_numbers:
        return 1.0
    return _SHORT_TOKENS_CONFIDENCE if len(sample.entries) >= _MIN_LINES else 0.0


def read_lexicon(file: CorpusFile) -> Iterator[Pair]:
    """Yield each word with each of its pronunciations. The number of a variant is dropped: `read(2)` is `read`."""
    return each_variant(_read_entries(file))


def _read_entries(file: CorpusFile) -> Iterator[Pair]:
    has_counts = _LexiconSample(file.head_lines).has_counts
    for number, text in enumerate(file.lines(), 1):
        if not _is_entry(text):
            continue
        line = _split_line(text)
        if not line.rest:
            error = file.error(number, f"expected a word and its phones, but found {quote_value(text)}. Repair it.")
            file.bad_row(error, number, text)
            continue
        pair = file.pair(VARIANT.sub("", line.word), _without_numbers(line.rest, has_counts), number)
        yield from each_pronunciation([pair])
