"""Where the spans of a line lie before they are hidden, and how lists of such places are combined.

A *span* is a part of a line that is not language, such as a placeholder or a tag. Several sources find spans: the
document's parser, the user's patterns and giati's own. `parsing.py` merges what they find with these functions.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import regex

from .pairs import tag_partners
from .spans import Kind

# What makes two spans one if it alone stands between them, as in %s:%d or %dx%d.
_JOINER = re.compile(r"[-+=:;,./@*|#x]{0,3}")
# The kinds of span that may be joined so.
_JOINABLE_KINDS = (Kind.PLACEHOLDER, Kind.LITERAL)
# What makes a name or a number of the placeholder before it.
_SUFFIX = regex.compile(
    r"""
    (?: [.@_] (?: [\p{Ll}\d] [\p{Ll}\p{Lu}\d]*+ | \p{Lu}{2,4}+ (?!\p{Ll}) )     # %s.note, but not %s.Next
      | [,:] \d++                                                               # %d:00
      | - [\p{Ll}\d]++ (?= \.[\p{Ll}\d] )                                       # %s-old.txt, but not %d-bit
    )++
    """,
    regex.VERBOSE,
)
# What stands before the placeholder in such a name: the "note-" of note-%d.txt. The flag (?r) searches backwards.
_PREFIX_OF_NAME = regex.compile(r"(?r)[\p{Ll}\p{Lu}\d][\p{Ll}\p{Lu}\d._-]{0,80}")
# What makes a name or a number of the placeholder after it, even if that has no suffix.
_PREFIX = regex.compile(
    r"""(?r)
      \d{1,20} [.,:]                                            # 1.%d
    | (?<= ["'“‘«„] ) [\p{Ll}\d]{1,80} \.                       # "note.%s", since no sentence ends so
    | [\p{Ll}\p{Lu}\d] [\p{Ll}\p{Lu}\d_]{0,80} _                # backup_%s
    """,
    regex.VERBOSE,
)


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


def cover_places(
    text: str, start: int, end: int, places: Sequence[Place], kind: Kind, escape: Callable[[str], str]
) -> Place:
    """Return one place from `start` to `end`, which takes in these `places` and the text round them.

    If any of them is a document's markup, all of it is spelt as that format does, for which `escape` spells the text.
    """
    if all(place.raw is None for place in places):
        return Place(start, end, kind)
    spellings = []
    copied_to = start
    for place in places:
        if place.raw is not None:
            spellings += [escape(text[copied_to : place.start]), place.raw]
            copied_to = place.end
    spellings.append(escape(text[copied_to:end]))
    return Place(start, end, kind, raw="".join(spellings))


def widen_placeholders(text: str, places: Sequence[Place], escape: Callable[[str], str]) -> list[Place]:
    """Return the places with each placeholder that is a part of a name or a number widened to all of it.

    Once a program has filled them, %s.note is the name of a file and %d.5 a number. Neither has a word to translate.
    """
    widened: list[Place] = []
    for index, place in enumerate(places):
        if place.kind is Kind.PLACEHOLDER:
            earliest = widened[-1].end if widened else 0
            latest = places[index + 1].start if index + 1 < len(places) else len(text)
            suffix = _SUFFIX.match(text, place.end, latest)
            is_file_name = suffix and suffix[0][-1].isalpha()
            prefix = (_PREFIX_OF_NAME if is_file_name else _PREFIX).match(text, earliest, place.start)
            if prefix or suffix:
                start = prefix.start() if prefix else place.start
                end = suffix.end() if suffix else place.end
                place = cover_places(text, start, end, [place], place.kind, escape)
        widened.append(place)
    return widened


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
