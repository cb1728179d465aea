"""Tags, which say what is wanted of a word: a tense and a person, a dialect, or a part of speech.

A model that was trained with tags reads a word, a tab and its tags, as in `walk<TAB>V;PST`. Its tokenizer turns that
into the word's letters followed by one token for each tag, so the rest of giati carries tags as it does any token.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from .tokenization import Tokenizer

# A bracket, or a tag. Tags are separated by blanks or by any of ; , + and |.
_BRACKET_OR_TAG = re.compile(r"[()]|[^\s;,+|()]+")
# Several tags as UniMorph or Universal Dependencies write them: V;PST, or Case=Nom|Number=Sing.
_SEVERAL_TAGS = re.compile(r"[A-Z][^\s;]*(; ?[^\s;]+)+|\w+=\w+(\|\S+)*")
# The token of a tag is the tag between these two.
_OPENING = "⟨"
_CLOSING = "⟩"
# A tag that lies inside more brackets than this is named by the innermost of them only.
_MAX_DEPTH = 8

# Tags as a caller of the Python API gives them: "V;PST", or ["V", "PST"].
Tags = str | Sequence[str]


class TaggedPair(NamedTuple):
    """A word, what it becomes, and the tags that ask for that: one string, or a list of tags.

    Example:
        >>> giati.TaggedPair("walk", "walked", tags="V;PST").tags
        'V;PST'
    """

    source: str
    target: str
    tags: Tags


def parse_tags(text: str) -> tuple[str, ...]:
    """Return the tags of a text such as "V;PST", sorted and each once, since their order means nothing.

    A tag in brackets belongs to the tag before the bracket, so "NOM(3,SG)" gives NOM, NOM/3 and NOM/SG.
    """
    tags = set()
    owners: list[str] = []
    latest = ""
    for piece in _BRACKET_OR_TAG.findall(unicodedata.normalize("NFC", text)):
        if piece == "(":
            owners.append(latest)
        elif piece == ")":
            del owners[-1:]
        else:
            latest = piece
            tags.add("/".join([*owners[-_MAX_DEPTH:], piece]))
    return tuple(sorted(tags))


def are_mostly_tag_sets(cells: Sequence[str]) -> bool:
    """Tell whether over half of some cells hold several tags, as "V;PST" does. No word looks like that."""
    return sum(bool(_SEVERAL_TAGS.fullmatch(cell.strip())) for cell in cells) > len(cells) / 2


def answer_and_tags(fields: Sequence[str]) -> tuple[str, str]:
    """Return the answer and the tags among the two or more fields that follow a word. The tags may come first."""
    first, second, *_ = fields
    if are_mostly_tag_sets([first]) and not are_mostly_tag_sets([second]):
        return second, first
    return first, second


def tags_as_text(tags: Any) -> str:
    """Return the tags that a caller of the Python API gave, as a string or as several, in one string without tabs."""
    listed = list(tags) if isinstance(tags, Iterable) and not isinstance(tags, str) else [tags]
    if not all(isinstance(tag, str) for tag in listed):
        raise InputError(f"tags takes a string such as 'V;PST', or a list of strings, but got {tags!r:.60}.")
    return " ".join(";".join(listed).split())


def with_tags(word: str, tags: str) -> str:
    """Return the line that a model with tags reads for a word."""
    return f"{word}\t{tags}" if tags else word


def is_tag_token(token: str) -> bool:
    return len(token) > 2 and token.startswith(_OPENING) and token.endswith(_CLOSING)


def tag_of(token: str) -> str:
    """Return the tag that a token stands for."""
    return token[1:-1]


class TaggedTokenizer:
    """Cuts a line into the tokens of its word, by another tokenizer, and then one token for each tag.

    A line is a word, a tab and tags. A row of a word list, which has the answer too, is read as it stands.
    """

    mode = "tagged"

    def __init__(self, word_tokenizer: Tokenizer) -> None:
        self._word_tokenizer = word_tokenizer

    def split(self, text: str) -> list[str]:
        word, *other_fields = text.rstrip().split("\t")
        word_tokens = self._word_tokenizer.split(word)
        if not word_tokens or not other_fields:
            return word_tokens
        tags = other_fields[0]
        if len(other_fields) > 1:
            _, tags = answer_and_tags(other_fields)
        return word_tokens + [f"{_OPENING}{tag}{_CLOSING}" for tag in parse_tags(tags)]

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        word = self._word_tokenizer.join([token for token in tokens if not is_tag_token(token)])
        return with_tags(word, ";".join(map(tag_of, filter(is_tag_token, tokens))))

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode, "word": self._word_tokenizer.state()}
