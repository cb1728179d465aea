"""Laying what a translator has typed over a whole line: which sentence it ends in, and how the rest goes on from it.

A line's placeholders and tags are hidden behind single characters (see `layout/line.py`). The typed text has them
written out, so they are hidden there too before the two are compared. `completion.py` then completes the one sentence.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...layout.line import Line, Parts, Sentence
from ...layout.spans import HIDDEN, Kind
from ...layout.stretches import StretchRole
from ...layout.syntax import find_syntax, places_of_matches
from ...layout.writing import SKELETON_CHARACTER, marks_of, with_accelerator

# In a translation, this stands where the prefix ends. Unicode keeps it for such uses, out of any text.
PREFIX_END = "\ufdd1"
# The characters that mean something to giati, and so must not be believed in typed text.
_RESERVED = re.compile(f"[{PREFIX_END}\U000f0000-\U0010ffff]")
_CLOSED_PAIR = re.compile(rf"(?s)({HIDDEN.pattern}).*?\1")
# These cut the rest of a translation into the end of the word being typed, the next word, and all after it.
_NEXT_WORD = re.compile(r"(?s)(\w*\s*)(\S*\w|\S*)(.*)")
_NEXT_WORD_AFTER_A_BLANK = re.compile(r"(?s)()(\S*\w|\S*)(.*)")


class TypedSentence(NamedTuple):
    """What was typed of a sentence's translation, with its own stand-ins, and whether the prefix `ends_here`."""

    sentence: Sentence
    text: str
    ends_here: bool


class Prefix:
    """The start of a line's translation. `text` is what was typed, with the rest of a placeholder that it ends in."""

    def __init__(self, typed: str, line: Line) -> None:
        self._line = line
        spellings = {} if line.bare else _spellings(line)
        self.text = _with_last_span_completed(typed, list(spellings))
        # The same text as an outline: with the line's spans hidden.
        self._outline = _hide_spans(_RESERVED.sub("\ufffc", self.text), spellings, line)

    def stray_placeholders(self) -> list[str]:
        """Return the typed placeholders that the source does not have."""
        if not self._line.rules.protect:
            return []
        syntax = find_syntax(self._outline, places_of_matches(self._outline, [HIDDEN]))
        return [self._outline[place.start : place.end] for place in syntax if place.kind is Kind.PLACEHOLDER]

    def sentences(self) -> Iterator[TypedSentence]:
        """Yield the sentence in which the prefix ends, and then any that hold it inside their brackets or quotes."""
        line = self._line
        typed = self._outline
        if line.bare or not line.rules.protect:
            yield TypedSentence(line.sentences[0], _with_stand_ins(typed, line.sentences[0]), ends_here=True)
            return
        if line.accelerator:
            typed = typed.replace(line.accelerator.mark, "", 1)
        yield from self._sentences_in(line.parts, self._without_tags(typed))

    def _without_tags(self, text: str, span_as: str | None = None) -> str:
        """Drop the tags that the search never sees. Any other span stays, or is written `span_as` if that is given."""
        return HIDDEN.sub(lambda match: "" if self._line.is_lifted(match[0]) else span_as or match[0], text)

    def _sentences_in(self, parts: Parts, typed: str) -> Iterator[TypedSentence]:
        """Do as `sentences` for the parts of the line, or of a pair in it, and the text that was typed there."""
        inner = self._line.inner
        sentences = [part for part in parts if isinstance(part, Sentence)]
        open_pairs = [hidden for hidden in HIDDEN.findall(typed) if hidden in inner and typed.count(hidden) == 1]
        open_pair = open_pairs[0] if open_pairs else ""
        if open_pair:
            typed, _, typed_inside = typed.partition(open_pair)
            yield from self._sentences_in(inner[open_pair], typed_inside)
            if not any(open_pair in sentence.spans.values() for sentence in sentences):
                return  # The pair stands between the sentences, so none of them is being typed.
        elif not sentences:
            yield from self._sentences_in_next_pair(parts, typed)
            return
        sentence, text = self._last_sentence(sentences, _CLOSED_PAIR.sub(r"\1", typed) + open_pair)
        yield TypedSentence(sentence, _with_stand_ins(text, sentence), ends_here=not open_pair)

    def _sentences_in_next_pair(self, parts: Parts, typed: str) -> Iterator[TypedSentence]:
        """Go on inside the first pair that was not typed. All the words are in pairs, and the user left a mark out."""
        for hidden in HIDDEN.findall("".join(map(str, parts))):
            if hidden in self._line.inner and hidden not in typed:
                yield from self._sentences_in(self._line.inner[hidden], typed)
                return

    def _last_sentence(self, sentences: Sequence[Sentence], typed: str) -> tuple[Sentence, str]:
        """Cut typed text as a source would be cut, and return the sentence that it has reached, with its own text."""
        starts = []
        offset = 0
        for role, piece in self._line.cut(typed + "A", self._separators):  # The letter begins a new sentence.
            if role is StretchRole.SENTENCE:
                starts.append(offset)
            offset += len(piece)
        starts = starts[: len(sentences)] or [0]
        return sentences[len(starts) - 1], typed[starts[-1] :]

    def _separators(self, text: str) -> list[tuple[int, int]]:
        """Find where the source's separators are typed. Other marks that are rare there may be usual in the target."""
        line = self._line
        if not line.rules.separators:
            return []
        spans = line.rules.separators(text)
        return [(start, end) for start, end in spans if not line.separators.keys().isdisjoint(text[start:end])]

    def continued(self, translation: str) -> str:
        """Return the outline of a translation with the prefix in place of all that comes before `PREFIX_END`.

        What the prefix has of the skeleton is not written again, and what it has passed over goes with the next word.
        """
        line = self._line
        typed_spans = HIDDEN.findall(self._outline)
        if PREFIX_END not in translation and typed_spans:  # It ends between sentences, after a span.
            translation = translation.replace(typed_spans[-1], typed_spans[-1] + PREFIX_END, 1)
        replaced, _, rest = translation.rpartition(PREFIX_END)
        ends_with_blank = self._without_tags(self._outline, span_as="A")[-1:].isspace()
        if not line.bare:
            rest = self._with_whole_skeleton(replaced, rest, ends_with_blank)
        elif ends_with_blank:
            rest = rest.lstrip(" ")
        return self._outline + PREFIX_END + rest

    def _with_whole_skeleton(self, replaced: str, rest: str, ends_with_blank: bool) -> str:
        """Return the `rest` of a translation, changed so that it and the prefix together have the skeleton once."""
        line = self._line
        before_word, after_word, typed_early = self._compare_skeletons(replaced)
        for character in typed_early.elements():
            rest = rest.replace(character, "", 1)
        if ends_with_blank:
            end_of_word, word, tail = _NEXT_WORD_AFTER_A_BLANK.findall(rest.lstrip(" "))[0]
        else:
            end_of_word, word, tail = _NEXT_WORD.findall(rest)[0]
        rest = end_of_word + before_word + word + after_word + tail
        has_accelerator = line.accelerator and line.accelerator.mark in self._outline
        return rest if has_accelerator else with_accelerator(line, rest)

    def _compare_skeletons(self, replaced: str) -> tuple[str, str, Counter[str]]:
        """Compare the skeleton of the prefix with that of the text that it has `replaced`.

        Return what the prefix passed over, as the part to go before the next word and the closing tags to go after it.
        Last, return what the prefix has beyond the replaced text.
        """
        line = self._line
        typed = Counter(SKELETON_CHARACTER.findall(self._outline))
        before_word = ""
        after_word = ""
        seen = set()
        whole_pair = rf"(?s)([{''.join(line.inner) or PREFIX_END}]).*?\1"  # Brackets move with all that they hold.
        for match in re.finditer(rf"{whole_pair}|{SKELETON_CHARACTER.pattern}", replaced):
            character = match[0][0]
            if typed[character]:
                typed -= Counter(SKELETON_CHARACTER.findall(match[0]))
            elif character in seen:
                after_word += character
            elif self._stands_like_a_word(character, is_whole_pair=bool(match[1])):
                before_word += match[0] + " "
            else:
                before_word += match[0]
            seen.add(character)
        return before_word, after_word, typed

    def _stands_like_a_word(self, character: str, is_whole_pair: bool) -> bool:
        """Tell whether a part of the skeleton needs a blank after it.

        A tab, a line break or an opening tag does not.
        """
        if not HIDDEN.match(character):
            return character.isprintable()
        return not self._line.is_lifted(character) and (is_whole_pair or character not in self._line.inner)


def _spellings(line: Line) -> dict[str, list[str]]:
    """Return, for each way to write a span or a mark of a pair, the hidden characters that it may be, from the left."""
    spellings: dict[str, list[str]] = {}
    seen = set()
    for hidden in HIDDEN.findall(line.spans.outline(line.folded)):
        span = line.spans.of(hidden)
        opener, closer = marks_of(line, hidden)
        marks = (span.closer, closer) if hidden in seen else (span.text, opener)  # the source's, and the target's
        seen.add(hidden)
        if span.kind is not Kind.TEXT:
            for text in dict.fromkeys(line.spans.unhide(mark).strip() for mark in marks):
                if text:
                    spellings.setdefault(text, []).append(hidden)
    return spellings


def _with_last_span_completed(typed: str, spellings: Sequence[str]) -> str:
    """Return the typed text with the rest of the placeholder or the tag that it ends in, if it does."""
    if typed.endswith(tuple(spellings)):
        return typed
    for spelling in spellings:
        for size in reversed(range(1, min(len(spelling), len(typed) + 1))):
            beginning = spelling[:size]
            if not typed.endswith(beginning) or beginning.isalnum():  # Letters alone may start any word.
                continue
            follows_a_word = typed[:-size][-1:].isalnum()
            if not follows_a_word or beginning[0] in "<[]":  # Only a tag may touch the word before it.
                return typed + spelling[size:]
    return typed


def _hide_spans(text: str, spellings: dict[str, list[str]], line: Line) -> str:
    """Put the line's hidden characters in place of their spellings. Each is used once, or twice if it is a pair's."""
    if not spellings:
        return text
    uses = Counter[str]()

    def hide(match: re.Match) -> str:
        for hidden in spellings[match[0]]:
            if uses[hidden] < (2 if line.spans.of(hidden).closer else 1):
                uses[hidden] += 1
                return hidden
        return match[0]

    patterns = []
    for spelling in sorted(spellings, key=len, reverse=True):
        literal = re.escape(spelling)
        # One character inside a word, such as an apostrophe, is no mark of a pair.
        patterns.append(rf"(?<!\w){literal}|{literal}(?!\w)" if len(spelling) == 1 else literal)
    return re.sub("|".join(patterns), hide, text)


def _with_stand_ins(typed: str, sentence: Sentence) -> str:
    """Turn the hidden characters of typed text into a sentence's stand-ins, and drop those of other sentences."""
    stand_ins = {hidden: stand_in for stand_in, hidden in sentence.spans.items()}
    return HIDDEN.sub(lambda match: stand_ins.get(match[0], ""), typed)
