"""Adds units to an XLIFF file. Each is a copy of its original's, with its notes and limits, and a draft for a target.

A *section* is a <file> element. Its *container* holds its units and groups: its <body> in XLIFF 1, and itself in 2.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from ...documents.units import Edit, edited, in_order
from ...formats.xliff import ancestors
from ...formats.xml_tree import Node
from ...locales.tags import language_tag
from ..bilingual_xml import BilingualXmlCatalogue, copy_with_children
from ..catalogue import NewEntry
from ..xml_text import child_elements, indentation, inner, prolog_of, retagged
from .xliff_entries import holder_attributes, target_edit

# The children of a container or a group that hold text.
_MEMBERS = ("group", "unit", "trans-unit", "bin-unit")
# The children of a section that a copy of it keeps, since they hold for all of its units.
_SECTION_SETTINGS = ("header", "profiles")


def language_attributes(element: Node, language: str | None, *, is_copy: bool = False) -> dict[str, str]:
    """Return the attribute with which a root or a section states its target `language`, if it is to get one.

    A copy of another language's element gets one even if it has one.
    """
    if "srcLang" in element.attributes:
        attribute = "trgLang"
        language = language or "und"  # XLIFF 2 needs one as soon as it has a target.
    elif "source-language" in element.attributes:
        attribute = "target-language"
    else:
        return {}
    if not language or (element.get(attribute) and not is_copy):
        return {}
    return {attribute: language_tag(language)}


class UnitInserter:
    """Makes the edits that add some `new_entries`, all from one file, to a `catalogue`.

    `section_for` gives the catalogue's section for one of the other file, or None if it has none. With `renames_ids`, a
    unit whose id is taken gets another.
    """

    def __init__(
        self,
        catalogue: BilingualXmlCatalogue,
        new_entries: Sequence[NewEntry],
        section_for: Callable[[Node], Node | None],
        *,
        renames_ids: bool,
    ) -> None:
        self._catalogue = catalogue
        self._section_for = section_for
        self._language = catalogue.file.language
        self._origin_text = new_entries[0].origin.file.text
        self._renames_ids = renames_ids
        self._ids = {entry.details.elements.unit.get("id") for entry in catalogue.entries}
        # The new entries by the section and the unit of their originals.
        self._sections: defaultdict[Node, defaultdict[Node, list[NewEntry]]] = defaultdict(lambda: defaultdict(list))
        for new in new_entries:
            elements = new.original.details.elements
            self._sections[elements.section][elements.unit].append(new)

    def edits(self) -> Iterator[Edit]:
        """Yield the edits that add the units, and any section or root that they need."""
        root = self._catalogue.root
        new_sections = []
        for origin_section in self._sections:
            section = self._section_for(origin_section)
            if section:
                yield from self._added_to(section, origin_section)
            else:
                new_sections.append(self._spell_section(origin_section))
        first_section = next(iter(self._sections))
        margin = indentation(self._origin_text, first_section)
        if root is None:
            *_, origin_root = ancestors(first_section)
            attributes = language_attributes(origin_root, self._language, is_copy=True)
            new_root = copy_with_children(self._origin_text, origin_root, new_sections, margin, attributes)
            yield 0, len(self._catalogue.file.text), f"{prolog_of(origin_root)}{new_root}\n"
        else:
            last_child = next(reversed(child_elements(root)), None)
            additions = [(last_child, section) for section in new_sections]
            yield from self._catalogue.add_children(root, additions, margin, language_attributes(root, self._language))

    def _added_to(self, section: Node, origin_section: Node) -> Iterator[Edit]:
        """Yield the edits that give one of the catalogue's sections the new units of the other file's."""
        text = self._catalogue.file.text
        attributes = language_attributes(section, self._language)
        origin_body = origin_section.first("body")
        container = section.first("body") if origin_body else section
        if container is None:
            assert origin_body
            body = self._spell_container(origin_body, origin_section, [], section)
            margin = indentation(self._origin_text, origin_body)
            yield from self._catalogue.add_children(section, [(section.first("header"), body)], margin, attributes)
            return
        if attributes:
            yield retagged(text, section, attributes)
        last_before_units = _last_before_units(container)
        additions = defaultdict(list)
        for origin_unit, entries in self._sections[origin_section].items():
            previous = _previous_sibling(entries[0], container) or last_before_units
            parent = previous.parent if previous and previous.parent else container
            additions[parent].append((previous, self._spell_unit(origin_unit, entries, parent)))
        for parent, units in additions.items():
            sibling = next(iter(parent.named(*_MEMBERS)), None)
            margin = indentation(text, sibling) if sibling else self._unit_margin(origin_section)
            yield from self._catalogue.add_children(parent, units, margin, {})

    def _unit_margin(self, origin_section: Node) -> str:
        return indentation(self._origin_text, next(iter(self._sections[origin_section])))

    def _spell_section(self, origin_section: Node) -> str:
        """Return a copy of a section of the other file, with only its new units."""
        text = self._origin_text
        settings = [text[child.start : child.end] for child in origin_section.named(*_SECTION_SETTINGS)]
        origin_body = origin_section.first("body")
        # A new file gets a copy of the other's root, and so declares the same namespaces.
        scope = self._catalogue.root or origin_section
        if origin_body is None:
            return self._spell_container(origin_section, origin_section, settings, scope)
        children = [*settings, self._spell_container(origin_body, origin_section, [], scope)]
        attributes = language_attributes(origin_section, self._language, is_copy=True)
        attributes |= _lacking_namespaces(text, origin_section, scope)
        return copy_with_children(text, origin_section, children, indentation(text, origin_body), attributes)

    def _spell_container(self, container: Node, origin_section: Node, settings: list[str], scope: Node) -> str:
        """Return a copy of a section's `container`, with some `settings` and its new units."""
        units = [self._spell_unit(unit, entries, scope) for unit, entries in self._sections[origin_section].items()]
        attributes = _lacking_namespaces(self._origin_text, container, scope) if settings else {}
        margin = self._unit_margin(origin_section)
        return copy_with_children(self._origin_text, container, [*settings, *units], margin, attributes)

    def _spell_unit(self, unit: Node, entries: Sequence[NewEntry], scope: Node) -> str:
        """Return a copy of a unit with the drafts of these entries, to be put inside the element `scope`."""
        text = self._origin_text
        attributes = {unit: _lacking_namespaces(text, unit, scope) | self._id_attribute(unit)}
        edits = []
        for new in entries:
            holder = new.original.details.elements.holder
            attributes[holder] = attributes.get(holder, {}) | holder_attributes(new.original)
            edits.append(target_edit(text, new.original, new.forms, self._language))
        for segment in unit.named("segment"):
            if segment not in attributes:  # It has no draft, and any target of its original is in another language.
                attributes[segment] = {"state": "initial"}
                edits += [(target.start, target.end, "") for target in segment.named("target")]
        edits += [retagged(text, element, values) for element, values in attributes.items()]
        within_unit = [(start - unit.start, end - unit.start, new_text) for start, end, new_text in in_order(edits)]
        return edited(text[unit.start : unit.end], within_unit)

    def _id_attribute(self, unit: Node) -> dict[str, str]:
        """Return the id that the copy of a unit needs so that no other has the same, if it may get another."""
        if not self._renames_ids:
            return {}
        new_id = unit.get("id")
        while new_id in self._ids:
            new_id += f"-{len(self._ids)}"
        self._ids.add(new_id)
        return {} if new_id == unit.get("id") else {"id": new_id}


def _last_before_units(container: Node) -> Node | None:
    """Return the last of the notes and the like that a container has before its units, where they must stay."""
    last = None
    for child in child_elements(container):
        if child.name in _MEMBERS:
            break
        last = child
    return last


def _previous_sibling(new: NewEntry, container: Node) -> Node | None:
    """Return the element in a `container` that a new unit is to follow, or None if it is to come first.

    That is the unit of the entry before it, if that is in the same groups as its original. Otherwise it is the
    outermost group of that unit, since a group's attributes hold for all that is in it.
    """
    if new.after is None:
        return None
    unit = new.after.details.elements.unit
    lineage = [unit, *ancestors(unit)]
    if container not in lineage:
        return None
    if _group_names(unit) == _group_names(new.original.details.elements.unit):
        return unit
    return lineage[lineage.index(container) - 1]


def _group_names(unit: Node) -> list[tuple[str, str]]:
    return [(group.get("id"), group.get("resname")) for group in ancestors(unit) if group.name == "group"]


def _lacking_namespaces(text: str, element: Node, scope: Node) -> dict[str, str]:
    """Return the declarations of the prefixes that an element inherits and uses, and would lack inside `scope`."""
    written = text[element.start : element.inner_start] + inner(text, element)
    declarations = {}
    for ancestor in ancestors(element):
        for attribute in ancestor.attributes:
            prefix = attribute.removeprefix("xmlns:")
            if prefix != attribute and f"{prefix}:" in written:
                declarations[attribute] = element.inherited(attribute)
    return {attribute: address for attribute, address in declarations.items() if scope.inherited(attribute) != address}
