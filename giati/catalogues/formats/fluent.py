"""Fluent's .ftl files.

An entry is a whole message or term, since a program never takes a message's attributes from another language. Its
*parts* are its value and its attributes. It has one form for each sentence of each part (`formats/fluent_patterns.py`
defines sentences and their paths). A form's name has the part and the path, as in ".label/$count*[other]".
"""

import functools
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...documents.units import Edit, Unwritable
from ...formats.fluent_patterns import (
    PLACEABLE,
    ChoicePath,
    Sentences,
    TooManyVariants,
    VariantChoice,
    branches,
    escape_braces,
    is_one_pattern,
    parse_fluent,
    read_sentences,
    spell_pattern,
)
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from ...locales.plurals import plural_categories, plural_counts
from ...locales.tags import find_locale
from ..catalogue import NEEDED_FORM, Catalogue, NewEntry, Removal
from ..deleting import deletions
from ..entry import ONLY_FORM, Entry, EntryState, Forms, Key
from ..platforms import Fallback, Platform
from ..plurals import CATEGORIES, NAMESAKE_COUNTS, by_category

FLUENT = Platform(
    "Fluent",
    references=(
        "projectfluent/fluent.js: fluent-bundle/src/{bundle,resolver}.ts, fluent-langneg/src/matches.ts",
        "projectfluent/python-fluent: fluent.syntax/fluent/syntax/parser.py",
    ),
    # Each program makes its own list of languages to fall back to.
    fallback=Fallback.IN_DOUBT,
    # A pattern cannot be empty by mistake. It takes { "" }.
    empty_is_missing=False,
    falls_back_to_other=True,
)

# The name of the part that is a message's value. An attribute's name starts with its dot.
_VALUE = ONLY_FORM
# The indentation of one level, in a file that shows none.
_USUAL_STEP = 4
# One step of a form's name, such as "/$count*[other]". A selector's strings may hold any character.
_CHOICE = re.compile(r'/ ( (?: "(?:\\.|[^"\\])*+" | [^"*\[] )++ ) (\*?) \[ ([^\]]+) \]', re.VERBOSE)
# The attributes that a program uses and nobody reads, and the names of keys, which may also end a message's name.
_STORED_ATTRIBUTE = re.compile(r"\.(?:.*(?:access|command)-?key|key|keycode|modifiers|style|href|src|dir|lang)", re.I)
_KEY_NAME = re.compile(r"(?:key|shortcut|mnemonic|accel(?:erator)?)[-_]?\d*$", re.IGNORECASE)
# A key on the keyboard, such as S, F5, VK_DELETE or Ctrl+Shift+S.
_KEYSTROKE = re.compile(r"(?:\w+ ?\+ ?)*(?:\S|F\d+|VK_\w+)|(?:\w+\+)+\w+")
# A selector that may be a number, and what makes it a rank, as in 1st and 2nd.
_NUMBER_SELECTOR = re.compile(r"\$|NUMBER\(")
_ORDINAL = 'type: "ordinal"'
# The start of a placeable that refers to a term, or to a message and not to a function. Group 1 is the name.
_REFERENCE = re.compile(r"\{ [ ]*+ ( -[A-Za-z][\w-]*+ | [A-Za-z][\w-]*+ (?! [ ]*\( ) )", re.VERBOSE)
# A term whose attribute picks a variant, in a form's name. Group 1 is the term's name.
_TERM_AS_SELECTOR = re.compile(r"/(-[\w-]+)\.")
# The pattern of a FreeMarker template, which has the same ending, up to the first sign of one.
_FREEMARKER = r"""(?xm)
    (?! [\s\S]*? ^ [A-Za-z][\w-]*+ [ ]*+ = .* \{ [ ]*+ [$-] [A-Za-z] )   # It has no message with a variable or a term,
    (?: \s*+ <                                                          # and it starts with a tag,
      | [\s\S]*? ^ (?!\#) .*? (?: </?[\#@][a-z-] | \[\#[a-z] | \$\{[A-Za-z(] )  # or has a directive or ${name}.
    )
"""


class _FluentPart(NamedTuple):
    """Where a value or an attribute lies: its name's `column`, the offset after its "=", and its pattern's range."""

    column: int
    after_equals: int
    pattern: range


class _FluentDetails(NamedTuple):
    """An entry's parts by their names, and the offsets of its name and of the end of its "="."""

    parts: Mapping[str, _FluentPart]
    head: range


class FluentCatalogue(Catalogue):
    """A .ftl file. An entry's key is its name, which for a term starts with "-". Its place includes its comment."""

    format_name = "fluent"
    suffixes = (".ftl",)
    platforms = (FLUENT,)
    lookalike = _FREEMARKER

    # Reading

    def read_entries(self) -> Iterator[Entry]:
        sign = re.match(_FREEMARKER, self.file.text)
        if sign:
            cause = "this is a FreeMarker template, which giati does not translate. Move its text into a catalogue."
            raise self.file.error(sign.end() - 1, cause)
        seen = set()
        for node in parse_fluent(self.file.text, self.file.name):
            entry = self._entry(node)
            # A bundle keeps the first of two messages with one name.
            yield entry._replace(state=EntryState.OBSOLETE) if entry.key in seen else entry
            seen.add(entry.key)

    def _entry(self, node: Any) -> Entry:
        """Return the entry of a message or a term, as fluent.syntax parsed it."""
        text = self.file.text
        name = "-" + node.id.name if type(node).__name__ == "Term" else node.id.name
        head = range(node.id.span.end - len(name), text.index("=", node.id.span.end) + 1)
        owners = {_VALUE: node} if node.value else {}
        owners |= {"." + attribute.id.name: attribute for attribute in node.attributes}
        parts = {}
        forms: dict[str, str] = {}
        excluded = ""
        for part, owner in owners.items():
            name_start = head.start if part == _VALUE else owner.span.start
            column = name_start - text.rfind("\n", 0, name_start) - 1
            pattern = range(owner.value.span.start, owner.value.span.end)
            parts[part] = _FluentPart(column, text.index("=", owner.id.span.end) + 1, pattern)
            try:
                forms |= _as_forms(part, read_sentences(owner.value, text))
            except TooManyVariants:
                forms[part] = text[pattern.start : pattern.stop]
                excluded = "with too many or too deeply nested selectors"
        place = range(node.span.start, max(part.pattern.stop for part in parts.values()))
        return Entry((name,), {}, forms, place, excluded=excluded, details=_FluentDetails(parts, head))

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        text = original.source[form]
        if _is_copied(original, form):
            return Message([Piece(Kind.LITERAL, text)])
        pieces = []
        for index, run in enumerate(PLACEABLE.split(text)):
            is_placeable = index % 2 == 1
            if run:
                pieces.append(Piece(Kind.PLACEHOLDER, run) if is_placeable else Piece(Kind.TEXT, run, run))
        wanted = _placeables(text)
        return Message(pieces, escape_braces, accepts=lambda written: bool(written) and _placeables(written) == wanted)

    def needs_copy(self, original: Entry) -> bool:
        """A reference is looked up only in its own language, so both its ends must be there."""
        name = str(original.key[0])
        return name.startswith("-") or name in self._referred_to or bool(_references(original.source))

    @functools.cached_property
    def _referred_to(self) -> set[str]:
        return {name for entry in self.entries for name in _references(entry.target)}

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        wanted = {}
        for part, sentences in _by_part(original.source).items():
            for path, source_path in _paths_wanted(sentences, self.file.language).items():
                wanted[_form_name(part, path)] = _form_name(part, source_path)
        return wanted

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        """Only a whole part with text can be lacking. How a part is built is its translator's choice."""
        with_text = {_part_of(form) for form in original.source if not _is_copied(original, form)}
        lacking = with_text - entry.details.parts.keys()
        return [form for form in self.forms_wanted(original) if _part_of(form) in lacking]

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """A language may have another default variant than the source, and may have variants of its own."""
        sources = {form.replace("*[", "["): source for form, source in self.forms_wanted(original).items()}
        for form, text in entry.target.items():
            source_form = sources.get(form.replace("*[", "["))
            if source_form is not None and not entry.excluded and not _is_copied(original, source_form):
                yield form, original.source[source_form], text

    def outline(self) -> list:
        return [(entry.key, list(entry.details.parts)) for entry in self.entries]

    # Writing

    @functools.cached_property
    def _step(self) -> int | None:
        """The indentation of the file's first indented line, if it has one."""
        indentation = re.search(r"^ +\*?(?=\S)", self.file.text, re.MULTILINE)
        return len(indentation[0]) if indentation else None

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        """A part with a changed form is written again as a whole. A part that the entry lacks is added."""
        parts, head = entry.details
        step = self._step or _USUAL_STEP
        old_sentences = _by_part(entry.target)
        new_attributes = ""
        edits = []
        for name, sentences in _by_part(forms).items():
            if name in parts:
                edits.append(self._replace_part(parts[name], _merged(old_sentences[name], sentences), step))
            elif name == _VALUE:
                edits.append((head.stop, head.stop, spell_pattern(sentences, step, step)))
            else:
                new_attributes += _spell_attribute(name, sentences, step)
        yield from edits
        if new_attributes:
            yield entry.place.stop, entry.place.stop, new_attributes

    def _replace_part(self, part: _FluentPart, sentences: Sentences, step: int) -> Edit:
        on_next_line = "\n" in self.file.text[part.after_equals : part.pattern.start]
        spelt = spell_pattern(sentences, part.column + step, step, on_next_line=on_next_line)
        if spelt.startswith(" "):
            return part.pattern.start, part.pattern.stop, spelt[1:]
        return part.after_equals, part.pattern.stop, spelt

    def refusals(self, new_entries: Sequence[NewEntry]) -> Mapping[Key, Unwritable]:
        """A message whose reference is not there would show that name, and so be worse than its source."""
        available = {entry.key[0] for entry in self.entries} | {new.original.key[0] for new in new_entries}
        users = defaultdict[str, list[str]](list)
        absent = []
        for new in new_entries:
            for name in sorted(_references(new.forms)):
                users[name].append(str(new.original.key[0]))
                # What the source's file lacks too is defined in another file.
                if name not in available and new.origin.find(new.original._replace(key=(name,))):
                    absent.append(name)
        refusals: dict[Key, Unwritable] = {}
        while absent:
            name = absent.pop()
            for user in users.pop(name, ()):
                refusals[(user,)] = Unwritable("without what it refers to", f"{name} has no translation yet")
                absent.append(user)
        return refusals

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterable[Edit]:
        """Each entry gets the comment that it has in the source, and an empty line above if it has one there."""
        text = self.file.text
        added = defaultdict[int, list[str]](list)
        for new in new_entries:
            source_text = new.origin.file.text
            start = new.original.place.start
            gap = "\n" if source_text.endswith("\n\n", 0, start) else ""
            added[self._offset_after(new.after)].append(gap + self._spell_entry(new) + "\n")
        for offset, entries in added.items():
            lines = "".join(entries)
            if offset == 0 or text.endswith("\n\n", 0, offset):
                lines = lines.lstrip("\n")
            elif text[offset - 1] != "\n":
                lines = "\n" + lines
            if not self.entries and text.strip() and not (text + lines).startswith("\n\n", len(text.rstrip("\n"))):
                lines = "\n" + lines  # The file's comment would else become the first entry's.
            yield offset, offset, lines

    def _offset_after(self, entry: Entry | None) -> int:
        """Return the start of the line after an entry, or with None that of the first entry."""
        if entry:
            return min(entry.place.stop + 1, len(self.file.text))
        return self.entries[0].place.start if self.entries else len(self.file.text)

    def _spell_entry(self, new: NewEntry) -> str:
        assert isinstance(new.origin, FluentCatalogue)
        step = self._step or new.origin._step or _USUAL_STEP
        spelt = new.origin.file.text[new.original.place.start : new.original.details.head.stop]
        for name, sentences in _by_part(new.forms).items():
            spelt += spell_pattern(sentences, step, step) if name == _VALUE else _spell_attribute(name, sentences, step)
        return spelt

    # Removing

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        """Remove whole entries, parts or variants. An entry goes with a comment that `insert` may have copied."""
        self._check_references(removals)
        text = self.file.text
        entry_ends = {entry.place.stop for entry in self.entries}
        stretches = []
        for removal in removals:
            place = removal.entry.place
            if not removal.is_whole:
                yield from self._remove_from_parts(removal)
                continue
            if self._has_person_s_comment(removal):  # The empty line that is left keeps it from the next entry.
                yield removal.entry.details.head.start, place.stop, ""
                continue
            # The empty line above goes too, unless it keeps a comment apart from the next entry.
            has_gap = text.endswith("\n\n", 0, place.start) and place.start - 2 in entry_ends
            stretches.append(range(place.start - 1 if has_gap else place.start, place.stop))
        for start, end, _ in deletions(text, stretches):
            leaves_empty_first_line = start == 0 and text.startswith("\n", end)
            yield start, end + 1 if leaves_empty_first_line else end, ""

    def _comment_of(self, entry: Entry) -> str:
        return self.file.text[entry.place.start : entry.details.head.start]

    def _has_person_s_comment(self, removal: Removal) -> bool:
        """Tell whether an entry has a comment, and its original is known to have another or none."""
        comment = self._comment_of(removal.entry)
        origin = removal.origin
        if not comment or not isinstance(origin, FluentCatalogue):
            return False
        original = origin.find(removal.entry)
        return original is not None and origin._comment_of(original) != comment

    def _remove_from_parts(self, removal: Removal) -> Iterator[Edit]:
        """Yield the edits that remove some forms of an entry that stays. A part that loses variants is rewritten."""
        entry = removal.entry
        kept = _by_part(_forms_left(removal))
        for name in dict.fromkeys(map(_part_of, removal.present_forms)):
            part = entry.details.parts[name]
            if name in kept and is_one_pattern(kept[name]):
                yield self._replace_part(part, kept[name], self._step or _USUAL_STEP)
            elif name in kept or (name == _VALUE and str(entry.key[0]).startswith("-")):  # A term needs its value.
                raise NEEDED_FORM
            elif name == _VALUE:
                yield part.after_equals, part.pattern.stop, ""
            else:
                yield self.file.text.rfind("\n", 0, part.after_equals), part.pattern.stop, ""

    def _check_references(self, removals: Sequence[Removal]) -> None:
        """Raise `Unwritable` if a text that stays refers to an entry which goes, or which loses a part."""
        forms_left = {entry.place: entry.target for entry in self.entries}
        losing_parts = set()
        for removal in removals:
            entry = removal.entry
            forms_left[entry.place] = {} if removal.is_whole else _forms_left(removal)
            if _by_part(forms_left[entry.place]).keys() != entry.details.parts.keys():
                losing_parts.add(entry.key[0])
        for forms in forms_left.values():
            terms_in_selectors = _TERM_AS_SELECTOR.findall("".join(forms))
            needed = losing_parts.intersection([*_references(forms), *terms_in_selectors])
            if needed:
                raise Unwritable("that another refers to", f"another message would show the name {min(needed)}")


def _forms_left(removal: Removal) -> Forms:
    return {form: text for form, text in removal.entry.target.items() if form not in removal.forms}


def _spell_attribute(name: str, sentences: Sentences, step: int) -> str:
    return f"\n{' ' * step}{name} ={spell_pattern(sentences, 2 * step, step)}"


def _form_name(part: str, path: ChoicePath) -> str:
    steps = (f"/{choice.selector}{'*' if choice.is_default else ''}[{choice.key}]" for choice in path)
    return part + "".join(steps)


def _part_of(form: str) -> str:
    return form.partition("/")[0]


def _as_forms(part: str, sentences: Sentences) -> dict[str, str]:
    return {_form_name(part, path): sentence for path, sentence in sentences.items()}


def _by_part(forms: Forms) -> dict[str, dict[ChoicePath, str]]:
    """Return the sentences of each part that has some of these forms."""
    parts: dict[str, dict[ChoicePath, str]] = {}
    for form, sentence in forms.items():
        path = tuple(VariantChoice(selector, key, bool(star)) for selector, star, key in _CHOICE.findall(form))
        parts.setdefault(_part_of(form), {})[path] = sentence
    return parts


def _is_copied(original: Entry, form: str) -> bool:
    """Tell whether a form is no text to translate: a key, a style, a term's grammar, or a term that is a name."""
    name = str(original.key[0])
    part = _part_of(form)
    text = original.source[form]
    if name.startswith("-"):
        is_proper_name = "brand" in name or not any(word.islower() for word in PLACEABLE.sub("", text).split())
        return part != _VALUE or is_proper_name
    return bool(_STORED_ATTRIBUTE.fullmatch(part) or (_KEY_NAME.search(part or name) and _KEYSTROKE.fullmatch(text)))


def _placeables(sentence: str) -> list[str]:
    """Return the placeables that a translation must keep, which are all but strings."""
    return sorted(placeable for placeable in PLACEABLE.findall(sentence) if not re.match(r'\{ *"', placeable))


def _references(forms: Forms) -> set[str]:
    """Return the names of the messages and the terms that some forms refer to."""
    return {name for sentence in forms.values() for name in _REFERENCE.findall(sentence)}


def _merged(old: Sentences, new: Sentences) -> Sentences:
    """Return a part's sentences after some are replaced or added. If the two do not fit together, the new win."""
    sentences = {**old, **new}
    if not is_one_pattern(sentences):
        return new
    return sentences if len(sentences) == len(old) else _in_order(sentences)


def _in_order(sentences: Sentences) -> Sentences:
    """Return sentences with the variants of each plural in their usual order."""
    if () in sentences:
        return sentences
    groups = branches(sentences)
    choices = sorted(groups, key=_rank) if _is_plural(groups) else list(groups)
    return {(choice, *path): text for choice in choices for path, text in _in_order(groups[choice]).items()}


def _rank(choice: VariantChoice) -> int:
    """Return a plural variant's place. Exact numbers come first, since the first variant that matches is shown."""
    return CATEGORIES.index(choice.key) if choice.key in CATEGORIES else -1


def _is_plural(choices: Iterable[VariantChoice]) -> bool:
    """Tell whether the variants of one selector are picked by a number's plural category."""
    names = [choice for choice in choices if choice.key[0].isalpha()]
    return bool(names) and all(name.key in CATEGORIES and _NUMBER_SELECTOR.match(name.selector) for name in names)


def _paths_wanted(sentences: Sentences, language: str | None) -> dict[ChoicePath, ChoicePath]:
    """Return the paths that a translation needs, each with the path of the source that it translates."""
    if () in sentences:
        return {(): ()}
    groups = branches(sentences)
    sources = _plural_variants(groups, language) if _is_plural(groups) else {choice: choice for choice in groups}
    paths = {choice: _paths_wanted(group, language) for choice, group in groups.items()}
    return {
        (choice, *path): (source, *source_path)
        for choice, source in sources.items()
        for path, source_path in paths[source].items()
    }


def _plural_variants(
    groups: Mapping[VariantChoice, Sentences], language: str | None
) -> dict[VariantChoice, VariantChoice]:
    """Return the variants that a plural needs in a language, each with the source's variant that it translates."""
    by_key = {choice.key: choice for choice in groups}
    general = by_key.get("other") or next(choice for choice in groups if choice.is_default)
    sources = {choice: choice for choice in groups}
    if _ORDINAL in general.selector:
        locale = find_locale(language)
        categories = locale.ordinal_form.tags if locale else ()
    else:
        categories = _categories_in_use(by_key.keys(), language)
        for category, count in NAMESAKE_COUNTS.items():
            variant = by_key.get(category)
            if variant and not _variant_serves(category, groups[variant], groups[general], language):
                # "One file" will not do for 21, and so it is kept for exactly 1.
                sources[variant] = general
                exact = by_key.get(str(count), VariantChoice(general.selector, str(count), False))
                sources.setdefault(exact, variant)
    # The default variant serves for "other".
    for category in set(categories) - {"other", *by_key}:
        sources[VariantChoice(general.selector, category, False)] = general
    if len(sources) == len(groups):
        return sources
    return {choice: sources[choice] for choice in sorted(sources, key=_rank)}


def _categories_in_use(keys: Collection[str], language: str | None) -> list[str]:
    """Return a language's categories, less those whose every count has an exact variant, as "one" has in [1]."""
    categories = plural_categories(language)
    return [name for name in categories if not all(str(count) in keys for count in plural_counts(language, name))]


def _variant_serves(category: str, variant: Sentences, plural: Sentences, language: str | None) -> bool:
    """Tell whether a source's `variant` for a category is right for all that category's counts in a language."""
    first_sentences = {category: next(iter(variant.values())), "other": next(iter(plural.values()))}
    return by_category(first_sentences, language)[category] == category
