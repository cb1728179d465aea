"""Reads a letter as the one that looks like it and that the corpus writes, such as Arabic yeh as Persian yeh.

Two letters are *twins* if Unicode's list of confusable characters (UTS #39) says that they, or their accents, look
alike. The list is read only in training. A model stores the twins of its own letters.
"""

import functools
import itertools
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from .pretokenizer import PROTECTED, UNSPACED

# The list puts this mark of direction round each letter of a script that is written from the right.
_LEFT_TO_RIGHT_MARK = "\u200e"
# The characters from this one on are historic or mathematical, and no keyboard has them.
_FIRST_RARE = "\U00010000"
# A corpus writes one letter in two ways only if the rarer is in so many lines...
_MIN_VARIANT_LINES = 10
# ...and under this share of those have the commoner too, since each typist keeps to one...
_MAX_MIXED_SHARE = 0.1
# ...and over this share of the words with the rarer are also seen with the commoner.
_MIN_SHARED_WORDS = 0.5


@functools.cache
def _confusables() -> dict[str, set[str]]:
    """Return the list's links between single characters. It links each only to one chosen member of its group."""
    from confusable_homoglyphs.confusables import confusables_data

    links = defaultdict[str, set[str]](set)
    for key, entries in confusables_data.items():
        character = key.strip(_LEFT_TO_RIGHT_MARK)
        if len(character) == 1:
            others = (entry["c"].strip(_LEFT_TO_RIGHT_MARK) for entry in entries)
            links[character].update(other for other in others if len(other) == 1)
    return dict(links)


def _confusable_with(character: str) -> set[str]:
    links = _confusables()
    linked = links.get(character, set())
    return linked.union(*(links.get(other, ()) for other in linked))


@functools.cache
def _twins_of(letter: str) -> list[str]:
    """Return the letters of the same case that look like this one. Those of scripts without spaces have none."""
    if not letter.isalpha() or UNSPACED.match(letter):
        return []
    candidates = _confusable_with(letter)
    parts = unicodedata.normalize("NFD", letter)
    for k, part in enumerate(parts):
        for other in _confusable_with(part):
            candidates.add(unicodedata.normalize("NFC", parts[:k] + other + parts[k + 1 :]))
    category = unicodedata.category(letter)
    twins = [twin for twin in candidates - {letter} if len(twin) == 1 and unicodedata.category(twin) == category]
    return sorted(twin for twin in twins if twin < _FIRST_RARE and not UNSPACED.match(twin))


def _script_of(letter: str) -> str:
    """Return the first word of a letter's name in Unicode, such as LATIN."""
    return unicodedata.name(letter, "").partition(" ")[0]


def _are_variants(letter: str, twin: str) -> bool:
    """Tell whether two twins may be ways to type one letter. Those of ASCII are letters of their own, as i beside ı."""
    return not letter.isascii() and not twin.isascii() and _script_of(letter) == _script_of(twin)


def find_variants(sample: Sequence[list[str]], counts: Counter[str]) -> dict[str, str]:
    """Return the commoner twin of each letter that a corpus writes in two ways, as one from several keyboards does.

    `sample` has the runs between the spaces of each line, and `counts` counts them.
    """
    texts = ("".join(line) for line in sample)
    alphabets = [set(text) for text in texts if not text.isascii()]
    line_counts = Counter(itertools.chain.from_iterable(alphabets))
    candidates = {}
    for letter, count in sorted(line_counts.items()):
        twins = [twin for twin in _twins_of(letter) if line_counts[twin] >= count and _are_variants(letter, twin)]
        if count >= _MIN_VARIANT_LINES and twins:
            usual = max(twins, key=line_counts.__getitem__)
            mixed_lines = sum(letter in alphabet and usual in alphabet for alphabet in alphabets)
            if mixed_lines < _MAX_MIXED_SHARE * count and usual not in candidates:
                candidates[letter] = usual
    table = str.maketrans(candidates)
    variants = {}
    for letter, usual in candidates.items():
        words = Counter({word: count for word, count in counts.items() if letter in word})
        shared = sum(count for word, count in words.items() if word.translate(table) in counts)
        if shared > _MIN_SHARED_WORDS * words.total():
            variants[letter] = usual
            if letter.islower() and len(letter.upper() + usual.upper()) == 2:
                variants[letter.upper()] = usual.upper()
    return variants


class LookAlikes:
    """Spells the words of an input with the letters of the corpus.

    Each argument lists letters, each followed by the twin that the corpus writes. They are keys in the model file.

    Args:
        variants: The letters that the corpus never has, and whose twin is of the same script.
        absent: The other letters that it never has.
        foreign: The letters of other scripts than its own that it does have, as Russian text has Latin names.
    """

    def __init__(self, variants: str = "", absent: str = "", foreign: str = "") -> None:
        self._state = {"variants": variants, "absent": absent, "foreign": foreign}
        self._variants = str.maketrans(variants[::2], variants[1::2])
        pairs = variants + absent + foreign
        self._all_twins = str.maketrans(pairs[::2], pairs[1::2])
        self._letters = frozenset(pairs[::2])
        self._foreign = frozenset(absent[::2] + foreign[::2])

    @classmethod
    def learn(cls, lines: Iterable[str]) -> "LookAlikes":
        """Find the twins of the letters of a text's main script. A twin of several is read as the commonest."""
        counts = Counter("".join(set(itertools.chain.from_iterable(map(str.split, lines)))))
        letters = sorted(filter(str.isalpha, counts), key=lambda letter: (-counts[letter], letter))
        if not letters:
            return cls()
        script = _script_of(letters[0])
        own_letters = [letter for letter in letters if _script_of(letter) == script]
        # A small corpus may lack the capital of a letter that it has.
        own_letters += [letter.upper() for letter in own_letters if len(letter.upper()) == 1]
        taken = set(own_letters)
        variants = absent = foreign = ""
        for letter in dict.fromkeys(own_letters):
            for twin in _twins_of(letter):
                if twin in taken:
                    continue
                taken.add(twin)
                if twin in counts:
                    foreign += twin + letter
                elif _are_variants(letter, twin):
                    variants += twin + letter
                else:
                    absent += twin + letter
        return cls(variants, absent, foreign)

    def state(self) -> dict[str, str]:
        return {name: pairs for name, pairs in self._state.items() if pairs}

    def respell(self, tokens: list[str], is_known: Callable[[str], bool]) -> list[str]:
        """Return the tokens with the corpus's letters. `is_known` tells whether it has a word of a script with case."""
        if self._letters.isdisjoint("".join(tokens)):
            return tokens
        return [token if self._letters.isdisjoint(token) else self._respell_word(token, is_known) for token in tokens]

    def _respell_word(self, word: str, is_known: Callable[[str], bool]) -> str:
        """Respell a word if that makes it known. An unknown one gets only variants, and none if it may be a name."""
        if is_known(word) or PROTECTED.fullmatch(word):
            return word
        letters = set(filter(str.isalpha, word))
        is_all_foreign = letters <= self._foreign  # as the English "cop" or the label "C" is, in Russian text
        respelt = word.translate(self._all_twins)
        if is_known(respelt) and not is_all_foreign:
            return respelt
        return word if word[0].isupper() else word.translate(self._variants)
