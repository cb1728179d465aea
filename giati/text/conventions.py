"""Learns from a sample of a corpus how it is written, so that the default tokenizer needs no rules for each language.

A line of the sample is given as its *chunks*, which are the runs between its spaces.
"""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from .pretokenizer import UNSPACED

_LETTERS_AND_STOP = re.compile(r"[^\W\d_]+\.")
# A word with an apostrophe inside it.
_WITH_APOSTROPHE = re.compile(r"(?<![^\W\d_])(?P<head>[^\W\d_]+)(?P<apostrophe>['’])(?P<tail>[^\W\d_]+)")

# Text is tokenised if its stops and commas stand alone over so many times as often as they touch a word.
_LONE_MARKS_RATIO = 4
# Text in a script without spaces has been cut into words if its lines have over so many chunks of that script...
_MIN_WORDS_A_LINE = 2
# ...and those have fewer characters than this, both on average.
_MAX_WORD_CHARACTERS = 4.5
# How often a word must be seen with a stop to be taken for an abbreviation.
_MIN_ABBREVIATION_COUNT = 3
# The longest abbreviation, with its stop.
_MAX_ABBREVIATION_LENGTH = 5
# It must be seen with a stop over so many times as often as without one or at the end of a line.
_ABBREVIATION_RATIO = 4


class Conventions(NamedTuple):
    """What the training text shows about how it is written. The names of the fields are keys in the model file."""

    # Whether punctuation already stands apart from words. Marks are then written with spaces round them too.
    tokenised: bool
    # The chunks that are never cut: abbreviations, or the tokens of tokenised text.
    whole: list[str]
    # The usual shape of an apostrophe inside a word, or "" if there was none.
    apostrophe: str
    # Whether the apostrophe belongs to the left part (l'|eau), and not to the right (it|'s).
    elides: bool
    # Whether scripts such as Han and Thai are cut into characters, because they have not been cut into words already.
    by_character: bool
    # Whether most of the text is in such a script. Its characters then touch foreign words and numbers too.
    unspaced: bool


def learn_conventions(sample: Sequence[list[str]]) -> Conventions:
    """Return the conventions of a text, given the chunks of each line of a sample."""
    counts = Counter(itertools.chain.from_iterable(sample))
    tokenised = is_tokenised(sample, counts)
    if tokenised:
        whole = sorted(chunk for chunk in counts if not chunk.isalnum())
    else:
        whole = _find_abbreviations(sample, counts)
    apostrophe, elides = _learn_apostrophe(counts)
    unspaced_chunks, unspaced_characters = _count_unspaced(counts)
    is_cut_into_words = (
        unspaced_chunks > _MIN_WORDS_A_LINE * len(sample)
        and unspaced_characters < _MAX_WORD_CHARACTERS * unspaced_chunks
    )
    return Conventions(
        tokenised=tokenised,
        whole=whole,
        apostrophe=apostrophe,
        elides=elides,
        by_character=not is_cut_into_words,
        unspaced=not is_cut_into_words and 2 * unspaced_chunks > counts.total(),
    )


def is_tokenised(sample: Sequence[list[str]], counts: Counter[str]) -> bool:
    """Tell whether stops and commas mostly stand alone. A stop inside a line is no evidence: it may abbreviate."""
    attached_commas = sum(count for chunk, count in counts.items() if chunk[-1] == "," and len(chunk) > 1)
    last_chunks = (line[-1] for line in sample if line)
    attached_stops = sum(chunk[-1] == "." and chunk[:-1].isalnum() for chunk in last_chunks)
    return counts["."] + counts[","] > _LONE_MARKS_RATIO * (attached_commas + attached_stops)


def _find_abbreviations(sample: Sequence[list[str]], counts: Counter[str]) -> list[str]:
    """Return the short words that nearly always have a full stop, and seldom at the end of a line."""
    at_line_end = Counter(line[-1] for line in sample if line)
    abbreviations = []
    for chunk, count in counts.items():
        if count < _MIN_ABBREVIATION_COUNT or len(chunk) > _MAX_ABBREVIATION_LENGTH:
            continue
        evidence_against = counts[chunk[:-1]] + at_line_end[chunk]
        if _LETTERS_AND_STOP.fullmatch(chunk) and count > _ABBREVIATION_RATIO * evidence_against:
            abbreviations.append(chunk)
    return sorted(abbreviations)


def _learn_apostrophe(counts: Counter[str]) -> tuple[str, bool]:
    """Return the usual shape of an apostrophe inside a word, and whether it belongs to the part on its left.

    It belongs to the side that has few and short forms: l', d' and qu' in French, but 's, 't and 'll in English.
    """
    shape_counts = {"'": 0, "’": 0}
    heads = set()
    tails = set()
    for chunk, count in counts.items():
        match = _WITH_APOSTROPHE.search(chunk.lower())
        if match:
            shape_counts[match["apostrophe"]] += count
            heads.add(match["head"])
            tails.add(match["tail"])
    if not heads:
        return "", False
    usual_shape = max(shape_counts, key=shape_counts.__getitem__)
    # The total length of a side's distinct forms is small if they are few and short.
    return usual_shape, sum(map(len, heads)) < sum(map(len, tails))


def _count_unspaced(counts: Counter[str]) -> tuple[int, int]:
    """Count the chunks that have letters of a script without spaces, and those letters."""
    chunk_total = 0
    letter_total = 0
    for chunk, count in counts.items():
        letters = 0 if chunk.isascii() else len(UNSPACED.findall(chunk))
        if letters:
            chunk_total += count
            letter_total += letters * count
    return chunk_total, letter_total
