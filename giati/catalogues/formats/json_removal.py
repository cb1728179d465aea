"""Takes members out of the objects of a JSON file, with their commas and their lines. Comments between them stay."""

from collections.abc import Collection, Iterable, Iterator, Sequence

from ...documents.units import Edit
from ...formats.json_syntax import JsonNode, without_comments
from ..deleting import deletions, start_of_blanks, with_commas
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
            stretches += stretches_of(text, bare_text, node, removed)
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


def stretches_of(text: str, bare_text: str, container: JsonNode, removed: Collection[JsonNode]) -> Iterator[range]:
    """Yield the `removed` members of one object, and a comma for each. `bare_text` has blanks for the comments."""
    members = container.children
    places = [range(member.key_start, member.end) for member in members]
    has_comments = text[container.start : container.end] != bare_text[container.start : container.end]
    # A brace that touches the last member goes on to touch the one before, unless a // comment might take it in.
    if members[-1].end == container.end - 1 and not has_comments:
        places[-1] = range(start_of_blanks(text, places[-1].start, _WHITESPACE), places[-1].stop)
    are_removed = [member in removed for member in members]
    return with_commas(text, places, are_removed, lambda offset: bare_text.index(",", offset))
