"""Parsing a Fluent file into whole sentences, and writing such sentences as Fluent again.

A *pattern* is the value of a message, a term or an attribute. It holds text and *placeables*, such as { $name }. A
*selector* is a placeable that picks one of its *variants*, and may stand in the middle of a sentence. Here a pattern is
read as one whole sentence for each *path*, which is one choice of a variant in each selector. When it is written again,
the selectors enclose those sentences, so that each variant has its own order of words.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import regex

from ..errors import InputError

# A pattern may have this many paths. The selectors of one sentence multiply.
MAX_PATHS = 64
# A placeable that has no variants. The group makes `split` return it too.
PLACEABLE = regex.compile(r'(\{(?:"(?:\\.|[^"\\\n])*+"|[^{}"]|(?1))*+\})')
# A character that is syntax at the start of a line.
_SYNTAX_AT_LINE_START = re.compile(r"^( *)([\[*.])", re.MULTILINE)
# The strings that only serve to escape such a character, or to be an empty pattern.
_ESCAPES = ("[", "*", ".", "")


class VariantChoice(NamedTuple):
    """One step of a path: the variant `key` of a `selector` such as $count."""

    selector: str
    key: str
    is_default: bool


ChoicePath = tuple[VariantChoice, ...]
Sentences = Mapping[ChoicePath, str]


class TooManyVariants(Exception):
    """A pattern has over `MAX_PATHS` paths, or a selector inside another placeable."""


def parse_fluent(text: str, name: str) -> list[Any]:
    """Return a file's messages and terms, as nodes of fluent.syntax. What it calls Junk is an error."""
    from fluent.syntax import FluentParser, ast

    try:
        body = FluentParser().parse(text).body
    except RecursionError:
        deepest = max(text.split("\n"), key=lambda line: line.count("{") + line.count("("))
        line = text.count("\n", 0, text.index(deepest)) + 1
        raise InputError(f"{name}:{line}: placeables are nested more deeply than giati reads. Simplify them.") from None
    for node in body:
        if isinstance(node, ast.Junk):
            error: Any = node.annotations[0]
            start: Any = node.span
            # An error at the very end of the Junk belongs to its last line, and not to the next entry's.
            offset = min(error.span.start, start.start + len((node.content or "").rstrip()))
            line = text.count("\n", 0, offset) + 1
            cause = error.message.rstrip(".")
            raise InputError(f"{name}:{line}: this is not valid Fluent: {cause} ({error.code}). Mend or remove it.")
    return [node for node in body if isinstance(node, ast.Message | ast.Term)]


def read_sentences(pattern: Any, text: str) -> dict[ChoicePath, str]:
    """Return the sentence of each path through a pattern of the file `text`, without its indentation."""
    parts_by_path: dict[ChoicePath, list[str]] = {(): []}
    for element in pattern.elements:
        readings = _readings(element, text)
        if len(readings) * len(parts_by_path) > MAX_PATHS:
            raise TooManyVariants
        if () in readings:
            for parts in parts_by_path.values():
                parts.append(readings[()])
            continue
        parts_by_path = {
            path + more: [*parts, words] for path, parts in parts_by_path.items() for more, words in readings.items()
        }
    return {path: "".join(parts) for path, parts in parts_by_path.items()}


def _readings(element: Any, text: str) -> Sentences:
    """Return what one element of a pattern adds to the sentence, for each path through it."""
    from fluent.syntax import ast
    from fluent.syntax.serializer import serialize_expression

    if isinstance(element, ast.TextElement):
        return {(): element.value}
    if not isinstance(element.expression, ast.SelectExpression):
        return {(): _placeable_text(element, text)}
    selector = serialize_expression(element.expression.selector)
    if "\n" in selector:
        raise TooManyVariants
    readings = {}
    for variant in element.expression.variants:
        key = variant.key.name if isinstance(variant.key, ast.Identifier) else variant.key.value
        choice = VariantChoice(selector, key, variant.default)
        for path, sentence in read_sentences(variant.value, text).items():
            readings[(choice, *path)] = sentence
    return readings


def _placeable_text(placeable: Any, text: str) -> str:
    """Return a placeable as it is written, on one line. One that only escapes a character is that character."""
    if type(placeable.expression).__name__ == "StringLiteral" and placeable.expression.value in _ESCAPES:
        return placeable.expression.value
    written = text[placeable.span.start : placeable.span.end]
    if re.search(r"-> *\n", written):
        raise TooManyVariants
    return " ".join(line.strip(" ") for line in written.split("\n"))


def escape_braces(text: str) -> str:
    """Return plain text as a sentence must have it."""
    return re.sub(r"[{}]", r'{ "\g<0>" }', text)


def branches(sentences: Sentences) -> dict[VariantChoice, dict[ChoicePath, str]]:
    """Group sentences by the first step of their paths, and take that step off."""
    groups: dict[VariantChoice, dict[ChoicePath, str]] = {}
    for path, sentence in sentences.items():
        groups.setdefault(path[0], {})[path[1:]] = sentence
    return groups


def is_one_pattern(sentences: Sentences) -> bool:
    """Tell whether some sentences fit together: at each step they share a selector, which has one default."""
    if () in sentences:
        return len(sentences) == 1
    groups = branches(sentences)
    selectors = {choice.selector for choice in groups}
    defaults = [choice for choice in groups if choice.is_default]
    return len(selectors) == 1 and len(defaults) == 1 and all(map(is_one_pattern, groups.values()))


def spell_pattern(sentences: Sentences, column: int, step: int, *, on_next_line: bool = False) -> str:
    """Return a pattern as it follows its "=" or its variant's key. Lines of its own are indented to `column`."""
    lines = _lines(sentences, step)
    if len(lines) == 1 and not on_next_line:
        return " " + lines[0]
    lines = [_SYNTAX_AT_LINE_START.sub(r'\1{ "\2" }', line) for line in lines] if () in sentences else lines
    return "".join("\n" + " " * column + line if line else "\n" for line in lines)


def _lines(sentences: Sentences, step: int) -> list[str]:
    if () in sentences:
        return _with_firm_edges(sentences[()]).split("\n")
    groups = branches(sentences)
    return [f"{{ {next(iter(groups)).selector} ->", *_variant_lines(groups, step), "}"]


def _variant_lines(groups: Mapping[VariantChoice, Sentences], step: int) -> Iterator[str]:
    for choice, sentences in groups.items():
        indentation = " " * (step - 1) + ("*" if choice.is_default else " ")
        yield from f"{indentation}[{choice.key}]{spell_pattern(sentences, 2 * step, step)}".split("\n")


def _with_firm_edges(sentence: str) -> str:
    """Return a sentence with an empty string at each end where a reader would drop its blanks."""
    if not sentence or sentence[0] in " \n":
        sentence = '{ "" }' + sentence
    return sentence + '{ "" }' if sentence[-1] in " \n" else sentence
