"""Writes a transducer in the AT&T text form that foma and HFST read.

Its lines are those of OpenFst's text form, but it needs no tables of symbols, and spells its special labels otherwise.
"""

import re
from collections.abc import Iterator, Sequence

from .one_alphabet import WordTransducer
from .openfst import transducer_lines

_EPSILON = "@0@"
# On both sides of an arc, this copies any symbol that is not in the transducer's alphabet.
_IDENTITY = "@_IDENTITY_SYMBOL_@"
# The first sign of what may be taken for a special symbol or a flag diacritic, such as @0@ or @P.case.nom@, and that of
# .#., which is the edge of a string in a rule.
_SPECIAL = re.compile(r"@(?=.+@)|^\.(?=#\.$)")
# HFST reads 254 bytes of a line, which has two labels and three numbers.
_MAX_LABEL_BYTES = 105
# The room in a shortened label for its number.
_NUMBER_BYTES = 12


def _att_label(label: str, number: int) -> str:
    """Return a word's label as foma and HFST can read it. One that is too long is cut, and ends in its `number`."""
    label = _SPECIAL.sub(lambda match: f"%{ord(match[0]):02X}", label)
    encoded = label.encode()
    if len(encoded) <= _MAX_LABEL_BYTES:
        return label
    beginning = encoded[: _MAX_LABEL_BYTES - _NUMBER_BYTES].decode(errors="ignore")
    # No other label has %FF, which is no byte of UTF-8.
    return f"{beginning}%FF{number}"


def _att_labels(labels: Sequence[str]) -> list[str]:
    """Respell the labels of a transducer, of which the first two are epsilon and the unknown word."""
    return [_EPSILON, _IDENTITY, *(_att_label(label, number) for number, label in enumerate(labels[2:]))]


def att_lines(transducer: WordTransducer) -> Iterator[str]:
    """Yield the text of a transducer that has one alphabet, many lines at a time."""
    labels = _att_labels(transducer.inputs)
    return transducer_lines(transducer.arcs, transducer.start, transducer.finals, labels, labels)
