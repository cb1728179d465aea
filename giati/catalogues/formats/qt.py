"""Qt's TS files. A draft stays `unfinished`, which is how Qt Linguist marks it for review.

A plural, which Qt calls a *numerus* message, has one source such as "%n file(s)", whose form is "other". Its
translation has the forms "0", "1" and so on.
"""

import functools
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ...documents.document import EQUALS_LANGUAGE_TAG
from ...documents.units import Edit, Unwritable
from ...formats.inline_codes import pair_texts, parts_of
from ...formats.po_syntax import parse_plurals
from ...formats.xml_tree import Node, xml_root
from ...layout.messages import Message
from ...layout.spans import Kind
from ...locales.plurals import plural_rule
from ...locales.tags import language_code, language_tag
from .. import dialects
from ..bilingual_xml import BilingualXmlCatalogue, copy_with_children, shown_text
from ..catalogue import HAS_OBSOLETE_ENTRY, NewEntry, Removal, comment_keeping
from ..entry import ONLY_FORM, Entry, EntryState, Forms, Key, Shape
from ..keyed_sources import with_keys_marked, with_source_text
from ..platforms import Fallback, Platform
from ..plurals import by_index
from ..xml_text import child_elements, escape, filled, indentation, inner, pieces_of, prolog_of, retagged

# lrelease compiles an unfinished translation too, unless it is given -nounfinished. The fallback was not checked.
QT = Platform(
    "Qt",
    references=(
        "https://github.com/qt/qttools/blob/dev/src/linguist/shared/qm.cpp",
        "https://github.com/qt/qttools/blob/dev/src/linguist/shared/numerus.cpp",
    ),
    keys_are_source=True,
    fallback=Fallback.NONE,
    dialect=dialects.QT,
    shows_drafts=True,
)

# The number of plural forms of the languages for which Qt's is not gettext's.
_FORM_COUNTS = {
    **dict.fromkeys(("fa", "hu", "om", "tr"), 1),
    **dict.fromkeys(("br", "he", "km", "lo"), 2),
    **dict.fromkeys(("dv", "ga", "gv", "mi", "mk", "sa", "sm"), 3),
    "mt": 4,
    "cy": 5,
}
# The languages whose first form is for zero, so that the singular is the second. In all others it is the first.
_ZERO_COMES_FIRST = ("ar", "cy")
# The state for each type of <translation>.
_STATES = {"unfinished": EntryState.FOR_REVIEW, "obsolete": EntryState.OBSOLETE, "vanished": EntryState.OBSOLETE}
# The children of a message that are not copied into another file. A location may be relative to the one before it.
_NOT_COPIED = ("location", "oldsource", "oldcomment", "translatorcomment", "translation")
# What lupdate adds to the margin for each level.
_INDENT = "    "
_OTHER_SHAPE = Unwritable("out of date", "only one of the entry and its source is a numerus message. Run lupdate.")


class QtMessage(NamedTuple):
    """The elements of an entry."""

    element: Node
    translation: Node | None
    # The element that has the text of each form of its source, and of its target.
    sources: Mapping[str, Node | None]
    targets: Mapping[str, Node]


class QtCatalogue(BilingualXmlCatalogue):
    """A TS file. An entry's details are its `QtMessage`. Its key is its id, or else its context, source and comment."""

    format_name = "qt"
    suffixes = ()
    shared_suffixes = (".ts",)  # TypeScript has it too.
    start = xml_root("TS")
    platforms = (QT,)
    language_pattern = rf"<TS[^>]*\slanguage{EQUALS_LANGUAGE_TAG}"
    source_language_pattern = rf"\ssourcelanguage{EQUALS_LANGUAGE_TAG}"
    root_name = "TS"
    entry_elements = ("message",)

    # Reading

    def read_entries(self) -> list[Entry]:
        if self.root is None:
            return []
        self.file.target(self.root.get("language"), self.root.start)
        messages = (node for node in self.root.descendants() if node.tag and node.name == "message")
        return with_keys_marked(list(self.entries_in(messages)))

    def entries_in(self, elements: Iterable[Node]) -> Iterator[Entry]:
        context = None
        context_name = ""
        for message in elements:
            if message.parent is not context:
                context = message.parent
                context_name = _child_text(context, "name")
            yield _entry_of(message, context_name)

    def languages_of(self, entry: Entry) -> tuple[str, str]:
        message = entry.details.element
        return message.inherited("sourcelanguage"), message.inherited("language")

    @property
    def _language(self) -> str | None:
        stated = self.root.get("language") if self.root else ""
        return stated or self.file.language

    def outline(self) -> list:
        return [(entry.key, entry.source) for entry in self.entries]

    # What is translated, and what is learnt

    def as_original(self, entry: Entry) -> Entry:
        if not entry.has_translation:
            return entry
        written = [_main_variant(entry.details.targets[form]) for form, text in entry.target.items() if text]
        sources = {ONLY_FORM: written[0]}
        if entry.shape is Shape.PLURAL:
            sources = {"one": written[0], "other": written[-1]}
        original = with_source_text(entry, {form: shown_text(element) for form, element in sources.items()})
        return original._replace(details=entry.details._replace(sources=sources))

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        """Want as many forms as Qt has for the language. If that is not known, keep the number that the file has."""
        if not any(original.source.values()):
            return {}
        if original.shape is not Shape.PLURAL:
            return {ONLY_FORM: ONLY_FORM}
        count = _form_count(self._language) or len(original.target) or 2
        wanted = {str(index): "other" for index in range(count)}
        if count > 1 and _singular_serves(original.source, self._language):
            is_second = language_code(self._language or "") in _ZERO_COMES_FIRST
            wanted["1" if is_second else "0"] = "one"
        return wanted

    def may_redraft(self, entry: Entry) -> bool:
        """Some forms of an unfinished plural may be a person's."""
        return entry.shape is not Shape.PLURAL

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        element = original.details.sources[form]
        raw = inner(self.file.text, element)
        dialect = self.platform.dialect
        directives = dialect.directives(raw)
        return Message(
            list(pieces_of(self.file.text, element, lambda child: Kind.PLACEHOLDER)),
            escape,
            raw=raw,
            accepts=lambda written: dialect.directives(written) == directives,
            placeholders=dialect.placeholders,
        )

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """Yield an entry's one pair. The source of a plural goes with the last of its forms."""
        sources = original.details.sources
        source = sources["other"] if original.shape is Shape.PLURAL else sources[ONLY_FORM]
        form, element = next(reversed(entry.details.targets.items()), (ONLY_FORM, None))
        target = _main_variant(element) if element else None
        yield form, *pair_texts(parts_of(self.file.name, source), parts_of(self.file.name, target))

    def reason_not_to_learn(self, entry: Entry) -> str:
        translation = entry.details.translation
        if translation and translation.get("type") in _STATES:
            return translation.get("type")
        return super().reason_not_to_learn(entry)

    # Changing an entry

    @property
    def _lacking_attributes(self) -> dict[str, str]:
        """The attribute that states the file's language, if it lacks that."""
        is_stated = self.root and self.root.get("language")
        if is_stated or not self.file.language:
            return {}
        return {"language": language_tag(self.file.language).replace("-", "_")}

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        """Write the forms into a message's <translation>, or into a new one, and make the file state its language."""
        text = self.file.text
        message, translation = entry.details.element, entry.details.translation
        if (entry.shape is Shape.PLURAL) == (ONLY_FORM in forms):
            raise _OTHER_SHAPE
        if self.root and self._lacking_attributes:
            yield retagged(text, self.root, self._lacking_attributes)
        last_child = child_elements(message)[-1]
        margin = indentation(text, translation or last_child)
        if entry.shape is Shape.PLURAL:
            content = self._plural_content(entry, forms, margin)
        elif translation and translation.get("variants") == "yes":
            content = f"<lengthvariant>{forms[ONLY_FORM]}</lengthvariant>"
        else:
            content = forms[ONLY_FORM]
        if translation:
            yield filled(text, translation, content, {"type": "unfinished"})
        else:
            yield last_child.end, last_child.end, margin + _unfinished(content)

    def _plural_content(self, entry: Entry, forms: Forms, margin: str) -> str:
        """Return what a plural's <translation>, which has this `margin`, is to hold: the new forms and the old."""
        text = self.file.text
        spelt = {}
        for form, element in entry.details.targets.items():
            if entry.target[form] and not self.file.retranslate:
                is_numerus_form = element is not entry.details.translation
                spelt[form] = text[element.start : element.end] if is_numerus_form else _numerus(inner(text, element))
        spelt |= {form: _numerus(draft) for form, draft in forms.items()}
        first = entry.details.translation and entry.details.translation.first("numerusform")
        return _in_order(spelt, indentation(text, first) if first else _deeper(margin)) + margin

    def keep_in_comment(self, entry: Entry, forms: Collection[str]) -> Iterator[Edit]:
        """Add the texts to the message's <translatorcomment>, or to a new one before its <translation>."""
        text = self.file.text
        comment = comment_keeping(entry, forms)
        present = entry.details.element.first("translatorcomment")
        if not comment or (present and comment in present.all_text()):
            return
        if present:
            earlier = inner(text, present)
            yield filled(text, present, f"{earlier}\n{escape(comment)}" if earlier else escape(comment), {})
        else:
            translation = entry.details.translation
            element = f"<translatorcomment>{escape(comment)}</translatorcomment>"
            yield translation.start, translation.start, element + indentation(text, translation)

    def approve(self, entries: Sequence[Entry]) -> Iterator[Edit]:
        for entry in entries:
            if entry.state is EntryState.FOR_REVIEW:
                yield retagged(self.file.text, entry.details.translation, {}, without=("type",))

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        """Empty each form, and leave its message unfinished. A vanished message stays so."""
        text = self.file.text
        for removal in removals:
            entry = removal.entry
            translation = entry.details.translation
            mark = {} if entry.state is EntryState.OBSOLETE else {"type": "unfinished"}
            elements = [entry.details.targets[form] for form in removal.present_forms]
            if translation in elements:
                yield filled(text, translation, "", mark)
            elif elements:
                yield retagged(text, translation, mark)
                yield from (filled(text, element, "", {}) for element in elements)

    # Adding entries

    @functools.cached_property
    def _obsolete_keys(self) -> set[Key]:
        return {entry.key for entry in self.entries if entry.state is EntryState.OBSOLETE}

    def obstacle(self, original: Entry) -> str:
        """Refuse a message that is there as a vanished one, whose translation lupdate revives."""
        return HAS_OBSOLETE_ENTRY if original.key in self._obsolete_keys else ""

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Add each message to the context of its name. A context that the file lacks is added at its end."""
        if not new_entries:
            return
        origin_text = new_entries[0].origin.file.text
        by_origin_context = defaultdict(list)
        for new in new_entries:
            by_origin_context[new.original.details.element.parent].append(new)
        contexts = {_child_text(context, "name"): context for context in self._contexts}
        new_contexts = []
        for origin_context, members in by_origin_context.items():
            context = contexts.get(_child_text(origin_context, "name"))
            if context:
                yield from self._added_messages(context, members)
            else:
                new_contexts.append(_spell_context(origin_context, members))
        first_context = next(iter(by_origin_context))
        margin = indentation(origin_text, first_context)
        if self.root is None:
            origin_root = first_context.parent
            root = copy_with_children(origin_text, origin_root, new_contexts, margin, self._lacking_attributes)
            yield 0, len(self.file.text), f"{prolog_of(origin_root)}{root}\n"
        else:
            last_child = next(reversed(child_elements(self.root)), None)
            additions = [(last_child, context) for context in new_contexts]
            yield from self.add_children(self.root, additions, margin, self._lacking_attributes)

    @property
    def _contexts(self) -> list[Node]:
        return self.root.named("context") if self.root else []

    def _added_messages(self, context: Node, members: Sequence[NewEntry]) -> list[Edit]:
        """Return the edits that add messages to a context of this file."""
        name = context.first("name")
        additions = []
        for new in members:
            neighbour = new.after.details.element if new.after else None
            is_in_context = neighbour is not None and neighbour.parent is context
            additions.append((neighbour if is_in_context else name, _spell_message(new)))
        margin = indentation(self.file.text, context.first("message") or name or context)
        return self.add_children(context, additions, margin, {})


def _form_count(language: str | None) -> int:
    """Return how many plural forms Qt has for a language, or 0 if that is not known."""
    code = language_code(language or "")
    if code in _FORM_COUNTS:
        return _FORM_COUNTS[code]
    plurals = parse_plurals(plural_rule(language) or "")
    return plurals.forms if plurals else 0


def _singular_serves(source: Forms, language: str | None) -> bool:
    """Tell whether a source has a singular that is right for every count which takes a language's form for one."""
    plurals = parse_plurals(plural_rule(language) or "")
    if "one" not in source or not plurals:
        return False
    return source["one"] in by_index(source["one"], source["other"], plurals)


def _entry_of(message: Node, context_name: str) -> Entry:
    """Return the entry of a <message> that lies in the context of this name."""
    source = message.first("source")
    translation = message.first("translation")
    is_plural = message.get("numerus") == "yes"
    sources = {"other" if is_plural else ONLY_FORM: source}
    targets = _target_elements(translation, is_plural)
    key: Key = (message.get("id"),)
    if not message.get("id"):
        key = (context_name, source.all_text() if source else "", _child_text(message, "comment"))
    return Entry(
        key,
        {form: shown_text(element) for form, element in sources.items()},
        {form: shown_text(element) for form, element in targets.items()},
        range(message.start, message.end),
        _STATES.get(translation.get("type"), EntryState.UNMARKED) if translation else EntryState.UNMARKED,
        Shape.PLURAL if is_plural else Shape.TEXT,
        details=QtMessage(message, translation, sources, targets),
        line=message.line,
    )


def _target_elements(translation: Node | None, is_plural: bool) -> dict[str, Node]:
    """Return the element of each form of a <translation>. It may be laid out for the other kind of message."""
    if translation is None:
        return {}
    numerus_forms = translation.named("numerusform")
    if not is_plural:
        return {ONLY_FORM: numerus_forms[-1] if numerus_forms else translation}
    if not numerus_forms and shown_text(translation):
        return {"0": translation}
    return {str(index): element for index, element in enumerate(numerus_forms)}


def _child_text(parent: Node | None, name: str) -> str:
    child = parent.first(name) if parent else None
    return child.all_text() if child else ""


def _main_variant(form: Node) -> Node:
    """Return the element with a form's text. Of variants for screens of different widths, the first is the longest."""
    variant = form.first("lengthvariant") if form.get("variants") == "yes" else None
    return variant or form


def _deeper(margin: str) -> str:
    return margin + _INDENT if margin else ""


def _unfinished(content: str) -> str:
    return f'<translation type="unfinished">{content}</translation>'


def _numerus(content: str) -> str:
    return f"<numerusform>{content}</numerusform>"


def _in_order(spelt: Mapping[str, str], margin: str) -> str:
    """Return a plural's <numerusform> elements, given by form, each after a `margin`. A gap gets an empty one."""
    count = max(map(int, spelt)) + 1
    return "".join(margin + spelt.get(str(index), _numerus("")) for index in range(count))


def _spell_message(new: NewEntry) -> str:
    """Return a new <message>, laid out as its original is."""
    text = new.origin.file.text
    message = new.original.details.element
    children = child_elements(message)
    margin = indentation(text, children[0])
    parts = [text[child.start : child.end] for child in children if child.name not in _NOT_COPIED]
    if new.original.shape is Shape.PLURAL:
        forms = {form: _numerus(draft) for form, draft in new.forms.items()}
        content = _in_order(forms, _deeper(margin)) + margin
    else:
        content = new.forms[ONLY_FORM]
    parts.append(_unfinished(content))
    return copy_with_children(text, message, parts, margin)


def _spell_context(origin_context: Node, members: Sequence[NewEntry]) -> str:
    """Return a new <context> with these messages, laid out as their originals' is."""
    text = members[0].origin.file.text
    names = [text[name.start : name.end] for name in origin_context.named("name")]
    margin = indentation(text, members[0].original.details.element)
    return copy_with_children(text, origin_context, [*names, *map(_spell_message, members)], margin)
