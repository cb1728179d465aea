"""Recognises a word list whose third column holds tags, as UniMorph's files of lemma, form and tags do."""

import re
from collections.abc import Sequence
from statistics import median

from ...text.letters import is_spaced
from ...text.tags import parse_tags

# The place of the tags among the three columns, from 0.
TAG_COLUMN = 2
# What a header may call that column.
_TITLE = re.compile(r"tags?|features?|feats|msd|morph(ology)?|pos|part.of.speech|dialect|variety", re.IGNORECASE)
# Several tags as UniMorph or Universal Dependencies write them: V;PST, or Case=Nom|Number=Sing.
_SEVERAL_TAGS = re.compile(r"[A-Z][^\s;]*(; ?[^\s;]+)+|\w+=\w+(\|\S+)*")
# Other tags are known by how they repeat: each is used at least so often on average.
_MIN_USES_OF_A_TAG = 2
# The median source of a word list has at most so many words, since a lemma may be a phrase such as "give up".
_MAX_WORDS = 2


def is_title_of_tags(cells: Sequence[str]) -> bool:
    """Tell whether a row is a header that calls the third of three columns tags. POS alone may be a tag itself."""
    if len(cells) != TAG_COLUMN + 1:
        return False
    title = cells[TAG_COLUMN].strip()
    return bool(_TITLE.fullmatch(title)) and (title != "POS" or cells[0].strip().lower() in ("word", "lemma"))


def has_tag_column(columns: Sequence[Sequence[str]], *, is_titled: bool) -> bool:
    """Tell whether a table is words, their targets and tags. `columns` has the filled cells of its first rows.

    With `is_titled`, its header calls the third column tags, so only the words are in doubt.
    """
    if len(columns) != TAG_COLUMN + 1 or not all(columns):
        return False
    sources, _, tag_cells = columns
    if median(len(source.split()) for source in sources) > _MAX_WORDS and not is_spaced(sources):
        return False
    if is_titled or sum(bool(_SEVERAL_TAGS.fullmatch(cell)) for cell in tag_cells) > len(tag_cells) / 2:
        return True
    if not all(any(map(str.isalpha, cell)) for cell in tag_cells):  # Counts and dates are no tags.
        return False
    # A third language would have phrases, or words that do not repeat. A single tag would tell nothing.
    has_phrases = any(re.search(r"\w \w", cell) for cell in tag_cells)
    uses = [tag for cell in tag_cells for tag in parse_tags(cell)]
    return not has_phrases and 1 < len(set(uses)) <= len(uses) / _MIN_USES_OF_A_TAG
