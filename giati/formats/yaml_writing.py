"""Writing into a YAML file: spelling a scalar, replacing one, and adding keys, while every other byte stays.

An *edit* is the start and the end of a stretch of the file's text, with what replaces it.
"""

import functools
import re
import textwrap
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from .yaml_tree import MERGE_KEY, YamlKind, YamlNode, merge_sources

_Edit = tuple[int, int, str]

# The words that YAML 1.1, and so Ruby, reads as booleans unless they have quotes.
BOOLEAN_WORDS = ("yes", "no", "on", "off", "true", "false")
# What only an escape in double quotes can hold. YAML 1.1 takes U+0085, U+2028 and U+2029 for line ends.
_NEEDS_ESCAPE = re.compile("[\0-\t\x0b-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
_SHORT_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "\n": "\\n", "\t": "\\t"})
# What a plain scalar cannot hold.
_NOT_PLAIN = re.compile(
    r"""
      \A (?! [^\W\d_] | [¿¡«„“] )   # a start that may be syntax or a number
    | : \s | \s \#                  # the end of a key, and the start of a comment
    | [\s:] \Z
    | \n
    """,
    re.VERBOSE,
)
# What it cannot hold between brackets either.
_NOT_PLAIN_IN_FLOW = re.compile(r"[,:?\[\]{}\"']")
# The lines of a folded block are wrapped at this many characters, not counting their indentation.
_FOLDED_WIDTH = 80
# The indentation of one level, where no file shows another.
_USUAL_STEP = 2


def spell_scalar(text: str, style: str, *, in_flow: bool = False) -> str:
    """Return a text on one line, plain or in single quotes if that `style` can hold it, and else in double quotes."""
    if not _NEEDS_ESCAPE.search(text):
        is_keyword = text.lower() in (*BOOLEAN_WORDS, "y", "n", "null")
        breaks_flow = in_flow and _NOT_PLAIN_IN_FLOW.search(text)
        if style == "" and not (is_keyword or breaks_flow or _NOT_PLAIN.search(text)):
            return text
        if style == "'" and "\n" not in text:
            return "'" + text.replace("'", "''") + "'"
    escaped = _NEEDS_ESCAPE.sub(lambda character: f"\\u{ord(character[0]):04X}", text.translate(_SHORT_ESCAPES))
    return f'"{escaped}"'


def _block_body(text: str, style: str, column: int) -> str | None:
    """Return the lines that follow a block scalar's header, each after a newline, or None if no block holds the text.

    The newlines at the text's end are left out, since the header stands for them.
    """
    body = text.rstrip("\n")
    has_blank_edge = re.search(r"\A\s|^ +$", body, re.MULTILINE)
    if not body or has_blank_edge or _NEEDS_ESCAPE.search(body):
        return None
    if style == ">":
        # A reader drops the first newline between two lines that are not indented.
        body = re.sub(r"^([^ \n].*\n)(?=\n*+[^ ])", r"\1\n", body, flags=re.MULTILINE)
        body = "\n".join(map(_folded, body.split("\n")))
    return "".join("\n" + " " * column + line if line else "\n" for line in body.split("\n"))


def _folded(line: str) -> str:
    """Wrap one line of a folded block, if all its spaces would be read back."""
    if line != line.strip() or re.search(r"\s\s", line):
        return line
    return textwrap.fill(line, _FOLDED_WIDTH, break_long_words=False, break_on_hyphens=False)


def _last_newlines(text: str) -> int:
    return len(text) - len(text.rstrip("\n"))


@dataclass
class YamlAddition:
    """A key that a mapping is to get. It is written as its `model` is, which is a node of the file `model_text`."""

    name: str
    model: YamlNode
    model_text: str
    # The new text of a scalar.
    text: str = ""
    # The new texts of a sequence, which is otherwise a copy of its model, by the scalars that they replace.
    items: Mapping[YamlNode, str] = field(default_factory=dict)
    # The keys of a mapping.
    children: dict[str, "YamlAddition"] = field(default_factory=dict)


class YamlEditor:
    """Makes the edits for one file, whose `text` was parsed as `top`."""

    def __init__(self, text: str, top: YamlNode | None) -> None:
        self.text = text
        self.top = top

    def _nodes(self) -> Iterable[YamlNode]:
        """Return all the file's nodes. An empty file has none."""
        return self.top.walk() if self.top else ()

    @functools.cached_property
    def step(self) -> int | None:
        """How far the file's first nested mapping is indented, if it has one."""
        for node in self._nodes():
            if node.kind is YamlKind.MAPPING and not node.is_flow and node.key and node.parent:
                return node.column - node.parent.column
        return None

    @functools.cached_property
    def anchor_counts(self) -> Counter[str]:
        """How often the file defines each anchor."""
        return Counter(re.findall(r"&([\w-]+)", self.text))

    def would_override(self, mapping: YamlNode, name: str) -> bool:
        """Tell whether a new key of a mapping could win over a text that another has, by being merged into that."""
        merged, names_at_risk = self._merges
        return mapping in merged and bool(names_at_risk) and (name in names_at_risk or name == MERGE_KEY)

    @functools.cached_property
    def _merges(self) -> tuple[set[YamlNode], set[str]]:
        """The mappings that others merge, and the names of the keys that a merge could override.

        Those are the keys of a mapping that is merged after another, and for Ruby the keys that come before a merge.
        """
        merged: set[YamlNode] = set()
        outranked: set[YamlNode] = set()
        names: set[str] = set()
        for node in self._nodes():
            if node.merged:
                merged.update(node.merged)
                own_names = list(node.children)
                names.update(own_names[: own_names.index(MERGE_KEY)])
                outranked.update(node.merged[1:])
        return merged, names.union(*(mapping.children for mapping in outranked))

    def replace(self, node: YamlNode, text: str) -> _Edit:
        """Return the edit that gives a scalar a new text, in its own style if that can hold it."""
        if node.style in ("|", ">"):
            return self._replace_block(node, text)
        spelt = spell_scalar(text, node.style, in_flow=node.is_in_flow)
        if node.start == node.end:
            spelt = " " + spelt
        return node.start, node.end, spelt

    def _replace_block(self, node: YamlNode, text: str) -> _Edit:
        header, _, old_body = self.text[node.start : node.end].partition("\n")
        signs, blank, comment = header.partition(" ")
        first_line = re.search(r"^ *+(?=.)", old_body, re.MULTILINE)
        has_same_ending = _last_newlines(text) == _last_newlines(node.text)
        if first_line and has_same_ending and not node.text.lstrip("\n").startswith(" "):
            body = _block_body(text, node.style, len(first_line[0]))
            if body is not None:
                return node.start + len(header), node.start + len((header + "\n" + old_body).rstrip(" \n")), body
        return node.start, node.end, spell_scalar(text, '"') + blank + comment

    def _line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def place_in(self, holder: YamlNode | None, after: YamlNode | None) -> int:
        """Return the offset at which a mapping gets keys `after` one of its values, or with None before all.

        The `holder` may also be null, or be None for a file that has no node. Outside brackets, this is a line's end.
        """
        if holder is None:
            return len(self.text.removesuffix("\n"))
        if has_brackets(holder):
            return after.end if after else holder.start + 1
        if after or not holder.children:
            return self._line_end((after or holder).end)
        if holder.key is None:
            return self.text.rfind("\n", 0, holder.start)
        # The comments above the first key belong to it.
        gap = self.text[holder.key.end : holder.start]
        comments = re.search(r"(?:\n *+(?:#.*)?)++\Z", gap)
        return holder.key.end + (comments.start() if comments else 0)


def has_brackets(holder: YamlNode) -> bool:
    """Tell whether a mapping's new keys go between brackets. An empty {} among blocks becomes a block."""
    return holder.is_flow and (bool(holder.children) or holder.is_in_flow)


class YamlInsertion:
    """Gathers the keys that one file is to get, and spells them.

    An alias in the models' file is written as an alias of its *counterpart*, the node that has the same key here.

    Attributes:
        step: The indentation of one level.
        counterparts: The counterpart of each node that a new alias refers to, or None if the file lacks it so far.
        omitted_aliases: The models of the aliases that `edits` left out, since no counterpart comes before them.
    """

    def __init__(self, editor: YamlEditor) -> None:
        self.step = editor.step or _USUAL_STEP
        self.counterparts: dict[YamlNode, YamlNode | None] = {}
        self.omitted_aliases: list[YamlNode] = []
        self._editor = editor
        self._text = editor.text
        self._keys: dict[tuple[YamlNode | None, YamlNode | None], dict[str, YamlAddition]] = {}
        self._edits: list[_Edit] = []
        self._may_use_blocks = True
        # The anchor that each model's counterpart has got, and how often each name was asked for.
        self._anchors: dict[YamlNode, str] = {}
        self._times_named = Counter[str]()

    def keys_at(self, holder: YamlNode | None, after: YamlNode | None) -> dict[str, YamlAddition]:
        """Return the keys that are to go to one place (see `YamlEditor.place_in`), for the caller to add to."""
        return self._keys.setdefault((holder, after), {})

    def edits(self, *, at_line_ends: bool = False) -> list[_Edit]:
        """Return the edits that add all the keys. Call it once.

        New lines go at the start of the next line, unless `at_line_ends` is set. So where a mapping and its parent both
        grow at one place, in two insertions, the one with that option comes first.
        """

        def order(place: tuple[YamlNode | None, YamlNode | None]) -> tuple[int, int]:
            holder, after = place
            return self._editor.place_in(holder, after), -self._column_in(holder)

        new_text: dict[int, str] = defaultdict(str)
        for holder, after in sorted(self._keys, key=order):
            offset = self._editor.place_in(holder, after)
            new_text[offset] += self._spell(holder, after, offset)
        for offset, text in new_text.items():
            is_last_line = 0 < len(self._text) == offset
            if text.startswith("\n") and not (at_line_ends or is_last_line):
                start = offset + 1 if self._text else 0
                self._edits.append((start, start, text[1:] + "\n"))
            elif text:
                self._edits.append((offset, offset, text))
        return self._edits

    def _spell(self, holder: YamlNode | None, after: YamlNode | None, offset: int) -> str:
        """Return the text of the keys for one place. New lines come each after a newline."""
        keys = self._keys[holder, after]
        if holder and has_brackets(holder):
            pairs = self._flow_pairs(keys, offset)
            if not pairs or not holder.children:
                return pairs
            return ", " + pairs if after else pairs + ", "
        column = self._column_in(holder)
        # A block scalar would swallow the lines after it that are indented further than its key.
        deeper_line = re.compile(rf"\n++ {{{column + 1}}}")
        self._may_use_blocks = not deeper_line.match(self._text, max(offset, 0))
        lines = self._block_lines(keys, column, offset)
        if lines and holder and not holder.children and holder.start < holder.end:
            has_blank_before = self._text.endswith(" ", 0, holder.start)
            self._edits.append((holder.start - 1 if has_blank_before else holder.start, holder.end, ""))
        return lines

    def _column_in(self, holder: YamlNode | None) -> int:
        if holder and holder.children:
            return holder.column
        return holder.parent.column + self.step if holder and holder.parent else 0

    def _block_lines(self, keys: Mapping[str, YamlAddition], column: int, offset: int) -> str:
        """Return keys in this column, each after a newline. They are to be put at `offset`."""
        lines = []
        for addition in _merge_first(keys):
            if addition.children:
                value = self._block_lines(addition.children, column + self.step, offset)
            else:
                value = self._value(addition, column, offset)
            if value:
                lines.append("\n" + " " * column + _key(addition) + ":" + self._new_anchor(addition) + value)
        return "".join(lines)

    def _flow_pairs(self, keys: Mapping[str, YamlAddition], offset: int) -> str:
        """Return keys as they are written between brackets."""
        pairs = []
        for addition in _merge_first(keys):
            if addition.children:
                inner = self._flow_pairs(addition.children, offset)
                value = f" {{{inner}}}" if inner else ""
            else:
                value = self._value(addition, None, offset)
            if value:
                pairs.append(_key(addition, in_flow=True) + ":" + self._new_anchor(addition) + value)
        return ", ".join(pairs)

    def _value(self, addition: YamlAddition, column: int | None, offset: int) -> str:
        """Return what follows the colon of a key in this column, which is None between brackets, or "" to omit it."""
        model = addition.model
        if model.kind is YamlKind.ALIAS or addition.name == MERGE_KEY:
            return self._aliases(model, offset)
        if model.kind is YamlKind.SEQUENCE:
            return _copied_sequence(addition, column)
        newlines = _last_newlines(addition.text)
        if model.style in ("|", ">") and column is not None and self._may_use_blocks and newlines < 2:
            body = _block_body(addition.text, model.style, column + self.step)
            if body is not None:
                return " " + model.style + ("" if newlines else "-") + body
        return " " + spell_scalar(addition.text, model.style, in_flow=column is None)

    def _aliases(self, model: YamlNode, offset: int) -> str:
        """Return the like of a model's alias or list of aliases, after a blank, or "" if an anchor is lacking."""
        anchors = [self._anchor_before(node, offset) for node in merge_sources(model)]
        if not all(anchors):
            self.omitted_aliases.append(model)
            return ""
        aliases = ", ".join("*" + anchor for anchor in anchors)
        return f" [{aliases}]" if model.kind is YamlKind.SEQUENCE else f" {aliases}"

    def _new_anchor(self, addition: YamlAddition) -> str:
        """Return the anchor that a new key needs, after a blank, or "" if no new alias refers to it."""
        if addition.model not in self.counterparts or addition.name != addition.model.name:
            return ""
        return " &" + self._name_anchor(addition.model)

    def _name_anchor(self, model: YamlNode) -> str:
        """Choose an anchor for a model's counterpart. It is a new one, so that no alias changes its meaning."""
        name = model.anchor or "merged"
        anchor = name
        while self._editor.anchor_counts[anchor] or self._times_named[anchor]:
            self._times_named[name] += 1
            anchor = f"{name}_{self._times_named[name]}"
        self._times_named[anchor] += 1
        self._anchors[model] = anchor
        return anchor

    def _anchor_before(self, model: YamlNode, offset: int) -> str:
        """Return the anchor of a model's counterpart, or "" if that does not come before an offset."""
        node = self.counterparts.get(model)
        if node is None:
            return self._anchors.get(model, "")
        if node.key is None or node.is_null or node.end > offset:
            return ""
        if node.anchor:
            return node.anchor if self._editor.anchor_counts[node.anchor] == 1 else ""
        if model not in self._anchors:
            after_colon = self._text.index(":", node.key.end) + 1
            self._edits.append((after_colon, after_colon, " &" + self._name_anchor(model)))
        return self._anchors[model]


def _merge_first(keys: Mapping[str, YamlAddition]) -> list[YamlAddition]:
    """Return new keys in the order in which they are written. To Ruby a merge overrides the keys before it."""
    return sorted(keys.values(), key=lambda addition: addition.name != MERGE_KEY)


def _key(addition: YamlAddition, *, in_flow: bool = False) -> str:
    """Return a new key, spelt as its model's is, since to Ruby `no` is not the same key as "no"."""
    if addition.name == MERGE_KEY:
        return MERGE_KEY
    key = addition.model.key
    if key and addition.name == addition.model.name:
        spelt = addition.model_text[key.start : key.end]
        breaks_flow = in_flow and not key.style and _NOT_PLAIN_IN_FLOW.search(spelt)
        if spelt and "\n" not in spelt and not breaks_flow:
            return spelt
    return spell_scalar(addition.name, "", in_flow=in_flow)


def _copied_sequence(addition: YamlAddition, column: int | None) -> str:
    """Return a model's sequence with its new texts, moved to follow a key in this column."""
    model = addition.model
    editor = YamlEditor(addition.model_text, None)
    parts = []
    position = model.start
    for start, end, spelt in sorted(editor.replace(node, text) for node, text in addition.items.items()):
        parts += [addition.model_text[position:start], spelt]
        position = end
    copy = "".join(parts) + addition.model_text[position : model.end]
    if model.is_flow:
        return " " + copy.replace("\n", "\n" + " " * (column or 0))
    shift = (column or 0) - (model.parent.column if model.parent else 0)
    lines = "\n" + " " * model.column + copy
    if shift < 0:
        return re.sub(rf"\n {{0,{-shift}}}", "\n", lines)
    return re.sub(r"\n(?=.)", "\n" + " " * shift, lines)
