r"""Reads the pattern files of `--categories`, which translate dates, names and the like (Vogel and Ney 2000).

A line is `LABEL # source # target # score`, and the score may be left out. There are four kinds of pattern:

    DAY   # lunes       # Monday                plain words
    DATE  # el DAY      # on DAY    # -0.7      with a *slot*, which any pattern of the label DAY may fill
    CODE  # /[A-Z]\d+/  # \0                    an *open class*: a regular expression, and a template for its match
    @skip # pues        #           # 0.1       a word that may be skipped, and what that costs
"""

import logging
import math
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import regex

from ..errors import InputError
from ..system.inputs import Path, display_name
from ..system.lines import read_lines
from ..text.tokenization import split_blanks

_log = logging.getLogger("giati")

# The label of a word that may be skipped.
SKIP = "@skip"
# The template that copies all that an open class matched.
COPY = r"\0"
# A score must lie between this and its negative.
MAX_SCORE = 1000

# The # between two fields, which has a blank on each side or ends the line.
_FIELD_SEPARATOR = re.compile(r"(?<=[ \t])#(?=[ \t]|$)")
_LABEL = re.compile(r"[^\W\d]\w*")
# What is escaped by a backslash, or else a word, which may be a slot with a number as in DAY:2.
_ESCAPE_OR_WORD = re.compile(r"\\(?P<escaped>\w+|.)|(?P<word>\w+)(?::(?P<number>\d+))?")
# In a template, the number of a group of the regular expression.
_GROUP_REFERENCE = re.compile(r"\\(\d)")
# The most labels that one warning lists.
_MAX_NAMES_IN_WARNING = 8


class Slot(NamedTuple):
    """A label inside a pattern.

    Its `mark` pairs it with the slot of the same label on the other side. That is its number as written, or "+0", "+1"
    and so on for the slots that have none.
    """

    label: str
    mark: str


# The source or the target of a pattern: runs of text, and slots.
Side = tuple[str | Slot, ...]


class Pattern(NamedTuple):
    """One line of a pattern file."""

    label: str
    # In an open class, this has only the regular expression.
    source: Side
    # In an open class, this has only the template.
    target: Side
    # Lower is better. For a `SKIP` pattern, it is what skipping the word costs.
    score: float
    # The file and the line, for messages.
    place: str
    # Whether it is an open class.
    open: bool = False

    @property
    def slots(self) -> list[Slot]:
        """The slots, in the order that the source has them."""
        return [part for part in self.source if isinstance(part, Slot)]

    def reversed(self) -> "Pattern | None":
        """Return the pattern from target to source, or None if it cannot be used that way.

        An open class can be turned round only if it copies its match. Any other pattern cannot if it would then read
        nothing, or nothing but a slot of its own label, which would never end.
        """
        if self.open:
            return self if self.target == (COPY,) else None
        would_read_only_itself = any(self.target == (slot,) for slot in self.slots if slot.label == self.label)
        if not self.target or would_read_only_itself:
            return None
        return self._replace(source=self.target, target=self.source)


class _PatternLine(NamedTuple):
    """The fields of one line as text, before the labels of all the files are known."""

    place: str
    label: str
    source: str
    target: str
    score: str = ""


def fill_template(template: str, match: regex.Match) -> str:
    """Return the text that an open class writes: its template, with the groups of a match filled in."""
    return _GROUP_REFERENCE.sub(lambda reference: match[int(reference[1])] or "", template)


def check_label(name: str, place: str) -> None:
    """Raise `InputError` unless a name can be a label. `place` starts the message."""
    if not _LABEL.fullmatch(name):
        raise InputError(f"{place}: {name!r} cannot be a label. Use letters, digits and _, as in DATE_DAY.")


def read_patterns(paths: Sequence[Path], encoding: str | None = None) -> list[list[Pattern]]:
    """Return the patterns of each file. A file may use the labels of any other."""
    files = [list(_read_pattern_lines(path, encoding)) for path in paths]
    for path, lines in zip(paths, files, strict=True):
        if not lines:
            raise InputError(f"{display_name(path)}: there is no pattern. Write lines of LABEL # source # target.")
    all_lines = [line for lines in files for line in lines]
    labels = {line.label for line in all_lines}
    patterns = [[_parse_pattern(line, labels) for line in lines] for lines in files]
    cascade_order([pattern for file in patterns for pattern in file])  # This refuses a cycle.
    _warn_of_undefined_labels(all_lines, labels)
    return patterns


def _read_pattern_lines(path: Path, encoding: str | None) -> Iterator[_PatternLine]:
    """Yield the fields of each line that is neither blank nor a comment."""
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not split_blanks(line) or line.lstrip().startswith("#"):
            continue
        place = f"{display_name(path)}:{number}"
        fields = [" ".join(split_blanks(field)) for field in _FIELD_SEPARATOR.split(line)]
        if len(fields) not in (3, 4):
            raise InputError(
                f"{place}: expected LABEL # source # target # score, but found {len(fields)} field(s). "
                r"Put blanks round each #, and write a # of the text as \#."
            )
        pattern_line = _PatternLine(place, *fields)
        if pattern_line.label != SKIP:
            check_label(pattern_line.label, place)
        if not pattern_line.source:
            raise InputError(f"{place}: the source is empty. A pattern must read at least one word.")
        yield pattern_line


def _parse_pattern(line: _PatternLine, labels: Collection[str]) -> Pattern:
    """Make a pattern of a line. A word that is among the `labels` is a slot."""
    place = line.place
    score = _parse_score(line)
    if line.label == SKIP:
        if line.target or not line.score or score <= 0:
            raise InputError(f"{place}: expected a word, no target and a cost above 0, as in {SKIP} # well # # 0.1")
        return Pattern(SKIP, _parse_side(line.source, (), place), (), score, place)
    is_open_class = len(line.source) > 2 and line.source[0] == line.source[-1] == "/"
    if is_open_class:
        expression = line.source[1:-1]
        template = COPY if line.target == line.source else line.target
        _check_open_class(expression, template, place)
        return Pattern(line.label, (expression,), (template,), score, place, open=True)
    source = _parse_side(line.source, labels, place)
    target = _parse_side(line.target, labels, place)
    _check_slots_agree(source, target, place)
    return Pattern(line.label, source, target, score, place)


def _parse_score(line: _PatternLine) -> float:
    """Return a line's score, of which lower is better. By default it is -n²/10 for a source of n words.

    So one long pattern, which sees more context, beats several short ones that cover the same words.
    """
    if not line.score:
        words = line.source.count(" ") + 1
        return -min(words * words / 10, MAX_SCORE)
    try:
        score = float(line.score.replace("\u2212", "-"))  # a typographic minus sign
    except ValueError:
        score = math.nan
    if math.isnan(score) or abs(score) > MAX_SCORE:
        raise InputError(
            f"{line.place}: the score {line.score!r} is not a number from -{MAX_SCORE} to {MAX_SCORE}, like -0.7."
        )
    return score


def _parse_side(text: str, labels: Collection[str], place: str) -> Side:
    """Cut a source or a target into its slots and the runs of text between them, without their backslashes."""
    parts: list[str | Slot] = []
    unnumbered_slots: Counter[str] = Counter()
    literal = ""
    copied_to = 0
    for match in _ESCAPE_OR_WORD.finditer(text):
        literal += text[copied_to : match.start()]
        copied_to = match.end()
        label = match["word"]
        if label not in labels:
            literal += match["escaped"] or match[0]
            continue
        if match["number"]:
            slot = Slot(label, match["number"])
        else:
            slot = Slot(label, f"+{unnumbered_slots[label]}")
            unnumbered_slots[label] += 1
        if slot in parts:
            raise InputError(f"{place}: {match[0]} stands twice on one side. Give each its own number.")
        parts += [literal, slot]
        literal = ""
    parts.append(literal + text[copied_to:])
    return tuple(part for part in parts if part != "")


def _check_slots_agree(source: Side, target: Side, place: str) -> None:
    on_one_side_only = [part for part in set(source) ^ set(target) if isinstance(part, Slot)]
    if on_one_side_only:
        label = min(on_one_side_only).label
        raise InputError(
            f"{place}: the label {label} does not stand equally often, with the same numbers, on both sides. "
            rf"If it is meant as a word, write \{label}."
        )


def _check_open_class(expression: str, template: str, place: str) -> None:
    """Raise `InputError` unless the expression compiles, and has every group that the template uses."""
    try:
        groups = regex.compile(expression).groups
    except (regex.error, RecursionError, OverflowError) as error:
        raise InputError(f"{place}: the regular expression is faulty: {error}.") from None
    highest_used = max(map(int, _GROUP_REFERENCE.findall(template)), default=0)
    if highest_used > groups:
        raise InputError(rf"{place}: the target uses \{highest_used}, but the expression has {groups} group(s).")


def _warn_of_undefined_labels(lines: Sequence[_PatternLine], labels: Collection[str]) -> None:
    """Warn of words in capitals that stand on both sides of a longer pattern, as slots do, but are no labels."""
    first_places: dict[str, str] = {}
    for line in lines:
        if " " not in line.source:
            continue
        target_words = line.target.split(" ")
        for word in line.source.split(" "):
            looks_like_a_label = len(word) > 1 and word.isupper() and _LABEL.fullmatch(word)
            if looks_like_a_label and word in target_words and word not in labels:
                first_places.setdefault(word, line.place)
    if first_places:
        names = list(first_places)[:_MAX_NAMES_IN_WARNING]
        _log.warning("%s: no pattern defines %s; read as ordinary words", first_places[names[0]], ", ".join(names))


def cascade_order(patterns: Sequence[Pattern]) -> list[str]:
    """Return the labels, each after those that its patterns use. Raise `InputError` if they form a cycle."""
    uses = _labels_used(patterns)
    order: dict[str, None] = {}  # a set that keeps its order
    for label in uses:
        path = [label]  # A depth-first search: each label here uses the next.
        while path:
            pending = next((used for used in uses[path[-1]] if used not in order), None)
            if pending is None:
                order.setdefault(path.pop())
            elif pending in path:
                cycle = [*path[path.index(pending) :], pending]
                raise _cycle_error(cycle, uses[path[-1]][pending])
            else:
                path.append(pending)
    return list(order)


def _labels_used(patterns: Sequence[Pattern]) -> dict[str, dict[str, str]]:
    """Return for each label the other labels that its patterns use, each with the place of its first use.

    A pattern may use its own label, but only if that recursion can end. Otherwise raise `InputError`.
    """
    uses: dict[str, dict[str, str]] = {pattern.label: {} for pattern in patterns if pattern.label != SKIP}
    with_a_base_case = {
        pattern.label for pattern in patterns if all(slot.label != pattern.label for slot in pattern.slots)
    }
    for pattern in patterns:
        for slot in pattern.slots:
            if slot.label == pattern.label:
                reads_nothing_else = len(pattern.source) == 1
                if reads_nothing_else or pattern.label not in with_a_base_case:
                    raise _cycle_error([slot.label, slot.label], pattern.place)
            elif slot.label in uses:
                uses[pattern.label].setdefault(slot.label, pattern.place)
    return uses


def _cycle_error(labels: Sequence[str], place: str) -> InputError:
    return InputError(
        f"{place}: the labels form a cycle: {' -> '.join(labels)}. A pattern may use labels of lower levels, and its "
        "own label beside something else if another pattern of that label does without."
    )
