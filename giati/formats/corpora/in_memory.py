"""Checks the pairs that a caller of the Python API gives in memory, and converts each into a `Pair`.

A *link* (i, j) says that source word i translates as target word j. `number` is always a pair's position, for errors.
"""

import operator
import os
from collections.abc import Iterable, Mapping
from typing import Any

from ...errors import InputError
from ...text.tags import TaggedPair, tags_as_text
from ...text.tokenization import split_blanks
from ..records import Pair, quote_value
from .links import parse_links

_HOW_TO_GIVE_PAIRS = "Give pairs as [(source, target), ...] or [(source, target, links), ...]"


def convert_pairs(items: Any) -> tuple[list[Pair], bool]:
    """Return a `Pair` for each item, and whether any sentence was given as a list of tokens."""
    if isinstance(items, str | bytes | os.PathLike | Mapping) or not isinstance(items, Iterable):
        raise InputError(
            f"{quote_value(items)} is not a corpus. {_HOW_TO_GIVE_PAIRS}, or read files with read_corpus()."
        )
    pairs = []
    has_token_lists = False
    for number, item in enumerate(items, 1):
        if isinstance(item, Pair):
            pairs.append(item)
            continue
        source, target, links = _unpack_item(item, number)
        if not isinstance(source, str) or not isinstance(target, str):
            has_token_lists = True
        source_text = _convert_sentence(source, number)
        target_text = _convert_sentence(target, number)
        tags = tags_as_text(item.tags) if _has_tags(item) else ""
        pairs.append(Pair(source_text, target_text, _convert_links(links, number), line=number, tags=tags))
    return pairs, has_token_lists


def _has_tags(item: Any) -> bool:
    """Tell whether an item is a `TaggedPair`, or a record of the user's with the same three fields."""
    return all(hasattr(item, field) for field in TaggedPair._fields)


def _unpack_item(item: Any, number: int) -> tuple[Any, Any, Any]:
    """Return the source, the target and the links of an item. Its links are None if it has none."""
    if _has_tags(item):
        return item.source, item.target, None
    is_nltk_aligned_sentence = hasattr(item, "words") and hasattr(item, "mots")
    if is_nltk_aligned_sentence:
        return item.words, item.mots, item.alignment or None
    fields = list(item) if _is_sequence_like(item) else []
    if len(fields) not in (2, 3):
        raise InputError(
            f"pair {number}: {quote_value(item)} is not a pair. {_HOW_TO_GIVE_PAIRS}; zip(sources, targets) does."
        )
    links = fields[2] if len(fields) == 3 else None
    return fields[0], fields[1], links


def _is_sequence_like(value: Any) -> bool:
    """Tell whether a value yields items in an order that means something, and is not a string."""
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping | set | frozenset)


def _convert_sentence(sentence: Any, number: int) -> str:
    """Return the text of a sentence that is a string or a list of tokens."""
    text = sentence if isinstance(sentence, str) else _join_tokens(sentence, number)
    # Nearly all texts are printable, and that is quick to see.
    if not text.isprintable() and any("\ud800" <= character <= "\udfff" for character in text):
        raise InputError(f"pair {number}: {quote_value(text)} holds a lone surrogate. Check how it was decoded.")
    return text


def _join_tokens(sentence: Any, number: int) -> str:
    """Join a sentence's tokens with spaces, and make sure that splitting the result would give them back."""
    tokens = list(sentence) if _is_sequence_like(sentence) else None
    if tokens is None or not all(isinstance(token, str) for token in tokens):
        raise InputError(f"pair {number}: {quote_value(sentence)} is neither a string nor a list of strings.")
    text = " ".join(tokens)
    if split_blanks(text) != tokens:
        raise InputError(
            f"pair {number}: a token of {quote_value(tokens)} is empty or holds a blank. {_HOW_TO_GIVE_PAIRS}."
        )
    return text


def _convert_links(links: Any, number: int) -> list[tuple[int, int]] | None:
    """Return links as (source index, target index), given such pairs or a string such as "0-0 1-2"."""
    if links is None:
        return None
    if isinstance(links, str) and links[:1].isalpha():
        raise InputError(
            f"pair {number}: {quote_value(links)} are not links such as '0-0 1-2'. "
            "For tags, give giati.TaggedPair(source, target, tags)."
        )
    if isinstance(links, str):
        return parse_links(links, f"pair {number}")
    try:
        # NLTK writes None for the null word, and may add more fields to a link.
        return sorted((operator.index(i), operator.index(j)) for i, j, *_ in links if None not in (i, j))
    except (TypeError, ValueError):
        raise InputError(f"pair {number}: {quote_value(links)} are not links such as [(0, 0), (1, 2)].") from None
