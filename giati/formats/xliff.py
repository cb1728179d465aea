"""The units of XLIFF 1.x and 2, for those that learn from them and those that fill them."""

from typing import NamedTuple

from ..layout.spans import Kind
from .xml_tree import Node

HOLDERS = ("trans-unit", "segment")
MACHINE_STATE = "giati:needs-review"  # the subState of a segment that `giati translate` filled
_UNTRANSLATED = ("new", "needs-translation", "initial")
_FINISHED = ("translated", "signed-off", "final")
_SUGGESTED = ("fuzzy-match", "mt-suggestion", "tm-suggestion", "leveraged-mt")
# These hold the original's formatting, and no text. TMX has the first four too.
_FORMATTING = ("bpt", "ept", "it", "ut", "bx", "ex", "sc", "ec", "sm", "em")


def inline_kind(node: Node) -> Kind:
    """What an element in a text is. One that holds more text is OPEN."""
    if node.name in ("x", "ph"):
        is_break = "lb" in (node.get("ctype"), node.get("type")) or node.get("subType") == "xlf:lb"
        return Kind.BREAK if is_break else Kind.PLACEHOLDER
    is_deleted = node.get("mtype").startswith("x-") and "del" in node.get("mtype")
    return Kind.MARK if node.name in _FORMATTING or is_deleted else Kind.OPEN


def segments(node: Node | None) -> dict[str, Node]:
    """Those that XLIFF 1 marks within a text, by their number."""
    return {mark.get("mid"): mark for mark in node.descendants() if mark.get("mtype") == "seg"} if node else {}


class Entry(NamedTuple):
    """The `holder` is a `trans-unit`, or a `segment` of XLIFF 2. `source` is its segmented one, if it has that."""

    holder: Node
    source: Node | None
    target: Node | None

    @classmethod
    def of(cls, holder: Node) -> "Entry":
        return cls(holder, holder.first("seg-source") or holder.first("source"), holder.first("target"))

    @property
    def languages(self) -> tuple[str, str]:
        return self.holder.inherited("source-language", "srcLang"), self.holder.inherited("target-language", "trgLang")

    @property
    def is_wanted(self) -> bool:
        return self.holder.inherited("translate") != "no"

    def flaw(self) -> str | None:
        """Why its target is no reviewed translation, if it is none."""
        if self.target is None or (state := self.target.get("state") or self.holder.get("state")) in _UNTRANSLATED:
            return "untranslated"
        qualifier = self.target.get("state-qualifier")
        is_ours = self.holder.get("subState") == MACHINE_STATE
        if qualifier.startswith("rejected") or "reject" in state.lower():
            return "rejected"
        if (state in _FINISHED and not is_ours) or self.holder.get("approved") == "yes":
            return None
        return "fuzzy" if state.startswith("needs-") or qualifier in _SUGGESTED or is_ours else None
