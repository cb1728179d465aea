"""Filling one language of an Xcode string catalogue. The other languages keep their very bytes."""

import copy
import functools
import json
import re
from collections.abc import Iterator
from typing import Any

from ...catalogues.dialects import APPLE
from ...catalogues.plurals import by_category
from ...formats.json_syntax import load_json, members
from ...formats.string_catalogue import CatalogueEntry, VariantPath, parse_catalogue, string_units
from ...locales.matching import same_variety
from ...locales.tags import language_tag
from ..units import MARKED, Edit, FileText, Kept, Skipped, Unit, Units


def _with_forms(node: Any, language: str) -> Any:
    """A copy of a source's entry, with the plural forms of the language."""
    if not isinstance(node, dict):
        return copy.deepcopy(node)
    made = {key: _with_forms(value, language) for key, value in node.items()}
    if isinstance(forms := made.get("plural"), dict):
        texts = {name: "".join(unit["value"] for _, unit in string_units(form)) for name, form in forms.items()}
        made["plural"] = {name: copy.deepcopy(forms[own]) for name, own in sorted(by_category(texts, language).items())}
    return made


def _with_member(text: str, start: int, end: int, key: str, value: Any) -> Edit:
    """Set a member of the object from `start` to `end`, in the order of keys and the layout that Xcode has."""
    found, before = members(text, start), text[max(start - 2000, 0) : start].rpartition("\n")
    step = re.match(r"\s*\{[ \t]*\n([ \t]+)|", text)[1]  # type: ignore[index]
    margin = "\n" + re.match(r"[ \t]*", before[2])[0] if step and before[1] else ""  # type: ignore[index]
    colon, gap = " : " if before[2].endswith(" : ") else ": ", margin and margin + step
    written = json.dumps(value, ensure_ascii=False, indent=margin and step or None, separators=(",", colon))
    written = written.replace("\n", gap)
    if key in found:
        return found[key].start, found[key].end, written
    member = f"{json.dumps(key)}{colon}{written}"
    if later := [own.key_start for name, own in found.items() if name > key]:
        return min(later), min(later), f"{member},{gap}"
    if last := max((own.end for own in found.values()), default=0):
        return last, last, f",{gap}{member}"
    return start, end, f"{{{gap}{member}{margin}}}"


def _edits(
    text: str, entry: CatalogueEntry, language: str, new: Any, gaps: list[Any], written: list[str]
) -> list[Edit]:
    for unit, translation in zip(gaps, written, strict=True):
        unit.update(state="needs_review", value=translation)
    if holder := members(text, entry.member.start).get("localizations"):
        return [_with_member(text, holder.start, holder.end, language, new)]
    return [_with_member(text, entry.member.start, entry.member.end, "localizations", {language: new})]


def _gaps(new: Any, old: dict[VariantPath, Any]) -> Iterator[Any]:
    """The strings of a `new` entry that lack an `old` translation. The others get theirs."""
    for path, unit in string_units(new):
        if path in old:
            unit.update(old[path])
        else:
            yield unit


def _has_shape_of(old: Any, new: Any) -> bool:
    """Whether all that a person made has its place in the new entry, and a finished text has what it refers to."""
    if not isinstance(old, dict) or not isinstance(new, dict):
        return old == new
    if "substitutions" in new.keys() - old.keys() and any(unit["value"] for _, unit in string_units(old)):
        return False
    return all(key == "stringUnit" or _has_shape_of(value, new.get(key)) for key, value in old.items())


def read(source: FileText) -> Units:
    load_json(source.text, source.name)
    own, entries = parse_catalogue(source.text, source.name)
    if not source.language:
        raise source.error(0, "a string catalogue holds many languages. Say which to fill with --target-lang.")
    present, wanted = {name for entry in entries for name in entry.localisations} | {own}, language_tag(source.language)
    fitting = (name for name in sorted(present) if same_variety(wanted, name) and same_variety(name, wanted))
    language = wanted if wanted in present else next(fitting, wanted)
    stale = ("new", "needs_review") if source.fuzzy else ("new",)
    for entry in entries:
        new = _with_forms(entry.source(own), language)
        made = {} if source.retranslate else entry.localisations.get(language, {})
        old = {path: unit for path, unit in string_units(made) if unit["value"] and unit.get("state") not in stale}
        gaps = list(_gaps(new, old))
        if not entry.is_wanted:
            yield Skipped(entry.member.start, MARKED)
        elif language == own or not gaps or not _has_shape_of(made, new) or old.keys() - dict(string_units(new)).keys():
            yield Kept(0)
        elif entry.key:
            messages = [APPLE.message(unit["value"]) for unit in gaps]
            yield Unit(entry.member.start, messages, functools.partial(_edits, source.text, entry, language, new, gaps))


def outline(source: FileText) -> list:
    return list(load_json(source.text, source.name)["strings"])
