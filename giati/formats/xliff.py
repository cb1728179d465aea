"""Interprets the elements of XLIFF 1.x and 2, both for learning from a file and for filling it with translations.

A *section* is a <file> element. It holds *units*, perhaps in groups.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..layout.spans import Kind
from .xml_tree import Node

# The elements that hold one source and its target: in XLIFF 1, and in XLIFF 2.
HOLDERS = ("trans-unit", "segment")
# The subState of a segment that `giati translate` filled.
MACHINE_STATE = "giati:needs-review"

# The states of a target that is no translation yet.
_UNTRANSLATED_STATES = ("new", "needs-translation", "initial")
# The states that only a person gives.
_APPROVED_STATES = ("reviewed", "signed-off", "final")
# The values of state-qualifier which say that a tool proposed the target.
_SUGGESTION_QUALIFIERS = ("fuzzy-match", "mt-suggestion", "tm-suggestion", "leveraged-mt")
# The elements that hold the original document's formatting, and no text: mostly the starts and the ends of its tags.
# TMX has the first four too.
_FORMATTING_ELEMENTS = ("bpt", "ept", "it", "ut", "bx", "ex", "sc", "ec", "sm", "em")
# The profile of XLIFF 2 under which sizes are numbers of characters.
_CHARACTER_PROFILE = "xliff:codepoints"
# A limit that is a number. XLIFF 2 may have the least size before it.
_MAX_SIZE = re.compile(r"(?:[0-9]+,)?(?P<most>[0-9]{1,9})")


def inline_kind(node: Node) -> Kind:
    """Return what an element inside a source or a target is.

    It is a `BREAK` of the line, a `PLACEHOLDER`, a `MARK` with no text to read, or else `OPEN`, with text in it.
    """
    if node.name in ("x", "ph"):
        is_line_break = "lb" in (node.get("ctype"), node.get("type")) or node.get("subType") == "xlf:lb"
        return Kind.BREAK if is_line_break else Kind.PLACEHOLDER
    # Tools mark the text that a reviewer deleted with a type of their own, as Trados does with "x-sdl-deleted".
    marker_type = node.get("mtype")
    is_tracked_deletion = marker_type.startswith("x-") and "del" in marker_type
    if node.name in _FORMATTING_ELEMENTS or is_tracked_deletion:
        return Kind.MARK
    return Kind.OPEN


def segments(node: Node | None) -> dict[str, Node]:
    """Return the segments that XLIFF 1 marks within a source or a target, by their ids."""
    if not node:
        return {}
    return {marker.get("mid"): marker for marker in node.descendants() if marker.get("mtype") == "seg"}


def ancestors(node: Node) -> Iterator[Node]:
    """Yield the elements round a node, from its parent up to the root."""
    parent = node.parent
    while parent and parent.tag:
        yield parent
        parent = parent.parent


def size_profile(section: Node) -> str:
    """Return what the sizes in a <file> of XLIFF 2 are measured in. If it does not say, characters are assumed."""
    profiles = section.first("profiles")
    return (profiles.get("generalProfile") if profiles else "") or _CHARACTER_PROFILE


class UnknownLimit(Exception):
    """A limit on the size of a translation is not a number of characters, or is shared with other translations."""


def _restriction(node: Node, name: str) -> str:
    """Return an attribute of XLIFF 2's module for sizes, whatever its prefix, or "" if it sets no upper limit."""
    for attribute, value in node.attributes.items():
        if attribute.endswith(f":{name}") and not value.strip().endswith("*"):
            return value.strip()
    return ""


class XliffEntry(NamedTuple):
    """One source and its target."""

    # One of the `HOLDERS`.
    holder: Node
    # Its source, in the form that is cut into segments if it has that.
    source: Node | None
    target: Node | None

    @classmethod
    def of(cls, holder: Node) -> "XliffEntry":
        source = holder.first("seg-source") or holder.first("source")
        return cls(holder, source, holder.first("target"))

    @property
    def is_version_1(self) -> bool:
        return self.holder.name == "trans-unit"

    @property
    def unit(self) -> Node:
        """The element that has its id. In XLIFF 2 that may hold several entries."""
        return self.holder if self.is_version_1 else self.holder.parent or self.holder

    @property
    def section(self) -> Node | None:
        """The <file> that it is in."""
        return next((node for node in ancestors(self.holder) if node.name == "file"), None)

    @property
    def languages(self) -> tuple[str, str]:
        """The source's language and the target's, as the file names them. Either may be empty."""
        return self.holder.inherited("source-language", "srcLang"), self.holder.inherited("target-language", "trgLang")

    @property
    def is_wanted(self) -> bool:
        """Whether it is to be translated."""
        return self.holder.inherited("translate") != "no"

    def max_length(self, profile: str) -> int | None:
        """Return the most characters that its target may have, if there is a limit, or raise `UnknownLimit`.

        `profile` is the `size_profile` of its section.
        """
        if self.is_version_1:
            # A group's attributes are defaults for its units. A width without a unit is in pixels.
            limit = self.holder.inherited("maxwidth").strip()
            has_other_limit = bool(self.holder.inherited("maxbytes"))
            is_in_characters = self.holder.inherited("size-unit") == "char"
        else:
            # A restriction on a group or a file holds for all of its text together.
            limit = _restriction(self.unit, "sizeRestriction")
            is_shared = any(_restriction(node, "sizeRestriction") for node in ancestors(self.unit))
            is_in_bytes = any(_restriction(node, "storageRestriction") for node in ancestors(self.holder))
            has_other_limit = is_shared or is_in_bytes
            is_in_characters = profile == _CHARACTER_PROFILE
        if has_other_limit:
            raise UnknownLimit
        if not limit:
            return None
        size = _MAX_SIZE.fullmatch(limit)
        if not size or not is_in_characters:
            raise UnknownLimit
        return int(size["most"])

    def trados_flaws(self) -> dict[str, str]:
        """Return the flaw of each segment that has one by the state that Trados keeps, by the segment's id."""
        flaws = {}
        for definitions in self.holder.named("seg-defs"):
            for segment in definitions.named("seg"):
                state = segment.get("conf")
                if state.startswith(("Draft", "Rejected")):
                    flaws[segment.get("id")] = "fuzzy" if state == "Draft" else "rejected"
        return flaws

    def flaw(self) -> str | None:
        """Return why the target cannot be trusted: "untranslated", "rejected" or "fuzzy". Return None if it can.

        "Fuzzy" means that a tool proposed it, or that it waits for review. An approval outweighs that, and a target
        with no state at all is trusted.
        """
        if self.target is None:
            return "untranslated"
        state = self.target.get("state") or self.holder.get("state")
        qualifier = self.target.get("state-qualifier")
        if state in _UNTRANSLATED_STATES:
            return "untranslated"
        if qualifier.startswith("rejected") or "reject" in state.lower():
            return "rejected"
        if self.holder.get("approved") == "yes" or state in _APPROVED_STATES:
            return None
        # This comes first, since a segment that giati filled has the state "translated".
        if self.holder.get("subState") == MACHINE_STATE:
            return "fuzzy"
        if state == "translated":
            return None
        if state.startswith("needs-") or qualifier in _SUGGESTION_QUALIFIERS:
            return "fuzzy"
        return None
