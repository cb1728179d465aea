"""Interprets the elements of XLIFF 1.x and 2, both for learning from a file and for filling it with translations."""

from typing import NamedTuple

from ..layout.spans import Kind
from .xml_tree import Node

# The elements that hold one source and its target: in XLIFF 1, and in XLIFF 2.
HOLDERS = ("trans-unit", "segment")
# The subState of a segment that `giati translate` filled.
MACHINE_STATE = "giati:needs-review"

_UNTRANSLATED_STATES = ("new", "needs-translation", "initial")
_FINISHED_STATES = ("translated", "signed-off", "final")
# The values of state-qualifier which say that a tool proposed the target.
_SUGGESTION_QUALIFIERS = ("fuzzy-match", "mt-suggestion", "tm-suggestion", "leveraged-mt")
# The elements that hold the original document's formatting, and no text: mostly the starts and the ends of its tags.
# TMX has the first four too.
_FORMATTING_ELEMENTS = ("bpt", "ept", "it", "ut", "bx", "ex", "sc", "ec", "sm", "em")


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
    def languages(self) -> tuple[str, str]:
        """The source's language and the target's, as the file names them. Either may be empty."""
        return self.holder.inherited("source-language", "srcLang"), self.holder.inherited("target-language", "trgLang")

    @property
    def is_wanted(self) -> bool:
        """Whether it is to be translated."""
        return self.holder.inherited("translate") != "no"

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
        if self.holder.get("approved") == "yes":
            return None
        # This comes before the finished states, since a segment that giati filled may have one of those.
        if self.holder.get("subState") == MACHINE_STATE:
            return "fuzzy"
        if state in _FINISHED_STATES:
            return None
        if state.startswith("needs-") or qualifier in _SUGGESTION_QUALIFIERS:
            return "fuzzy"
        return None
