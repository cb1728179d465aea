"""Cuts a text into stretches: the sentences to translate, and the layout and separators that stand between them.

The text has its syntax and its pairs of marks hidden, each behind one character (see `spans.py`). It is cut into cells
at line breaks and wide blanks, each cell into sentences, and each sentence at its *separators*, which are marks such as
the bars of "Yes|No" that nothing may move across.

The `splitter` finds the ends of sentences in raw text, and is None for text that is tokenised already. The function
`separators` returns the start and the end of each separator in a sentence.
"""

import enum
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .edges import sentence_end, sentence_start
from .parsing import Finder
from .sentences import Splitter
from .spans import HIDDEN, Kind, Spans
from .wrapping import WORD, split_cells


class StretchRole(enum.Enum):
    """What a stretch is. Only a sentence is translated, and the others are copied."""

    SENTENCE = enum.auto()
    LAYOUT = enum.auto()  # blanks, bullets, and anything else without a word to translate
    SEPARATOR = enum.auto()


class Stretch(NamedTuple):
    """A part of a text, which is never empty."""

    role: StretchRole
    text: str


def cut_stretches(text: str, spans: Spans, splitter: Splitter | None, separators: Finder | None) -> Iterator[Stretch]:
    """Yield the stretches of a text in order. Joined, they give the text back.

    Without a `splitter` the text is tokenised: each cell is then one sentence, and only blanks are taken off its ends.
    """
    for index, cell in enumerate(split_cells(text)):
        if not cell:
            continue
        is_between_cells = index % 2 == 1
        if is_between_cells:
            yield Stretch(StretchRole.LAYOUT, cell)
            continue
        for stretch in _cut_cell(cell, spans, splitter):
            places = separators(stretch.text) if separators and stretch.role is StretchRole.SENTENCE else ()
            if places:
                yield from _cut_at_separators(stretch.text, places, spans, splitter)
            else:
                yield stretch


def _cut_cell(cell: str, spans: Spans, splitter: Splitter | None) -> list[Stretch]:
    """Cut a cell into its sentences and the layout round them."""
    if not splitter:
        return _trim(cell, spans, splitter)
    stretches = []
    start = sentence_start(cell, spans)  # This comes first, or the stop of a list number would end a sentence.
    if start:
        stretches.append(Stretch(StretchRole.LAYOUT, cell[:start]))
    if start < len(cell):
        for sentence in splitter.split(cell[start:], spans):
            stretches += _trim(sentence, spans, splitter)
    return stretches


def _trim(text: str, spans: Spans, splitter: Splitter | None) -> list[Stretch]:
    """Cut the text of one sentence into the layout before it, the sentence itself and the layout after it.

    A text without a word is all layout, since there is nothing to translate.
    """
    if splitter:
        start = sentence_start(text, spans)
        end = sentence_end(text, start, spans)
    else:
        end = len(text.rstrip())
        start = min(len(text) - len(text.lstrip()), end)
    stretches = []
    if start:
        stretches.append(Stretch(StretchRole.LAYOUT, text[:start]))
    if start < end:
        middle = text[start:end]
        role = StretchRole.SENTENCE if _has_words(middle, spans) else StretchRole.LAYOUT
        stretches.append(Stretch(role, middle))
    if end < len(text):
        stretches.append(Stretch(StretchRole.LAYOUT, text[end:]))
    return stretches


def _has_words(text: str, spans: Spans) -> bool:
    """Tell whether a text has a word or a hidden glossary term. Words inside its hidden pairs do not count."""
    return bool(WORD.search(text)) or any(spans.of(hidden).kind is Kind.TEXT for hidden in HIDDEN.findall(text))


def _cut_at_separators(
    sentence: str, places: Sequence[tuple[int, int]], spans: Spans, splitter: Splitter | None
) -> Iterator[Stretch]:
    """Yield the separators at these places of a sentence, and the stretches of the items between them."""
    item_start = 0
    for start, end in places:
        yield from _trim_item(sentence[item_start:start], spans, splitter)
        yield Stretch(StretchRole.SEPARATOR, sentence[start:end])
        item_start = end
    yield from _trim_item(sentence[item_start:], spans, splitter)


def _trim_item(item: str, spans: Spans, splitter: Splitter | None) -> Iterator[Stretch]:
    """Yield the stretches of one item of a list. A capital by itself, as in A|B|C, is a name, and is not translated."""
    for stretch in _trim(item, spans, splitter):
        is_lone_capital = len(stretch.text) == 1 and stretch.text.isupper()
        yield Stretch(StretchRole.LAYOUT, stretch.text) if is_lone_capital else stretch
