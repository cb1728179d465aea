"""How words and extended symbols are spelled in exported files. `urllib.parse.unquote` gives a word back."""

import re
from collections.abc import Iterable

EPSILON, START, END, UNKNOWN = "<eps>", "<s>", "</s>", "<unk>"

# A percent sign that could be taken for an escape, anything that may end a field or a line, and reserved names.
_UNSAFE = r"%(?=[0-9a-f]{2})|[\x00-\x20\x7f\x85\u2028\u2029\ud800-\udfff]|^<(?=(?:/?s|unk|eps|epsilon)>\Z)"
_IN_WORD = re.compile(_UNSAFE, re.IGNORECASE)
_IN_SYMBOL = re.compile(_UNSAFE + "|[_|]", re.IGNORECASE)


def _percent(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode("utf-8", "surrogatepass"))


def word_label(word: str) -> str:
    """The word itself, unless another tool would split it or read it as a reserved name."""
    return _IN_WORD.sub(_percent, word)


def symbol_label(source: Iterable[str], target: Iterable[str]) -> str:
    """`habitación_doble|double_room`."""
    return "|".join("_".join(_IN_SYMBOL.sub(_percent, word) for word in side) for side in (source, target))
