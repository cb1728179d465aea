"""Writing a translation's marks as the corpus shows that its language does."""

import re
from collections.abc import Sequence

from ..settings import Usage
from ..text.pretokenizer import bare
from .edges import OPENERS, ending_of
from .pairs import QUOTES


def usage_of_words(source: Sequence[str], target: Sequence[str]) -> Usage:
    """What the two vocabularies alone show, for a model that recorded no usage."""
    ours, theirs = ({bare(word) for word in words if not word.isalpha()} for words in (source, target))
    own = next(((a, b) for a, closers in QUOTES.items() for b in closers if {a, b} <= theirs), None)
    foreign = [a + b for a, closers in QUOTES.items() for b in closers if own and a in ours and a not in theirs]
    marks = sorted(mark for mark in theirs if ending_of(mark) == mark != "")
    return Usage(
        abbreviations=[word[:-1].lower() for word in ours if word[-1:] == "." and word[:-1].isalpha()],
        pairs=dict.fromkeys(foreign, own or ()),
        endings={mark: [mark, *marks] for mark in ours - theirs if ending_of(mark) == mark != ""},
        spelled=[word for word in ours - theirs if word.isdecimal()],
        number_words={word: source for word in theirs - ours if word.isdecimal()},
    )


class Style:
    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self._spaced = re.compile(f" ([{re.escape(''.join(usage.spaces))}])") if usage.spaces else None

    def finished(self, text: str, source: str, last_token: str) -> str:
        """A sentence's translation, ended as its `source` is. A stop in its last token belongs to an abbreviation."""
        if not (text[-1:].isalnum() and source[-1:].isalnum()) and not (
            text[-2:-1].isalnum() and text[-1] == source[-1] == "." and source[-2:-1].isalnum()
        ):
            text = self._ended(text, source, last_token)
        return self._spaced.sub(lambda m: self._usage.spaces[m[1]] + m[1], text) if self._spaced else text

    def _ended(self, text: str, source: str, last_token: str) -> str:
        wanted = ending_of(source).strip()
        written = ending_of(text)
        usual = self._usage.endings.get(wanted) or [wanted]
        if written.strip() not in (wanted, *map(str.strip, usual)) and len(written) < len(text):
            abbreviated = written == "." and last_token[-2:-1].isalpha() and not usual[0].startswith(".")
            text = text[: len(text) - len(written) + abbreviated] + usual[0]
        for mark, opener in OPENERS.items():
            if opener in text and mark not in text and (mark in source or opener not in source):
                text = text.replace(opener, "")
            elif opener not in text and opener in self._usage.openers and mark in ending_of(text):
                text = opener + text
        return text
