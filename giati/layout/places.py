"""Where the spans of a line lie before they are hidden, and how lists of such places are combined.

A *span* is a part of a line that is not language, such as a placeholder or a tag. Several sources find spans: the
document's parser, the user's patterns and giati's own. `parsing.py` merges what they find with these functions.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .pairs import tag_partners
from .spans import Kind

# What makes two spans one if it alone stands between them, as in %s:%d or %dx%d.
_JOINER = re.compile(r"[-+=:;,./@*|#x]{0,3}")
# The kinds of span that may be joined so.
_JOINABLE_KINDS = (Kind.PLACEHOLDER, Kind.LITERAL)


class Place(NamedTuple):
    """The characters `start` to `end` of a text, which will become a span of this `kind`."""

    start: int
    end: int
    kind: Kind
    # What a start tag and its end tag have in common.
    name: str = ""
    # How the file spells it, if a document's parser found it. The text then has one character in its place.
    raw: str | None = None


def merge_places(preferred: Sequence[Place], others: Iterable[Place]) -> list[Place]:
    """Return the `preferred` places, and those of the `others` that overlap none of them, from left to right."""
    others = list(others)
    if not others:
        return list(preferred)
    taken = {position for place in preferred for position in range(place.start, place.end)}
    free = (other for other in others if taken.isdisjoint(range(other.start, other.end)))
    return sorted([*preferred, *free], key=lambda place: place.start)


def demote_lone_tags(places: list[Place]) -> list[Place]:
    """Return the places with another kind for each tag that has no partner.

    A lone start tag may be a word such as <file>, so it becomes a placeholder. Any other lone tag becomes a break.

    A *placeholder* moves through a translation as a word does. A *break* stays, and no sentence goes on across it.
    """
    # A tag from a document's parser never pairs with one that a pattern found in the document's text.
    tags = [(place.kind, f"{place.raw is None} {place.name}") for place in places]
    closers = tag_partners(tags)
    paired = {*closers, *closers.values()}
    result = []
    for index, place in enumerate(places):
        if place.kind in (Kind.OPEN, Kind.CLOSE) and index not in paired:
            may_be_a_word = place.kind is Kind.OPEN and place.name[:1].isalnum()
            place = place._replace(kind=Kind.PLACEHOLDER if may_be_a_word else Kind.BREAK)
        result.append(place)
    return result


def join_neighbours(text: str, places: Sequence[Place]) -> list[Place]:
    """Return the places with each run such as %s:%d made into one, so that a translation cannot pull it apart."""
    joined: list[Place] = []
    for place in places:
        if joined and _can_join(text, joined[-1], place):
            previous = joined.pop()
            kind = place.kind if place.kind is previous.kind else Kind.PLACEHOLDER
            place = Place(previous.start, place.end, kind)
        joined.append(place)
    return joined


def _can_join(text: str, left: Place, right: Place) -> bool:
    """Tell whether two places may become one. A document's markup may not, since the text lacks its spelling."""
    if left.kind not in _JOINABLE_KINDS or right.kind not in _JOINABLE_KINDS:
        return False
    if left.raw is not None or right.raw is not None:
        return False
    return bool(_JOINER.fullmatch(text, left.end, right.start))
