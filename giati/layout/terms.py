"""Keeps a glossary's terms in one piece while a line is taken apart.

A term such as "Node.js" or "Save as..." would otherwise be hidden as a file name, or cut at its marks, and the search
would never see it whole. Such a term is hidden as a span of `Kind.TEXT`, which `line.py` writes out again once the
sentences are cut.

A *place* is a range of the line that will be hidden from the search, and a *literal* is a place that holds a name such
as a path.
"""

import bisect
from collections.abc import Callable, Sequence

from .places import Place, merge_places
from .spans import Kind


def protect_terms(
    text: str,
    terms: Sequence[tuple[int, int]],
    places: list[Place],
    kept: Sequence[Place],
    is_plain: Callable[[str], bool],
) -> tuple[list[Place], list[str]]:
    """Return the places with one more for each term that needs protection, and a note on each term that cannot have it.

    A term wins over the literals inside it, which patterns only guessed at. It loses to all other syntax.

    Args:
        text: The line.
        terms: The start and the end of each term in it.
        places: The syntax found in it, from left to right.
        kept: Those of the places that the user asked to leave alone.
        is_plain: Says whether a term would come through whole without protection.
    """
    place_ends = [place.end for place in places]
    kept_places = set(kept)
    protected = []
    unmet = []
    for start, end in terms:
        # These are the places that end inside the term, and the next one, which may start inside it.
        nearby = places[bisect.bisect(place_ends, start) : bisect.bisect(place_ends, end) + 1]
        overlapped = [place for place in nearby if place.start < end]
        rivals = [place for place in overlapped if place in kept_places or not _is_literal_within(place, start, end)]
        if not rivals:
            if overlapped or not is_plain(text[start:end]):
                protected.append((start, end))
            continue
        is_inside_syntax = overlapped[0].start <= start and end <= overlapped[0].end
        if not is_inside_syntax:  # A word inside a placeholder or a path is no use of the term.
            rival = text[rivals[0].start : rivals[0].end]
            unmet.append(f"the glossary's term {text[start:end]!r} overlaps {rival!r}, which comes first")
    return merge_places(_text_places(protected), places), unmet


def _is_literal_within(place: Place, start: int, end: int) -> bool:
    return place.kind is Kind.LITERAL and start <= place.start and place.end <= end


def _text_places(ranges: list[tuple[int, int]]) -> list[Place]:
    """Return the ranges as places of text, from left to right, with those that overlap joined."""
    places: list[Place] = []
    for start, end in sorted(ranges):
        if places and start < places[-1].end:
            previous = places.pop()
            start = previous.start
            end = max(previous.end, end)
        places.append(Place(start, end, Kind.TEXT))
    return places
