"""Labelling a word and its target as a string of edits, by the links between their letters."""

from collections.abc import Sequence

from ...decoding.edits.alphabet import COPY, DELETE, FIRST_INSERT


def label_edits(copies: Sequence[int], target: Sequence[int], links: Sequence[tuple[int, int]]) -> list[int]:
    """Return the edits that turn a word into its target. `copies` are the word's letters, in target ids.

    A letter that is linked to the same letter is copied. Any other is deleted, and what it is linked to is inserted
    straight after. Between two links, the unlinked letters are deleted first, and then the unlinked ones inserted.
    A link that crosses an earlier one is passed over.
    """
    edits: list[int] = []
    read = 0
    written = 0

    def inserts(end: int) -> list[int]:
        return [FIRST_INSERT + letter for letter in target[written:end]]

    for i, j in sorted(links):
        if j < written or i >= len(copies):
            continue
        if i < read:  # The letter has several links, and this is not its first.
            edits += inserts(j + 1)
        else:
            edits += [DELETE] * (i - read) + inserts(j)
            edits += [COPY] if copies[i] == target[j] else [DELETE, FIRST_INSERT + target[j]]
        read = i + 1
        written = j + 1
    return edits + [DELETE] * (len(copies) - read) + inserts(len(target))
