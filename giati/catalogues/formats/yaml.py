"""YAML files of one language, as Rails, Symfony and others read them.

The *root* is the node that holds the messages. In Rails it lies under a key that names the language, and an entry's key
does not include that. A text is *supplied* if an alias or a merge brings it from elsewhere in the file
(`formats/yaml_tree.py` defines these). Such a text is not missing, and nothing is written through an alias.

An *alias entry* has an alias or a merge as its value, and no text. An *original* is an entry of the source language's
file (`catalogue.py`). A *holder* is the node that is to get a new key, and a *model* is a node whose style a new node
takes. A file's *twin* is the other file that Symfony reads as one with it.
"""

import functools
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence

from ...documents.units import NEEDS_NO_TRANSLATION, REFERENCE, Edit, Unwritable
from ...formats.yaml_tree import MERGE_KEY, YamlKind, YamlNode, merge_sources, parse_yaml
from ...formats.yaml_writing import YamlAddition, YamlEditor, YamlInsertion, has_brackets, spell_scalar
from ...layout.messages import Message
from ...locales.matching import same_variety
from ...locales.plurals import plural_categories
from ...locales.tags import CODES, TAG, is_language, language_code, language_tag
from ...system.encodings import read_text
from .. import dialects
from ..catalogue import NEEDED_FORM, PART_OF_LIST, Catalogue, NewEntry, Removal
from ..entry import ONLY_FORM, Entry, Forms, Key, Shape
from ..nested_keys import dotted, is_language_root, keys_are_texts, text_of_key
from ..plurals import CATEGORIES
from .yaml_entries import YamlEntryReader, is_alias
from .yaml_platforms import ICU_MARK, OTHER_YAML, RAILS, SOLE_ROOT, SYMFONY, SYMFONY_ICU, symfony_message
from .yaml_removal import removed_values

# Why an entry is left.
_SUPPLIED = "shared with another key through an alias"
_OTHER_SHAPE = "its key holds another kind of value in this file"
# Why a new alias is not written.
_ANCHOR_NOT_THERE = Unwritable("without its anchor", "the source has an alias here, whose text does not come before it")
# The codes that are surely a language's as a file's only key. Those left out are English words too.
_SURE_CODES = sorted({code for code in CODES.values() if code not in ("am", "be", "id", "is", "it", "no")})
# A key whose text Rails does not escape, and the markup in such a text.
_HTML_KEY = re.compile(r"(?:^|[._])html$")
_HTML_MARKUP = re.compile(r"</?\w*|>")
# The place before the language and the ending of a file's name, as between "messages" and ".fr.yaml".
_BEFORE_LANGUAGE = re.compile(r"(?=\.[^.]+\.[^.]+$)")
# The place after a line feed, or after a carriage return that ends a line by itself.
_AFTER_LINE_END = re.compile(r"(?<=\n)|(?<=\r)(?!\r?\n)")


class YamlCatalogue(Catalogue):
    """A YAML file. An entry's details are its `YamlPlace`."""

    format_name = "yaml"
    suffixes = (".yml", ".yaml")
    platforms = (RAILS, SYMFONY_ICU, SYMFONY, OTHER_YAML)
    may_be_data = True
    # A file states its language by its only key. Here that pattern is narrowed from any code to the sure ones.
    language_pattern = SOLE_ROOT.replace("[a-z]{2,3}", f"(?:{'|'.join(_SURE_CODES)})")

    # Reading

    @functools.cached_property
    def _top(self) -> YamlNode | None:
        """The node of the whole file, or None in an empty file."""
        top = parse_yaml(self.file.text, self.file.name)
        if top is None or (top.is_null and not top.text):
            return None
        if top.kind is YamlKind.SCALAR:
            raise self.file.error(top.start, "this is one text, and has no keys. Write lines such as `key: text`.")
        return top

    @functools.cached_property
    def _root(self) -> YamlNode | None:
        """The node that holds the messages, or None in an empty file."""
        if self._top is None or self.platform in (SYMFONY, SYMFONY_ICU):
            return self._top
        roots = [node for node in self._top.children.values() if self._is_language_root(node)]
        is_only_languages = len(roots) == len(self._top.children)
        # Rails always has a root. Elsewhere a key such as `it` among other keys is just a message's key.
        has_root = bool(roots) and (is_only_languages or self.platform is RAILS)
        if not has_root:
            return self._top
        if len(roots) > 1:
            cause = f"this file has both {roots[0].name} and {roots[1].name}. Give each language its own file."
            raise self.file.error((roots[1].key or roots[1]).start, cause)
        return roots[0]

    def _is_language_root(self, node: YamlNode) -> bool:
        """Tell whether a value at the top of the file holds the messages of the language that its key names."""
        if node.key is None or (node.kind is YamlKind.SCALAR and not node.is_null):
            return False
        if self.platform is RAILS:
            return bool(TAG.fullmatch(node.name)) and is_language(language_code(node.name))
        return is_language_root(node.name, self.file)

    @functools.cached_property
    def _reader(self) -> YamlEntryReader:
        return YamlEntryReader(self.platform)

    @functools.cached_property
    def _editor(self) -> YamlEditor:
        return YamlEditor(self.file.text, self._top)

    def read_entries(self) -> Iterator[Entry]:
        """Yield the entries under the root. Symfony may have the source text as the key."""
        if self._top is None or self._root is None:
            return
        if self._root is not self._top:
            for name, node in self._top.children.items():
                if node is not self._root:
                    yield Entry(("", name), {}, {}, range(node.start, node.end), excluded="outside the language's key")
        if self._root.is_null:
            return
        has_texts_as_keys = self.platform.keys_are_source and keys_are_texts(self._root.children)
        for entry in self._reader.entries_under(self._root, ()):
            is_flat = len(entry.key) == 1 and entry.shape is Shape.TEXT
            source = ""
            if has_texts_as_keys and is_flat:
                source = text_of_key(str(entry.key[0]), among_texts=True)
            yield entry._replace(source={ONLY_FORM: source}) if source else entry

    def languages(self) -> list[str]:
        root = re.match(SOLE_ROOT, self.file.text, re.MULTILINE)
        return [root[1]] if root and is_language_root(root[1], self.file) else []

    def as_original(self, entry: Entry) -> Entry:
        """Return an entry as an original. An alias of text is not excluded, since every language needs one."""
        original = super().as_original(entry)
        if _is_alias_entry(entry) and _refers_to_any(entry, self._nodes_with_text):
            return original._replace(excluded="")
        return original

    @functools.cached_property
    def _nodes_with_text(self) -> set[YamlNode]:
        """The nodes that hold a text to be translated, at any depth."""
        nodes: set[YamlNode] = set()
        for entry in self.entries:
            if _is_alias_entry(entry):
                has_text = _refers_to_any(entry, nodes)
            else:
                has_letters = any(map(str.isalpha, "".join(entry.target.values())))
                has_text = has_letters and entry.excluded not in NEEDS_NO_TRANSLATION
            if not has_text:
                continue
            node = entry.details.node
            while node and node not in nodes:
                nodes.add(node)
                node = node.parent
        return nodes

    def needs_copy(self, original: Entry) -> bool:
        return _is_alias_entry(original)

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        """Return a form for the translator. Under a key that ends in `html`, a translation must keep the tags too."""
        text = original.source[form]
        if self.platform is SYMFONY:
            return symfony_message(text, language)
        message = self._dialect.message(text, language)
        if _HTML_KEY.search(dotted(original.key)):
            keeps_placeholders = message.accepts
            message.accepts = lambda written: keeps_placeholders(written) and _markup(written) == _markup(text)
        return message

    @functools.cached_property
    def _dialect(self) -> dialects.Dialect:
        """The syntax of the placeholders. On an unknown platform the texts show it, unless they have Ruby's %{name}."""
        if self.platform is not OTHER_YAML or self._top is None or "%{" in self.file.text:
            return self.platform.dialect
        shown = dialects.shown_by(node.text for node in self._top.walk())
        return self.platform.dialect if shown is dialects.PLAIN else shown

    def reason_not_to_learn(self, entry: Entry) -> str:
        is_reference = entry.excluded in (REFERENCE, _SUPPLIED)
        return REFERENCE if is_reference else super().reason_not_to_learn(entry)

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        if original.shape is entry.shape and not _is_alias_entry(original):
            yield from super().pairs(original, entry)

    # Finding what another language's file has

    def lookup_key(self, entry: Entry) -> Hashable:
        """Return the key by which the program finds an entry. `a.b` is the same as `b` under `a`, except in Rails.

        Rails cuts the key that it is asked for at its dots, and so never finds a key that has one.
        """
        return entry.key if self.platform is RAILS else dotted(entry.key)

    def find(self, original: Entry) -> Entry | None:
        """Return what this file has for an original: an entry of its own, a supplied one, or one in its twin."""
        if _is_alias_entry(original):
            return self._find_alias(original)
        entry = super().find(original)
        if entry is None or _is_alias_entry(entry):
            entry = self._find_in_tree(original) or self._find_in_twin(original)
        # A key without a value is only a place for the forms of a plural.
        is_empty_place = entry and entry.details.node.is_null and original.shape is not Shape.TEXT
        return None if is_empty_place else entry

    def _node_at(self, key: Key) -> YamlNode | None:
        """Return the node that a reader finds for a key, whose parts this file may have cut or joined at dots."""
        if self._root is None:
            return None
        node = self._root.descendant(key)
        if node is None and self.platform is not RAILS:
            return self._root.descendant(dotted(key).split("."))
        return node

    def _find_in_tree(self, original: Entry) -> Entry | None:
        """Return an entry for the node at an original's key, where `read_entries` gave none.

        Either the node is supplied, or it is a mapping that only the original shows to be a plural.
        """
        node = self._node_at(original.key)
        if node is None or self._root is None:
            return None
        value = node.resolved
        if value.kind is not YamlKind.MAPPING:
            entry = self._reader.entry(value, original.key)
        elif original.shape is Shape.PLURAL and any(map(value.child, CATEGORIES)):
            entry = self._reader.plural(value, original.key)
        else:
            return None
        is_supplied = value.path_from(self._root) != original.key
        return entry._replace(excluded=_SUPPLIED) if is_supplied else entry

    def _find_alias(self, original: Entry) -> Entry | None:
        """Return an entry if this file has what the source takes from an alias, be it by an alias or spelt out."""
        node = self._node_at(_without_merge_key(original.key))
        if node is None or node.is_null:
            return None
        sources = _merged_mappings(original.details.node)
        is_spelt_out = node.kind is YamlKind.MAPPING and not node.merged
        if is_spelt_out:
            names = (name for source in sources for name, child in source.children.items() if not is_alias(child))
            if not all(name in node.children for name in names):
                return None
        return original._replace(place=range(node.start, node.end), excluded=REFERENCE)

    def _find_in_twin(self, original: Entry) -> Entry | None:
        """Return the twin's translation of an original, marked so that nothing is written for it here."""
        entry = self._twin._by_lookup_key.get(self.lookup_key(original)) if self._twin else None
        if entry is None or not entry.has_translation:
            return None
        return entry._replace(place=range(0), excluded=REFERENCE)

    @functools.cached_property
    def _twin(self) -> "YamlCatalogue | None":
        """The file that Symfony reads as one with this: messages+intl-icu.fr.yaml for messages.fr.yaml, and back."""
        if self.platform not in (SYMFONY, SYMFONY_ICU) or not self.file.path:
            return None
        folder, name = os.path.split(self.file.path)
        if ICU_MARK in name:
            path = os.path.join(folder, name.replace(ICU_MARK, ""))
        else:
            path = os.path.join(folder, _BEFORE_LANGUAGE.sub(ICU_MARK, name))
        if path == self.file.path or not os.path.isfile(path):
            return None
        text = "".join(read_text(path)).lstrip("\ufeff").replace("\r\n", "\n")
        return YamlCatalogue(self.file._replace(name=path, text=text, path=None), self.platform)

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        """Return the forms that an entry lacks. One text for a plural, or a plural for one text, counts as complete."""
        if not entry.has_translation and original.shape is not entry.shape:
            return super().forms_lacking(original, entry)
        if _is_alias_entry(original) or original.shape is not entry.shape:
            return []
        empty = super().forms_lacking(original, entry)
        # A null is missing even where an empty string is not.
        nulls = [form for form, scalar in entry.details.scalars.items() if scalar.is_null]
        lacking = {*empty, *nulls}
        return [form for form in self._forms_needed(original, entry) if form in lacking]

    def _forms_needed(self, original: Entry, entry: Entry) -> list[str]:
        """Return the wanted forms that an entry cannot do without. A plural's `zero` is a choice in most languages."""
        wanted = [form for form, source in self.forms_wanted(original).items() if original.source[source]]
        if not entry.has_translation:
            return wanted
        if original.shape is Shape.PLURAL:
            return [form for form in wanted if form in ("other", *plural_categories(self.file.language))]
        return [form for form in wanted if form in entry.target]

    # Writing

    def replace(self, entry: Entry, forms: Forms) -> list[Edit]:
        """Return the edits that write forms into an entry. A scalar keeps its style, which a new form takes too."""
        node, scalars = entry.details
        edits = []
        insertion = YamlInsertion(self._editor)
        for form, text in forms.items():
            if form in scalars:
                if scalars[form].path_from(node) is None:
                    raise Unwritable("shared with another key", f"its form {form} comes from an alias")
                if text != entry.target[form]:
                    edits.append(self._editor.replace(scalars[form], text))
            elif entry.shape is not Shape.PLURAL:
                raise Unwritable("of another shape", _OTHER_SHAPE)
            elif self._editor.would_override(node, form):
                raise Unwritable("shared with another key", f"a form {form} would replace one that another key has")
            else:
                after = _form_before(node, form)
                model = scalars.get("other") or next(iter(scalars.values()))
                insertion.keys_at(node, after)[form] = YamlAddition(form, model, self.file.text, text)
        return [*edits, *insertion.edits(at_line_ends=True)]

    def obstacle(self, original: Entry) -> str:
        """Return why an original cannot be added, or "": its key holds another kind of value, or a supplied text."""
        holder, names = self._deepest_holder(self._path_to_write(original))
        new_names = names[:1]  # the keys that the holder itself would get
        if original.shape is Shape.PLURAL and not names:
            new_names = tuple(self.forms_wanted(original))
        if not new_names:
            return _OTHER_SHAPE
        reason = self._why_closed(holder, new_names) if holder else ""
        if not reason and original.shape is Shape.LIST:
            return _why_not_copied(original.details.node, holder)
        return reason

    def _why_closed(self, holder: YamlNode, names: Sequence[str]) -> str:
        """Return why a node cannot get keys of these names, or ""."""
        if holder.kind is YamlKind.ALIAS:
            return _SUPPLIED
        if holder.kind is not YamlKind.MAPPING and not holder.is_null:
            return _OTHER_SHAPE
        for name in names:
            if holder.child(name):
                return _OTHER_SHAPE if name in holder.children else _SUPPLIED
            if self._editor.would_override(holder, name):
                return "its draft would replace another key's text through a merge"
        return ""

    def _path_to_write(self, original: Entry) -> tuple[str, ...]:
        """Return the names under which an entry is written. An alias becomes a merge in a mapping that exists."""
        path = tuple(map(str, original.key))
        node = original.details.node
        is_alias_of_mapping = node.referent and MERGE_KEY not in path and _merged_mappings(node)
        if is_alias_of_mapping and self._root and self._root.descendant(path):
            return (*path, MERGE_KEY)
        return path

    def _deepest_holder(self, path: tuple[str, ...]) -> tuple[YamlNode | None, tuple[str, ...]]:
        """Return the last node on a path that this file has, and the names that are left."""
        holder = self._root
        while holder and path and path[0] in holder.children:
            child = holder.children[path[0]]
            is_text = child.kind is YamlKind.SCALAR and not child.is_null
            if is_text and len(path) > 1 and self.platform in (SYMFONY, SYMFONY_ICU) and MERGE_KEY not in path:
                return holder, (dotted(path),)  # Symfony can have both `a` and `a.b`.
            holder = child
            path = path[1:]
        return holder, path

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterable[Edit]:
        return self._insertion(new_entries).edits()

    def refusals(self, new_entries: Sequence[NewEntry]) -> Mapping[Key, Unwritable]:
        """Return the new aliases whose anchors would not come before them. A trial of the insertion shows which."""
        aliases = {new.original.details.node: new.original.key for new in new_entries if _is_alias_entry(new.original)}
        if not aliases:
            return {}
        insertion = self._insertion(new_entries)
        insertion.edits()  # This fills `omitted_aliases`.
        return {aliases[node]: _ANCHOR_NOT_THERE for node in insertion.omitted_aliases}

    def _insertion(self, new_entries: Sequence[NewEntry]) -> YamlInsertion:
        """Return the new entries, gathered by the places where they go."""
        insertion = YamlInsertion(self._editor)
        for new in new_entries:
            assert isinstance(new.origin, YamlCatalogue)
            # A file that shows no indentation yet takes the source's.
            insertion.step = self._editor.step or new.origin._editor.step or insertion.step
            path = self._path_to_write(new.original)
            holder, names = self._deepest_holder(path)
            keys = insertion.keys_at(holder, self._value_before(holder, new.after, names))
            origin_root = new.origin._root
            if holder is None and origin_root and origin_root.key:  # An empty file first needs its language's key.
                name = self._language_key()
                keys = keys.setdefault(name, YamlAddition(name, origin_root, new.origin.file.text)).children
            _add_entry(keys, names, new, is_made_a_merge=len(path) > len(new.original.key))
            if _is_alias_entry(new.original) and origin_root:
                insertion.counterparts.update(self._counterparts(new.original.details.node, origin_root))
        return insertion

    def _counterparts(self, alias: YamlNode, origin_root: YamlNode) -> dict[YamlNode, YamlNode | None]:
        """Map each node that an alias of the source refers to onto the node with the same key here, or onto None."""
        counterparts = {}
        for source in merge_sources(alias):
            source_path = source.path_from(origin_root)
            counterparts[source] = self._node_at(source_path) if source_path else None
        return counterparts

    def _value_before(self, holder: YamlNode | None, after: Entry | None, names: Sequence[str]) -> YamlNode | None:
        """Return the value in a mapping that a new key follows: the one that holds `after`, or else a later merge.

        A new key never goes before a merge, since in Ruby a merge overrides the keys before it.
        """
        if holder is None or MERGE_KEY in names[:1]:
            return None
        node = self._node_at(after.key) if after else None
        while node and node.parent is not holder:
            node = node.parent
        merge = holder.children.get(MERGE_KEY)
        if merge and (node is None or node.start < merge.start):
            return merge
        return node

    def remove(self, removals: Sequence[Removal]) -> list[Edit]:
        if self._top is None or self._root is None:
            return []
        values = [value for removal in removals for value in _values_to_remove(removal, self._root)]
        return removed_values(self.file.text, self._top, self._root, values)

    def _language_key(self) -> str:
        """Return the key for a new file's language. Rails takes it as it is spelt, so the file's name is followed."""
        tag = language_tag(self.file.language or "und")
        spellings = reversed(re.split(r"[./\\]", self.file.name))
        return next((name for name in spellings if TAG.fullmatch(name) and language_tag(name) == tag), tag)

    def finish(self, translation: str) -> str:
        """Name the new language in the root's key."""
        key = self._root.key if self._root else None
        if key is None or not self.file.language or same_variety(self.file.language, key.text.lstrip(":")):
            return translation
        # No edit comes before the key, so it is on the same line as in the source. Its offset may differ, since the
        # translation has the carriage returns that `self.file.text` lacks.
        line = self.file.line(key.start) - 1
        lines = _AFTER_LINE_END.split(translation, maxsplit=line + 1)
        spelt = spell_scalar(language_tag(self.file.language), key.style)
        lines[line] = lines[line].replace(self.file.text[key.start : key.end], spelt, 1)
        return "".join(lines)


def _values_to_remove(removal: Removal, root: YamlNode) -> list[YamlNode]:
    """Return the values that go with some forms. They must be written under the entry's key, in this `root`."""
    entry = removal.entry
    forms = removal.present_forms
    if not forms:
        return []
    node = entry.details.node
    is_supplied = entry.shape is Shape.PLURAL and not node.children.keys() >= set(forms)
    if is_supplied or entry.excluded == _SUPPLIED or node.path_from(root) is None:
        raise Unwritable("shared with another key", "its text is written elsewhere")
    if entry.shape is Shape.LIST and not removal.is_whole:
        raise PART_OF_LIST
    if entry.shape is not Shape.PLURAL:
        return [node]
    if removal.is_whole:
        return [node.children[form] for form in entry.target if form in node.children]
    if "other" in forms:
        raise NEEDED_FORM
    return [node.children[form] for form in forms]


def _is_alias_entry(entry: Entry) -> bool:
    return entry.details is not None and is_alias(entry.details.node)


def _refers_to_any(alias_entry: Entry, nodes: set[YamlNode]) -> bool:
    return any(node in nodes for node in merge_sources(alias_entry.details.node))


def _form_before(plural: YamlNode, form: str) -> YamlNode | None:
    """Return the value in a plural that a new form follows in CLDR's order, or None if it comes first."""
    earlier = [name for name in CATEGORIES[: CATEGORIES.index(form)] if name in plural.children]
    return plural.children[earlier[-1]] if earlier else None


def _without_merge_key(key: Key) -> Key:
    return key[:-1] if key[-1:] == (MERGE_KEY,) else key


def _merged_mappings(alias: YamlNode) -> list[YamlNode]:
    """Return the mappings whose keys an alias or a merge supplies."""
    sources = [node for node in merge_sources(alias) if node.kind is YamlKind.MAPPING]
    return [mapping for source in sources for mapping in (source, *source.merged)]


def _why_not_copied(sequence: YamlNode, holder: YamlNode | None) -> str:
    """Return why a sequence of the source cannot be copied into a mapping of another file, or ""."""
    if any(node.referent or node.anchor for item in sequence.children.values() for node in item.walk()):
        return "it is a list with anchors or aliases"
    if holder and has_brackets(holder) and not sequence.is_flow:
        return "it is a list of lines, and this file has brackets here"
    return ""


def _markup(html: str) -> list[str]:
    """Return the starts and ends of a text's tags, sorted, since a translation may change their order."""
    return sorted(_HTML_MARKUP.findall(html))


def _add_entry(keys: dict[str, YamlAddition], names: Sequence[str], new: NewEntry, *, is_made_a_merge: bool) -> None:
    """Add a new entry to the `keys` that a mapping is to get, under these names, with the parents that it needs."""
    node, scalars = new.original.details
    model_text = new.origin.file.text
    # Each name needs a model, from the last name upwards. An alias that is made a merge is the model of two: its own
    # key, and the `<<` under that.
    models = [node, node] if is_made_a_merge else [node]
    while len(models) < len(names):
        models.append(models[-1].parent)
    addition = None
    for name, model in zip(names, reversed(models[: len(names)]), strict=True):
        addition = keys.setdefault(name, YamlAddition(name, model, model_text))
        keys = addition.children
    if new.original.shape is Shape.PLURAL:
        for form, text in new.forms.items():
            keys[form] = YamlAddition(form, scalars.get(form) or scalars["other"], model_text, text)
    elif addition and new.original.shape is Shape.LIST:
        addition.items = {scalars[form]: text for form, text in new.forms.items() if text != new.original.source[form]}
    elif addition:
        addition.text = new.forms[ONLY_FORM]
