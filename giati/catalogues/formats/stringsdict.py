"""Apple's .stringsdict files: property lists in XML that hold the plurals of one language by key.

An entry is a dictionary. Its *format string*, such as "Delete %#@files@", names *variables*, and each variable is a
dictionary with a text for each plural category. A form is named by the keys that lead to its text from the entry:
"NSStringLocalizedFormatKey" is the format string, and "files/one" is a variable's singular.
"""

import dataclasses
import functools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...documents.document import encode_with_references
from ...documents.units import Edit, Unwritable
from ...formats.key_values import parse_apple
from ...formats.xml_tree import Node
from ...record.record import drafts_among
from .. import xml_text
from ..catalogue import NEEDED_FORM, Catalogue, NewEntry, Removal
from ..entry import ONLY_FORM, Entry, Forms
from ..plurals import CATEGORIES
from .apple import APPLE, categories_wanted, file_of_same_table

# The key of an entry's format string.
_FORMAT = "NSStringLocalizedFormatKey"
# The keys of a variable that hold no text: the kind of its rule, and the printf type of its number.
_RULE_TYPE = "NSStringFormatSpecTypeKey"
_SETTINGS = (_RULE_TYPE, "NSStringFormatValueTypeKey")
_PLURAL_RULE = "NSStringPluralRuleType"
# A variable in a format string, such as %#@files@ or %2$#@files@. Group 1 is its name.
_VARIABLE = re.compile(r"%(?:\d+\$)?#@(\w+)@")

# Reasons for which an entry is left. Other rules pick a text by gender, by device or by the width of the screen.
_OTHER_RULE = "with a rule that is not for plurals"
_XML_IN_TEXT = "with entities or comments in its text"
_INCOMPLETE = "with parts that its source does not supply"
_WOULD_HIDE = "it would hide the translation in the .strings file"

# What a new file has before and after its dictionary.
_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
"""
_TAIL = "\n</plist>\n"


class _Property(NamedTuple):
    """The two elements that make one member of a <dict>."""

    key: Node
    value: Node
    # The members of the value by their keys, if it is a <dict> too.
    members: Mapping[str, "_Property"]

    @property
    def text(self) -> str:
        return self.value.all_text()


class _PlistLayout(NamedTuple):
    """The line break and the blanks before each key of a dictionary, and what a dictionary inside it adds to them."""

    margin: str
    step: str

    def spell(self, key: str, value: str | Mapping[str, Any]) -> str:
        """Return a key and its value, which is a text or a dictionary of such values, as XML."""
        spelt_key = f"<key>{xml_text.escape(key)}</key>{self.margin}"
        if isinstance(value, str):
            return f"{spelt_key}<string>{xml_text.escape(value)}</string>"
        inner = self._replace(margin=self.margin + self.step)
        members = "".join(inner.margin + inner.spell(*member) for member in value.items())
        return f"{spelt_key}<dict>{members}{self.margin}</dict>"


class StringsdictCatalogue(Catalogue):
    """A .stringsdict file. An entry's details are its `_Property`."""

    format_name = "stringsdict"
    suffixes = (".stringsdict",)
    # A key cannot say what its plural forms are, so the source language needs a file here.
    platforms = (dataclasses.replace(APPLE, keys_are_source=False),)
    encode = staticmethod(encode_with_references)

    @functools.cached_property
    def _table(self) -> Node | None:
        """The dictionary of all the entries, or None if the file has only blanks."""
        if not self.file.text.strip():
            return None
        root = xml_text.root_of(self.file, "plist")
        values = xml_text.child_elements(root)
        if [value.tag for value in values] != ["dict"]:
            raise self.file.error(root.start, "expected one <dict> in <plist>. Open the file in Xcode.")
        return values[0]

    def _properties(self, dictionary: Node) -> Iterator[tuple[str, _Property]]:
        """Yield the members of a <dict>, each with its key."""
        elements = iter(xml_text.child_elements(dictionary))
        for key in elements:
            if key.tag != "key":
                raise self.file.error(key.start, f"expected <key>, but found <{key.tag}>. Give each value a key.")
            value = next(elements, None)
            if value is None or value.tag == "key":
                raise self.file.error(key.start, "this <key> has no value. Add one, or remove the key.")
            members = dict(self._properties(value)) if value.tag == "dict" else {}
            yield key.all_text(), _Property(key, value, members)

    def read_entries(self) -> Iterator[Entry]:
        if self._table is None:
            return
        for key, parsed in self._properties(self._table):
            texts = {form: string.text for form, string in _strings_in(parsed)}
            place = range(parsed.key.start, parsed.value.end)
            yield Entry((key,), {}, texts, place, excluded=_reason_to_leave(parsed), details=parsed)

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        """Want the format string and each variable's categories. A variable keeps the name that this file gives it."""
        if original.excluded or _FORMAT not in original.source:
            return super().forms_wanted(original)
        is_in_this_file = original.details.key.parent is self._table
        entry = original if is_in_this_file else self.find(original)
        source_variables = _variables(original)
        variables = _variables(entry) if entry else {}
        source_names = _paired_names(variables, source_variables) or {name: name for name in source_variables}
        wanted: dict[str, str] = {}
        for name, source_name in source_names.items():
            categories = categories_wanted(source_variables[source_name], variables.get(name, {}), self.file.language)
            wanted |= {f"{name}/{category}": f"{source_name}/{model}" for category, model in categories.items()}
        if _VARIABLE.fullmatch(original.source[_FORMAT]):
            return wanted | {_FORMAT: _FORMAT}  # Listings show the first form, and this one would say nothing.
        return {_FORMAT: _FORMAT} | wanted

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        """Count the empty forms, and each "other" that is absent. That form stands in for any other absent one."""
        wanted = self.forms_wanted(original)
        empty = [form for form, model in wanted.items() if not entry.target.get(form) and original.source[model]]
        if not _is_built_like(entry, original):
            return [] if _is_complete(entry) else empty or list(wanted)
        variables_with_text = {name for name, texts in _variables(entry).items() if any(texts.values())}
        lacking = []
        for form in empty:
            name, _, category = form.rpartition("/")
            if form in entry.target or category == "other" or name not in variables_with_text:
                lacking.append(form)
        return lacking

    def obstacle(self, original: Entry) -> str:
        """Refuse a key that a person has translated in the table's .strings file. A mere stand-in there is no loss."""
        key = str(original.key[0])
        text = self._plain_strings.get(key, "")
        is_stand_in = text in ("", key, *original.source.values()) or _VARIABLE.search(text)
        return "" if is_stand_in else _WOULD_HIDE

    @functools.cached_property
    def _plain_strings(self) -> dict[str, str]:
        """The texts of the .strings file beside this one by their keys, without the drafts."""
        file = file_of_same_table(self.file, ".strings")
        if not file:
            return {}
        texts = {parsed.key: parsed.text for parsed in parse_apple(file.text, file.name)}
        drafts = drafts_among(file.name, [(key, None, text) for key, text in texts.items()])
        return {key: text for key, text in texts.items() if key not in drafts}

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """Leave out a form that is only a variable. One that the translation has renamed gets its source's name."""
        source_names = _paired_names(_variables(entry), _variables(original))
        for form, model in self.forms_wanted(original).items():
            source = original.source[model]
            if form not in entry.target or _VARIABLE.fullmatch(source):
                continue
            text = entry.target[form]
            for name, source_name in source_names.items():
                text = text.replace(f"#@{name}@", f"#@{source_name}@")
            yield form, source, text

    def outline(self) -> list:
        return [(entry.key, list(entry.details.members)) for entry in self.entries]

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        """Refuse forms that the entry has no variable for, and those that would not make it complete."""
        strings = dict(_strings_in(entry.details))
        variables = _variables(entry)
        additions: dict[str, dict[str, str]] = {}
        for form, text in forms.items():
            if form not in strings:
                name, _, category = form.rpartition("/")
                additions.setdefault(name, {})[category] = text
        if additions.keys() - variables.keys() or not _is_complete(entry._replace(target={**entry.target, **forms})):
            raise Unwritable(_INCOMPLETE, 'it lacks its format string, a variable, or the form "other" of one')
        for form, text in forms.items():
            if form in strings:
                yield xml_text.filled(self.file.text, strings[form].value, xml_text.escape(text), {})
        for name, texts in additions.items():
            yield from self._added_categories(entry.details.members[name], texts)

    def _added_categories(self, variable: _Property, texts: Mapping[str, str]) -> list[Edit]:
        """Return the edits that add forms to a variable, each after the last member that comes before it in CLDR."""
        layout = _PlistLayout(xml_text.indentation(self.file.text, variable.members[_RULE_TYPE].key), "")
        additions = []
        for category, text in texts.items():
            later = CATEGORIES[CATEGORIES.index(category) :]
            earlier = [member.value for key, member in variable.members.items() if key not in later]
            additions.append((earlier[-1], layout.spell(category, text)))
        return xml_text.added_children(self.file.text, variable.value, additions, layout.margin)

    def insert(self, new_entries: Sequence[NewEntry]) -> list[Edit]:
        """Lay new entries out as this file's first is, or else as the source's. An empty file gets its wrapper too."""
        if not new_entries:
            return []
        origin = new_entries[0].origin
        layout = _layout_of(self if self.entries else origin)
        additions = []
        for new in new_entries:
            previous = new.after.details.value if new.after else None
            additions.append((previous, layout.spell(str(new.original.key[0]), _new_value(new))))
        if self._table is not None:
            return xml_text.added_children(self.file.text, self._table, additions, layout.margin)
        entries = "".join(layout.margin + spelt for _, spelt in additions)
        return [(0, len(self.file.text), f"{_HEAD}<dict>{entries}\n</dict>{_TAIL}")]

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        for removal in removals:
            for member in _members_to_remove(removal):
                yield from xml_text.removed(self.file.text, [member.key, member.value])


def _members_to_remove(removal: Removal) -> list[_Property]:
    """Return a whole entry, or some categories of its variables. Its format string and each "other" cannot go alone."""
    entry = removal.entry
    forms = removal.present_forms
    if forms and all(_VARIABLE.fullmatch(entry.target[form]) for form in removal.kept_forms):
        return [entry.details]
    if any(form == _FORMAT or form.endswith("/other") for form in forms):
        raise NEEDED_FORM
    strings = dict(_strings_in(entry.details))
    return [strings[form] for form in forms]


def _strings_in(parsed: _Property, path: tuple[str, ...] = ()) -> Iterator[tuple[str, _Property]]:
    """Yield each string of an entry that is text for users, with the name of its form."""
    if parsed.value.tag == "string":
        yield "/".join(path), parsed
    for key, member in parsed.members.items():
        if key not in _SETTINGS:
            yield from _strings_in(member, (*path, key))


def _is_plural(parsed: _Property) -> bool:
    """Tell whether a member of an entry is a variable with a plural rule, and has nothing else in it."""
    rule_type = parsed.members.get(_RULE_TYPE)
    if not rule_type or rule_type.text != _PLURAL_RULE:
        return False
    known_keys = (*_SETTINGS, *CATEGORIES)
    return all(key in known_keys and member.value.tag == "string" for key, member in parsed.members.items())


def _reason_to_leave(parsed: _Property) -> str:
    """Return why an entry cannot be translated, or "". It can if it is a string, or a format string with plurals."""
    format_string = parsed.members.get(_FORMAT, parsed)
    variables = [member for key, member in parsed.members.items() if key != _FORMAT]
    if format_string.value.tag != "string" or not all(map(_is_plural, variables)):
        return _OTHER_RULE
    for _, string in _strings_in(parsed):
        if any(node.tag or node.markup.startswith(("&", "<!--", "<?")) for node in string.value.children):
            return _XML_IN_TEXT
    return ""


def _variables(entry: Entry) -> dict[str, dict[str, str]]:
    """Return the texts of each of an entry's plural variables, by its name and their categories."""
    return {
        name: {key: member.text for key, member in variable.members.items() if key not in _SETTINGS}
        for name, variable in entry.details.members.items()
        if _is_plural(variable)
    }


def _paired_names(variables: Mapping[str, Any], source_variables: Mapping[str, Any]) -> dict[str, str]:
    """Return the source's name for each variable of a translation, or {} if not all pair off. One may be renamed."""
    new_names = [name for name in variables if name not in source_variables]
    old_names = [name for name in source_variables if name not in variables]
    if len(new_names) != len(old_names) or len(new_names) > 1:
        return {}
    return {name: name if name in source_variables else old_names[0] for name in variables}


def _is_built_like(entry: Entry, original: Entry) -> bool:
    """Tell whether a translation has a counterpart for each string and variable of its source, and no others."""
    if entry.excluded or (_FORMAT in entry.target) != (_FORMAT in original.source):
        return False
    variables = _variables(entry)
    source_variables = _variables(original)
    return len(variables) == len(source_variables) == len(_paired_names(variables, source_variables))


def _is_complete(entry: Entry) -> bool:
    """Tell whether an entry has a text for every count, whatever its source is like."""
    format_string = entry.target.get(_FORMAT)
    variables = _variables(entry)
    if format_string == "" or (variables and format_string is None):
        return False
    has_variables = all(name in entry.details.members for name in _VARIABLE.findall(format_string or ""))
    has_other_forms = all(f"{name}/other" in entry.target for name in variables)
    return entry.has_translation and has_variables and has_other_forms


def _new_value(new: NewEntry) -> str | dict[str, Any]:
    """Return the value of a new entry: its forms, in variables that have the settings of the source's."""
    if ONLY_FORM in new.forms:
        return new.forms[ONLY_FORM]
    value: dict[str, Any] = {_FORMAT: new.forms.get(_FORMAT, "")}
    for name, variable in new.original.details.members.items():
        if name != _FORMAT:
            value[name] = {key: member.text for key, member in variable.members.items() if key in _SETTINGS}
    for form, text in new.forms.items():
        name, _, category = form.rpartition("/")
        if form != _FORMAT:
            value[name][category] = text
    return value


def _layout_of(catalogue: Catalogue) -> _PlistLayout:
    """Return the layout of a file's first entry."""
    first = catalogue.entries[0].details
    margin = xml_text.indentation(catalogue.file.text, first.key)
    inner_margins = (xml_text.indentation(catalogue.file.text, member.key) for member in first.members.values())
    inner_margin = next(inner_margins, margin + "\t")
    return _PlistLayout(margin, inner_margin.removeprefix(margin) if margin else "")
