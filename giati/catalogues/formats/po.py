"""Gettext's PO files and their templates, the POT files.

The source of a plural has the forms "one" and "other". Its translation has the forms "0", "1" and so on, as many as the
header's rule has. A draft is marked with the flag `fuzzy`.
"""

import codecs
import functools
import logging
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from ...documents.document import LANGUAGE_TAG
from ...documents.units import Edit, Unwritable
from ...errors import InputError
from ...formats.po_syntax import (
    PO_START,
    Plurals,
    PoEntry,
    charset_of,
    header_fields,
    obsolete_entries,
    parse_plurals,
    parse_po,
    quote_po,
)
from ...layout.messages import Message
from ...locales.plurals import plural_rule
from ...locales.tags import language_tag
from .. import dialects
from ..catalogue import HAS_OBSOLETE_ENTRY, Catalogue, NewEntry, Removal, comment_keeping
from ..entry import ONLY_FORM, Entry, EntryState, Forms, Key, Shape
from ..keyed_sources import marked_as_key, with_keys_marked, with_source_text
from ..platforms import Fallback, Platform, Sign
from ..plurals import by_index
from .po_comments import unmarked, with_comment
from .po_header import field_edits, new_header

_log = logging.getLogger("giati")

# Its reader keeps the flag `fuzzy` without acting on it. How it falls back is set by each project.
LINGUI = Platform(
    "Lingui",
    references=("https://github.com/lingui/js-lingui/blob/main/packages/format-po/src/po.ts",),
    signs=(Sign(text=r'^"X-Generator: @lingui/|^#\. js-lingui[-:]'),),
    keys_are_source=True,
    template_suffix=".pot",
    fallback=Fallback.IN_DOUBT,
    dialect=dialects.ICU,
)
# It tries pt_BR and then pt for each message. The dialect is that of each entry's flags.
GETTEXT = Platform(
    "gettext",
    references=("https://github.com/python/cpython/blob/main/Lib/gettext.py", "msgfmt --help"),
    keys_are_source=True,
    template_suffix=".pot",
    language_list="LINGUAS",
    fallback=Fallback.WIDER,
    shows_drafts=False,
)

# The flag of a draft that --fuzzy leaves: it drew on the previous translation, or completes a person's plural forms.
_REDRAFTED = "giati-draft"
# Weblate's flag for the most characters that a translation may have.
_MAX_LENGTH_FLAG = re.compile(r"max-length:([0-9]{1,9})")
# The comment with which Lingui says that a msgid is a key.
_LINGUI_KEY_COMMENT = "js-lingui-explicit-id"
# The rule for a language that is not known.
_TWO_FORMS = "nplurals=2; plural=(n != 1);"
# The count whose form stands for all plural ones.
_TYPICAL_PLURAL_COUNT = 5
# The statement of a file's character set. Group 1 is what comes before its name.
_CHARSET = re.compile(r"(Content-Type: *text/plain; *charset=)[\w.-]+")
_OTHER_SHAPE = Unwritable("out of date", "only one of the entry and its source has a plural. Run msgmerge.")


class PoCatalogue(Catalogue):
    """A PO file. An entry's details are its `PoEntry`, and its key is its msgid, after its msgctxt if it has one."""

    format_name = "po"
    suffixes = (".po", ".pot")
    start = PO_START
    platforms = (LINGUI, GETTEXT)
    is_bilingual = True
    language_pattern = rf'(?:^"|^msgstr "|\\n)Language: *{LANGUAGE_TAG}'
    source_language_pattern = rf'(?:"|\\n)X-Source-Language: *{LANGUAGE_TAG}'

    # Reading

    def parse(self) -> Iterator[PoEntry]:
        """Yield the file's entries as gettext sees them, with its header."""
        return parse_po(self.file.text, self.file.name)

    @functools.cached_property
    def _parsed(self) -> list[PoEntry]:
        return list(self.parse())

    @functools.cached_property
    def _header(self) -> PoEntry | None:
        """The header. If it comes first, as it nearly always does, the rest of the file is not parsed for it."""
        first = next(self.parse(), None)
        if first and first.is_header:
            return first
        return next((parsed for parsed in self._parsed if parsed.is_header), None)

    @functools.cached_property
    def _fields(self) -> dict[str, str]:
        return header_fields(self._header)

    @functools.cached_property
    def _stated_language(self) -> str:
        return self._fields.get("language", "").replace("LANGUAGE", "")  # A template has this word in its place.

    @property
    def _language(self) -> str | None:
        return self._stated_language or self.file.language

    def languages(self) -> list[str]:
        return [self._stated_language] if self._stated_language else []

    def source_language(self) -> str | None:
        return self._fields.get("x-source-language") or None

    def read_entries(self) -> list[Entry]:
        self.file.target(self._stated_language, self._header.targets[0].start if self._header else 0)
        entries = [_entry_of(parsed) for parsed in self._parsed if not parsed.is_header]
        if _LINGUI_KEY_COMMENT in self.file.text:
            entries = [marked_as_key(entry) if self._has_key_comment(entry) else entry for entry in entries]
        return with_keys_marked(entries)

    def _has_key_comment(self, entry: Entry) -> bool:
        return any(comment.endswith(_LINGUI_KEY_COMMENT) for comment in self._comments(entry))

    def _comments(self, entry: Entry) -> list[str]:
        """Return the lines of comments before an entry."""
        parsed: PoEntry = entry.details
        return [line.strip() for line in self.file.text[parsed.comments_at : parsed.keywords_at].split("\n")]

    # Plural forms

    @functools.cached_property
    def _stated_plurals(self) -> Plurals | None:
        return parse_plurals(self._fields.get("plural-forms", ""))

    @functools.cached_property
    def _known_plurals(self) -> Plurals | None:
        """The rule that the header states, or else the language's usual one, if there is either."""
        return self._stated_plurals or parse_plurals(plural_rule(self._language) or "")

    @functools.cached_property
    def _plurals(self) -> Plurals:
        plurals = self._known_plurals or parse_plurals(_TWO_FORMS)
        assert plurals
        return plurals

    def _singular_and_plural(self, entry: Entry) -> dict[str, str]:
        """Return the names of the forms of a plural's translation that render its source's "one" and "other".

        Without a rule that fits the number of its forms, the first two are taken, as in English.
        """
        plurals = self._known_plurals
        indices = {"one": 0, "other": 1}
        if plurals and plurals.forms == len(entry.target):
            indices = {"one": plurals.form_of(1), "other": plurals.form_of(_TYPICAL_PLURAL_COUNT)}
        last = len(entry.target) - 1
        return {name: str(index if 0 <= index <= last else last) for name, index in indices.items()}

    def forms_wanted(self, original: Entry) -> Mapping[str, str]:
        if not any(original.source.values()):
            return {}
        if original.shape is not Shape.PLURAL:
            return {ONLY_FORM: ONLY_FORM}
        singular = original.source["one"]
        texts = by_index(singular, original.source["other"], self._plurals)
        return {str(index): "one" if text == singular else "other" for index, text in enumerate(texts)}

    # What is translated, and what is learnt

    def as_original(self, entry: Entry) -> Entry:
        is_shown = entry.state is EntryState.UNMARKED or self.platform.shows_drafts
        if not entry.has_translation or not is_shown:
            return entry
        if entry.shape is not Shape.PLURAL:
            return with_source_text(entry, entry.target)
        forms = self._singular_and_plural(entry)
        return with_source_text(entry, {name: entry.target[form] or entry.source[name] for name, form in forms.items()})

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        dialect = dialects.flagged(original.details.flags)
        if dialect is dialects.PLAIN:
            dialect = self.platform.dialect
        return dialect.message(original.source[form], language or self._language)

    def pairs(self, original: Entry, entry: Entry) -> Iterator[tuple[str, str, str]]:
        """Yield an entry's pair. A plural gives two: for one, and for a typical count."""
        if original.shape is not entry.shape:
            return
        if entry.shape is not Shape.PLURAL:
            yield ONLY_FORM, original.source[ONLY_FORM], entry.target[ONLY_FORM]
            return
        for name, form in self._singular_and_plural(entry).items():
            yield form, original.source[name], entry.target[form]

    def may_redraft(self, entry: Entry) -> bool:
        return bool(entry.details.previous) or _REDRAFTED not in entry.details.flags

    def _is_drafted_from_previous(self, entry: Entry) -> bool:
        return self.file.fuzzy and entry.state is EntryState.FOR_REVIEW and bool(entry.details.previous)

    def previous_pair(self, entry: Entry, form: str) -> tuple[str, str] | None:
        """Return the source that msgmerge kept in the `#|` lines of a fuzzy entry, with the form's translation."""
        if not self._is_drafted_from_previous(entry) or form not in entry.target:
            return None
        keywords = "".join(self.file.text[start + len("#|") : end] for start, end in entry.details.previous)
        try:
            old = next(parse_po(f'{keywords}msgstr ""', self.file.name))
        except InputError:
            return None
        sources = [old.source] if old.plural is None else by_index(old.source, old.plural, self._plurals)
        index = min(int(form or 0), len(sources) - 1)
        return sources[index], entry.target[form]

    def outline(self) -> list:
        return [(entry.key, entry.details.plural) for entry in self.entries]

    # Changing an entry

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        is_plural = entry.shape is Shape.PLURAL
        if is_plural == (ONLY_FORM in forms):
            raise _OTHER_SHAPE
        yield from self._header_edits
        yield from self._flag_edits(entry, forms)
        if is_plural:
            yield from self._plural_edits(entry.details, forms)
        else:
            msgstr = entry.details.targets[0]
            yield msgstr.start, msgstr.end, quote_po(forms[ONLY_FORM])

    def _plural_edits(self, parsed: PoEntry, forms: Forms) -> Iterator[Edit]:
        """Yield the edits that write some forms, add those that the rule has and drop those that it has not."""
        count = self._plurals.forms
        *earlier, last = parsed.targets[:count]
        for index, msgstr in enumerate(earlier):
            if str(index) in forms:
                yield msgstr.start, msgstr.end, quote_po(forms[str(index)])
        # The last form and the added ones are one edit, which so comes before any entry that is inserted at its end.
        last_form = str(len(earlier))
        ending = quote_po(forms[last_form]) if last_form in forms else self.file.text[last.start : last.end]
        for index in range(len(parsed.targets), count):
            ending += f"\nmsgstr[{index}] {quote_po(forms.get(str(index), ''))}"
        yield last.start, parsed.targets[-1].end, ending

    def _flag_edits(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        """Yield the edits that mark an entry as a draft, given the forms that are written into it."""
        parsed: PoEntry = entry.details
        if self._is_drafted_from_previous(entry):
            # The previous source goes, since the draft is no translation of it.
            end_of_flags = self.file.text.index("\n", parsed.flags_at)
            yield end_of_flags, end_of_flags, f", {_REDRAFTED}"
            yield from ((start, end, "") for start, end in parsed.previous)
        elif "fuzzy" not in parsed.flags:
            other_forms = [form for form in self.forms_wanted(entry) if form not in forms]
            keeps_a_form = any(entry.target.get(form) for form in other_forms)
            flags = f"fuzzy, {_REDRAFTED}" if keeps_a_form else "fuzzy"
            if parsed.flags_at:
                yield parsed.flags_at, parsed.flags_at, f" {flags},"
            else:
                yield entry.place.start, entry.place.start, f"#, {flags}\n"

    def keep_in_comment(self, entry: Entry, forms: Collection[str]) -> Iterable[Edit]:
        return with_comment(self.file.text, entry.details, comment_keeping(entry, forms).splitlines())

    def approve(self, entries: Sequence[Entry]) -> Iterator[Edit]:
        for entry in entries:
            yield from unmarked(self.file.text, entry.details, ("fuzzy", _REDRAFTED))

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        """Empty each form's msgstr. An entry that has no text left loses its mark for review too."""
        for removal in removals:
            for form in removal.present_forms:
                msgstr = removal.entry.details.targets[int(form or 0)]
                yield msgstr.start, msgstr.end, quote_po("")
        yield from self.approve([removal.entry for removal in removals if removal.is_whole])

    # Adding entries

    @functools.cached_property
    def _obsolete_keys(self) -> set[Key]:
        return {_key_of(parsed) for parsed in obsolete_entries(self.file.text)}

    def obstacle(self, original: Entry) -> str:
        """Refuse a message that is there as an obsolete one. msgfmt would reject the two, and msgmerge revives it."""
        return HAS_OBSOLETE_ENTRY if original.key in self._obsolete_keys else ""

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Add each entry after the one that it follows, or else after the header, and complete the header."""
        if not new_entries:
            return
        yield from self._header_edits
        if self._header and any(new.original.shape is Shape.PLURAL for new in new_entries):
            yield from field_edits(self.file.text, self._header, self._lacking_plural_field)
        without_a_place = []
        for new in new_entries:
            neighbour = new.after.details if new.after else self._header
            if neighbour:
                end = neighbour.targets[-1].end
                yield end, end, "\n\n" + self._spell_entry(new)
            else:
                without_a_place.append(self._spell_entry(new))
        if without_a_place:
            # The start of a file that has no header is taken by the new header and the first entry's flag.
            end = len(self.file.text)
            gap = "\n" if self.file.text.strip() else ""
            yield end, end, gap + "\n\n".join(without_a_place) + "\n"

    def _spell_entry(self, new: NewEntry) -> str:
        """Return a new entry, with what its original's comments say of the message but not of its translation."""
        assert isinstance(new.origin, PoCatalogue)
        parsed: PoEntry = new.original.details
        comments = new.origin._comments(new.original)
        lines = [comment for comment in comments if comment.startswith(("#.", "#:"))]
        lines.append("#, " + ", ".join(["fuzzy", *_lasting_flags(comments)]))
        if parsed.context is not None:
            lines.append(f"msgctxt {quote_po(parsed.context)}")
        lines.append(f"msgid {quote_po(parsed.source)}")
        if parsed.plural is None:
            lines.append(f"msgstr {quote_po(new.forms[ONLY_FORM])}")
        else:
            lines.append(f"msgid_plural {quote_po(parsed.plural)}")
            for index in range(self._plurals.forms):
                lines.append(f"msgstr[{index}] {quote_po(new.forms.get(str(index), ''))}")
        return "\n".join(lines)

    # The header and the encoding

    @functools.cached_property
    def _header_edits(self) -> list[Edit]:
        """The edits that state what the header leaves open: the language, the character set and the plural rule."""
        fields = {}
        if self.file.language and not self._stated_language:
            fields["Language"] = _as_locale(self.file.language)
        if not re.search(r"charset=(?!CHARSET)", self._fields.get("content-type", "")):
            fields["Content-Type"] = "text/plain; charset=UTF-8"
        # A new header always gets the rule if that is known, since plurals may be inserted under it.
        is_new_and_known = not self._header and self._known_plurals
        if is_new_and_known or any(entry.shape is Shape.PLURAL for entry in self.entries):
            fields |= self._lacking_plural_field
        if self._header:
            return list(field_edits(self.file.text, self._header, fields))
        return [(0, 0, new_header(fields) + "\n\n")]

    @functools.cached_property
    def _lacking_plural_field(self) -> dict[str, str]:
        """The field Plural-Forms, if the header has no rule that can be used."""
        if self._stated_plurals:
            return {}
        rule = plural_rule(self._language)
        if not rule:
            _log.warning(
                "warning: %s: two plural forms are assumed. Give --target-lang or Plural-Forms.", self.file.name
            )
        return {"Plural-Forms": rule or _TWO_FORMS}

    @staticmethod
    def encode(text: str, codec: str, original: str) -> bytes:
        """Use the character set that the header states, or else UTF-8. msgfmt takes no UTF-16 or byte-order mark."""
        text = text.removeprefix("\ufeff")
        statement = _CHARSET.search(text)
        stated = statement[0] if statement else ""
        if codec != "utf-8" and codecs.lookup(charset_of(stated)).name == codec:
            try:
                return text.encode(codec)
            except UnicodeError:
                pass
        if not stated.lower().endswith("utf-8"):
            text = _CHARSET.sub(r"\1UTF-8", text, count=1)
        return text.encode()


def _key_of(parsed: PoEntry) -> Key:
    return (parsed.source,) if parsed.context is None else (parsed.context, parsed.source)


def _entry_of(parsed: PoEntry) -> Entry:
    """Return a parsed entry in the terms that all formats share. An obsolete one has no key and no texts."""
    if parsed.obsolete:
        return Entry((), {}, {}, range(0), EntryState.OBSOLETE, details=parsed, line=parsed.line)
    if parsed.plural is None:
        shape = Shape.TEXT
        source = {ONLY_FORM: parsed.source}
        target = {ONLY_FORM: parsed.targets[0].text}
    else:
        shape = Shape.PLURAL
        source = {"one": parsed.source, "other": parsed.plural}
        target = {str(index): msgstr.text for index, msgstr in enumerate(parsed.targets)}
    place = range(parsed.start or 0, parsed.targets[-1].end)
    state = EntryState.FOR_REVIEW if "fuzzy" in parsed.flags else EntryState.UNMARKED
    limit = _max_length(parsed.flags)
    return Entry(_key_of(parsed), source, target, place, state, shape, "", limit, parsed, parsed.line)


def _max_length(flags: Iterable[str]) -> int | None:
    for flag in flags:
        limit = _MAX_LENGTH_FLAG.fullmatch(flag)
        if limit:
            return int(limit[1])
    return None


def _lasting_flags(comments: Iterable[str]) -> list[str]:
    """Return the flags among an entry's comments that hold in every language, such as "c-format" or "range: 0..9"."""
    flags = (flag.strip() for comment in comments if comment.startswith("#,") for flag in comment[2:].split(","))
    return [flag for flag in flags if flag not in ("", "fuzzy", _REDRAFTED)]


def _as_locale(language: str) -> str:
    """Return a language as gettext spells it: pt_BR for pt-BR. One with a modifier, as sr@latin has, is so already."""
    return (language if "@" in language else language_tag(language)).replace("-", "_")
