"""The source side of a check: a sentence's tokens, and what the user asked of them."""

from collections.abc import Collection, Mapping, Sequence
from types import MappingProxyType
from typing import NamedTuple


class SourceSentence(NamedTuple):
    """A sentence as the checks see it. A "place" is an index into its `words`.

    In the words, each placeholder or other piece of syntax is a stand-in: one character of private use.
    """

    words: list[str]
    # False for text that came tokenised. Its tokens may be letters or phones, so its words and numbers are not checked.
    is_raw: bool = True
    # The stand-ins that must keep their order, as printf's `%s` and `%d` must.
    ordered_stand_ins: str = ""
    # The places whose translation the user gave, in a glossary or a typed prefix. Those are not judged.
    given: Collection[int] = ()
    # Whether the user typed the start of the translation.
    has_prefix: bool = False
    # The glossary's terms that the search was free to translate: for each (start, end), the translations that will do.
    free_terms: Mapping[tuple[int, int], Sequence["Term"]] = MappingProxyType({})
    # What the search does with an unknown word: "copy", "drop" or "mark".
    unknown_mode: str = "copy"


class Term(NamedTuple):
    """A translation from a glossary, as the model's `tokens` and as the `text` that the user wrote."""

    tokens: Sequence[str]
    text: str
