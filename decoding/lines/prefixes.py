"""Laying what a translator has typed over a line: which sentence it ends in, and how the rest goes on from it."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from ...layout.line import Line, Parts, Sentence
from ...layout.spans import HIDDEN, Kind
from ...layout.syntax import find_syntax, matches
from ...layout.writing import BONES, marks_of, with_accelerator

# In a translation, this stands where the prefix ends. Unicode keeps it for such uses, out of any text.
CUT = "\ufdd1"
_OURS = re.compile(f"[{CUT}\U000f0000-\U0010ffff]")
_CLOSED_PAIR = re.compile(rf"(?s)({HIDDEN.pattern}).*?\1")
_NEXT_WORD = re.compile(r"(?s)(\w*\s*)(\S*\w|\S*)(.*)")
_NEXT_WORD_AFTER_A_BLANK = re.compile(r"(?s)()(\S*\w|\S*)(.*)")


def _spellings(line: Line) -> dict[str, list[str]]:
    """By each way to write a span or the mark of a pair, the hidden characters that it may be, from the left."""
    found = defaultdict[str, list[str]](list)
    opened = set[str]()
    for hidden in HIDDEN.findall(line.spans.outline(line.folded)):
        span = line.spans.of(hidden)
        closes = hidden in opened
        marks = {span.closer if closes else span.text, marks_of(line, hidden)[closes]}
        for text in {line.spans.written(mark).strip() for mark in marks if span.kind is not Kind.TEXT} - {""}:
            found[text].append(hidden)
        opened.add(hidden)
    return found


def _completed(typed: str, spellings: list[str]) -> str:
    """The typed text, with the rest of a placeholder or a tag that it ends in. Letters alone may start any word."""
    for text in () if typed.endswith(tuple(spellings)) else spellings:
        for start in (text[:size] for size in reversed(range(1, min(len(text), len(typed) + 1)))):
            if (
                typed.endswith(start)
                and not start.isalnum()
                and (start[0] in "<[]" or not typed[: -len(start)][-1:].isalnum())
            ):
                return typed + text[len(start) :]
    return typed


class Prefix:
    """`text` is what the translation will start with. In `_hidden`, the line's spans are hidden as in an outline."""

    def __init__(self, typed: str, line: Line) -> None:
        self._line = line
        spellings = {} if line.bare else _spellings(line)
        self.text = _completed(typed, list(spellings))
        used = Counter[str]()

        def hidden(match: re.Match) -> str:
            free = (own for own in spellings[match[0]] if used[own] <= bool(line.spans.of(own).closer))
            used[own := next(free, match[0])] += 1
            return own

        marks = (
            rf"(?<!\w){re.escape(t)}|{re.escape(t)}(?!\w)" if len(t) == 1 else re.escape(t)
            for t in sorted(spellings, key=len, reverse=True)
        )
        self._hidden = re.sub("|".join(marks) or "(?!)", hidden, _OURS.sub("\ufffc", self.text))

    def strays(self) -> list[str]:
        """The placeholders that it has beyond the source's."""
        found = find_syntax(self._hidden, matches(self._hidden, [HIDDEN])) if self._line.rules.protect else ()
        return [self._hidden[place.start : place.end] for place in found if place.kind is Kind.PLACEHOLDER]

    def sentences(self) -> Iterator[tuple[Sentence, str, bool]]:
        """The sentence in which it ends and those round it, each with its typed text and whether it is that one."""
        line, typed = self._line, self._hidden
        if line.bare or not line.rules.protect:
            yield line.sentences[0], _with_stand_ins(typed, line.sentences[0]), True
            return
        if line.accelerator:
            typed = typed.replace(line.accelerator.mark, "", 1)
        yield from self._within(line.parts, HIDDEN.sub(lambda own: "" if line.is_lifted(own[0]) else own[0], typed))

    def _separators(self, text: str) -> list[tuple[int, int]]:
        """Where the source's own separators are typed. Other marks that are rare there may be usual in the target."""
        found = self._line.rules.separators(text) if self._line.rules.separators else []
        return [(start, end) for start, end in found if not self._line.separators.keys().isdisjoint(text[start:end])]

    def _within(self, parts: Parts, typed: str) -> Iterator[tuple[Sentence, str, bool]]:
        line = self._line
        sentences = [part for part in parts if isinstance(part, Sentence)]
        pair = next((own for own in HIDDEN.findall(typed) if own in line.inner and typed.count(own) == 1), "")
        if not pair and not sentences:  # The words are all in pairs, and the prefix has passed over the first mark.
            held = (
                own for part in parts for own in HIDDEN.findall(str(part)) if own in line.inner and own not in typed
            )
            for own in itertools.islice(held, 1):
                yield from self._within(line.inner[own], typed)
        if pair:
            typed, _, inner = typed.partition(pair)
            yield from self._within(line.inner[pair], inner)
            sentences = sentences * any(pair in sentence.spans.values() for sentence in sentences)
        if sentences:
            typed = _CLOSED_PAIR.sub(r"\1", typed) + pair
            pieces = list(
                line.cut(typed + "A", self._separators)
            )  # A letter after it shows whether a sentence has begun.
            starts = [k for k, (is_sentence, _) in enumerate(pieces) if is_sentence][: len(sentences)] or [0]
            own = typed[sum(len(piece) for _, piece in pieces[: starts[-1]]) :]
            sentence = sentences[len(starts) - 1]
            yield sentence, _with_stand_ins(own, sentence), not pair

    def continued(self, text: str) -> str:
        """An outline in which the prefix takes the place of all before the `CUT`.

        What the prefix has of the skeleton is not written again, and what it passed over goes with the next word.
        """
        line = self._line
        typed = Counter(BONES.findall(self._hidden))
        if CUT not in text and (last := HIDDEN.findall(self._hidden)[-1:]):
            text = text.replace(last[0], last[0] + CUT, 1)
        before, _, rest = text.rpartition(CUT)
        blank = " " * HIDDEN.sub(lambda own: "" if line.is_lifted(own[0]) else "A", self._hidden)[-1:].isspace()
        if line.bare:
            return self._hidden + CUT + rest.lstrip(blank)
        ahead = ""
        behind = ""
        opened = set[str]()
        for match in re.finditer(rf"(?s)([{''.join(line.inner) or CUT}]).*?\1|{BONES.pattern}", before):
            if typed[bone := match[0][0]]:
                typed -= Counter(BONES.findall(match[0]))
            elif bone in opened:
                behind += bone
            else:
                is_word = HIDDEN.match(bone) and not line.is_lifted(bone) and (bone not in line.inner or match[1])
                ahead += match[0] + " " * bool(bone.isprintable() or is_word)
            opened.add(bone)
        for bone in typed.elements():
            rest = rest.replace(bone, "", 1)
        start, word, tail = (_NEXT_WORD_AFTER_A_BLANK if blank else _NEXT_WORD).findall(rest.lstrip(blank))[0]
        rest = start + ahead + word + behind + tail
        is_marked = line.accelerator and line.accelerator.mark in self._hidden
        return self._hidden + CUT + (rest if is_marked else with_accelerator(line, rest))


def _with_stand_ins(typed: str, sentence: Sentence) -> str:
    stand_ins = {hidden: stand_in for stand_in, hidden in sentence.spans.items()}
    return HIDDEN.sub(lambda hidden: stand_ins.get(hidden[0], ""), typed)
