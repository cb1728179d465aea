"""What a user may ask of a translation: spans to keep, a glossary and a prefix."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from ...errors import InputError
from ...lattice import Lattice
from ...text.tokenization import Tokenizer
from .glossary import Glossary


class Constraints(NamedTuple):
    """What a user asks of every line."""

    # What these patterns match is passed through unchanged.
    keep: Sequence[re.Pattern] = ()
    glossary: Glossary | None = None
    # Whether placeholders and tags are protected and translations checked. None means: if the model reads raw text.
    protect: bool | None = None


class Prefixed(NamedTuple):
    """An input whose translation must start with the text `prefix`."""

    source: str | Lattice
    prefix: str


def constraints_of(
    tokenizer: Tokenizer, keep: Any, glossary: Any, protect: Any, encoding: str | None = None
) -> Constraints:
    """Check a user's options and read their glossary. `tokenizer` is the model's for its source language."""
    if not isinstance(protect, bool | None):
        raise InputError(f"protect must be True, False or None, not {protect!r}.")
    terms = None if glossary is None else Glossary(glossary, tokenizer, encoding)
    patterns = () if keep is None else _compile_patterns(keep)
    return Constraints(patterns, terms, protect)


def _compile_patterns(keep: Any) -> tuple[re.Pattern, ...]:
    """Compile one regular expression, or a list of them, with an error that a user can act on."""
    patterns = [keep] if isinstance(keep, str | re.Pattern) else keep
    if not isinstance(patterns, list | tuple) or not all(map(_is_text_pattern, patterns)):
        raise InputError("keep takes a regular expression, or a list of them.")
    try:
        return tuple(map(re.compile, patterns))
    except (re.error, OverflowError, RecursionError) as error:
        raise InputError(
            f"--keep is not a regular expression: {error}. Put a backslash before each of ( ) [ ] * + ? that is text."
        ) from None


def _is_text_pattern(pattern: Any) -> bool:
    """Tell whether something is a string or a compiled pattern of one, and not of bytes."""
    return isinstance(getattr(pattern, "pattern", pattern), str)
