"""Xcode's string catalogues as corpora."""

from collections.abc import Iterator

from ..records import Document, Pair
from ..string_catalogue import parse_catalogue, string_units
from .languages import LANGUAGE_FLAGS, matching
from .string_files import loaded_json


def _chosen(document: Document, wanted: str | None, names: list[str]) -> str:
    found = [names[k] for k in matching(wanted, names)] if wanted else names
    if len(found) != 1:
        raise document.error(
            1, f"it has strings in {', '.join(names) or 'one language'}. Choose with {LANGUAGE_FLAGS}."
        )
    return found[0]


def read_string_catalogue(document: Document) -> Iterator[Pair]:
    """A plural form that only the target has goes with the source's form "other"."""
    loaded_json(text := "\n".join(document.lines()), document.name)
    own, entries = parse_catalogue(text, document.name)
    options = document.options
    names = sorted({own, *(name for entry in entries for name in entry.localisations)})
    source = _chosen(document, options.source_lang or own, names)
    target = _chosen(document, options.target_lang, [name for name in names if name != source])
    document.name_languages((source, target), line := 1)
    counted = 0
    for entry in entries:
        line = line + text.count("\n", counted, entry.member.start)
        counted = entry.member.start
        ours, theirs = (
            dict(string_units(entry.source(name) if name == own else entry.localisations.get(name)))
            for name in (source, target)
        )
        whole = ours[()] if () in ours and () not in theirs else {"value": ""}
        for path, unit in theirs.items() if entry.is_wanted else ():
            original = ours.get(path) or ours.get((*path[:-1], "other")) or whole
            states = {
                side.get("state", "translated") for side, name in ((original, source), (unit, target)) if name != own
            }
            if states == {"translated"}:
                yield from document.unit(original["value"], unit["value"], line)
            else:
                document.skip("fuzzy" if "needs_review" in states else "untranslated", line)
