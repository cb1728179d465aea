"""Spells words and extended symbols as the labels of exported files, such as OpenFst's and ARPA's.

Whatever another tool would misread is percent-encoded, as in a URL, so `urllib.parse.unquote` gives a word back.

An *extended symbol* is a source phrase together with its translation. A *label* is a name in such a file.
"""

import re
from collections.abc import Iterable

# The empty label.
EPSILON = "<eps>"
# The start of a sentence.
START = "<s>"
# The end of a sentence.
END = "</s>"
# A word that the model does not know.
UNKNOWN = "<unk>"

_UNSAFE = r"""
      % (?= [0-9a-f]{2} )                               # a percent sign that could be taken for an escape
    | [\x00-\x20\x7f\x85\u2028\u2029\ud800-\udfff]      # what may end a field or a line, and what UTF-8 cannot hold
    | ^ < (?= (?: /?s | unk | eps | epsilon ) > \Z )    # the start of a word that is a reserved name
"""
_UNSAFE_IN_WORD = re.compile(_UNSAFE, re.IGNORECASE | re.VERBOSE)
# In a symbol, the two signs that join its words are unsafe too.
_UNSAFE_IN_SYMBOL = re.compile(_UNSAFE + "| [_|]", re.IGNORECASE | re.VERBOSE)


def _percent_encode(match: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in match[0].encode("utf-8", "surrogatepass"))


def word_label(word: str) -> str:
    """Return the word itself, unless another tool would split it or read it as a reserved name."""
    return _UNSAFE_IN_WORD.sub(_percent_encode, word)


def symbol_label(source: Iterable[str], target: Iterable[str]) -> str:
    """Return one label for a source phrase and its translation, such as `habitación_doble|double_room`."""
    return f"{_phrase_label(source)}|{_phrase_label(target)}"


def _phrase_label(words: Iterable[str]) -> str:
    return "_".join(_UNSAFE_IN_SYMBOL.sub(_percent_encode, word) for word in words)
