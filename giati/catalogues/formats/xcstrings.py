"""Xcode's string catalogues (.xcstrings), which hold every language in one file.

A *localisation* is one language's part of an entry, and each of its texts is a *string unit*, which has a state of its
own (see `formats/string_catalogue.py`). A form is named by the path to its unit, such as "variations/plural/one".
"""

import copy
import functools
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...documents.document import LANGUAGE_TAG
from ...documents.units import MARKED, Edit
from ...formats.json_syntax import JsonNode, parse_json
from ...formats.string_catalogue import (
    CATALOGUE_START,
    LocalisedString,
    ParsedStringCatalogue,
    StringUnit,
    VariantPath,
    edits_to_value,
    parse_catalogue,
    string_units,
)
from ...locales.matching import same_variety
from ...locales.tags import language_tag
from ..catalogue import NEEDED_FORM, Catalogue, NewEntry, Removal, Replacement
from ..deleting import deletions, start_of_blanks
from ..entry import ONLY_FORM, Entry, EntryState, Forms
from .apple import APPLE, categories_wanted
from .json_removal import stretches_of

# The states of a string unit that has no translation yet, that has a draft, and that is finished.
_NEW = "new"
_NEEDS_REVIEW = "needs_review"
_TRANSLATED = "translated"
# Reasons for which a translation that lacks something is left to a person.
_OTHER_VARIANTS = "with other variants than its source"
_PHRASES = "with a set of spoken phrases"


class _Translation(NamedTuple):
    """What is known of one entry's translation into the language that the file is read for."""

    string: LocalisedString
    # The localisation that drafts are added to. It is empty if the file has none, or none that is to be kept.
    localisation: Any
    # For the path of each string unit that it needs, the path of the source's unit that this translates.
    source_paths: Mapping[VariantPath, VariantPath]
    # Why nothing may be drafted for it, or else "".
    obstacle: str = ""


class XcodeCatalogue(Catalogue):
    """One language of an .xcstrings file. An entry's details are its `_Translation`."""

    format_name = "xcstrings"
    suffixes = (".xcstrings",)
    start = CATALOGUE_START
    platforms = (APPLE,)
    is_bilingual = True
    has_many_languages = True
    source_language_pattern = rf'"sourceLanguage"\s{{0,9}}:\s{{0,9}}"{LANGUAGE_TAG}"'

    @functools.cached_property
    def parsed(self) -> ParsedStringCatalogue:
        """The file in all its languages. A file with only blanks has no strings."""
        if not self.file.text.strip():
            return ParsedStringCatalogue("", [], [])
        return parse_catalogue(self.file.text, self.file.name)

    def languages(self) -> list[str]:
        return self.parsed.target_languages

    def source_language(self) -> str | None:
        return self.parsed.source_language or None

    def for_language(self, language: str) -> "XcodeCatalogue":
        catalogue = XcodeCatalogue(self.file._replace(language=language), self.platform)
        catalogue.parsed = self.parsed
        return catalogue

    @functools.cached_property
    def _language(self) -> str:
        """The language that the file is read for, spelt as the file spells it if it has it. It is "" if none."""
        present = [self.parsed.source_language, *self.languages()]
        if not self.file.language:
            return ""
        tag = language_tag(self.file.language)
        for spelling in (self.file.language, tag):
            if spelling in present:
                return spelling
        return next((name for name in sorted(present) if same_variety(tag, name) and same_variety(name, tag)), tag)

    @property
    def _is_source_language(self) -> bool:
        return self._language == self.parsed.source_language

    def outline(self) -> list:
        return [string.key for string in self.parsed.strings]

    def read_entries(self) -> Iterator[Entry]:
        if not self._language:
            raise self.file.error(0, "a string catalogue holds many languages. Say which to fill with --target-lang.")
        return map(self._entry, self.parsed.strings)

    def _localisation(self, string: LocalisedString) -> Any:
        """Return an entry's localisation in this language, or None if it has none."""
        return string.source if self._is_source_language else string.localisations.get(self._language)

    def _state_of(self, unit: StringUnit) -> Any:
        """Return the state of a string unit. The source language's text is the original, whatever its state says."""
        return _TRANSLATED if self._is_source_language else unit.get("state", _TRANSLATED)

    def _text_of(self, unit: StringUnit) -> str:
        """Return a unit's translation, or "" if it has none. Xcode may put a copy of the source into a new unit."""
        return "" if self._state_of(unit) == _NEW else unit["value"]

    def _entry(self, string: LocalisedString) -> Entry:
        """Return one entry of the file, with its translation into this language."""
        units = dict(string_units(self._localisation(string)))
        is_for_review = any(self._state_of(unit) == _NEEDS_REVIEW and unit["value"] for unit in units.values())
        translation = self._translation(string)
        source_texts = {_form_name(path): unit["value"] for path, unit in string_units(string.source)}
        entry = Entry(
            key=(string.key,),
            source=source_texts or {ONLY_FORM: string.key},
            target={_form_name(path): self._text_of(unit) for path, unit in units.items()},
            place=range(string.member.start, string.member.end),
            state=EntryState.FOR_REVIEW if is_for_review else EntryState.UNMARKED,
            details=translation,
        )
        if not string.is_wanted:
            return entry._replace(excluded=MARKED)
        if translation.obstacle and self.forms_lacking(entry, entry):
            return entry._replace(excluded=translation.obstacle)
        return entry

    def _translation(self, string: LocalisedString) -> _Translation:
        """Return what an entry has and needs in this language."""
        localisation = self._localisation(string)
        if self._is_source_language:
            return _Translation(string, localisation, {})
        if self._may_start_again(localisation):
            localisation = {}
        source_paths = dict(_paths_wanted(string.source, localisation, self._language))
        if source_paths and _has_variants_of(localisation, string.source):
            return _Translation(string, localisation, source_paths)
        obstacle = _OTHER_VARIANTS if source_paths else _PHRASES
        first_source_path = next((path for path, _ in string_units(string.source)), ())
        source_paths = dict.fromkeys(_paths_needed(localisation), first_source_path)
        return _Translation(string, localisation, source_paths, obstacle)

    def _may_start_again(self, localisation: Any) -> bool:
        """Tell whether a localisation may be replaced by one with the source's variants, as it has nothing to keep."""
        if localisation is None or self.file.retranslate:
            return True
        if not isinstance(localisation, dict) or localisation.keys() - {"stringUnit"}:
            return False
        return not any(self._is_kept(unit) for _, unit in string_units(localisation))

    def _is_kept(self, unit: StringUnit) -> bool:
        """Tell whether a string unit has a translation that is not to be drafted again."""
        is_redrafted = self.file.fuzzy and self._state_of(unit) == _NEEDS_REVIEW
        return bool(self._text_of(unit)) and not is_redrafted

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        return {_form_name(path): _form_name(source) for path, source in original.details.source_paths.items()}

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        """Count each plural form that the language has, and not only "other". Xcode shows all of them as to be done."""
        wanted = self.forms_wanted(entry)
        return [form for form, source in wanted.items() if not entry.target.get(form) and entry.source[source]]

    def forms_to_write(self, original: Entry, entry: Entry) -> list[str]:
        """Go by the state of each form, so that a person's form stays when the draft beside it is made again."""
        translation = entry.details
        if translation.obstacle:
            return self.forms_lacking(original, entry)
        kept = {_form_name(path) for path, unit in string_units(translation.localisation) if self._is_kept(unit)}
        return [form for form, source in self.forms_wanted(entry).items() if form not in kept and entry.source[source]]

    def as_original(self, entry: Entry) -> Entry:
        """Return an entry whose source is this language's text. A form that is not finished is empty there."""
        unfinished = self.forms_not_to_learn(entry)
        return entry._replace(source={form: "" if form in unfinished else text for form, text in entry.target.items()})

    def reason_not_to_learn(self, entry: Entry) -> str:
        return ""  # Each form has a state of its own.

    def forms_not_to_learn(self, entry: Entry) -> Mapping[str, str]:
        reasons = {}
        for path, unit in string_units(self._localisation(entry.details.string)):
            state = self._state_of(unit)
            if state != _TRANSLATED:
                reasons[_form_name(path)] = "fuzzy" if state == _NEEDS_REVIEW else "untranslated"
        return reasons

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """Yield each finished form with the source's form of the same name, or else with its form "other".

        Where only the translation varies, each of its forms goes with the source's one text.
        """
        unfinished = self.forms_not_to_learn(entry)
        only_text = "" if ONLY_FORM in entry.target else original.source.get(ONLY_FORM, "")
        for form, text in entry.target.items():
            other_form = form.rpartition("/")[0] + "/other"
            if form not in unfinished:
                yield form, original.source.get(form, original.source.get(other_form, only_text)), text

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        return self.replace_together([Replacement(self, entry, forms)])

    def replace_together(self, replacements: Sequence[Replacement]) -> Iterator[Edit]:
        """Yield the edits of each entry for all its languages at once, since apart they could overlap."""
        localisations_by_key = defaultdict[str, dict](dict)
        strings = {}
        for catalogue, entry, forms in replacements:
            assert isinstance(catalogue, XcodeCatalogue)
            string = entry.details.string
            strings[string.key] = string
            localisations_by_key[string.key][catalogue._language] = _with_drafts(entry.details, forms)
        for key, string in strings.items():
            localisations = string.localisations | localisations_by_key[key]
            value = string.member.value | {"localizations": localisations}
            yield from edits_to_value(self.file.text, string.member, value)

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Add nothing. All languages share the file's entries, so none can lack one."""
        return iter(())

    @functools.cached_property
    def _nodes(self) -> dict[str | int, JsonNode]:
        """The object of each entry by its key, with the places of all that it holds."""
        return _descendant(parse_json(self.file.text, self.file.name), ["strings"]).by_name()

    def approve(self, entries: Sequence[Entry]) -> Iterator[Edit]:
        for entry in entries:
            for path, unit in string_units(self._localisation(entry.details.string)):
                if self._state_of(unit) == _NEEDS_REVIEW and unit["value"]:
                    way = ["localizations", self._language, *path, "stringUnit", "state"]
                    state = _descendant(self._nodes[entry.key[0]], way)
                    yield state.start, state.end, f'"{_TRANSLATED}"'

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        """Remove the language's localisation, or some of its variants. An entry may so be left as an empty object."""
        text = self.file.text
        stretches: list[range] = []
        for removal in removals:
            node = self._nodes[removal.entry.key[0]]
            members_by_holder = defaultdict[JsonNode, set[JsonNode]](set)
            for *way, name in self._paths_to_remove(removal):
                holder = _descendant(node, way)
                members_by_holder[holder].add(_descendant(holder, [name]))
            if len(members_by_holder.get(node, ())) == len(node.children) > 0:
                yield _emptied(text, node)
                continue
            for holder, members in members_by_holder.items():
                stretches += stretches_of(text, text, holder, members)
        yield from deletions(text, stretches)

    def _paths_to_remove(self, removal: Removal) -> list[VariantPath]:
        """Return the keys that lead from an entry to each value that goes. A variant "other" cannot go alone."""
        localisations = removal.entry.details.string.localisations
        if self._language not in localisations:
            return []
        way = ("localizations", self._language)
        if removal.is_whole:
            return [way if len(localisations) > 1 else way[:1]]
        paths = [path for path, _ in string_units(localisations[self._language]) if _form_name(path) in removal.forms]
        if any(path[-1:] in ((), ("other",)) for path in paths):
            raise NEEDED_FORM
        return [(*way, *path) for path in paths]


def _descendant(node: JsonNode, names: Sequence[str]) -> JsonNode:
    for name in names:
        node = node.by_name()[name]
    return node


def _emptied(text: str, node: JsonNode) -> Edit:
    """Return the edit that empties an entry's object. Xcode, known by its " : ", leaves an empty line in one."""
    brace = node.end - 1
    indented_from = start_of_blanks(text, brace)
    is_as_xcode_writes = text.endswith(" : ", 0, node.start) and text.endswith("\n", 0, indented_from)
    return node.start + 1, brace, "\n\n" + text[indented_from:brace] if is_as_xcode_writes else ""


def _with_drafts(translation: _Translation, forms: Forms) -> dict:
    """Return a copy of a translation's localisation that has these forms, marked for review."""
    localisation = copy.deepcopy(translation.localisation)
    for path, source_path in translation.source_paths.items():
        if _form_name(path) in forms:
            unit = _make_unit(localisation, path, translation.string.source, source_path)
            unit.update(state=_NEEDS_REVIEW, value=forms[_form_name(path)])
    return localisation


def _form_name(path: VariantPath) -> str:
    return "/".join(path)


def _objects_in(node: Any) -> dict[str, dict]:
    """Return those members of a JSON value that are objects."""
    if not isinstance(node, dict):
        return {}
    return {key: value for key, value in node.items() if isinstance(value, dict)}


def _joined_texts(plural: Mapping[str, Any]) -> dict[str, str]:
    """Return the text of each form of a plural. Those of a form that varies further are joined."""
    return {category: "".join(unit["value"] for _, unit in string_units(form)) for category, form in plural.items()}


def _paths_wanted(source: Any, localisation: Any, language: str) -> Iterator[tuple[VariantPath, VariantPath]]:
    """Yield the path of each unit that a localisation needs to render `source`, with the path of the source's unit."""
    present = _objects_in(localisation)
    for key, node in _objects_in(source).items():
        if key == "stringUnit" and isinstance(node.get("value"), str):
            yield (), ()
        elif key == "plural":
            present_forms = _objects_in(present.get(key))
            categories = categories_wanted(_joined_texts(node), _joined_texts(present_forms), language)
            for category, source_category in categories.items():
                for path, source_path in _paths_wanted(node[source_category], present_forms.get(category), language):
                    yield (key, category, *path), (key, source_category, *source_path)
        else:
            for path, source_path in _paths_wanted(node, present.get(key), language):
                yield (key, *path), (key, *source_path)


def _has_variants_of(localisation: Any, source: Any) -> bool:
    """Tell whether a localisation varies only as its source does, so that the source's other forms can be added."""
    if not isinstance(localisation, dict) or not isinstance(source, dict):
        return localisation == source
    if localisation and "substitutions" in source and "substitutions" not in localisation:
        return False  # Its text would not refer to them.
    for key, node in localisation.items():
        if key not in source:
            return False
        model = source[key]
        if key == "plural" and isinstance(node, dict) and isinstance(model, dict):
            model = {category: model.get(category, model.get("other")) for category in node}
        if key != "stringUnit" and not _has_variants_of(node, model):
            return False
    return True


def _paths_needed(localisation: Any) -> list[VariantPath]:
    """Return the paths of the units that must have a text in a localisation which does not follow its source."""
    if "stringSet" in _objects_in(localisation) and localisation["stringSet"].get("state") != _NEW:
        return []
    paths = [path for path, _ in string_units(localisation)]
    other_forms = [(*path[:-1], "other") for path in paths if path[-2:-1] == ("plural",)]
    return [*paths, *other_forms] or [()]


def _make_unit(localisation: dict, path: VariantPath, source: dict, source_path: VariantPath) -> StringUnit:
    """Return the string unit at a path, and add it to the localisation if it is not there.

    Each object that is added on the way gets the settings that the source's has, such as the number of its argument.
    """
    node = localisation
    for key, source_key in zip((*path, "stringUnit"), (*source_path, "stringUnit"), strict=True):
        source = source[source_key]
        if not isinstance(node.get(key), dict):
            node[key] = {name: setting for name, setting in source.items() if not isinstance(setting, dict)}
        node = node[key]
    return node
