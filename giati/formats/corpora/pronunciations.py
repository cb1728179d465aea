"""Pronunciation lexicons in the layout of CMUdict and Kaldi: a word, blanks, and its phones."""

import re
from collections.abc import Iterator, Sequence

from ...text.letters import VARIANT
from ..records import Document, Pair, shown

_COMMENT = re.compile(r";;;|# [^\t]*[a-z]{4}|##")
_REMARK = re.compile(r"[ \t]# [^#]*[a-z]{3}.*")
_ARPABET = re.compile(r"\S+(?: +[A-Z]{1,2}[012]?)+ *")
_SHORT_TOKENS = re.compile(r"\S+(?: +[!-\u1fff]{1,6})+ *")
_MIN_LINES = 10


def _entries(head: Sequence[str]) -> list[str]:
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
    short = sum(map(str.isalpha, "".join(phones))) < 2 * len(phones) and len(phones) > 2 * len(lines)
    return 0.3 if short and len(lines) >= _MIN_LINES and all(map(_SHORT_TOKENS.fullmatch, lines)) else 0.0


def read_lexicon(document: Document) -> Iterator[Pair]:
    """The word ends at the first tab or, in a line with none, at the first space. `word(2)` is `word`."""
    for number, line in enumerate(document.lines(), 1):
        if line.strip() and not _COMMENT.match(line):
            entry = _REMARK.sub("", line).strip(" \t")
            word, _, phones = entry.partition("\t" if "\t" in entry else " ")
            if not phones:
                raise document.error(number, f"expected a word and its phones, but found {shown(line)}. Repair it.")
            yield document.pair(VARIANT.sub("", word.strip(" ")), phones.strip(" \t"), number)
