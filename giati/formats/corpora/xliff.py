"""XLIFF 1.x and 2, and Qt's TS files, as corpora."""

from collections.abc import Iterator
from typing import Any

from ..records import Document, Pair
from .languages import LANGUAGE_FLAGS, check_direction, stated_direction
from .xml_units import elements, inherited, local_name, parts_of, unit_pairs

MACHINE_STATE = "giati:needs-review"  # the subState of a segment that `giati translate` filled
_UNTRANSLATED = ("new", "needs-translation", "initial")
_FINISHED = ("translated", "signed-off", "final")
_SUGGESTED = ("fuzzy-match", "mt-suggestion", "tm-suggestion", "leveraged-mt")


def _unfit(unit: Any, target: Any) -> str | None:
    """Why the unit's target is not to be learnt from."""
    state, qualifier = target.get("state") or unit.get("state", ""), target.get("state-qualifier", "")
    if state in _UNTRANSLATED:
        return "untranslated"
    if qualifier.startswith("rejected") or "reject" in state.lower():
        return "rejected"
    if state in _FINISHED and unit.get("subState") != MACHINE_STATE or unit.get("approved") == "yes":
        return None
    is_fuzzy = state.startswith("needs-") or qualifier in _SUGGESTED or unit.get("subState") == MACHINE_STATE
    return "fuzzy" if is_fuzzy else None


def _segments(element: Any) -> dict[str, Any]:
    marks = () if element is None else element.iterdescendants("{*}mrk")
    return {mark.get("mid"): mark for mark in marks if mark.get("mtype") == "seg"}


def _sides(document: Document, unit: Any, target: Any) -> Iterator[tuple[Any, Any]]:
    """Each segment and its translation, or else the whole unit's. Trados keeps a state for each segment."""
    ours, theirs = _segments(unit.find("{*}seg-source")), _segments(target)
    if not (ours and theirs):
        yield unit.find("{*}source"), target
        return
    states = {seg.get("id"): seg.get("conf", "") for seg in unit.iterfind("{*}seg-defs/{*}seg")}
    for mid, source in ours.items():
        if states.get(mid, "").startswith(("Draft", "Rejected")):
            document.skip("fuzzy" if states[mid] == "Draft" else "rejected", source.sourceline)
        else:
            yield source, theirs.get(mid)


def read_xliff(document: Document) -> Iterator[Pair]:
    targets, data = set[str](), dict[str, str]()
    for unit in elements(document, "trans-unit", "segment", "originalData"):
        if local_name(unit) == "originalData":
            data = {item.get("id"): item.text or "" for item in unit}
            continue
        line, target = unit.sourceline, unit.find("{*}target")
        languages = (inherited(unit, "source-language", "srcLang"), inherited(unit, "target-language", "trgLang"))
        direction = stated_direction(document, *languages)
        if direction == 1 and languages[1] and not document.options.target_lang:
            check_direction(document, *languages, line)
            targets.add(languages[1].lower())
            if len(targets) > 1:
                listing = " and ".join(sorted(targets))
                raise document.error(line, f"translations into {listing}. Choose with {LANGUAGE_FLAGS}.")
        if not direction:
            document.skip(f"in other languages ({' to '.join(languages)})", line)
        elif inherited(unit, "translate") == "no":
            document.skip("marked as not to be translated", line)
        elif reason := "untranslated" if target is None else _unfit(unit, target):
            document.skip(reason, line)
        else:
            document.name_languages(languages[::direction], line)
            for sides in _sides(document, unit, target):
                ours, theirs = (parts_of(document, side, data) for side in sides[::direction])
                yield from unit_pairs(document, ours, theirs, line)


def read_qt(document: Document) -> Iterator[Pair]:
    """A message with plural forms has one source, such as "%n file(s)", which goes with the last form."""
    for message in elements(document, "message"):
        line, target = message.sourceline, message.find("translation")
        languages = inherited(message, "sourcelanguage"), inherited(message, "language")
        if not (direction := stated_direction(document, *languages)):
            document.skip(f"in other languages ({languages[1]})", line)
        elif target is not None and target.get("type") in ("unfinished", "obsolete", "vanished"):
            document.skip(target.get("type"), line)
        else:
            document.name_languages(languages[::direction], line)
            form = [target, *message.iterfind("translation/numerusform")][-1]
            longest = form.find("lengthvariant") if form is not None and form.get("variants") == "yes" else form
            ours, theirs = (parts_of(document, side) for side in (message.find("source"), longest)[::direction])
            yield from unit_pairs(document, ours, theirs, line)
