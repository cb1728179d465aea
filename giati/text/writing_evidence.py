"""Learns the `WritingSystem` of one side of a corpus, by counting where its marks and digits stand.

A *chunk* is a run between spaces. A *word* here is a chunk without the punctuation round it, but with any other marks.
"""

import enum
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import regex

from .conventions import is_tokenised
from .look_alikes import find_variants
from .pretokenizer import PROTECTED, UNSPACED, chunks
from .writing_system import APOSTROPHES, MAX_MARKS_IN_A_ROW, NUMBER, WritingSystem, zero_of

# The most lines that are examined.
_MAX_SAMPLE_LINES = 20_000
# A mark must be seen so often in a role to be given it.
_MIN_OCCURRENCES = 20
# A mark that is a letter stands in at least this share of the running words, and in so many different ones.
_MIN_LETTER_SHARE = 0.01
_MIN_DISTINCT_WORDS = 3
# Of those words, at least this share must show that it is a part of their spelling.
_MIN_SPELLING_SHARE = 0.6
# An apostrophe joins a clitic, as l' or 's, to a word if so many forms on one side make up this share of the words.
_CLITIC_FORMS = 12
_MIN_CLITIC_SHARE = 0.7
# A mark is a quote if it opens and closes in over this share of the lines that have it at the edge of a word.
_MAX_PAIRED_SHARE = 0.7
# Where apostrophes are letters, a shape with a smaller share of them is a slip for the usual one.
_MIN_SHAPE_SHARE = 0.05
# A mark that is a stop ends at least this share of the lines.
_MIN_STOP_SHARE = 0.25
# A colon ends many labels, so it is a stop, as it is typed in Armenian, only if it ends this share.
_MIN_COLON_STOP_SHARE = 0.6
# So many numbers show which digits a corpus writes. Beside digits of its own, others need this share to be in use.
_MIN_NUMBERS = 5
_MIN_DIGITS_SHARE = 0.25

# The apostrophes that Unicode counts as letters are examined as marks, so that other shapes can be read as them.
_LETTER = rf"[[\p{{L}}\p{{M}}]--[{APOSTROPHES}]]"
# A mark that may be a letter: any but a bracket, a double quote, a long dash and the commonest punctuation.
_MARK = rf"""[{APOSTROPHES}[[\p{{P}}\p{{S}}]--[\p{{Ps}}\p{{Pe}}\p{{Pi}}\p{{Pf}}"<>.,;…¿¡_/\\–—]]]"""
_MARKS = rf"{_MARK}{{1,{MAX_MARKS_IN_A_ROW}}}"
_WORD = regex.compile(
    rf"""
    [\p{{Ps}}"“«¿¡]*+
    (?P<word> (?P<initial>{_MARKS})?
              (?P<part>{_LETTER}++) (?: (?P<medial>{_MARKS}) (?P<part>{_LETTER}++) )*+
              (?P<final>(?:(?!\p{{STerm}}){_MARK}){{1,{MAX_MARKS_IN_A_ROW}}})?
    )
    [\p{{Pe}}"”».,;…\p{{STerm}}]*+
    """,
    regex.V1 | regex.VERBOSE,
)
_INNER_APOSTROPHE = regex.compile(rf"[{APOSTROPHES}](?<=[\p{{L}}\p{{M}}].)(?=\p{{L}})")
# A digit that is not ASCII. Python's own module is used, since `zero_of` knows only its version of Unicode.
_OTHER_DIGIT = re.compile(r"[^\D0-9]")
# Before a word these begin a handle, a variable, a menu's key or an option, however regularly it has them.
_SIGILS = "@#$%&-"
# After a word this is a letter only if it is one inside words too, since a label such as "Note:" always has it.
_COLON = ":"
# Inside a word this is joined by the tokenizer's fixed rules.
_HYPHEN = "-"
# The last mark of a line, before any closing quotes, if it may be a stop that Unicode does not know as one.
_LAST_MARK = regex.compile(
    rf"""(?r)([[\p{{Po}}\p{{Sm}}¦]--[\p{{STerm}}{APOSTROPHES}",;…%*>，、،]])["”»)]*+$""", regex.V1
)
# The full stops of other scripts than Latin, for which a keyboard may lack a key.
_NATIVE_STOPS = "।۔։።။។"


class _Position(enum.Enum):
    """Where a mark stands in a word. The values name the groups of `_WORD`."""

    INITIAL = "initial"
    MEDIAL = "medial"
    FINAL = "final"


def learn_writing_system(lines: Sequence[str]) -> WritingSystem:
    """Return the writing system that these lines show."""
    step = len(lines) // _MAX_SAMPLE_LINES + 1
    sample = [line for line in map(chunks, itertools.islice(lines, 0, None, step)) if line]
    counts = Counter(itertools.chain.from_iterable(sample))
    words = _MarkedWords(counts)
    letters = dict.fromkeys(_Position, "")
    # In tokenised text a mark at the edge of a word shows where it was cut, as in "it 's".
    if not is_tokenised(sample, counts):
        letters = words.letter_marks(sample)
    stops = _find_stops(sample, letters[_Position.FINAL])
    variants = find_variants(sample, counts)
    if stops:
        characters = set("".join(counts))
        variants |= {stop: stops[0] for stop in _NATIVE_STOPS if stop not in characters}
    return WritingSystem(
        initial=letters[_Position.INITIAL],
        medial=letters[_Position.MEDIAL],
        final=letters[_Position.FINAL],
        stops=stops,
        zeros=_find_zeros(counts, lines),
        apostrophes=words.apostrophes_in_use(letters, lines),
        variants="".join(itertools.chain.from_iterable(variants.items())),
    )


def _shapes_of(mark: str) -> str:
    """Return the marks that count as one with this: all the apostrophes for an apostrophe, and else itself."""
    return APOSTROPHES if mark in APOSTROPHES else mark


class _MarkedWords:
    """The words of a sample, in lower case, by the marks that they have. `counts` are those of its chunks."""

    def __init__(self, counts: Counter[str]) -> None:
        self._chunk_total = counts.total()
        self._counts = Counter[str]()
        # For the shapes of a mark and a position, the words that have it there.
        self._words = defaultdict[tuple[str, _Position], set[str]](set)
        # For each position, how often each mark stands there.
        self._marks = {position: Counter[str]() for position in _Position}
        self._matches: dict[str, regex.Match] = {}  # by word
        self._word_of_chunk: dict[str, str] = {}  # only for chunks with marks
        for chunk, count in counts.items():
            if chunk.isascii() and chunk.isalpha():
                self._counts[chunk.lower()] += count
            elif not UNSPACED.search(chunk) and not PROTECTED.search(chunk):
                self._add_chunk(chunk, count)

    def _add_chunk(self, chunk: str, count: int) -> None:
        match = _WORD.fullmatch(chunk.lower())
        if not match:
            return
        word = match["word"]
        self._counts[word] += count
        for position in _Position:
            for mark in "".join(match.captures(position.value)):
                self._marks[position][mark] += count
                self._words[_shapes_of(mark), position].add(word)
                self._matches[word] = match
                self._word_of_chunk[chunk] = word

    def letter_marks(self, sample: Sequence[list[str]]) -> dict[_Position, str]:
        """Return the marks that are letters in each position."""
        letters = dict.fromkeys(_Position, "")
        for (marks, position), words in self._words.items():
            if not self._is_common(words):
                continue
            if position is _Position.MEDIAL:
                is_letter = marks != _HYPHEN and self._are_single_words(words, marks)
            elif position is _Position.INITIAL and marks in _SIGILS:
                is_letter = False
            else:
                is_letter = self._are_spelt_so(words, marks) and not self._is_quote(marks, sample)
            if is_letter:
                letters[position] += marks
        if _COLON not in letters[_Position.MEDIAL]:
            letters[_Position.FINAL] = letters[_Position.FINAL].replace(_COLON, "")
        return letters

    def _occurrences(self, words: set[str]) -> int:
        return sum(self._counts[word] for word in words)

    def _is_common(self, words: set[str]) -> bool:
        enough = max(_MIN_OCCURRENCES, _MIN_LETTER_SHARE * self._chunk_total)
        return len(words) >= _MIN_DISTINCT_WORDS and self._occurrences(words) >= enough

    def _are_spelt_so(self, words: set[str], marks: str) -> bool:
        """Tell whether the marks at the edge of these words belong to them: they recur, and more often than without."""
        regular = {word for word in words if self._counts[word] > max(1, self._counts[word.strip(marks)])}
        return self._occurrences(regular) >= _MIN_SPELLING_SHARE * self._occurrences(words)

    def _are_single_words(self, words: set[str], marks: str) -> bool:
        """Tell whether the mark inside these words is a letter, and no joint of two words as in l'eau and it's.

        Beside a joint stands a word that is also seen alone, or one of a few short forms that many words share.
        """
        parts = [self._matches[word].captures("part") for word in words]
        for side in ([part[0] for part in parts], [part[-1] for part in parts]):
            seen_alone = sum(self._counts[part] > 0 for part in side)
            with_common_forms = sum(count for _, count in Counter(side).most_common(_CLITIC_FORMS))
            are_clitics = marks == APOSTROPHES and with_common_forms > _MIN_CLITIC_SHARE * len(side)
            if are_clitics or len(side) - seen_alone < _MIN_SPELLING_SHARE * len(side):
                return False
        return True

    def _is_quote(self, marks: str, sample: Sequence[list[str]]) -> bool:
        """Tell whether a line that has these marks at the edges of words mostly opens with one and then closes it."""
        opening = self._words.get((marks, _Position.INITIAL), set())
        closing = self._words.get((marks, _Position.FINAL), set())
        lines_with_marks = 0
        paired_lines = 0
        for line in sample:
            edges = ""  # A bracket stands for each mark at the start or the end of a word.
            for chunk in line:
                word = self._word_of_chunk.get(chunk)
                if word in opening:
                    edges += "("
                # A closing quote may also stand after a stop or a comma.
                if word in closing or (word is None and chunk[-1] in marks):
                    edges += ")"
            if edges:
                lines_with_marks += 1
                paired_lines += not edges.replace("()", "")
        return paired_lines > _MAX_PAIRED_SHARE * lines_with_marks

    def apostrophes_in_use(self, letters: dict[_Position, str], lines: Sequence[str]) -> str:
        """Return the shapes of apostrophe that words have inside them or as letters, the commonest first."""
        letter_positions = [position for position in _Position if APOSTROPHES in letters[position]]
        shapes = Counter[str]()
        for position in dict.fromkeys([_Position.MEDIAL, *letter_positions]):
            shapes.update({mark: count for mark, count in self._marks[position].items() if mark in APOSTROPHES})
        if shapes and not letter_positions:  # Even a shape that the sample missed stays as the corpus has it.
            shapes.update(_INNER_APOSTROPHE.findall("\n".join(lines)))
            return "".join(shape for shape, _ in shapes.most_common())
        in_use = [shape for shape, count in shapes.most_common() if count >= _MIN_SHAPE_SHARE * shapes.total()]
        # The straight and the curly apostrophe are never two letters: an editor turns the one into the other.
        for spare in [shape for shape in in_use if shape in "'’"][1:]:
            in_use.remove(spare)
        return "".join(in_use)


def _find_stops(sample: Sequence[list[str]], final_letters: str) -> str:
    """Return the marks that end many lines and begin few, as the bars of a table would."""
    matches = (_LAST_MARK.search(line[-1]) for line in sample)
    last_marks = Counter(match[1] for match in matches if match)
    first_marks = Counter(line[0][0] for line in sample)
    enough = max(_MIN_OCCURRENCES, _MIN_STOP_SHARE * len(sample))
    stops = [mark for mark, count in last_marks.most_common() if count - first_marks[mark] >= enough]
    if last_marks[_COLON] < _MIN_COLON_STOP_SHARE * len(sample):
        stops = [mark for mark in stops if mark != _COLON]
    return "".join(mark for mark in stops if mark not in final_letters)


def _find_zeros(counts: Counter[str], lines: Sequence[str]) -> str:
    """Return the zero of each set of digits that numbers are written in, the commonest first."""
    zeros = Counter[str]()
    for chunk, count in counts.items():
        if not chunk.isalpha():
            for digit in filter(str.isdecimal, (number[0] for number in NUMBER.findall(chunk))):
                zeros[zero_of(digit)] += count
    if zeros.total() < _MIN_NUMBERS:
        return ""
    ranked = [zero for zero, _ in zeros.most_common()]
    # ASCII digits slip into any text. Other digits are in a text that has mostly ASCII ones on purpose.
    if ranked[0].isascii():
        others = sorted(set(map(zero_of, _OTHER_DIGIT.findall("".join(lines)))))
        return ranked[0] + "".join(others)
    return "".join(zero for zero in ranked if zeros[zero] >= _MIN_DIGITS_SHARE * zeros.total())
