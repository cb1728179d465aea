"""Takes members out of the objects of a JSON file, with their commas and their lines. Comments between them stay."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from ...documents.units import Edit
from ...formats.json_syntax import JsonNode, without_comments
from ..deleting import deletions, end_of_blanks, start_of_blanks
from .json_tree import JsonTree

# What JSON allows between its tokens.
_WHITESPACE = " \t\r\n"


def removed_members(text: str, tree: JsonTree, members: Iterable[JsonNode]) -> list[Edit]:
    """Return the edits that remove some members, and each object below the root that is then left with no text."""
    bare_text = without_comments(text)
    objects = _objects_under(tree.root)
    removed = set(members)
    stretches: list[range] = []
    for node in reversed(objects):
        if removed.isdisjoint(node.children):
            continue
        kept = [child for child in node.children if child not in removed]
        inside = slice(node.start + 1, node.end - 1)
        if node in tree.described:  # The notes of a described message are not valid without its text.
            is_emptied = not any(tree.may_be_text(child, node) for child in kept)
        else:
            is_emptied = not kept and text[inside] == bare_text[inside]
        if not is_emptied:
            stretches += _stretches_of(text, bare_text, node, removed)
        elif node is tree.root:
            stretches.append(range(inside.start, inside.stop))
        else:
            removed.add(node)
    return deletions(text, stretches)


def _objects_under(root: JsonNode) -> Sequence[JsonNode]:
    """Return the root and the objects in it that are in no array. Each comes before those that it holds."""
    objects = [root]
    for node in objects:
        objects += [child for child in node.children if child.is_object]
    return objects


def _stretches_of(text: str, bare_text: str, container: JsonNode, removed: Collection[JsonNode]) -> Iterator[range]:
    """Yield the `removed` members of one object, and a comma for each. `bare_text` has blanks for the comments."""
    members = container.children
    has_comments = text[container.start : container.end] != bare_text[container.start : container.end]
    last_kept = max((index for index, member in enumerate(members) if member not in removed), default=-1)
    for index, member in enumerate(members):
        if member not in removed:
            continue
        touches_brace = member.end == container.end - 1
        start = member.key_start
        if touches_brace and not has_comments:  # After a // comment, the brace must stay on a later line.
            start = start_of_blanks(text, start, _WHITESPACE)
        yield range(start, member.end)
        if index < last_kept:
            comma = bare_text.index(",", member.end)
            yield range(comma, end_of_blanks(text, comma + 1))
        elif index > 0:
            comma = bare_text.index(",", members[index - 1].end)
            yield range(comma, comma + 1)
