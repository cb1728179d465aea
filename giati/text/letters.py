"""Tells word lists from other corpora, and cuts their two sides into letters or phones for the `g2p` recipes.

A `g2p` model translates a word's letters into its *phones*, which are the symbols for its sounds.
"""

import difflib
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

import regex

from .pretokenizer import UNSPACED
from .tokenization import BlankTokenizer, CharacterTokenizer, Tokenizer, split_blanks

# The number of a word's second pronunciation, as in read(2).
VARIANT = re.compile(r"(?<=[^ \t])\([0-9]+\)$")
# A run of characters that are no blanks, without the marks of punctuation at its two ends.
BARE_WORD = regex.compile(r"[\p{L}\p{N}](?:\S*[\p{L}\p{M}\p{N}])?")

# The most entries that are examined to see whether blanks separate phones.
_MAX_SAMPLE = 5000
# Phones have at most so many letters on average.
_MAX_PHONE_LETTERS = 2.2
# A closed set of units has at most so many members...
_MAX_CLOSED_SET = 2000
# ...and each occurs at least so often on average.
_MIN_USES_OF_A_UNIT = 20
# At least this share of a word list's sources have no blank.
MIN_SINGLE_WORDS = 0.9
# The first letter of a source tells that of its target in at least this share of a word list's pairs.
_MIN_PREDICTED = 0.6
# In a script without spaces, sources are sentences if their median length is over this many letters.
_MAX_MEDIAN_LETTERS = 12
# A Han character stands for a syllable or more, and counts as this many letters.
_LETTERS_OF_A_HAN_CHARACTER = 3
_HAN = regex.compile(r"\p{Han}")


def has_blank(text: str) -> bool:
    return len(text.split(maxsplit=1)) > 1


def has_single_words(texts: Sequence[str], share: float = MIN_SINGLE_WORDS) -> bool:
    """Tell whether at least this share of the texts have no blank."""
    return sum(not has_blank(text) for text in texts) >= share * len(texts)


def are_unspaced_sentences(texts: Sequence[str]) -> bool:
    """Tell whether most texts are in a script without spaces, such as Thai, and are too long to be words."""
    import statistics

    unspaced = [text for text in texts if UNSPACED.search(text)]
    if 2 * len(unspaced) <= len(texts):
        return False
    lengths = [len(text) + (_LETTERS_OF_A_HAN_CHARACTER - 1) * len(_HAN.findall(text)) for text in unspaced]
    return statistics.median(lengths) > _MAX_MEDIAN_LETTERS


def _first_letter(text: str) -> str:
    """Return the first letter of a text, in lower case and without its accent. A mark of stress is no letter."""
    for character in unicodedata.normalize("NFD", text):
        if character.isalpha() and unicodedata.category(character) != "Lm":
            return character.casefold()
    return ""


def first_letters_correspond(pairs: Iterable[tuple[str, str]], min_measured: int = 0) -> bool:
    """Tell whether most targets begin as is usual for the first letter of their source. In a glossary they do not.

    The answer is no if that could be measured on fewer than `min_measured` pairs.
    """
    beginnings: dict[str, Counter[str]] = defaultdict(Counter)
    for source, target in set(pairs):
        beginnings[_first_letter(source)][_first_letter(target)] += 1
    beginnings.pop("", None)
    # One pair of each letter is needed to know what is usual, so only the others count.
    measured = sum(counts.total() - 1 for counts in beginnings.values())
    predicted = sum(max(counts.values()) - 1 for counts in beginnings.values())
    return measured >= min_measured and predicted >= _MIN_PREDICTED * measured


def likeness(first: str, second: str) -> float:
    """Return the share of two texts' characters that match, from 0 to 1. Spaces do not count."""
    return difflib.SequenceMatcher(None, first.replace(" ", ""), second.replace(" ", "")).ratio()


def is_spaced(texts: Sequence[str], *, closed: bool = False) -> bool:
    """Tell whether blanks separate phones, not words: over a quarter of the texts have some, between short units.

    With `closed`, longer units count too if they come from a small set, as syllables do.
    """
    step = len(texts) // _MAX_SAMPLE + 1
    entries = list(map(split_blanks, texts[::step]))
    entries_with_blanks = sum(len(entry) > 1 for entry in entries)
    if entries_with_blanks <= len(entries) / 4:
        return False
    units = [unit for entry in entries for unit in entry]
    letters = sum(map(str.isalpha, unicodedata.normalize("NFD", "".join(units))))
    if letters <= _MAX_PHONE_LETTERS * len(units):
        return True
    return closed and len(set(units)) <= min(len(units) / _MIN_USES_OF_A_UNIT, _MAX_CLOSED_SET)


class LetterTokenizer(CharacterTokenizer):
    """Makes one token of each code point of the NFD form, so that a new syllable or accented letter has known parts.

    Given the `known` letters of headwords, it drops a variant's number and reads other letters as the nearest known.
    """

    mode = "letters"

    def __init__(self, known: str = "") -> None:
        self._known = frozenset(known)

    def _nearest_known(self, letter: str) -> str:
        """Return known letters to read in place of one: its plain form, in any case. An unknown accent is dropped."""
        if letter in self._known:
            return letter
        plain = unicodedata.normalize("NFKD", letter)
        for form in (plain, plain.lower(), plain.upper(), plain.casefold()):
            if self._known.issuperset(form):
                return form
        return "" if unicodedata.combining(letter) else letter

    def split(self, text: str) -> list[str]:
        single_spaced = " ".join(split_blanks(text))
        letters = unicodedata.normalize("NFD", single_spaced)
        if self._known:
            letters = VARIANT.sub("", letters)
            if not self._known.issuperset(letters):
                letters = "".join(map(self._nearest_known, letters))
        return list(map(self._TOKENS.get, letters, letters))  # A letter without an entry is its own token.

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        return unicodedata.normalize("NFC", super().join(tokens))

    def state(self) -> dict[str, Any]:
        return {"mode": self.mode, "known": "".join(sorted(self._known))}


def lexicon_tokenizers(words: Sequence[str], pronunciations: Sequence[str]) -> tuple[Tokenizer, Tokenizer]:
    """Choose a tokenizer for each side of a whole lexicon: at blanks if it has them between units, else by letter."""
    known_letters = unicodedata.normalize("NFD", "".join(VARIANT.sub("", word) for word in words))
    source: Tokenizer = BlankTokenizer() if is_spaced(words) else LetterTokenizer(known_letters)
    target: Tokenizer = BlankTokenizer() if is_spaced(pronunciations, closed=True) else LetterTokenizer()
    return source, target
