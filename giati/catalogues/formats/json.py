"""JSON files of one language's strings, flat or nested, and Flutter's ARB.

An entry is a string, an array with all that it holds, or the keys of one plural. Which keys make a plural is a guess
from one file's texts, so where two files are compared the source decides. `json_tree.py` says what a *described*
message is, and `plural_keys.py` what a plural's *bare key* is.
"""

import functools
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...documents.document import LANGUAGE_TAG
from ...documents.units import STORED, Edit, Unwritable
from ...formats.json_syntax import JsonNode
from ...locales.matching import same_variety
from ...locales.plurals import all_plural_categories
from ...locales.tags import language_tag
from ..catalogue import NEEDED_FORM, PART_OF_LIST, Catalogue, NewEntry, Removal
from ..entry import ONLY_FORM, Entry, Forms, Key, Shape, key_name
from ..nested_keys import keys_are_texts, text_of_key
from ..plural_keys import (
    KeyStyle,
    PluralKeys,
    category_forms,
    find_plurals,
    split_form,
    version_3_forms,
    version_3_singular,
)
from .json_insertion import SURROGATE, CopiedValue, JsonInsertion, JsonLayout, NewValue, add_forms
from .json_platforms import I18NEXT, JSON_PLATFORMS, LARAVEL, JsonPlatform
from .json_removal import removed_members
from .json_tree import MESSAGE_KEYS, JsonTree, JsonValue, is_vacant

_HALF_A_CHARACTER = "with half of a character, such as an emoji"
# New objects are not nested deeper than this.
_MAX_DEPTH = 100


class JsonDetails(NamedTuple):
    """Where the forms of an entry lie."""

    values: Mapping[str, JsonValue]
    # The array or the described message that holds them. It is copied whole into a file that lacks the entry.
    holder: JsonValue | None = None
    plural: PluralKeys | None = None
    # Whether the bare key of its plural is a message of its own, as "note" may be beside "note_other".
    has_bare_key: bool = False


class JsonCatalogue(Catalogue):
    """A JSON file of strings. An entry's details are its `JsonDetails`."""

    format_name = "json"
    suffixes = (".json", ".arb")
    start = r'\s*\{\s*"[^"\n]*"\s*:'
    platforms = JSON_PLATFORMS
    may_be_data = True
    language_pattern = rf'"(?:@@locale|_?locale|@@language)"\s{{0,9}}:\s{{0,9}}"{LANGUAGE_TAG}"'
    platform: JsonPlatform

    @functools.cached_property
    def _tree(self) -> JsonTree:
        return JsonTree(self.file, self.platform)

    @functools.cached_property
    def _layout(self) -> JsonLayout:
        return JsonLayout(self.file.text, self._tree)

    @functools.cached_property
    def _values(self) -> list[JsonValue]:
        return list(self._tree.messages())

    # Reading

    def read_entries(self) -> Iterator[Entry]:
        """Yield the entries in order. A plural stands where its first key does."""
        strings = {value.key: value for value in self._values if value.is_string}
        texts = {key: value.text for key, value in strings.items()}
        plural_of: dict[Key, Entry] = {}
        for plural, forms in find_plurals(texts, is_i18next=self.platform is I18NEXT):
            values = {form: strings[plural.key_of(form)] for form in forms}
            plural_of.update(dict.fromkeys((value.key for value in values.values()), self._plural(plural, values)))
        for value in self._values:
            entry = plural_of.get(value.key)
            if entry is None:
                yield self._list(value) if value.node.is_array else self._string(value)
            elif entry.place.start == value.node.key_start:
                yield entry

    def _string(self, value: JsonValue) -> Entry:
        holder = self._tree.at(value.key[:-1]) if value.parent in self._tree.described else None
        key_text = "" if holder else self._text_of_key(value.node.name, value)
        source = {ONLY_FORM: key_text} if key_text else {}
        excluded = _HALF_A_CHARACTER if SURROGATE.search(key_text) and not value.text else ""
        if self._tree.is_stored(value):
            excluded = STORED
        details = JsonDetails({ONLY_FORM: value}, holder)
        return Entry(value.key, source, {ONLY_FORM: value.text}, _place([value]), excluded=excluded, details=details)

    def _list(self, array: JsonValue) -> Entry:
        values = {key_name(value.key[len(array.key) :]): value for value in self._tree.strings_in(array)}
        texts = {form: value.text for form, value in values.items()}
        return Entry(array.key, {}, texts, _place([array]), shape=Shape.LIST, details=JsonDetails(values, array))

    def _plural(self, plural: PluralKeys, values: Mapping[str, JsonValue]) -> Entry:
        texts = {form: value.text for form, value in values.items()}
        key_text = self._text_of_key(plural.stem, next(iter(values.values())))
        source = dict.fromkeys(values, key_text) if key_text else {}
        has_bare_key = ONLY_FORM not in values and self._tree.string_for(plural.bare_key) is not None
        details = JsonDetails(values, plural=plural, has_bare_key=has_bare_key)
        return Entry(plural.main_key, source, texts, _place(values.values()), shape=plural.shape, details=details)

    @functools.cached_property
    def _keys_are_texts(self) -> bool:
        return keys_are_texts([str(value.node.name) for value in self._values])

    def _text_of_key(self, name: str | int, value: JsonValue) -> str:
        """Return a key if it is the source text of its `value`, and else ""."""
        name = str(name)
        among_texts = self._keys_are_texts or (self.platform is LARAVEL and name[:1].isupper())
        return text_of_key(name, among_texts=among_texts) if among_texts or not value.text else ""

    def as_original(self, entry: Entry) -> Entry:
        """Take the key for the text where a value is empty, and leave out what the records of a list only store."""
        source = {form: text or entry.source.get(form, "") for form, text in entry.target.items()}
        if entry.shape is Shape.LIST:
            values = entry.details.values
            source = {form: text for form, text in source.items() if not self._tree.is_stored(values[form])}
        if any(map(SURROGATE.search, source.values())):
            entry = entry._replace(excluded=entry.excluded or _HALF_A_CHARACTER)
        return entry._replace(source=source)

    def entries_to_translate(self) -> Iterator[Entry]:
        """Yield the plurals whole, and every other string by itself, so that one failure does not cost a whole list."""
        plurals = {}
        in_plurals: set[JsonNode] = set()
        for entry in self.entries:
            if entry.details.plural and entry.has_translation:
                plurals[entry.place.start] = entry._replace(source={})
                wanted = self.forms_wanted(self.as_original(entry))
                in_plurals.update(value.node for form, value in entry.details.values.items() if form in wanted)
        for message in self._tree.messages(with_repeated_keys=True):
            if message.node.key_start in plurals:
                yield plurals[message.node.key_start]
            for value in self._tree.strings_in(message):
                if value.text and value.node not in in_plurals:
                    yield self._string(value)

    # Comparing with another language's file

    def lookup_key(self, entry: Entry) -> Hashable:
        return self._tree.lookup_name(entry.key)

    @functools.cached_property
    def _entries_by_key(self) -> dict[Key, Entry]:
        return {entry.key: entry for entry in self.entries}

    def find(self, original: Entry) -> Entry | None:
        """Return what this file has under the keys of an entry of another file, taken as that one is."""
        details = _details_of(original)
        if details.plural:
            entry = self._find_plural(details.plural, details.has_bare_key)
        elif original.shape is Shape.LIST:
            entry = self._find_list(original.key)
        else:
            entry = self._find_string(original.key, details.holder)
        same = self._entries_by_key.get(entry.key) if entry else None
        return same if same == entry else entry

    def _find_list(self, key: Key) -> Entry | None:
        for value in self._tree.spellings_of(key):
            if value.node.is_array and not is_vacant(value.node):
                return self._list(value)
        return None

    def _find_string(self, key: Key, holder: JsonValue | None) -> Entry | None:
        """Return the entry of one text. One file may have it as a described message, and the other as a string."""
        message_key = holder.key if holder else key
        described_keys = [(*message_key, name) for name in (*MESSAGE_KEYS, self.platform.message_key) if name]
        value = self._tree.string_for(key, message_key, *described_keys)
        return self._string(value) if value else None

    def _find_plural(self, plural: PluralKeys, has_bare_key: bool) -> Entry | None:
        strings = {form: self._tree.string_for(plural.key_of(form)) for form in plural.possible_forms}
        values = {form: value for form, value in strings.items() if value}
        bare = None if has_bare_key else self._tree.string_for(plural.bare_key)
        if bare and bare.text:
            values[ONLY_FORM] = bare
        return self._plural(plural, values) if values else None

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        """Return the forms that the program asks for in this language, which depend on the style of a plural's keys."""
        plural = _details_of(original).plural
        if plural is None:
            return super().forms_wanted(original)
        if plural.style is KeyStyle.VERSION_3:
            # The keys of a file that is translated by itself are the source's, and say nothing of the language.
            only_two = self._keeps_two_forms and not self._is_origin_of(original)
            return version_3_forms(original.source, self.file.language, only_two=only_two)
        wanted = category_forms(plural.style, original.source, self.file.language)
        if original.details.has_bare_key and "one" not in original.source and plural.shape is Shape.PLURAL:
            wanted.pop("one", None)  # The bare key is its singular.
        return wanted

    @functools.cached_property
    def _keeps_two_forms(self) -> bool:
        """Whether a translation has "_plural" keys and no numbered ones, as where a program picks the key itself."""
        splits = (split_form(value.key) for value in self._values if value.text)
        forms = {split[1] for split in splits if split}
        return "plural" in forms and "0" not in forms

    def _is_origin_of(self, original: Entry) -> bool:
        entry = self._entries_by_key.get(original.key)
        return entry is not None and entry.details is original.details

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        plural = entry.details.plural
        if plural is None or (plural.style is KeyStyle.NESTED and ONLY_FORM not in entry.target):
            return super().forms_lacking(original, entry)
        # A form that is there but empty is shown so. One that is not there may have another to stand in for it.
        wanted = self.forms_wanted(original)
        lacking = [form for form, source in wanted.items() if original.source[source] and not entry.target.get(form)]
        return [form for form in lacking if form in entry.target or not self._has_stand_in(entry, form)]

    def _has_stand_in(self, plural_entry: Entry, form: str) -> bool:
        """Tell whether i18next shows another form of a plural, rightly, for one that it does not have."""
        has_bare_text = bool(plural_entry.target.get(ONLY_FORM))
        if plural_entry.details.plural.style is KeyStyle.VERSION_3:
            return has_bare_text and form == version_3_singular(self.file.language)
        is_ordinal = plural_entry.shape is Shape.ORDINAL
        is_optional = form == "zero" and form not in all_plural_categories(self.file.language, ordinal=is_ordinal)
        return has_bare_text or is_optional

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        if entry.shape is Shape.LIST and not _are_parallel(original, entry):
            return
        wanted = self.forms_wanted(original)
        plain = self.platform.dialect.plain
        for form, text in entry.target.items():
            source = original.source.get(wanted.get(form, form), original.source.get("other"))
            if source is not None and not SURROGATE.search(text):
                yield form, plain(source), plain(text)

    def obstacle(self, original: Entry) -> str:
        if len(original.key) > _MAX_DEPTH:
            return "it is nested too deeply"
        holder = original.details.holder
        if self._insertion.has_room_for(holder.key if holder else original.key):
            return ""
        return "the file has another kind of value in its place"

    @functools.cached_property
    def _insertion(self) -> JsonInsertion:
        return JsonInsertion(self._layout)

    def label(self, entry: Entry) -> str:
        is_described = entry.details.holder and entry.shape is Shape.TEXT
        name = key_name(entry.details.holder.key if is_described else entry.key)
        return _printable(name).replace("\n", "\\n")  # A key that is the text may have several lines.

    def record_name(self, entry: Entry, form: str) -> str:
        value = entry.details.values.get(form)
        key = value.key if value else entry.details.plural.key_of(form)
        return _printable(key_name((self._tree.language or "", *key)))

    # Writing

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        values = entry.details.values
        if entry.shape is Shape.LIST and not forms.keys() <= values.keys():
            raise Unwritable("in a list that lacks items", "it is not known which items of its list were left out")
        for form in forms.keys() & values.keys():
            yield values[form].node.start, values[form].node.end, self._layout.quote(forms[form])
        if entry.details.plural:
            yield from add_forms(self._layout, entry.details.plural, values, forms)

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        if not new_entries:
            return
        origin = _as_json(new_entries[0].origin)
        insertion = JsonInsertion(JsonLayout(self.file.text, self._tree, like=origin._layout))
        for new in new_entries:
            after = new.after.place.stop - 1 if new.after else None
            for key, value in self._new_values(new):
                insertion.add(key, value, after)
        yield from insertion.edits(self._root_key() if origin._tree.language else None)

    def _new_values(self, new: NewEntry) -> list[tuple[Key, NewValue]]:
        """Return the keys and the values that a new entry adds."""
        values, holder, plural, _ = new.original.details
        if plural:
            return [(plural.key_of(form), text) for form, text in new.forms.items()]
        if holder is None:
            return [(new.original.key, new.forms[ONLY_FORM])]
        if holder.node.is_object and self._has_plain_strings:
            return [(holder.key, new.forms[ONLY_FORM])]
        strings = [(values[form].node, text) for form, text in new.forms.items() if text != values[form].text]
        return [(holder.key, CopiedValue(_as_json(new.origin)._layout, holder.node, strings))]

    @functools.cached_property
    def _has_plain_strings(self) -> bool:
        """Whether it has messages, and none with notes. FormatJS compiles described messages into such a file."""
        return bool(self._values) and all(len(value.key) == 1 for value in self._values)

    def remove(self, removals: Sequence[Removal]) -> list[Edit]:
        members = [member for removal in removals for member in self._members_to_remove(removal)]
        if self._tree.root in members:  # The whole file is one list.
            return [(self._tree.root.start, self._tree.root.end, "[]")]
        return removed_members(self.file.text, self._tree, members)

    def _members_to_remove(self, removal: Removal) -> list[JsonNode]:
        """Return the values that go with some forms. A list goes whole, with what its records only store."""
        values, holder, plural, _ = removal.entry.details
        forms = removal.present_forms
        if removal.entry.shape is Shape.LIST and forms:
            if not all(self._tree.is_stored(values[form]) for form in removal.kept_forms):
                raise PART_OF_LIST
            return [holder.node]
        if removal.is_whole:
            return [value.node for value in values.values()]
        if "other" in forms and plural.style is KeyStyle.NESTED:
            raise NEEDED_FORM
        return [values[form].node for form in forms]

    def _root_key(self) -> str | None:
        return language_tag(self.file.language) if self.file.language else None

    def outline(self) -> list:
        """Return the keys of its strings. Those of a plural count as one, since a language may add forms."""
        messages = self._tree.messages(with_repeated_keys=True)
        keys = (value.key for message in messages for value in self._tree.strings_in(message))
        splits = ((key, split_form(key)) for key in keys)
        return list(dict.fromkeys(split[0].bare_key if split else key for key, split in splits))

    def finish(self, translation: str) -> str:
        """Put the new language in place of the one under which all the strings lie."""
        old = self._tree.language
        new = self._root_key()
        if not old or not new or same_variety(new, old):
            return translation
        return re.sub(rf'"{re.escape(old)}"(?=\s*:\s*\{{)', f'"{new}"', translation, count=1)


def _as_json(catalogue: Catalogue) -> JsonCatalogue:
    if not isinstance(catalogue, JsonCatalogue):
        raise TypeError("An entry can only be taken over from a file of the same format.")
    return catalogue


def _details_of(original: Entry) -> JsonDetails:
    """Return an original's details. In a corpus it may be from a file of another format, and then has none."""
    return original.details if isinstance(original.details, JsonDetails) else JsonDetails({})


def _place(values: Iterable[JsonValue]) -> range:
    nodes = [value.node for value in values]
    return range(min(node.key_start for node in nodes), max(node.end for node in nodes))


def _are_parallel(original: Entry, entry: Entry) -> bool:
    """Tell whether two lists are equally long, without which it is not known which items belong together."""
    holder = _details_of(original).holder
    length = len(holder.node.children) if holder else len(original.source)
    return length == len(entry.details.holder.node.children)


def _printable(name: str) -> str:
    """Return a key with an escape for any half of a character, which could not be printed or saved."""
    return name.encode("utf-8", "backslashreplace").decode()
