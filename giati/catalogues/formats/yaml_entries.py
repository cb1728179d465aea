"""Which nodes of a YAML file are messages, and which are plurals, lists, references or a program's own values."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...documents.units import REFERENCE, STORED
from ...formats.yaml_tree import MERGE_KEY, YamlKind, YamlNode
from ...formats.yaml_writing import BOOLEAN_WORDS
from ..entry import ONLY_FORM, Entry, EntryState, Key, Shape
from ..nested_keys import dotted, is_language_setting, stored_fields
from ..platforms import Platform
from ..plurals import CATEGORIES
from .yaml_platforms import OTHER_YAML, RAILS

# The tags that leave a scalar a string.
_TEXT_TAGS = ("", "!", "tag:yaml.org,2002:str")
# A plain scalar that is a number, a time, a date or a boolean to every reader.
_NOT_A_STRING = re.compile(r"[-+]?\.?\d[\d_.:+eTZ -]*|0x[\da-fA-F_]+|(?i:true|false|[-+]?\.inf|\.nan)")
# A pattern for strftime, such as "%b %-d, %Y".
_DATE_PATTERN = re.compile(r"(?:[^\w%]*+%[-_^0:]?[A-Za-z]){2,}+[^\w%]*")
# The keys under which Rails keeps formats and settings. The names of units, such as "Million", are text.
_RAILS_SETTINGS = re.compile(
    r"""
      (?: date | time | datetime ) \. (?: formats \. .* | order )
    | number \. (?! human \. \w+ \. units \. ) (?: \w+ \. )* (?: format | negative_format ) (?: \. .* )?
    | i18n \. (?: plural | transliterate ) \. .*
    """,
    re.VERBOSE,
)
# A placeholder that shows a count: %{count}, {count} or Go's {{ .Count }}.
_COUNT = re.compile(r"[{<][ .]*(?:Plural)?count\b", re.IGNORECASE)


class YamlPlace(NamedTuple):
    """The details of an entry: its node, and the scalar of each of its forms."""

    node: YamlNode
    scalars: Mapping[str, YamlNode]


def is_alias(node: YamlNode) -> bool:
    """Tell whether a node only refers to others, as an alias or as the value of a merge key."""
    return node.kind is YamlKind.ALIAS or node.name == MERGE_KEY


class YamlEntryReader:
    """Makes the entries of one file's nodes, as a `platform` reads them."""

    def __init__(self, platform: Platform) -> None:
        self._platform = platform
        self._is_symfony = platform not in (RAILS, OTHER_YAML)
        self._stored_fields: dict[YamlNode, set[str]] = {}

    def entries_under(self, node: YamlNode, key: Key) -> Iterator[Entry]:
        """Yield the entries of all that is written in a node, which has this key."""
        if node.kind is not YamlKind.MAPPING or is_alias(node):
            yield self.entry(node, key)
            return
        is_plural = self._is_plural(node)
        if is_plural:
            yield self.plural(node, key)
        for name, child in node.children.items():
            if not (is_plural and name in CATEGORIES):
                yield from self.entries_under(child, (*key, name))

    def entry(self, node: YamlNode, key: Key) -> Entry:
        """Return the entry of a scalar, a sequence or an alias."""
        if is_alias(node):
            return _entry(node, key, {})._replace(target={ONLY_FORM: "*"}, excluded=REFERENCE)
        if node.kind is YamlKind.SEQUENCE:
            return self._list(node, key)
        entry = _entry(node, key, {ONLY_FORM: node})
        # Symfony's extractor writes the key after two underscores where a translation is still to come.
        is_stand_in = self._is_symfony and node.text == "__" + dotted(key)
        if node.is_null or is_stand_in:
            return entry._replace(state=EntryState.UNTRANSLATED)
        return entry._replace(excluded=self._why_no_text(node, key))

    def plural(self, node: YamlNode, key: Key) -> Entry:
        """Return the entry of a mapping's plural forms. Those that it takes from elsewhere count too."""
        children = {category: node.child(category) for category in CATEGORIES}
        scalars = {category: child.resolved for category, child in children.items() if child}
        entry = _entry(node, key, scalars)._replace(shape=Shape.PLURAL)
        if any(self._is_symbol(scalar) for scalar in scalars.values()):
            return entry._replace(excluded="with a form that refers to another key")
        return entry

    def _is_plural(self, mapping: YamlNode) -> bool:
        """Tell whether a mapping has plural forms. Keys such as `other` and `two` may also be ordinary ones."""
        forms = {name: mapping.children[name] for name in CATEGORIES if name in mapping.children}
        if self._is_symfony or not forms or any(form.resolved.kind is not YamlKind.SCALAR for form in forms.values()):
            return False
        is_counted = any(_COUNT.search(form.resolved.text) for form in forms.values())
        has_both = "one" in forms and "other" in forms
        if len(forms) == len(mapping.children):
            return has_both or is_counted
        return has_both and is_counted

    def _list(self, sequence: YamlNode, key: Key) -> Entry:
        """Return a sequence as one entry, since a program takes all its items from one file."""
        scalars = {}
        for node in sequence.walk():
            if node.kind is YamlKind.SCALAR and not self._why_no_text(node, key):
                scalars["/".join(node.path_from(sequence) or ())] = node
        entry = _entry(sequence, key, scalars)._replace(shape=Shape.LIST)
        return entry._replace(excluded=STORED) if sequence.children and not scalars else entry

    def _is_symbol(self, scalar: YamlNode) -> bool:
        """Tell whether a scalar is one of Ruby's symbols, such as :other_key, which Rails looks up in its turn."""
        return not self._is_symfony and not scalar.style and scalar.text.startswith(":")

    def _why_no_text(self, scalar: YamlNode, key: Key) -> str:
        """Return why a scalar is not to be translated, or "" if it is."""
        if self._is_symbol(scalar):
            return REFERENCE
        is_typed = not scalar.style and not scalar.tag
        if scalar.tag not in _TEXT_TAGS or (is_typed and _NOT_A_STRING.fullmatch(scalar.text)):
            return STORED
        if is_typed and scalar.text.lower() in BOOLEAN_WORDS and not self._is_symfony:
            return STORED if self._platform is RAILS else "that is a boolean to some readers, unless it has quotes"
        return STORED if self._is_setting(scalar, key) else ""

    def _is_setting(self, scalar: YamlNode, key: Key) -> bool:
        """Tell whether a string is for the program: a format, the file's language, or a field such as `id`."""
        if not self._is_symfony and _RAILS_SETTINGS.fullmatch(dotted(key)):
            return True
        if _DATE_PATTERN.fullmatch(scalar.text) or is_language_setting(scalar.name, scalar.text):
            return True
        return self._is_stored_field(scalar)

    def _is_stored_field(self, scalar: YamlNode) -> bool:
        """Tell whether a scalar is a record's `id`, `icon` or the like."""
        record = scalar.parent
        if record is None or record.kind is not YamlKind.MAPPING:
            return False
        if record not in self._stored_fields:
            texts = {name: child.text for name, child in record.children.items()}
            in_list = record.parent is not None and record.parent.kind is YamlKind.SEQUENCE
            self._stored_fields[record] = stored_fields(texts, in_list=in_list)
        return scalar.name in self._stored_fields[record]


def _entry(node: YamlNode, key: Key, scalars: Mapping[str, YamlNode]) -> Entry:
    texts = {form: "" if scalar.is_null else scalar.text for form, scalar in scalars.items()}
    start = node.key.start if node.key else node.start
    return Entry(key, {}, texts, range(start, node.end), details=YamlPlace(node, scalars))
