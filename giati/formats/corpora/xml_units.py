"""Streams the XML of TMX, XLIFF and Qt's files, so that a character which XML forbids costs only its unit.

A *unit* is one sentence and its translation.
"""

import re
from collections.abc import Iterator

from ...system.encodings import UNDECODABLE
from ...system.lines import line_error
from ..inline_codes import FORBIDDEN
from ..records import CorpusFile, Pair
from ..xml_tree import Node, elements

# The characters that XML forbids, and that tools write all the same.
_NOT_XML = re.compile(
    r"""
      [\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]
    | &\# (?: [xX] 0*                                       # the same by number, in hexadecimal:
              (?: [0-8bBcCeEfF] | 1[0-9a-fA-F]              # control characters,
                | [dD][89a-fA-F][0-9a-fA-F]{2}              # surrogates,
                | (?i:fff[ef])                              # and the two last codes
              )
            | 0*                                            # and in decimal
              (?: [0-8] | 1[124-9] | 2\d | 3[01]
                | 5529[6-9] | 55[3-9]\d\d | 56\d{3} | 57[0-2]\d\d | 573[0-3]\d | 5734[0-3]
                | 6553[45]
              )
          ) ;
    """,
    re.VERBOSE,
)
# A reference such as &#65535; that starts within so many characters of the end of a piece may go on in the next.
_MAX_REFERENCE_LENGTH = 12
# How many characters on each side of an undecodable byte its error is made from.
_ERROR_CONTEXT = 20


def stream_elements(file: CorpusFile, *names: str) -> Iterator[Node]:
    """Yield the elements with these names as the file is read."""
    return elements(_cleaned_pieces(file), file.name, names)


def _cleaned_pieces(file: CorpusFile) -> Iterator[str]:
    """Yield the pieces of a file's text with the characters that XML forbids replaced. Refuse undecodable bytes.

    The end of a piece is held back from an ampersand on, so that a reference is never cut in two and missed.
    """
    line = 1
    held_back = ""
    for piece in file.pieces:
        fault = piece.find(UNDECODABLE)
        if fault >= 0:
            context = piece[max(0, fault - _ERROR_CONTEXT) : fault + _ERROR_CONTEXT]
            raise line_error(context, file.name, line + piece.count("\n", 0, fault))  # type: ignore[misc]
        line += piece.count("\n")
        text = held_back + piece
        last_reference = text.find("&", -_MAX_REFERENCE_LENGTH)
        end = last_reference if last_reference >= 0 else len(text)
        held_back = text[end:]
        yield _NOT_XML.sub(FORBIDDEN, text[:end])
    yield held_back.rstrip("\x1a")  # DOS ended its files with this character.


def unit_pair(file: CorpusFile, source: str, target: str, line: int) -> Iterator[Pair]:
    """Yield the pair of a unit's two texts, or count it as skipped."""
    if FORBIDDEN in source or FORBIDDEN in target:
        file.skip("a control character", line)
    else:
        yield from file.entry_pair(source, target, line)
