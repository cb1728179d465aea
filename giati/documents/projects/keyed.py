"""Files of one language's strings as trees of keys, and the edits that give one the entries of another."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from ...catalogues import xml_text
from ...formats.json_syntax import Member, is_described, json_strings, members, without_comments
from ...formats.key_values import KeyValue, parse_apple, parse_properties
from ...locales.tags import TAG, same_language
from ..adapters.strings import PLURAL_KEY, plural_groups
from ..units import Edit, FileText

Key = tuple[str, ...]
_REST_OF_LINE = re.compile(r"[ \t]*(?:(?://[^\n]*|/\*.*?\*/|<!--.*?-->)[ \t]*)?(?=\n|\Z)")
_INDENTED = re.compile(r"\n([ \t]+)")
_COMMENT_ABOVE = re.compile(r"(?:/\*(?:[^*]|\*(?!/))*\*/|<!--(?:[^-]|-(?!-))*-->)[ \t]*\n[ \t]*\Z")


class Item(NamedTuple):
    """An entry from `start` to `end`, with its key. One that has `children` holds them from the offset `inside` on."""

    key: Key
    start: int
    end: int
    is_empty: bool = False
    children: Sequence["Item"] | None = None
    inside: int = 0

    def leaves(self) -> Iterator["Item"]:
        yield from [self] if self.children is None else (leaf for child in self.children for leaf in child.leaves())


def _json_item(text: str, key: Key, member: Member) -> Item:
    """A list is one entry, and so is a message with its description."""
    if not isinstance(member.value, dict) or (key and is_described(member.value) and len(key) == 1 < len(member.value)):
        return Item(key, member.key_start, member.end, member.value in ("", None))
    children = [_json_item(text, (*key, name), inner) for name, inner in members(text, member.start).items()]
    return Item(key, member.key_start, member.end, False, children, member.start + 1)


def _json(source: FileText) -> Item:
    """Rails and others put all under the language's code."""
    text = without_comments(source.text)
    list(json_strings(text, source.name))
    if not text.lstrip().startswith("{"):
        raise source.error(0, "expected an object of keys and strings. Move the file out of the catalogues.")
    root = Member(start := text.index("{"), start, len(text.rstrip()), {})
    top = list(members(text, start).items())
    if len(top) == 1 and isinstance(top[0][1].value, dict) and TAG.fullmatch(top[0][0]):
        root = top[0][1] if same_language(top[0][0], source.language or "") else root
    return _json_item(text, (), root)


def _android(source: FileText) -> Item:
    root = xml_text.root_of(source, "resources")
    kinds = {"array": "string-array"}
    children = [
        Item(
            (kinds.get(own.name, own.get("type") or own.name), own.get("name"), own.get("product")), own.start, own.end
        )
        for own in root.children
        if own.tag
    ]
    return Item((), root.start, root.end, False, children, root.inner_start)


def _lines(parse: Callable[[str, str], Iterator[KeyValue]]) -> Callable[[FileText], Item]:
    def tree(source: FileText) -> Item:
        children = [Item((own.key,), *own.whole, not own.text) for own in parse(source.text, source.name)]
        return Item((), 0, len(source.text), False, children, len(source.text.rstrip("\n")))

    return tree


class Syntax(NamedTuple):
    """How a format's `tree` is read, what a file with no entries holds, and what `separator` is between entries."""

    tree: Callable[[FileText], Item]
    blank: str = ""
    separator: str = ""


SYNTAXES = {
    "json": Syntax(_json, "{}\n", ","),
    "android": Syntax(_android, '<?xml version="1.0" encoding="utf-8"?>\n<resources>\n</resources>\n'),
    "properties": Syntax(_lines(parse_properties)),
    "strings": Syntax(_lines(lambda text, name: parse_apple(text, name, unquoted=True))),
}


def naming(source: FileText, format: str) -> Callable[[Key], Key]:
    """Gives the forms of each of the source's plurals one name, since languages differ in the forms that they have."""
    groups = plural_groups(list(json_strings(source.text, source.name))) if format == "json" else ()
    stems = {str(forms["other"].key[-1]).removesuffix("other") for forms in groups}

    def name(key: Key) -> Key:
        found = PLURAL_KEY.fullmatch(key[-1])
        return (*key[:-1], f"{found[1]}other") if found and found[1] in stems else key

    return name


def _gap(text: str, at: int) -> str:
    """The blanks before an offset, from the last line break on."""
    before = text[max(at - 200, 0) : at]
    blanks = before[len(before.rstrip()) :]
    return blanks[blanks.rfind("\n") :] if "\n" in blanks else blanks


class Merge(NamedTuple):
    """Puts the `drafted` leaves of a `new` text into an `old` one, each after the entry that comes before it there."""

    new: str
    old: str
    separator: str
    drafted: Collection[Key]

    def _pruned(self, item: Item) -> str:
        """With only its drafted leaves."""
        if inner := [
            _gap(self.new, child.start) + part for child in item.children or () if (part := self._pruned(child))
        ]:
            return self.new[item.start : item.inside] + self.separator.join(inner) + _gap(self.new, item.end - 1) + "}"
        return self.new[item.start : item.end] * (item.key in self.drafted)

    def _written(self, item: Item) -> str:
        """Indented as the old text is. Only in JSON are blanks at the start of a line never a part of a string."""
        ours, theirs = (found[1] if (found := _INDENTED.search(text)) else "" for text in (self.new, self.old))
        if not (self.separator and ours and theirs):
            return self._pruned(item)
        return re.sub(f"(?<=\n)(?:{ours})+", lambda run: theirs * (len(run[0]) // len(ours)), self._pruned(item))

    def _insertion(self, items: Sequence[Item], before: Item | None, theirs: Item) -> Edit:
        neighbour = before or next(iter(theirs.children or ()), None)
        gap = _gap(self.old, neighbour.start) if neighbour else _gap(self.new, items[0].start)
        gap = gap if self.separator or "\n" in gap else "\n"
        text = (self.separator + gap).join(self._written(item) for item in items)
        if before:
            rest = None if self.separator else _REST_OF_LINE.match(self.old, before.end)
            return (at := rest.end() if rest else before.end), at, self.separator + gap + text
        if neighbour:
            comment = _COMMENT_ABOVE.search(self.old, max(neighbour.start - 2000, 0), neighbour.start)
            return (at := comment.start() if comment else neighbour.start), at, text + self.separator + gap
        is_one_line = "\n" not in self.old[theirs.inside : theirs.end]
        margin = (_gap(self.old, theirs.start) if theirs.key else "\n") * ("\n" in gap and is_one_line)
        return theirs.inside, theirs.inside, gap * bool(theirs.inside) + text + margin

    def edits(self, ours: Item, theirs: Item) -> Iterator[Edit]:
        present = {child.key: child for child in theirs.children or ()}
        runs: dict[Item | None, list[Item]] = {}
        before = None
        for item in ours.children or ():
            if (same := present.get(item.key)) is None:
                if self._pruned(item):
                    runs.setdefault(before, []).append(item)
                continue
            before = same._replace(children=None)
            if item.children and same.children is not None:
                yield from self.edits(item, same)
            elif same.is_empty and item.key in self.drafted:
                yield same.start, same.end, self._written(item)
        yield from (self._insertion(items, before, theirs) for before, items in runs.items())
