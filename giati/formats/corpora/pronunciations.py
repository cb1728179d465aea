"""Pronunciation lexicons in the layout of CMUdict, Kaldi and MFA: a word, perhaps some numbers, and its phones."""

import re
from collections.abc import Iterable, Iterator, Sequence

from ...text.letters import VARIANT
from ..records import Document, Pair, shown

_COMMENT = re.compile(r";;;|# [^\t]*[a-z]{4}|##")
_REMARK = re.compile(r"[ \t]# [^#]*[a-z]{3}.*")
_ARPABET = re.compile(r"\S+(?: +[A-Z]{1,2}[012]?)+ *")
_SHORT_TOKENS = re.compile(r"\S+(?: +[!-\u1fff]{1,6})+ *")
# A whole number can be a phone or a tone, so it counts only in a field of its own, or on every line.
_NUMBERS = re.compile(r"(?:(?:-?\d*\.\d+(?:[eE][-+]?\d+)?|\d+\.|\d[eE]-\d+)[ \t]+|\d+ *\t[ \t]*)++(?=\S)")
_COUNTER = re.compile(r"\d+[ \t]+(?=\S)")
_TRANSCRIPTION = r"/[^/]+/|\[[^\[\]]+\]"
_TRANSCRIPTIONS = re.compile(rf"(?:{_TRANSCRIPTION})(?: *[,;~]? *(?:{_TRANSCRIPTION}))*")
_MIN_LINES = 10


def is_transcription(text: str) -> bool:
    return _TRANSCRIPTIONS.fullmatch(text) is not None


def each_pronunciation(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """`/a/, /b/` is two entries."""
    for pair in pairs:
        targets = re.findall(_TRANSCRIPTION, pair.target) if is_transcription(pair.target) else [pair.target]
        yield from (pair._replace(target=target) for target in targets)


def _fields(line: str) -> tuple[str, str]:
    """The word ends at the first tab or, in a line with none, at the first space."""
    entry = _REMARK.sub("", line).strip(" \t")
    word, _, rest = entry.partition("\t" if "\t" in entry else " ")
    return word.strip(" "), rest.strip(" \t")


def _rows(head: Sequence[str]) -> list[tuple[str, str]]:
    return [_fields(line) for line in head[:200] if line.strip() and not _COMMENT.match(line)]


def _is_counted(head: Sequence[str]) -> bool:
    return all(_NUMBERS.match(rest) or _COUNTER.match(rest) for _, rest in _rows(head))


def _phones(rest: str, counted: bool) -> str:
    numbers = _NUMBERS.match(rest) or (_COUNTER.match(rest) if counted else None)
    return rest[numbers.end() :] if numbers else rest


def _entries(head: Sequence[str]) -> list[str]:
    """The first entries without their numbers. A plain table keeps its tab, and so is left to the reader of tables."""
    rows = _rows(head)
    counted = _is_counted(head)
    if any(_phones(rest, counted) != rest for _, rest in rows):
        return [f"{word} {_phones(rest, counted)}" for word, rest in rows]
    return [_REMARK.sub("", line) for line in head[:200] if line.strip() and not _COMMENT.match(line)]


def is_cmudict(head: Sequence[str]) -> bool:
    """Whether a file's first lines are unmistakably in CMUdict's layout."""
    lines = _entries(head)
    has_words = not all(_ARPABET.fullmatch(f"word {line}") for line in lines)
    return "".join(head[:1]).startswith(";;;") or (has_words and all(map(_ARPABET.fullmatch, lines)))


def looks_like_lexicon(document: Document) -> float:
    """Sentences have blanks too, but their words are longer than phones."""
    if is_cmudict(document.head_lines):
        return 1.0
    lines = _entries(document.head_lines)
    phones = [phone for line in lines for phone in line.split()[1:]]
    short = sum(map(str.isalpha, "".join(phones))) < 2 * len(phones) and len(phones) >= 2 * len(lines)
    rests = [rest for _, rest in _rows(document.head_lines)]
    counted = _is_counted(document.head_lines)
    if "\t" not in document.head and rests and all(map(is_transcription, rests)):
        return 0.5
    if not (short and all(map(_SHORT_TOKENS.fullmatch, lines))):
        return 0.0
    return 1.0 if any(_phones(rest, counted) != rest for rest in rests) else 0.3 * (len(lines) >= _MIN_LINES)


def read_lexicon(document: Document) -> Iterator[Pair]:
    """`word(2)` is `word`."""
    counted = _is_counted(document.head_lines)
    for number, line in enumerate(document.lines(), 1):
        if line.strip() and not _COMMENT.match(line):
            word, rest = _fields(line)
            if not rest:
                raise document.error(number, f"expected a word and its phones, but found {shown(line)}. Repair it.")
            yield from each_pronunciation([document.pair(VARIANT.sub("", word), _phones(rest, counted), number)])
