"""Takes keys out of a YAML file, with the mappings that they leave empty. Comments stay.

The *root* is the mapping that holds the messages. It always stays, and under a language's key it becomes {}.
"""

import re
from collections.abc import Collection, Iterable, Iterator

from ...documents.units import Edit, Unwritable, edited, in_order
from ...errors import InputError
from ...formats.yaml_tree import YamlKind, YamlNode, parse_yaml
from ..deleting import deletions, with_commas

# What follows a mapping's key on its line, but for a comment: the colon, and any anchor and tag.
_AFTER_KEY = re.compile(r"[ \t]*+ : (?: [ \t]++ [&!] \S*+ )*+", re.VERBOSE)
# The comma after a value between brackets, with the blanks and comments before it.
_UP_TO_COMMA = re.compile(r"(?: \s | \# .*+ )*+ ,", re.VERBOSE)
_ALIASED = Unwritable("with an anchor that is in use", "an alias elsewhere in the file refers to it")
_CHANGES_OTHERS = Unwritable("that other texts depend on", "without it, the rest of the file would read otherwise")


def removed_values(text: str, top: YamlNode, root: YamlNode, values: Iterable[YamlNode]) -> list[Edit]:
    """Return the edits that remove some values with their keys, from a file that was parsed as `top`."""
    removed = {node for value in values for node in value.walk()}
    if not removed:
        return []
    if root in removed:  # The messages are one list.
        raise _CHANGES_OTHERS
    stretches: list[range] = []
    edits = []
    for mapping in reversed(list(root.walk())):
        if mapping in removed or removed.isdisjoint(mapping.children.values()):
            continue
        stretches += _stretches_in(text, mapping, removed)
        if not removed.issuperset(mapping.children.values()):
            continue
        if mapping is not root:
            removed.add(mapping)
        elif mapping.key and not mapping.is_flow:
            offset = _head_of(text, mapping).stop
            edits.append((offset, offset, " {}"))
    if any(node.referent in removed for node in top.walk() if node not in removed):
        raise _ALIASED
    edits = in_order([*edits, *deletions(text, stretches)])
    _check_the_rest(edited(text, edits), [node for node in top.walk() if node not in removed])
    return edits


def _head_of(text: str, mapping: YamlNode) -> range:
    """Return the stretch of a mapping's key, with its colon."""
    after_key = _AFTER_KEY.match(text, mapping.key.end) if mapping.key else None
    if not mapping.key or not after_key:
        raise _CHANGES_OTHERS
    return range(mapping.key.start, after_key.end())


def _stretches_in(text: str, mapping: YamlNode, removed: Collection[YamlNode]) -> Iterator[range]:
    """Yield what goes with the `removed` values of one mapping. Of a mapping of lines that is only its key."""

    def comma_after(offset: int) -> int:
        match = _UP_TO_COMMA.match(text, offset)
        if not match:
            raise _CHANGES_OTHERS
        return match.end() - 1

    values = list(mapping.children.values())
    places = [range((value.key or value).start, value.end) for value in values]
    if mapping.is_flow:
        yield from with_commas(text, places, [value in removed for value in values], comma_after)
        return
    for value, place in zip(values, places, strict=True):
        if value in removed:
            has_lines = value.kind is YamlKind.MAPPING and not value.is_flow
            yield _head_of(text, value) if has_lines else place


def _check_the_rest(text: str, kept: Collection[YamlNode]) -> None:
    """Raise `Unwritable` unless a changed file has just the `kept` nodes.

    It may not if it repeats a key, or if a block scalar would take in the lines that now follow it.
    """
    try:
        top = parse_yaml(text, "")
    except InputError:
        raise _CHANGES_OTHERS from None
    now = top.walk() if top else ()
    if _named_texts(now) != _named_texts(kept):
        raise _CHANGES_OTHERS


def _named_texts(nodes: Iterable[YamlNode]) -> list[tuple[str, str, str]]:
    return [(node.parent.name, node.name, node.text) for node in nodes if node.parent]
