"""What a translation must not lose, invent or move, and which source words to blame when it does."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...arrays.ragged import Ragged
from ...layout.edges import ending_of
from ...layout.numbers import DIGITS, changed_numbers, numbers_in, value_of
from ...layout.pairs import BRACKETS, PAIRED
from ...settings import Usage
from ...text.pretokenizer import PLACEHOLDER_PATTERN, STAND_IN, STAND_INS, bare
from ...vocabulary import Vocabulary
from ..results import Hypothesis, Step

_MARK = re.compile(rf"{PLACEHOLDER_PATTERN}|[{STAND_INS}{re.escape(PAIRED)}{{}}%]")
_WATCHED = re.compile(rf"[\d<{STAND_INS}{re.escape(PAIRED)}{{}}%]")
_WORD = re.compile(rf"[^\W_]|[{STAND_INS}]")
_BRACKETS = frozenset([*BRACKETS, *BRACKETS.values()])
_STEM = 4  # letters
# Among this few content words, one that is lost changes the meaning.
_FEW_WORDS = 2
# Up to this many tokens, a sentence is searched again for a slight fault. In a longer one that mends little.
SHORT = 6
# Without the links of training, a word this long is taken for a content word.
_MIN_CONTENT_LETTERS = 5


class Fault(NamedTuple):
    """`places` are the source tokens to blame. A `slight` fault may be a loose translation, and is not forced away."""

    reason: str
    places: Sequence[int]
    slight: bool = False


def _marks(text: str, percent: bool) -> Counter[str]:
    """Quotes are all alike. A percent sign counts only beside a placeholder, where printf would misread it."""
    folded = (
        unicodedata.normalize("NFKC", m) if m in _BRACKETS else '"' if m in PAIRED else m for m in _MARK.findall(text)
    )
    return Counter(mark for mark in folded if percent or mark != "%")


def _shown(mark: str) -> str:
    return "a placeholder" if STAND_IN.match(mark) else repr(mark)


class _Lexicon(dict[str, frozenset[str]]):
    """The target words that a content word was most often linked to; none for any other word."""

    def __init__(self, rows: Ragged, vocabularies: Sequence[Vocabulary]) -> None:
        self._rows, (self._source, self._target) = rows, vocabularies

    def __missing__(self, word: str) -> frozenset[str]:
        if (row := self._source.ids.get(word, self._rows.rows)) >= self._rows.rows:
            return frozenset()
        self[word] = linked = frozenset(self._target.spell(self._rows.row(row)))
        return linked


class Adequacy:
    """`lexicon` is the model's part of that name, which older models lack."""

    def __init__(
        self, usage: Usage, lexicon: Ragged | None, vocabularies: Sequence[Vocabulary], has_patterns: bool
    ) -> None:
        self._has_patterns = has_patterns
        self._usage, self._lexicon = usage, None if lexicon is None else _Lexicon(lexicon, vocabularies)

    def is_content(self, word: str) -> bool:
        if self._lexicon is None:
            return word.isalpha() and len(word) >= _MIN_CONTENT_LETTERS
        return bool(self._lexicon[word])

    def faults(self, source: list[str], found: Hypothesis, ordered: str = "", given: Sequence[int] = ()) -> list[Fault]:
        """`ordered` are the stand-ins that must keep their order. The user translated the `given` places."""
        read, written, faults = " ".join(source), " ".join(found.words), list[Fault]()
        if _WATCHED.search(read) or _WATCHED.search(written):
            percent = bool(STAND_IN.search(read))
            if _marks(read, percent) != _marks(written, percent) or numbers_in(read) != numbers_in(written):
                faults += self._changes(source, [s for s in found.steps() if s.start not in given], percent)
            if ordered and not keeps_order(written, ordered) and not faults:
                places = [k for k, word in enumerate(source) if any(own in word for own in ordered)]
                faults.append(Fault("the placeholders changed their order", places))
        if not _WORD.search(written) and _WORD.search(read):
            places = [k for k, word in enumerate(source) if _WORD.search(word)]
            return [
                *faults,
                Fault("the translation is empty", [k for k in places if self.is_content(source[k])] or places),
            ]
        if source and ending_of(source[-1]) == source[-1] != found.words[-1] and _moved_last(source, found):
            faults.append(Fault("the last mark is not at the end", [len(source) - 1]))
        return faults + self._dropped(source, found, given)

    def _changes(self, source: list[str], steps: Sequence[Step], percent: bool) -> Iterator[Fault]:
        """A marked unknown word is as the user asked, and so is a number that one of their patterns rewrote."""
        steps = [step for step in steps if not (step.unknown and step.target)]
        sides = [(range(s.start, s.end), " ".join(source[s.start : s.end]), " ".join(s.target)) for s in steps]
        ours = _marks(" ".join(read for _, read, _ in sides), percent)
        theirs = _marks(" ".join(written for _, _, written in sides), percent)
        free = [side for side, step in zip(sides, steps, strict=True) if not (self._has_patterns and step.derivations)]
        tokens = [source[k] for places, _, _ in free for k in places]
        lost, invented = changed_numbers(tokens, " ".join(target for _, _, target in free), self._usage)

        def items(text: str) -> Counter[str]:
            return _marks(text, percent) + numbers_in(text)

        for item in [*(ours - theirs), *lost]:
            yield Fault(
                f"the translation lacks {_shown(item)}", [k for k, word in enumerate(source) if item in items(word)]
            )
        for item in [*(theirs - ours), *invented]:
            blamed = [k for places, read, written in sides if item in items(written) - items(read) for k in places]
            content = [k for k in blamed if self.is_content(source[k]) or items(source[k])]
            yield Fault(f"the translation has {_shown(item)} that its source lacks", content or blamed)

    def _dropped(self, source: list[str], found: Hypothesis, given: Sequence[int]) -> list[Fault]:
        """Content words of which the translation shows no trace, where it writes fewer words than it should.

        That is judged by the steps in a short sentence, and in a long one by the whole length, which costs far less.
        """
        lexicon, is_long = self._lexicon, len(source) > SHORT
        if (is_long or lexicon is None) and len(found.words) >= self._usage.ratio * len(source):
            return []
        if lexicon is None:
            lost = [] if is_long else [k for k, word in enumerate(source) if self.is_content(word)]
        else:
            lost = [k for k, word in enumerate(source) if (own := lexicon[word]) and own.isdisjoint(found.words)]
            text = "".join(found.words).casefold() if lost else ""
            lost = [k for k in lost if k not in given and not _has_trace(text, source[k], lexicon[source[k]])]
        if lost and not is_long:
            short = [s for s in found.steps() if len(s.target) < (1 if lexicon is None else s.end - s.start)]
            lost = [k for k in lost if any(s.start <= k < s.end and not s.unknown for s in short)]
        slight = bool(lost) and (is_long or sum(map(self.is_content, source)) > _FEW_WORDS)
        return [Fault(f"the word {bare(source[k])!r} seems to have no translation", [k], slight) for k in lost]

    def cleaned(self, word: str, target: Sequence[str]) -> tuple[str, ...]:
        """A translation of one word, without the numbers and marks that it invents."""
        invented = changed_numbers([word], " ".join(target), self._usage)[1]

        def clean(token: str) -> str:
            left = DIGITS.sub(lambda digits: "" if value_of(digits[0]) in invented else digits[0], _MARK.sub("", token))
            return token if left == token else bare(left).strip("-‐‑.,:/")

        return tuple(filter(None, map(clean, target)))


def keeps_order(text: str, ordered: str) -> bool:
    """Whether the text has each of these stand-ins once, in this order."""
    return "".join(own for own in STAND_IN.findall(text) if own in ordered) == ordered


def needs_search(source: Sequence[str], faults: Sequence[Fault]) -> bool:
    return bool(faults) and (len(source) <= SHORT or not all(fault.slight for fault in faults))


def has_items(word: str) -> bool:
    """Whether a token holds a stand-in, a number or a bracket, and so must be written as it is."""
    return bool(_WATCHED.search(word))


def _has_trace(text: str, word: str, linked: frozenset[str]) -> bool:
    return any(len(stem := bare(other)[:_STEM].casefold()) == _STEM and stem in text for other in (word, *linked))


def _moved_last(source: list[str], found: Hypothesis) -> bool:
    """Whether words follow the translation of the sentence's last mark."""
    steps = found.steps()
    last = next(k for k, step in enumerate(steps) if step.end == len(source))
    return bool(ending_of("".join(steps[last].target))) and any(
        map(_WORD.search, (w for s in steps[last + 1 :] for w in s.target))
    )
