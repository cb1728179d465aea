"""XLIFF 1.x and 2, and Qt's TS files, as corpora."""

from collections.abc import Iterator

from ..records import Document, Pair
from ..xliff import HOLDERS, Entry, segments
from ..xml_tree import Node
from .languages import LANGUAGE_FLAGS, check_direction, stated_direction
from .xml_units import elements_of, parts_of, unit_pairs


def _sides(document: Document, entry: Entry) -> Iterator[tuple[Node | None, Node | None]]:
    """Each segment and its translation, or else the whole unit's. Trados keeps a state for each segment."""
    ours = segments(entry.source)
    theirs = segments(entry.target)
    if not (ours and theirs):
        yield entry.holder.first("source"), entry.target
        return
    states = {seg.get("id"): seg.get("conf") for own in entry.holder.named("seg-defs") for seg in own.named("seg")}
    for mid, source in ours.items():
        if states.get(mid, "").startswith(("Draft", "Rejected")):
            document.skip("fuzzy" if states[mid] == "Draft" else "rejected", source.line)
        else:
            yield source, theirs.get(mid)


def read_xliff(document: Document) -> Iterator[Pair]:
    targets = set[str]()
    data = dict[str, str]()
    for unit in elements_of(document, *HOLDERS, "originalData"):
        if unit.name == "originalData":
            data = {item.get("id"): item.all_text() for item in unit.named("data")}
            continue
        line = unit.line
        entry = Entry.of(unit)
        languages = entry.languages
        direction = stated_direction(document, *languages)
        if direction == 1 and languages[1] and not document.options.target_lang:
            check_direction(document, *languages, line)
            targets.add(languages[1].lower())
            if len(targets) > 1:
                listing = " and ".join(sorted(targets))
                raise document.error(line, f"translations into {listing}. Choose with {LANGUAGE_FLAGS}.")
        if not direction:
            document.skip(f"in other languages ({' to '.join(languages)})", line)
        elif not entry.is_wanted:
            document.skip("marked as not to be translated", line)
        elif reason := entry.flaw():
            document.skip(reason, line)
        else:
            document.name_languages(languages[::direction], line)
            for sides in _sides(document, entry):
                ours, theirs = (parts_of(document, side, data) for side in sides[::direction])
                yield from unit_pairs(document, ours, theirs, line)


def read_qt(document: Document) -> Iterator[Pair]:
    """A message with plural forms has one source, such as "%n file(s)", which goes with the last form."""
    for message in elements_of(document, "message"):
        line = message.line
        target = message.first("translation")
        languages = message.inherited("sourcelanguage"), message.inherited("language")
        if not (direction := stated_direction(document, *languages)):
            document.skip(f"in other languages ({languages[1]})", line)
        elif target is not None and target.get("type") in ("unfinished", "obsolete", "vanished"):
            document.skip(target.get("type"), line)
        else:
            document.name_languages(languages[::direction], line)
            form = target and [target, *target.named("numerusform")][-1]
            longest = form.first("lengthvariant") if form and form.get("variants") == "yes" else form
            ours, theirs = (parts_of(document, side) for side in (message.first("source"), longest)[::direction])
            yield from unit_pairs(document, ours, theirs, line)
