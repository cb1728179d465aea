"""Android's string resources, which Compose Multiplatform uses too.

    <resources>
        <string name="save">Save</string>
        <string-array name="sizes"><item>Small</item><item>Large</item></string-array>
        <plurals name="notes"><item quantity="one">%d note</item><item quantity="other">%d notes</item></plurals>
    </resources>

Each child of <resources> is a *resource*. One that holds strings is an entry, whose key is its tag, its name and its
product. Its *forms* are its strings: an array's are named by their positions, and a plural's by their quantities.
"""

import functools
import glob
import os
import re
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple
from xml.sax.saxutils import quoteattr

from ...documents.document import EQUALS_LANGUAGE_TAG, encode_with_references
from ...documents.units import MARKED, REFERENCE, STORED, Edit, Unwritable, edited, in_order
from ...formats.xml_tree import Node, xml_root
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from ...locales.paths import android_language
from .. import xml_text
from ..catalogue import NEEDED_FORM, PART_OF_LIST, Catalogue, NewEntry, Removal
from ..entry import ONLY_FORM, Entry, Forms, Shape, key_name
from ..platforms import Fallback, Platform, Sign
from ..plurals import CATEGORIES
from .android_spelling import ANDROID_SPELLING, COMPOSE_SPELLING, ResourceSpelling

# What Android's lint takes to mean that a string needs no translation. Either holds for all inside its element.
_DO_NOT_TRANSLATE = (("translatable", "^false$"), ("tools:ignore", r"\bMissingTranslation\b"))

COMPOSE = Platform(
    "Compose Multiplatform",
    references=(
        "github.com/JetBrains/compose-multiplatform: PrepareComposeResources.kt, handleSpecialCharacters",
        "github.com/JetBrains/compose-multiplatform: ResourceEnvironment.kt, filterByLocale",
        "github.com/JetBrains/compose-multiplatform: PluralStringResources.kt, loadPluralString",
    ),
    signs=(Sign(path="/composeResources/"),),
    merges_folder=True,
    merges_modules=True,
    modules_share_keys=False,
    fallback=Fallback.WIDER,
    empty_is_missing=False,
    falls_back_to_other=True,
    do_not_translate=_DO_NOT_TRANSLATE,
)
# Compose keeps its files in a folder of its own, so any other file is taken to be Android's. That is also the safer
# mistake: an apostrophe without its backslash stops Android's build.
ANDROID = Platform(
    "Android",
    references=(
        "Android's ResourceTypes.cpp, ResTable_config::match",
        "Android's ResourcesImpl.java, getQuantityText",
        "https://googlesamples.github.io/android-custom-lint-rules/checks/MissingTranslation.md.html",
        "https://developer.android.com/studio/write/tool-attributes",
    ),
    merges_folder=True,
    merges_modules=True,
    fallback=Fallback.WIDER_IN_SAME_SCRIPT,
    empty_is_missing=False,
    falls_back_to_other=True,
    do_not_translate=_DO_NOT_TRANSLATE,
)

# The kinds of resource that hold strings.
_SHAPES = {"string": Shape.TEXT, "string-array": Shape.LIST, "array": Shape.LIST, "plurals": Shape.PLURAL}
# The margin of a resource, if neither file shows one. A margin is the line break and the blanks before an element.
_USUAL_MARGIN = "\n    "
# The namespaces of the usual prefixes.
_USUAL_NAMESPACES = {"xliff": "urn:oasis:names:tc:xliff:document:1.2", "tools": "http://schemas.android.com/tools"}
# A tag, which is group 1, or else a comment or CDATA, in which nothing is a tag.
_XML_TAG = re.compile(r"<!--.*?--> | <!\[CDATA\[.*?\]\]> | (<[^<>]*>)", re.VERBOSE | re.DOTALL)
# The prefix of a name in a tag, which is group 1, or else an attribute's value.
_PREFIX = re.compile(r""" "[^"]*" | '[^']*' | (?<=[<\s]) (?!xml) ([\w.-]+) : """, re.VERBOSE)
# A string that only names another resource, as @string/save or ?attr/title does.
_REFERENCE = re.compile(r"\s*[@?][\w*+.:/-]+\s*")

# The pattern of the start of a word in a resource's name, as in sort_values or sortValues.
_WORD_START = r"(?:^|[_.]|(?<=[a-z])(?=[A-Z]))"
# The names that programs give to the arrays and the strings that they store, and never show.
_STORED_ARRAY_NAME = re.compile(rf"{_WORD_START}(?i:values?|vals|keys|ids|codes)$")
_STORED_STRING_NAME = re.compile(rf"{_WORD_START}(?i:key|default|value)(?![a-z])")


class ResourceElements(NamedTuple):
    """The details of an entry: its resource, and the element of each form. A <string> is its own only form."""

    resource: Node
    by_form: Mapping[str, Node]


class AndroidCatalogue(Catalogue):
    """An XML file whose root is <resources>."""

    format_name = "android"
    suffixes = ("strings.xml",)
    shared_suffixes = (".xml",)
    start = xml_root("resources")
    platforms = (COMPOSE, ANDROID)
    language_pattern = rf"\stools:locale{EQUALS_LANGUAGE_TAG}"
    encode = staticmethod(encode_with_references)

    @functools.cached_property
    def _root(self) -> Node:
        return xml_text.root_of(self.file, "resources")

    @functools.cached_property
    def _resources(self) -> list[Node]:
        """All the file's resources, of whatever kind."""
        return xml_text.child_elements(self._root) if self.file.text.strip() else []

    @property
    def _spelling(self) -> ResourceSpelling:
        return COMPOSE_SPELLING if self.platform is COMPOSE else ANDROID_SPELLING

    # Reading

    def read_entries(self) -> Iterator[Entry]:
        """Yield an entry for each string, array of strings and plural."""
        for resource in self._resources:
            kind = _kind_of(resource)
            is_alias = resource.name == "item" and kind != "string"
            if kind not in _SHAPES or is_alias:
                continue
            shape = _SHAPES[kind]
            elements = ResourceElements(resource, _elements_by_form(resource, shape))
            yield Entry(
                key=(kind, resource.get("name"), resource.get("product")),
                source={},
                target={form: self._spelling.read(element.all_text()) for form, element in elements.by_form.items()},
                place=range(resource.start, resource.end),
                shape=shape,
                excluded=self._exclusion(elements, shape),
                details=elements,
            )

    def _exclusion(self, elements: ResourceElements, shape: Shape) -> str:
        """Return why a resource is not to be translated, or ""."""
        if self._is_whole_file_marked or self._is_marked(elements.resource):
            return MARKED
        if not elements.by_form:
            return ""
        texts = [element.all_text().strip() for element in elements.by_form.values() if not self._refers(element)]
        if _is_stored(elements.resource.get("name"), shape, texts):
            return STORED
        return "" if texts else REFERENCE

    @functools.cached_property
    def _is_whole_file_marked(self) -> bool:
        """Whether none of the file's strings is to be translated.

        Apps whose translations lag behind silence lint on the root of their main file. So that mark does not count in
        a file that has translations, or is one.
        """
        if os.path.basename(self.file.name).startswith("donottranslate") or self._root.get("translatable") == "false":
            return True
        if not self._is_marked(self._root):
            return False
        return not (_is_in_language_folder(self.file.name) or _has_translations(self.file.path))

    def _is_marked(self, element: Node) -> bool:
        return any(re.search(pattern, element.get(attribute)) for attribute, pattern in self.platform.do_not_translate)

    def _refers(self, element: Node) -> bool:
        """Tell whether an element only names another resource."""
        return self._spelling.has_references and bool(_REFERENCE.fullmatch(element.all_text()))

    def _is_copied(self, element: Node) -> bool:
        """Tell whether a form is the same in every language, even if the rest of its entry is translated."""
        return element.get("translatable") == "false" or self._refers(element)

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        element = original.details.by_form[form]
        if self._is_copied(element):
            return Message([Piece(Kind.MARK, xml_text.inner(self.file.text, element))])
        return self._spelling.message(self.file.text, element, language)

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        wanted = self.forms_wanted(original)
        for form, source, translation in super().pairs(original, entry):
            source_element = original.details.by_form[wanted.get(form, "other")]
            if not self._is_copied(source_element) and not self._is_copied(entry.details.by_form[form]):
                yield form, source, translation

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        if original.shape is Shape.LIST:  # An empty item counts too, since it keeps the later ones in their places.
            return [form for form in original.source if form not in entry.target]
        return super().forms_lacking(original, entry)

    def lookup_key(self, entry: Entry) -> Hashable:
        return _identity(entry.details.resource)

    def record_name(self, entry: Entry, form: str) -> str:
        return key_name((*entry.key, "0" if form == ONLY_FORM else form))

    def languages(self) -> list[str]:
        """Return the language of tools:locale, unless the folder names one, which is all that Android reads.

        A translation that began as a copy of the default file often still has that file's tools:locale.
        """
        return [] if _is_in_language_folder(self.file.name) else super().languages()

    # Writing

    @functools.cached_property
    def _identities(self) -> set[Hashable]:
        return set(map(_identity, self._resources))

    @functools.cached_property
    def _declared_entities(self) -> set[str]:
        return set(re.findall(r"<!ENTITY\s+(\S+)", xml_text.prolog_of(self._root)))

    def obstacle(self, original: Entry) -> str:
        if not self.file.text.strip():
            return ""
        resource = original.details.resource
        if _identity(resource) in self._identities:
            return "another kind of resource has its name"
        if not self._declared_entities.issuperset(xml_text.entities_in(resource)):
            return "it has an entity that this file does not declare"
        return ""

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        """Yield the edits that fill the items which a resource has, and add those which it lacks."""
        text = self.file.text
        resource, by_form = entry.details
        additions = []
        for form, content in forms.items():
            if form in by_form:
                yield xml_text.filled(text, by_form[form], content, {})
            else:
                additions.append((_item_before(entry, form), _item(entry.shape, form, content)))
        if additions:
            if by_form:
                margin = xml_text.indentation(text, resource.first("item"))
            else:
                margin = xml_text.deeper(xml_text.indentation(text, resource))
            yield from xml_text.added_children(text, resource, additions, margin)
        yield from self._declare_prefixes(forms.values(), resource, {})

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Yield the edits that add these resources, and declare the namespaces that they use."""
        if not new_entries:
            return
        if not self.file.text.strip():
            yield 0, len(self.file.text), self._new_file(new_entries)
            return
        first = new_entries[0]
        if self._resources:
            margin = xml_text.indentation(self.file.text, self._resources[0])
        else:
            margin = xml_text.indentation(first.origin.file.text, first.original.details.resource)
        margin = margin or _USUAL_MARGIN
        additions = []
        for new in new_entries:
            written = _new_resource(new, margin)
            additions.append((new.after.details.resource if new.after else None, written))
            yield from self._declare_prefixes([written], self._root, new.original.details.resource.parent.attributes)
        yield from xml_text.added_children(self.file.text, self._root, additions, margin)

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        for removal in removals:
            yield from xml_text.removed(self.file.text, self._elements_to_remove(removal))

    def _elements_to_remove(self, removal: Removal) -> list[Node]:
        """Return a whole resource, or some items of a plural. Android throws an exception if that lacks "other"."""
        resource, by_form = removal.entry.details
        forms = removal.present_forms
        if not forms:
            return []
        if all(self._is_copied(by_form[form]) for form in removal.kept_forms):
            return [resource]
        if removal.entry.shape is Shape.LIST:
            raise PART_OF_LIST
        if "other" in forms:
            raise NEEDED_FORM
        return [by_form[form] for form in forms]

    def _new_file(self, new_entries: Sequence[NewEntry]) -> str:
        """Return the text of a file that has only these entries. It declares the entities that their source does."""
        source_root = new_entries[0].original.details.resource.parent
        wrapper = xml_text.prolog_of(source_root) + "<resources>\n</resources>\n"
        empty = AndroidCatalogue(self.file._replace(text=wrapper), self.platform)
        return edited(wrapper, in_order(empty.insert(new_entries)))

    def _declare_prefixes(self, markups: Iterable[str], parent: Node, source_root: Mapping[str, str]) -> Iterator[Edit]:
        """Yield the edits that declare each prefix, such as xliff, that the file would lack for some new markup.

        The markup goes into `parent`. `source_root` holds the attributes of the root of the file that it comes from.
        """
        markup = "".join(markups)
        tags = "".join(_XML_TAG.findall(markup))
        for prefix in dict.fromkeys(filter(None, _PREFIX.findall(tags))):
            attribute = f"xmlns:{prefix}"
            if parent.inherited(attribute) or attribute in tags:
                continue
            namespace = _USUAL_NAMESPACES.get(prefix) or source_root.get(attribute)
            if not namespace:
                raise Unwritable("that would break the file", f"<resources> does not declare {attribute}")
            offset = self._root.start + len(f"<{self._root.tag}")
            yield offset, offset, f" {attribute}={quoteattr(namespace)}"

    def finish(self, translation: str) -> str:
        """Take what is marked or stored out of a language's file, so that the default file stays its only home."""
        if not self.file.is_localised:
            return translation
        unwanted = {entry.key for entry in self.entries if entry.excluded in (MARKED, STORED)}
        removals = []
        for entry in AndroidCatalogue(self.file._replace(text=translation), self.platform).entries:
            if entry.key in unwanted:
                margin = xml_text.indentation(translation, entry.details.resource)
                removals.append((entry.place.start - len(margin), entry.place.stop, ""))
        return edited(translation, removals)


def _is_in_language_folder(path: str) -> bool:
    folder = os.path.dirname(os.path.abspath(path))
    return android_language(os.path.basename(folder)) is not None


def _has_translations(path: str | None) -> bool:
    """Tell whether a language's folder beside a file's own has a file of the same name."""
    if path is None:
        return False
    folder, name = os.path.split(os.path.abspath(path))
    namesakes = glob.iglob(os.path.join(glob.escape(os.path.dirname(folder)), "values-*", glob.escape(name)))
    return any(map(_is_in_language_folder, namesakes))


def _kind_of(resource: Node) -> str:
    """Return a resource's tag. <item type="string"> is another way to write <string>."""
    return resource.get("type") if resource.name == "item" else resource.name


def _identity(resource: Node) -> Hashable:
    """Return what no two resources of a folder may share. Arrays of all kinds have one set of names."""
    kind = _kind_of(resource)
    resource_type = "array" if kind.endswith("array") else kind
    return resource_type, resource.get("name"), resource.get("product") or "default"


def _elements_by_form(resource: Node, shape: Shape) -> dict[str, Node]:
    if shape is Shape.TEXT:
        return {ONLY_FORM: resource}
    return {item.get("quantity") or str(index): item for index, item in enumerate(resource.named("item"))}


def _is_stored(name: str, shape: Shape, texts: Sequence[str]) -> bool:
    """Tell by its name and its texts whether a resource holds values that a program stores, and does not show."""
    has_label = any(map(_is_label, texts))
    if shape is Shape.LIST:
        return bool(_STORED_ARRAY_NAME.search(name)) or not has_label
    return bool(texts and _STORED_STRING_NAME.search(name)) and not has_label


def _is_label(text: str) -> bool:
    """Tell whether a text is written for people: with a blank, beyond ASCII, or as a word with a first capital."""
    has_inner_capital = re.search("[a-z][A-Z]", text)  # as in HomeFragment
    is_capitalised = text[:1].isupper() and not text.isupper() and not has_inner_capital
    return " " in text or not text.isascii() or is_capitalised


def _item(shape: Shape, form: str, content: str) -> str:
    """Return the element of one form of a plural or an array."""
    if shape is Shape.PLURAL:
        return f"<item quantity={quoteattr(form)}>{content}</item>"
    return f"<item>{content}</item>"


def _item_before(entry: Entry, form: str) -> Node | None:
    """Return the item that a new form follows: an array's last, or a plural's last that comes earlier in CLDR."""
    later_forms = CATEGORIES[CATEGORIES.index(form) :] if form in CATEGORIES else ()
    earlier_items = (item for name, item in reversed(entry.details.by_form.items()) if name not in later_forms)
    return next(earlier_items, None)


def _new_resource(new: NewEntry, margin: str) -> str:
    """Return the resource of a new entry, with its original's attributes, as it is written after this margin."""
    resource = new.original.details.resource
    shape = new.original.shape
    if shape is Shape.TEXT:
        content = new.forms[ONLY_FORM]
    else:
        items = (xml_text.deeper(margin) + _item(shape, form, text) for form, text in new.forms.items())
        content = "".join(items) + margin
    return f"{xml_text.start_tag(new.origin.file.text, resource, {})}{content}</{resource.tag}>"
