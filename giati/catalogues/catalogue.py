"""`Catalogue`: what each format must be able to do, and the defaults that suit most.

A format lists a file's entries, replaces one, and inserts or removes some. It never writes a file out from a parsed
tree. It returns *edits*, each a stretch of the text with what replaces it, so every other byte stays as it was.

A translation takes this way:

1. `as_original` makes an entry of the source language's file the *original*, whose `source` is the text to translate.
2. `forms_wanted` says which forms the target language needs, and which form of the original each translates.
3. `message` hands one form to the translator. What comes back is *spelt*: it is as `replace` and `insert` take it.
4. `replace` writes the spelt forms into an entry that the file has, and `insert` adds one that it lacks.
5. Later, `approve` clears the draft's mark for review, or `remove` takes the draft out again.
"""

import abc
import functools
import re
from collections.abc import Collection, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import ClassVar, NamedTuple

from ..documents.document import NEVER, encode_as_it_was
from ..documents.units import Edit, FileText, Unwritable
from ..layout.messages import Message
from .entry import ONLY_FORM, Entry, EntryState, Forms, Key, Shape, key_name
from .platforms import Platform
from .plurals import by_category

# Why an entry is not added to a file that has kept it from an earlier version of the program.
HAS_OBSOLETE_ENTRY = "kept as obsolete in the file, to be revived by a merge"
# Why an entry is listed although it has a translation. A draft in the later entry would hide a person's text.
_HIDDEN_BY_EMPTY_ENTRY = "whose key comes again with an empty text"
# How the comment begins that keeps a text which a draft has replaced.
_BEFORE_DRAFT = "Before giati's draft"
# Why a part of an entry is not removed.
PART_OF_LIST = Unwritable("in a list with other texts", "the other items of its list would lose their places")
NEEDED_FORM = Unwritable(
    "needed by its other forms", "without this form, the program would have no text for some cases"
)
# Why nothing is learnt from an entry in each state.
_REASONS_NOT_TO_LEARN = {
    EntryState.UNMARKED: "",
    EntryState.UNTRANSLATED: "untranslated",
    EntryState.FOR_REVIEW: "fuzzy",
    EntryState.OBSOLETE: "obsolete",
}


class NewEntry(NamedTuple):
    """An entry that a file lacks, and is to get."""

    # The entry that was translated, and the file, of the same format, that it is in.
    original: Entry
    origin: "Catalogue"
    # Its spelt forms.
    forms: Forms
    # The entry of the file being changed that it follows in the source's order, or None if it comes before all.
    after: Entry | None


class Replacement(NamedTuple):
    """The spelt `forms` that an `entry` of a `catalogue` is to get."""

    catalogue: "Catalogue"
    entry: Entry
    forms: Forms


class Removal(NamedTuple):
    """The `forms` of an `entry` whose translations are to be taken out."""

    entry: Entry
    forms: Collection[str]
    # The source language's file, if it is at hand. It tells a comment that `insert` copied from a person's.
    origin: "Catalogue | None" = None

    @property
    def present_forms(self) -> list[str]:
        """Those of the forms that the entry has, in its order."""
        unwanted = set(self.forms)
        return [form for form in self.entry.target if form in unwanted]

    @property
    def kept_forms(self) -> list[str]:
        """The entry's other forms that have a text."""
        unwanted = set(self.forms)
        return [form for form, text in self.entry.target.items() if text and form not in unwanted]

    @property
    def is_whole(self) -> bool:
        """Whether it removes something, and leaves the entry no text."""
        return bool(self.present_forms) and not self.kept_forms


def comment_keeping(entry: Entry, forms: Collection[str]) -> str:
    """Return the comment that keeps the texts of some forms, each from a new line. It is "" if none has a text."""
    lines = []
    for form, text in entry.target.items():
        if text and form in forms:
            heading = _BEFORE_DRAFT if form == ONLY_FORM else f"{_BEFORE_DRAFT} [{form}]"
            lines.append(f"{heading}: {text}")
    return "\n".join(lines)


class Catalogue(abc.ABC):
    """The entries that one `file` has for one language, which is `file.language`, as a `platform` reads them.

    Making one is cheap. The file is parsed when its `entries` are first asked for, and a broken one then raises
    InputError with its name, the line and the cause.
    """

    # What --format calls it.
    format_name: ClassVar[str]
    # The endings of its files' names, in small letters.
    suffixes: ClassVar[tuple[str, ...]]
    # Endings that other kinds of file have too, so that `start` must decide.
    shared_suffixes: ClassVar[tuple[str, ...]] = ()
    # The pattern of the beginning of a file that can only be of this format.
    start: ClassVar[str] = NEVER
    # The pattern of the beginning of a file that has one of the `suffixes` and is of another kind, if there are such.
    lookalike: ClassVar[str] = ""
    # The platforms that use it. The last is taken when no other shows, so it must be safe on all.
    platforms: ClassVar[tuple[Platform, ...]]
    # Whether a file has the source beside each translation, and a mark for one that awaits review.
    is_bilingual: ClassVar[bool] = False
    # Whether one file has the translations into all languages.
    has_many_languages: ClassVar[bool] = False
    # Whether settings and data are kept in this format too, so that a file may be no catalogue at all.
    may_be_data: ClassVar[bool] = False
    # The patterns of what a file says of the language of its entries' `target`, and of their `source`. Group 1 of each
    # is the tag. When a file of one language is translated, that group is rewritten.
    language_pattern: ClassVar[str] = NEVER
    source_language_pattern: ClassVar[str] = NEVER
    # The encoding of a file that is not UTF-8 and does not say what it is, if the format has one.
    fallback_encoding: ClassVar[str | None] = None

    def __init__(self, file: FileText, platform: Platform) -> None:
        self.file = file
        self.platform = platform

    # What every format must do

    @abc.abstractmethod
    def read_entries(self) -> Iterable[Entry]:
        """Parse the file, and yield its entries in order. A file with only blanks has none."""

    @abc.abstractmethod
    def replace(self, entry: Entry, forms: Forms) -> Iterable[Edit]:
        """Yield the edits that give one of this file's entries these spelt forms.

        A form that it lacks is added, and its other forms stay. If the format has a mark for review, it is set.
        """

    @abc.abstractmethod
    def insert(self, new_entries: Sequence[NewEntry]) -> Iterable[Edit]:
        """Yield the edits that add these entries, which come in the source's order, laid out as the file's own are.

        The file may be empty, as a new one is. If the format has a mark for review, it is set.
        """

    @abc.abstractmethod
    def remove(self, removals: Sequence[Removal]) -> Iterable[Edit]:
        """Yield the edits that take translations out, so that the program falls back as if they were never written.

        In a file of one language a form goes with its line. An entry that has no text left goes whole, and so does a
        parent that is then empty. A person's comment stays. In a bilingual file the entry stays, untranslated.

        Each entry comes at most once. Raise `Unwritable` if any of the removals would harm what stays. In a file
        of several languages, the edits for one must be applied before those for the next are asked for.
        """

    # What a format may do otherwise

    def approve(self, entries: Sequence[Entry]) -> Iterable[Edit]:
        """Yield the edits that clear the mark for review of these entries, if the format has one. Their texts stay."""
        return ()

    def keep_in_comment(self, entry: Entry, forms: Collection[str]) -> Iterable[Edit]:
        """Yield the edits that copy the texts of some forms into a translator's comment, if the format has such.

        They are applied together with those of `replace` for the same entry, and do not overlap them.
        """
        return ()

    def as_original(self, entry: Entry) -> Entry:
        """Return an entry of the source language's file, with the text that its users see as its `source`."""
        return entry._replace(source=entry.target) if entry.has_translation else entry

    def entries_to_translate(self) -> Iterable[Entry]:
        """Return what a translation of this whole file takes one by one. A format may cut an entry into parts here."""
        return self.entries

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        """Return the forms that a translation needs in this file, each with the original's form that it renders."""
        if original.shape is Shape.PLURAL:
            return by_category(original.source, self.file.language)
        return {form: form for form in original.source}

    def forms_lacking(self, original: Entry, entry: Entry) -> list[str]:
        """Return the forms of this file's `entry` for lack of which a user sees no translation."""
        wanted = self.forms_wanted(original)
        if entry.state is EntryState.UNTRANSLATED:
            return list(wanted)
        present = {form for form, text in entry.target.items() if text or not self.platform.empty_is_missing}
        if original.shape in (Shape.PLURAL, Shape.ORDINAL) and self.platform.falls_back_to_other and present:
            wanted = {form: source for form, source in wanted.items() if form == "other" or form in entry.target}
        return [form for form, source in wanted.items() if form not in present and original.source[source]]

    def may_redraft(self, entry: Entry) -> bool:
        """Tell whether --fuzzy may replace an entry that awaits review. It may not if a part could be a person's."""
        return True

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        """Return one form of an `original` of this file, as the translator is to get it for a `language`."""
        return self.platform.dialect.message(original.source[form], language)

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """Yield what a model can learn from this file's `entry`, each as its form, its source and its translation."""
        if original.shape is Shape.LIST and len(original.source) != len(entry.target):
            return  # It is not known which items belong together.
        wanted = self.forms_wanted(original)
        for form, text in entry.target.items():
            source = original.source.get(wanted.get(form, "other"))
            if source is not None:
                yield form, self.platform.dialect.plain(source), self.platform.dialect.plain(text)

    def reason_not_to_learn(self, entry: Entry) -> str:
        """Return why nothing is to be learnt from this file's `entry`, in words that follow a count, or ""."""
        return _REASONS_NOT_TO_LEARN[entry.state]

    def forms_not_to_learn(self, entry: Entry) -> Mapping[str, str]:
        """Return the forms that `pairs` leaves out, each with the reason, in a format where each form has a state."""
        return {}

    def previous_pair(self, entry: Entry, form: str) -> tuple[str, str] | None:
        """Return an earlier source of a form that is to be drafted again, and its translation, if the file has them."""
        return None

    def lookup_key(self, entry: Entry) -> Hashable:
        """Return what the program finds an entry by. It may be the same for keys that are written differently."""
        return entry.key

    def obstacle(self, original: Entry) -> str:
        """Return why an entry that this file lacks cannot be added without harm to another, or ""."""
        return ""

    def refusals(self, new_entries: Sequence[NewEntry]) -> Mapping[Key, Unwritable]:
        """Return why some new entries cannot be added, by their keys, if they refer to one that is not among them."""
        return {}

    def needs_copy(self, original: Entry) -> bool:
        """Tell whether every language needs an `original` of this file even if it has no words to translate."""
        return False

    def label(self, entry: Entry) -> str:
        """Return what a listing calls an entry, or "" if its source text says all."""
        return "" if self.is_bilingual else key_name(entry.key)

    def record_name(self, entry: Entry, form: str) -> str:
        """Return the name of one form of an entry in the record of drafts. Released records fix these names."""
        return key_name((*entry.key, form))

    def outline(self) -> list:
        """Return what translating the file must not change."""
        return [entry.key for entry in self.entries]

    def languages(self) -> list[str]:
        """Return the languages that the file says it has translations in. Few formats have several in one file."""
        tags = re.findall(self.language_pattern, self.file.text, re.MULTILINE)
        return [tag for tag in dict.fromkeys(tags) if tag != "und"][:1]  # "und" stands for an undetermined one.

    def source_language(self) -> str | None:
        """Return the language that the file says its sources are in."""
        statement = re.search(self.source_language_pattern, self.file.text, re.MULTILINE)
        return statement[1] if statement else None

    def for_language(self, language: str) -> "Catalogue":
        """Return the same file, read for a language. A format with several in one file shares its parse here."""
        return type(self)(self.file._replace(language=language), self.platform)

    def replace_together(self, replacements: Sequence[Replacement]) -> Iterator[Edit]:
        """Yield the edits of many replacements in this file. One of several languages merges those of an entry here."""
        for catalogue, entry, forms in replacements:
            yield from catalogue.replace(entry, forms)

    def finish(self, translation: str) -> str:
        """Return the text of a translation of this whole file, after any last changes."""
        return translation

    @staticmethod
    def encode(text: str, codec: str, original: str) -> bytes:
        """Return the bytes of a changed file, given the codec and the text that it had."""
        return encode_as_it_was(text, codec, original)

    # What is the same for all

    @functools.cached_property
    def entries(self) -> list[Entry]:
        return list(self.read_entries())

    @functools.cached_property
    def _by_lookup_key(self) -> dict[Hashable, Entry]:
        """The entry that counts for each key: the last, unless only an earlier one has a translation.

        In a file of one language, the program may take the later one all the same. So the earlier is then excluded.
        """
        by_key: dict[Hashable, Entry] = {}
        for entry in self.entries:
            key = self.lookup_key(entry)
            is_outdone = key in by_key and by_key[key].has_translation and not entry.has_translation
            if entry.state is not EntryState.OBSOLETE and not is_outdone:
                by_key[key] = entry
            elif is_outdone and self.platform.empty_is_missing and not self.is_bilingual:
                by_key[key] = by_key[key]._replace(excluded=by_key[key].excluded or _HIDDEN_BY_EMPTY_ENTRY)
        return by_key

    def find(self, original: Entry) -> Entry | None:
        """Return this file's entry for an entry of another language's file, if it has one."""
        return self._by_lookup_key.get(self.lookup_key(original))

    def forms_to_write(self, original: Entry, entry: Entry) -> list[str]:
        """Return the forms of this file's `entry` that are to be translated, by what the user has asked for."""
        is_redrafted = self.file.fuzzy and entry.state is EntryState.FOR_REVIEW and self.may_redraft(entry)
        if self.file.retranslate or is_redrafted or entry.excluded == _HIDDEN_BY_EMPTY_ENTRY:
            return list(self.forms_wanted(original))
        return self.forms_lacking(original, entry)
