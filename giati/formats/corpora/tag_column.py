"""Recognises a word list that has a column of tags, as UniMorph's files of lemma, form and tags do."""

import re
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from ...text.letters import is_spaced
from ...text.tags import are_mostly_tag_sets, parse_tags

# The usual place of the tags among a word list's columns, from 0.
_TAG_COLUMN = 2
# What a header may call that column.
_TITLE = re.compile(r"tags?|features?|feats|msd|morph(ology)?|pos|part.of.speech|dialect|variety", re.IGNORECASE)
# Single tags are known by how they repeat: each is used at least so often on average.
_MIN_USES_OF_A_TAG = 2
# The median source of a word list has at most so many words, since a lemma may be a phrase such as "give up".
_MAX_WORDS = 2


class WordColumns(NamedTuple):
    """The places of a word list's columns, from 0."""

    source: int
    target: int
    tags: int


def is_header_with_tags(cells: Sequence[str], columns: Sequence[Sequence[str]]) -> bool:
    """Tell whether a row is the header of a word list with tags. `columns` has the filled cells below it.

    It is if it calls the third column tags, or has plain words above a column of sets of tags.
    """
    place = _column_of_tag_sets(columns)
    if place is None:
        return _names_tags(cells)
    title = cells[place]
    tags_below = {tag for cell in columns[place] for tag in parse_tags(cell)}
    is_plain = any(map(str.islower, title)) and not any(are_mostly_tag_sets([cell]) for cell in cells)
    return _names_tags(cells) or (is_plain and tags_below.isdisjoint(parse_tags(title)))


def find_word_columns(titles: Sequence[str], columns: Sequence[Sequence[str]]) -> WordColumns | None:
    """Return the columns of a table of words, targets and tags, or None if it is another kind of table.

    `columns` has the filled cells of its first rows. Sets of tags are known by their look, and may come before the
    targets or have more columns after them. Single tags must be in the last of three columns.
    """
    if len(columns) <= _TAG_COLUMN or not all(columns[: _TAG_COLUMN + 1]) or not _are_words(columns[0]):
        return None
    place = _column_of_tag_sets(columns)
    if place == 1:
        return WordColumns(source=0, target=2, tags=1)
    if place is None:
        has_single_tags = _names_tags(titles) if titles else _repeat_as_tags_do(columns[_TAG_COLUMN])
        if not has_single_tags or any(columns[_TAG_COLUMN + 1 :]):
            return None
    return WordColumns(source=0, target=1, tags=_TAG_COLUMN)


def _column_of_tag_sets(columns: Sequence[Sequence[str]]) -> int | None:
    """Return the place of the third or second column of a word list, if that holds cells such as "V;PST"."""
    if len(columns) <= _TAG_COLUMN or not columns[0] or not _are_words(columns[0]):
        return None
    return next((place for place in (_TAG_COLUMN, 1) if are_mostly_tag_sets(columns[place])), None)


def _are_words(sources: Sequence[str]) -> bool:
    if are_mostly_tag_sets(sources):
        return False
    return median(len(source.split()) for source in sources) <= _MAX_WORDS or is_spaced(sources)


def _names_tags(cells: Sequence[str]) -> bool:
    """Tell whether a row calls the third of three columns tags. POS alone may be a tag itself."""
    if len(cells) != _TAG_COLUMN + 1:
        return False
    title = cells[_TAG_COLUMN].strip()
    return bool(_TITLE.fullmatch(title)) and (title != "POS" or cells[0].strip().lower() in ("word", "lemma"))


def _repeat_as_tags_do(cells: Sequence[str]) -> bool:
    """Tell whether cells hold a few labels, each used often. A third language has phrases, or new words in each row."""
    if not all(any(map(str.isalpha, cell)) for cell in cells):  # Counts and dates are no tags.
        return False
    if any(re.search(r"\w \w", cell) for cell in cells):
        return False
    uses = [tag for cell in cells for tag in parse_tags(cell)]
    return 1 < len(set(uses)) <= len(uses) / _MIN_USES_OF_A_TAG  # One tag for all the rows would tell nothing.
