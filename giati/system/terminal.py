r"""Shows a user's text without letting it steer the terminal.

A key, a string or a file's name may hold an *escape code*, which a terminal obeys: it may clear the screen or set the
window's title. It may also hold a lone surrogate, which UTF-8 cannot encode. That is half an emoji, or how Python keeps
a byte of a name that is not UTF-8. Here each such character is spelt out, as \x1b or \ud83d.
"""

import codecs
import io
import json
import re
from typing import IO, Any

# The characters that are not safe to show as they are.
_UNSAFE_CHARACTER = re.compile(
    "["
    "\x00-\x1f\x7f-\x9f"  # Control characters, which a terminal would obey.
    "\u2028\u2029"  # Separators that would end the line.
    "\u202a-\u202e\u2066-\u2069"  # Marks of direction, which would turn the text beside them round.
    "\ud800-\udfff\ufffe\uffff"  # What XML forbids.
    "]"
)
# A control character, other than a tab or the end of a line.
_CONTROL_CHARACTER = re.compile(r"(?!\t|\r?\n)[\x00-\x1f\x7f-\x9f]")


def visible(text: str) -> str:
    r"""Return the text with its control characters spelled as escapes, such as \x1b. It then takes one line."""
    return _UNSAFE_CHARACTER.sub(_as_python_escape, text)


def visible_lines(text: str) -> str:
    """Return a message or a listing as `visible` does, but keep its line breaks and tabs."""
    return _UNSAFE_CHARACTER.sub(lambda match: match[0] if match[0] in "\n\t" else _as_python_escape(match), text)


def visible_json(value: Any, *, indent: int | None = None) -> str:
    """Return a value as JSON in which only the unsafe characters are escaped. It reads back as the same value."""
    text = json.dumps(value, indent=indent, ensure_ascii=False)
    # A line break that `json` has not escaped lies between two values.
    return _UNSAFE_CHARACTER.sub(lambda match: match[0] if match[0] == "\n" else f"\\u{ord(match[0]):04x}", text)


def _as_python_escape(match: re.Match[str]) -> str:
    return ascii(match[0])[1:-1]  # `ascii` gives the escape between quotes, which are cut off.


class TerminalWriter(io.RawIOBase):
    """Passes UTF-8 on to a terminal, with its control characters and any other bytes spelt out.

    It is for results, such as a translated file, which a pipe or a file must get exactly. So marks of direction stay.
    """

    def __init__(self, terminal: IO[bytes]) -> None:
        self._terminal = terminal
        self._decoder = codecs.getincrementaldecoder("utf-8")("backslashreplace")

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        text = self._decoder.decode(bytes(data))
        self._terminal.write(_CONTROL_CHARACTER.sub(_as_python_escape, text).encode())
        self._terminal.flush()
        return len(data)
