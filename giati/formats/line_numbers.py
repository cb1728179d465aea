"""Turns offsets into line numbers, for parsers that read a whole text at once and report places by line."""


class LineCounter:
    """Finds the lines of offsets that are asked for from left to right. It reads each part of the text only once."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._line = 1
        self._counted_to = 0

    def line_at(self, offset: int) -> int:
        """Return the number, from 1, of the line that holds an offset. The offset may not be less than the last."""
        self._line += self._text.count("\n", self._counted_to, offset)
        self._counted_to = offset
        return self._line
