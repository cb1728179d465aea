"""XLIFF 1.2 and 2.

An entry is a <trans-unit> of XLIFF 1, or a <segment> in a <unit> of XLIFF 2. A *section* is a <file> element.

| Module | Holds |
|---|---|
| xliff_entries.py | One entry's texts and state, and the edits that write its draft |
| xliff_messages.py | The inline codes of a source |
| xliff_insertion.py | Adding units |
| xliff_review.py | Approving and removing a translation, and keeping one in a note |
| xliff_platforms.py | Angular, Symfony and Xcode |
"""

import functools
import itertools
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence

from ...documents.document import EQUALS_LANGUAGE_TAG
from ...documents.units import MARKED, Edit, Unwritable
from ...formats.inline_codes import pair_texts, parts_of
from ...formats.xliff import HOLDERS, UnknownLimit, XliffEntry, ancestors, size_profile
from ...formats.xml_tree import Node, xml_root
from ...layout.messages import Message
from .. import dialects
from ..bilingual_xml import BilingualXmlCatalogue, shown_text, spelt_as_xml
from ..catalogue import NewEntry, Removal, comment_keeping
from ..entry import ONLY_FORM, Entry, EntryState, Forms
from ..keyed_sources import with_keys_marked, with_source_text
from ..xml_text import child_elements, entities_in, retagged
from .xliff_entries import XliffDetails, entry_of, holder_attributes, name_of, section_name, segment_edits, target_edit
from .xliff_insertion import UnitInserter, language_attributes
from .xliff_messages import message_with_codes
from .xliff_platforms import ANGULAR, FOUND_BY_NAME, PLAIN_XLIFF, SYMFONY, SYMFONY_WITH_ICU, XCODE
from .xliff_review import approval_edits, note_edits, removal_edits

# Reasons for which an entry is excluded.
NO_TEXT = "with no text"
UNKNOWN_LIMIT = "with a limit on its size that is no number of characters"
SHARED_LIMIT = "with a limit on its size that several segments share"

# The elements that entries lie in.
_CONTAINERS = ("file", "body", "group", "unit")
_OTHER_SEGMENTS = Unwritable("out of date", "it is cut into other segments than its source. Export the file again.")


class XliffCatalogue(BilingualXmlCatalogue):
    """An XLIFF file. An entry's details are its `XliffDetails`."""

    format_name = "xliff"
    suffixes = (".xlf", ".xliff", ".sdlxliff", ".mqxliff")
    start = xml_root("xliff")
    platforms = (ANGULAR, SYMFONY_WITH_ICU, SYMFONY, XCODE, PLAIN_XLIFF)
    language_pattern = rf"\s(?:target-language|trgLang){EQUALS_LANGUAGE_TAG}"
    source_language_pattern = rf"\s(?:source-language|srcLang){EQUALS_LANGUAGE_TAG}"
    root_name = "xliff"
    entry_elements = (*HOLDERS, "originalData")
    has_sections = True

    # Reading

    def read_entries(self) -> list[Entry]:
        if self.root is None:
            return []
        for element in (self.root, *self.root.named("file")):
            stated = element.get("trgLang") or element.get("target-language")
            self.file.target(None if stated == "und" else stated, element.start)
        entries = list(self.entries_in(self._elements_under(self.root)))
        profiles = {section: size_profile(section) for section in self.root.named("file")}
        divided_units = {entry.details.elements.unit for entry in entries if entry.key[-1]}
        return with_keys_marked([self._checked(entry, profiles, divided_units) for entry in entries])

    def _elements_under(self, parent: Node) -> Iterator[Node]:
        for child in parent.named(*_CONTAINERS, *self.entry_elements):
            if child.name in _CONTAINERS:
                yield from self._elements_under(child)
            else:
                yield child

    def entries_in(self, elements: Iterable[Node]) -> Iterator[Entry]:
        original_data: dict[str, str] = {}  # XLIFF 2 lists what its placeholders stand for before the unit's segments.
        unit = None
        number = 0
        for element in elements:
            if element.name == "originalData":
                original_data = {item.get("id"): item.all_text() for item in element.named("data")}
                continue
            entry_elements = XliffEntry.of(element)
            number = number + 1 if entry_elements.unit is unit else 0
            unit = entry_elements.unit
            yield entry_of(entry_elements, number, original_data)

    def _checked(self, entry: Entry, profiles: Mapping[Node, str], divided_units: set[Node]) -> Entry:
        """Return an entry with its limit on length, or with the reason why it cannot be translated.

        `profiles` has the `size_profile` of each section, and `divided_units` are the units with several entries.
        """
        elements: XliffEntry = entry.details.elements
        if elements.source is None:
            cause = f"this <{elements.holder.tag}> has no <source>"
            raise self.file.error(entry.place.start, f"{cause}. Export the file again.")
        if entry.excluded:
            return entry
        if not any(entry.source.values()):
            return entry._replace(excluded=NO_TEXT)
        try:
            limit = elements.max_length(profiles.get(elements.section or elements.holder, ""))
        except UnknownLimit:
            return self._with_unchecked_limit(entry, UNKNOWN_LIMIT)
        if limit is None:
            return entry
        if len(entry.source) > 1 or elements.unit in divided_units:
            return self._with_unchecked_limit(entry, SHARED_LIMIT)
        return entry._replace(max_length=limit)

    def _with_unchecked_limit(self, entry: Entry, reason: str) -> Entry:
        """Return an entry whose limit no draft could be checked against. One that needs no draft is still learnt."""
        is_finished = entry.state is EntryState.UNMARKED and all(entry.target.values()) and not self.file.retranslate
        details = entry.details._replace(unchecked_limit=reason)
        return entry._replace(excluded="" if is_finished else reason, details=details)

    def languages_of(self, entry: Entry) -> tuple[str, str]:
        return entry.details.elements.languages

    def outline(self) -> list:
        return [(entry.key, shown_text(entry.details.elements.source)) for entry in self.entries]

    # Finding the entry for another file's

    @functools.cached_property
    def _sections(self) -> dict[str, Node]:
        sections = self.root.named("file") if self.root else []
        return {section_name(section): section for section in sections}

    def _section_for(self, section: Node | None) -> Node | None:
        """Return this file's section for one of any file. If each file has only one, their names may differ."""
        if section is None:
            return None
        same_name = self._sections.get(section_name(section))
        if same_name is None and len(self._sections) == 1 and _is_only_section(section):
            return next(iter(self._sections.values()))
        return same_name

    def lookup_key(self, entry: Entry) -> Hashable:
        return self._key_within(entry.details.elements.section, entry)

    def _key_within(self, section: Node | None, entry: Entry) -> Hashable:
        """Return what an entry would be found by if it lay in this section."""
        _, unit_id, number = entry.key
        name = name_of(entry.details.elements)
        if self.platform in FOUND_BY_NAME:
            return name, number
        if self.platform is ANGULAR:
            return unit_id, number
        place = None if section and _is_only_section(section) else section_name(section)
        if self.platform is XCODE:
            return place, unit_id, number
        # If the platform is in doubt, an id may be a mere number, which another file gives to another message.
        return place, unit_id, number, tuple(name.split())

    def find(self, original: Entry) -> Entry | None:
        section = original.details.elements.section
        return self._by_lookup_key.get(self._key_within(self._section_for(section) or section, original))

    # What is translated, and what is learnt

    def as_original(self, entry: Entry) -> Entry:
        details: XliffDetails = entry.details
        if not entry.has_translation or entry.target == entry.source:
            return entry
        sources = dict(details.sources)
        sources |= {form: details.targets[form] for form in sources if entry.target.get(form)}
        if entry.excluded == NO_TEXT:
            entry = entry._replace(excluded="")
        original = with_source_text(entry, {form: shown_text(element) for form, element in sources.items()})
        return original._replace(details=details._replace(sources=sources, has_source_text=True))

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        return super().forms_wanted(original) if any(original.source.values()) else {}

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        """A segment that a person's target does not have at all was joined to another."""
        forms = super().forms_lacking(original, entry)
        if entry.state is EntryState.UNTRANSLATED:
            return forms
        return [form for form in forms if form in entry.target]

    def may_redraft(self, entry: Entry) -> bool:
        """Some segments of a marked target may be a person's, and so may a target that is rejected or called new."""
        return entry.details.flaw == "fuzzy" and len(entry.source) == 1

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        element = original.details.sources[form]
        has_codes = child_elements(element) or entities_in(element)
        if has_codes or self.platform.dialect is dialects.PLAIN:
            return message_with_codes(self.file.text, element)
        return spelt_as_xml(self.platform.dialect.message(element.all_text(), language))

    def reason_not_to_learn(self, entry: Entry) -> str:
        if entry.excluded == MARKED:
            return MARKED
        has_stand_in = entry.state is EntryState.UNTRANSLATED and any(entry.target.values())
        return entry.details.flaw or ("untranslated" if has_stand_in else "")

    def forms_not_to_learn(self, entry: Entry) -> Mapping[str, str]:
        details: XliffDetails = entry.details
        if not details.is_segmented or not details.targets:
            return {}
        return {form: flaw for form, flaw in details.elements.trados_flaws().items() if form in entry.source}

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """Yield the pair of each segment, with its inline codes as placeholders. A missing side is empty."""
        details: XliffDetails = entry.details
        if details.is_segmented and not details.targets:
            yield ONLY_FORM, "".join(entry.source.values()), ""
            return
        # An entry was translated from the source beside it, unless that is a key.
        source_details: XliffDetails = original.details if original.details.has_source_text else details
        left_out = self.forms_not_to_learn(entry)
        for form in entry.source or (ONLY_FORM,):
            if form not in left_out:
                source = parts_of(self.file.name, source_details.sources.get(form), source_details.original_data)
                target = parts_of(self.file.name, details.targets.get(form), details.original_data)
                yield form, *pair_texts(source, target)

    # Writing

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        """Fill the empty segments of a person's target, or else write a whole one, and state the target language."""
        text = self.file.text
        details: XliffDetails = entry.details
        holder = details.elements.holder
        if details.unchecked_limit:
            raise Unwritable(details.unchecked_limit, "a draft could not be checked against its limit")
        if not forms.keys() <= entry.source.keys():
            raise _OTHER_SEGMENTS
        attributes = {element: language_attributes(element, self.file.language) for element in ancestors(holder)}
        attributes[holder] = holder_attributes(entry)
        yield from (retagged(text, element, values) for element, values in attributes.items() if values)
        fills_gaps = details.is_segmented and all(entry.target.get(form) == "" for form in forms)
        if fills_gaps and entry.state is not EntryState.UNTRANSLATED:
            yield from segment_edits(text, entry, forms)
        else:
            _, stated_language = details.elements.languages
            yield target_edit(text, entry, forms, stated_language or self.file.language)

    def keep_in_comment(self, entry: Entry, forms: Collection[str]) -> Iterable[Edit]:
        return note_edits(self.file.text, entry.details.elements, comment_keeping(entry, forms))

    def approve(self, entries: Sequence[Entry]) -> Iterator[Edit]:
        for entry in entries:
            yield from approval_edits(self.file.text, entry)

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        """Symfony shows the source of a unit with no target, which may be a key. It passes over a stand-in."""
        is_symfony = self.platform in (SYMFONY, SYMFONY_WITH_ICU)
        for removal in removals:
            yield from removal_edits(self.file.text, removal, leaves_stand_in=is_symfony)

    @functools.cached_property
    def _units(self) -> set[tuple[Node | None, str]]:
        """The section and the id of each unit."""
        return {(entry.details.elements.section, str(entry.key[1])) for entry in self.entries}

    @functools.cached_property
    def _translated_names(self) -> set[tuple[Node | None, str]]:
        """The section and the name of each entry that has a translation."""
        translated = (entry.details.elements for entry in self.entries if entry.has_translation)
        return {(elements.section, name_of(elements)) for elements in translated}

    def obstacle(self, original: Entry) -> str:
        """Refuse a unit that would not be valid in this file, or that the program might take for another."""
        elements: XliffEntry = original.details.elements
        if original.details.unchecked_limit:
            return original.details.unchecked_limit
        if elements.section is None:
            return "outside any <file>"
        if self.root and ("srcLang" in self.root.attributes) == elements.is_version_1:
            return "in another version of XLIFF"
        if self.platform in FOUND_BY_NAME:
            return ""
        section = self._section_for(elements.section)
        if (section, elements.unit.get("id")) in self._units:
            return "whose id has another source in the file"
        if self.platform is PLAIN_XLIFF and (section, name_of(elements)) in self._translated_names:
            return "translated under another id, which a draft might hide"
        return ""

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterable[Edit]:
        if not new_entries:
            return []
        return UnitInserter(self, new_entries, self._section_for, renames_ids=self.platform in FOUND_BY_NAME).edits()


def _is_only_section(section: Node) -> bool:
    siblings = section.parent.children if section.parent else []
    sections = (node for node in siblings if node.tag and node.name == "file")
    return len(list(itertools.islice(sections, 2))) == 1
