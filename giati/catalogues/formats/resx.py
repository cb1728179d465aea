""".NET's resources: .resx files, and the .resw files of Windows apps, which have the same syntax.

    <data name="Greeting" xml:space="preserve">
      <value>Welcome to Notes, {0}</value>
      <comment>{Locked="Notes"}</comment>
    </data>

A <data> element may also hold an image, a size or any other object. Only those that hold strings are entries. A form's
designer keeps each *property* of its controls as one, under a name such as okButton.Text.
"""

import functools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...documents.document import encode_with_references
from ...documents.units import MARKED, STORED, Edit, edited
from ...formats.xml_tree import Node, xml_root
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from .. import xml_text
from ..catalogue import Catalogue, NewEntry, Removal
from ..dialects import BRACES, FORMAT
from ..entry import ONLY_FORM, Entry, Forms
from ..platforms import Fallback, Platform, Sign

_MSBUILD_READER = "github.com/dotnet/msbuild: src/Tasks/ResourceHandling/MSBuildResXReader.cs"
_LOCKED_COMMENTS = "github.com/NuGet/NuGet.Client: docs/localizability.md"

# Whether Windows falls back across scripts was not checked. The safe value lists a string that may not be missing.
WINDOWS_APP = Platform(
    "Windows app",
    references=("https://learn.microsoft.com/windows/uwp/app-resources/how-rms-matches-lang-tags", _LOCKED_COMMENTS),
    signs=(Sign(path=r"(?i)\.resw$"),),
    fallback=Fallback.WIDER_IN_SAME_SCRIPT,
    dialect=FORMAT,
)
# ASP.NET Core shows a name for which it has no string. So its names are sentences, and often no file is their source.
ASP_NET_CORE = Platform(
    "ASP.NET Core",
    references=("ASP.NET Core's ResourceManagerStringLocalizer.cs", _MSBUILD_READER, _LOCKED_COMMENTS),
    signs=(Sign(path=r"\.[a-z]{2,3}(?:-\w+)*\.resx$", text=r'<data\s+name="[^" ]++ [^"]'),),
    keys_are_source=True,
    fallback=Fallback.WIDER,
    dialect=FORMAT,
)
# A culture falls back to its parent, and the parents of zh-TW are zh-Hant and zh. Each form has a file of its own.
DOTNET = Platform(
    ".NET",
    references=(_MSBUILD_READER, _LOCKED_COMMENTS, "System.Globalization.CultureInfo.Parent, as run on Mono 6.8"),
    merges_modules=True,
    modules_share_keys=False,
    fallback=Fallback.WIDER,
    dialect=FORMAT,
)

# The margin of an element, if neither file shows one. A margin is the line break and the blanks before an element.
_USUAL_MARGIN = "\n  "
# The children of <root> that describe the file.
_HEADERS = ("schema", "resheader")
# Without this attribute, a value that has only blanks is read as empty.
_KEEPS_BLANKS = {"xml:space": "preserve"}
# Windows Forms records the name, the type and the parent of each control under names that start so.
_CONTROL_RECORD = ">>"
# The name of the form itself, before each of its own properties.
_THE_FORM = "$this."
# A name that is no text for people, such as Home.Title, save_button or SaveButton.
_IDENTIFIER = re.compile(r"(?=.*(?:\w[._]\w|[a-z][A-Z]))\S+")

# The properties whose strings a program reads as settings, in Windows Forms and in XAML.
_STORED_PROPERTY = re.compile(
    r"""
    \. (?: \w*ImageKey | \w*ImageLocation | Mask | Rtf | CustomFormat | DefaultExt | HelpKeyword | HelpNamespace
         | FontFamily | FontStyle | FontWeight | FlowDirection | Visibility | TextWrapping | \w+Alignment
         | NavigateUri | UriSource | Modifiers
       ) \Z
    """,
    re.VERBOSE,
)
# The same for those whose names are so general that only in a form or a Windows app they are surely properties.
_STORED_PROPERTY_OF_A_CONTROL = re.compile(r"\.(?:Tag|Format|FormatString|Key|Source|(?:Min|Max)?(?:Width|Height))\Z")
# The properties that users see. The items of a list are numbered, as Items, Items1 and Items2.
_SHOWN_PROPERTY = re.compile(
    r"(?: Text | Title | Caption | Tip | Description | Header | Message | Label | AccessibleName | HelpString"
    r"  | Items | Error ) \d* \Z",
    re.VERBOSE,
)
# The rules for translators that a comment may have: {Locked}, {Locked="a","b"}, {Locked=de-DE} and {MaxLength=20}.
_LOCK = re.compile(r'\{ Locked \s* (?: = (?P<values> (?: "[^"]*" | [^"{}] )*+ ) )? \}', re.VERBOSE | re.IGNORECASE)
_LOCK_VALUE = re.compile(r'"(?P<quoted>[^"]*)"|(?P<bare>[^\s",]+)')
_MAX_LENGTH = re.compile(r"\{MaxLength\s*=\s*(\d{1,9})\}", re.IGNORECASE)
# The start of the tags of Windows's made-up languages for testing, in which no user sees anything.
_PSEUDO_LANGUAGE = "qps-"


class ResxElements(NamedTuple):
    """The details of an entry."""

    data: Node
    # The parts of its text that a translation must keep.
    locked_parts: Sequence[str]


class ResxCatalogue(Catalogue):
    """A .resx or .resw file."""

    format_name = "resx"
    suffixes = (".resx", ".resw")
    start = xml_root("root") + r"[\s\S]*?text/microsoft-resx"
    platforms = (WINDOWS_APP, ASP_NET_CORE, DOTNET)
    encode = staticmethod(encode_with_references)

    @functools.cached_property
    def _root(self) -> Node:
        return xml_text.root_of(self.file, "root")

    @functools.cached_property
    def _all_data(self) -> list[Node]:
        """All the file's <data> elements, whatever they hold."""
        return self._root.named("data") if self.file.text.strip() else []

    @functools.cached_property
    def _is_form(self) -> bool:
        """Whether the designer of Windows Forms wrote the file, so that each name is a property's."""
        return any(data.get("name").startswith((_CONTROL_RECORD, _THE_FORM)) for data in self._all_data)

    # Reading

    def read_entries(self) -> Iterator[Entry]:
        """Yield an entry for each <data> that holds a string, with the rules that its comment sets."""
        for data in self._all_data:
            name = data.get("name")
            if not name:
                raise self.file.error(data.start, "this <data> has no name. Give it one, or delete it.")
            if not _holds_string(data) or name.startswith(_CONTROL_RECORD):
                continue
            text = _text_of(data)
            comment = "".join(element.all_text() for element in data.named("comment"))
            locked_parts, why_locked = _read_locks(comment, text)
            max_length = _MAX_LENGTH.search(comment)
            yield Entry(
                key=(name,),
                source={ONLY_FORM: name} if self.platform.keys_are_source else {},
                target={ONLY_FORM: text},
                place=range(data.start, data.end),
                excluded=why_locked or self._exclusion(data, text),
                max_length=int(max_length[1]) if max_length else None,
                details=ResxElements(data, locked_parts),
            )

    def _exclusion(self, data: Node, text: str) -> str:
        """Return why a string that is not locked is still not to be translated, or ""."""
        name = data.get("name")
        has_properties = self._is_form or self.platform is WINDOWS_APP
        # Outside a form, Profile.Visibility may as well be the name of a sentence.
        is_setting = _STORED_PROPERTY.search(name) and (has_properties or " " not in text.strip())
        if is_setting or (has_properties and _STORED_PROPERTY_OF_A_CONTROL.search(name)):
            return STORED
        is_one_word = len(text.split()) == 1 and any(map(str.isalpha, text))
        if self._is_form and "." in name and is_one_word and not _SHOWN_PROPERTY.search(name):
            return "in a property that may not be text"
        has_other_elements = any(node.tag not in ("", "value", "comment") for node in data.descendants())
        if has_other_elements or xml_text.entities_in(data):
            return "with XML's own markup in its value"
        return ""

    def message(self, original: Entry, form: str, language: str | None) -> Message:
        """Return a string as the translator is to get it, with its locked parts as pieces that are copied."""
        text = original.source[form]
        locked_parts = original.details.locked_parts
        unlocked = self.platform.dialect.message(text, language)
        if not locked_parts:
            return unlocked
        return Message(
            list(_pieces_round(locked_parts, text)),
            unlocked.escape,
            raw=text,
            accepts=lambda written: unlocked.accepts(written) and all(part in written for part in locked_parts),
            placeholders=unlocked.placeholders,
        )

    # Writing

    @functools.cached_property
    def _folded_names(self) -> set[str]:
        return {data.get("name").lower() for data in self._all_data}

    def obstacle(self, original: Entry) -> str:
        name = original.details.data.get("name")
        if name.lower() in self._folded_names:  # The compiler drops one of two names that differ only in case.
            return "another resource has its name"
        if original.source[ONLY_FORM] == name and self.platform.keys_are_source and _IDENTIFIER.fullmatch(name):
            return "no file has its source text"
        return ""

    def replace(self, entry: Entry, forms: Forms) -> Iterator[Edit]:
        text = self.file.text
        data = entry.details.data
        content = xml_text.escape(forms[ONLY_FORM])
        value = data.first("value")
        if value:
            yield xml_text.filled(text, value, content, {})
        else:
            comments = "".join(text[comment.start : comment.end] for comment in data.named("comment"))
            yield xml_text.filled(text, data, f"<value>{content}</value>{comments}", _KEEPS_BLANKS)

    def insert(self, new_entries: Sequence[NewEntry]) -> Iterator[Edit]:
        """Yield the edits that add these entries. A file that has no elements first gets the source's headers."""
        if not new_entries:
            return
        text = self.file.text
        if not text.strip():
            yield 0, len(text), self._new_file(new_entries)
            return
        first = new_entries[0]
        source_data = first.original.details.data
        # New elements are laid out as this file's first is, or else as the source's are.
        if self._all_data:
            margin = xml_text.indentation(text, self._all_data[0])
        else:
            margin = xml_text.indentation(first.origin.file.text, source_data)
        margin = margin or _USUAL_MARGIN
        last_header = self._last_header()
        additions: list[tuple[Node | None, str]] = []
        if not xml_text.child_elements(self._root):
            additions += [(None, header) for header in _headers_of(first.origin.file.text, source_data.parent)]
        for new in new_entries:
            previous = new.after.details.data if new.after else last_header
            additions.append((previous, _new_data(new, margin)))
        yield from xml_text.added_children(text, self._root, additions, margin)

    def remove(self, removals: Sequence[Removal]) -> Iterator[Edit]:
        """Remove each <data>, since an empty value would be shown. Its <comment> is kept as a comment of XML."""
        for data in (removal.entry.details.data for removal in removals if removal.is_whole):
            comment = "".join(element.all_text() for element in data.named("comment"))
            if comment.strip():
                yield data.start, data.end, xml_text.as_comment(f"{data.get('name')}: {comment}")
            else:
                yield from xml_text.removed(self.file.text, [data])

    def _last_header(self) -> Node | None:
        """Return the last header that comes before all the data, if there is one."""
        data_start = self._all_data[0].start if self._all_data else self._root.end
        headers = [header for header in self._root.named(*_HEADERS) if header.start < data_start]
        return headers[-1] if headers else None

    def _new_file(self, new_entries: Sequence[NewEntry]) -> str:
        """Return the text of a file that has only these entries, and the headers of their source."""
        source_text = new_entries[0].origin.file.text
        source_root = new_entries[0].original.details.data.parent
        root = f"{xml_text.start_tag(source_text, source_root, {})}\n</{source_root.tag}>\n"
        wrapper = xml_text.prolog_of(source_root) + root
        empty = ResxCatalogue(self.file._replace(text=wrapper), self.platform)
        return edited(wrapper, list(empty.insert(new_entries)))


def _holds_string(data: Node) -> bool:
    type_name = data.get("type").partition(",")[0].strip()
    return type_name in ("", "System.String") and not data.get("mimetype")


def _text_of(data: Node) -> str:
    """Return the string of a <data> element as .NET reads it. Old files have it with no <value> round it."""
    value = data.first("value")
    if not value:
        return "".join(child.text for child in data.children).strip()
    text = value.all_text()
    keeps_blanks = value.inherited("xml:space") == "preserve"
    return text if keeps_blanks or text.strip() else ""


def _read_locks(comment: str, text: str) -> tuple[list[str], str]:
    """Return the parts of a `text` that its `comment` locks, and why all of it is locked, if it is.

    A value in quotes is a part. One without is a part if the text has it, and else is a language.
    """
    parts = []
    for lock in _LOCK.finditer(comment):
        if lock["values"] is None:
            return [], MARKED
        for value in _LOCK_VALUE.finditer(lock["values"]):
            part = value["quoted"] or value["bare"]
            if part and part in text:
                parts.append(part)
            elif value["bare"] and not part.startswith(_PSEUDO_LANGUAGE):
                return [], "locked for some languages"
    return parts, MARKED if text.strip() in parts else ""


def _pieces_round(locked_parts: Sequence[str], text: str) -> Iterator[Piece]:
    """Cut a text into pieces, so that each locked part that is not inside a placeholder is one that is copied."""
    longest_first = sorted(locked_parts, key=len, reverse=True)
    any_part = "|".join(map(re.escape, longest_first))
    position = 0
    for match in re.finditer(f"{BRACES}|(?P<locked>{any_part})", text):
        if match["locked"]:
            before = text[position : match.start()]
            yield Piece(Kind.TEXT, before, before)
            yield Piece(Kind.LITERAL, match[0])
            position = match.end()
    yield Piece(Kind.TEXT, text[position:], text[position:])


def _headers_of(text: str, root: Node) -> list[str]:
    """Return a file's headers as they are written. Without them, .NET's ResXResourceReader refuses a file."""
    return [text[header.start : header.end] for header in root.named(*_HEADERS)]


def _new_data(new: NewEntry, margin: str) -> str:
    """Return the element of a new entry, as it is written after this margin. The source's comment is not copied."""
    start_tag = xml_text.start_tag(new.origin.file.text, new.original.details.data, _KEEPS_BLANKS)
    value = f"<value>{xml_text.escape(new.forms[ONLY_FORM])}</value>"
    return f"{start_tag}{xml_text.deeper(margin)}{value}{margin}</data>"
