"""Pattern files: `LABEL # source # target # score`, one pattern a line (Vogel and Ney 2000)."""

import logging
import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import regex

from ..errors import InputError
from ..system.encodings import Path, display_name
from ..system.files import read_lines
from ..text.tokenization import split_blanks

SKIP = "@skip"
COPY = r"\0"
MAX_SCORE = 1000
_log = logging.getLogger("giati")
_SEPARATOR = re.compile(r"(?<=[ \t])#(?=[ \t]|$)")
_LABEL = re.compile(r"[^\W\d]\w*")
_WORD = re.compile(r"\\(\w+|.)|(\w+)(?::(\d+))?")
_GROUP = re.compile(r"\\(\d)")


class Slot(NamedTuple):
    """A label inside a pattern. It has the same `mark` on both sides, and no other slot of that label has."""

    label: str
    mark: str


Side = tuple[str | Slot, ...]


class Pattern(NamedTuple):
    """Each side is text and slots. In an open class, they are a regular expression and a template instead.

    A lower `score` is better. The score of a `SKIP` pattern is what skipping its word costs.
    """

    label: str
    source: Side
    target: Side
    score: float
    place: str
    open: bool = False

    @property
    def slots(self) -> list[Slot]:
        return [part for part in self.source if isinstance(part, Slot)]

    def turned(self) -> "Pattern | None":
        """The pattern from target to source, if it can be used that way."""
        if self.open:
            return self if self.target == (COPY,) else None
        if not self.target or self.target in [(slot,) for slot in self.slots if slot.label == self.label]:
            return None
        return self._replace(source=self.target, target=self.source)


def fill(template: str, match: regex.Match) -> str:
    """The text that an open class writes."""
    return _GROUP.sub(lambda group: match[int(group[1])] or "", template)


def check_label(name: str, place: str) -> None:
    if not _LABEL.fullmatch(name):
        raise InputError(f"{place}: {name!r} cannot be a label. Use letters, digits and _, as in DATE_DAY.")


def _lines(path: Path, encoding: str | None) -> Iterator[tuple[str, list[str]]]:
    for number, line in enumerate(read_lines(path, encoding=encoding), 1):
        if not split_blanks(line) or line.lstrip().startswith("#"):
            continue
        place = f"{display_name(path)}:{number}"
        fields = [" ".join(split_blanks(f)) for f in _SEPARATOR.split(line)]
        if len(fields) not in (3, 4):
            raise InputError(
                f"{place}: expected LABEL # source # target # score, but found {len(fields)} field(s). "
                r"Put blanks round each #, and write a # of the text as \#."
            )
        if fields[0] != SKIP:
            check_label(fields[0], place)
        if not fields[1]:
            raise InputError(f"{place}: the source is empty. A pattern must read at least one word.")
        yield place, [*fields, ""][:4]


def _score(text: str, words: int, place: str) -> float:
    """Longer patterns see more context, so by default their benefit grows faster than their length."""
    try:
        score = float(text.replace("\u2212", "-")) if text else -min(words * words / 10, MAX_SCORE)
    except ValueError:
        score = float("nan")
    if not abs(score) <= MAX_SCORE:
        raise InputError(f"{place}: the score {text!r} is not a number from -{MAX_SCORE} to {MAX_SCORE}, like -0.7.")
    return score


def _side(text: str, labels: Collection[str], place: str) -> Side:
    parts: list[str | Slot] = []
    literal, done = "", 0
    for match in _WORD.finditer(text):
        literal = literal + text[done : match.start()]
        done = match.end()
        if match[2] not in labels:
            literal += match[1] or match[0]
            continue
        unmarked = sum(isinstance(part, Slot) and part.label == match[2] and part.mark[0] == "+" for part in parts)
        if (slot := Slot(match[2], match[3] or f"+{unmarked}")) in parts:
            raise InputError(f"{place}: {match[0]} stands twice on one side. Give each its own number.")
        parts += [literal, slot]
        literal = ""
    return tuple(filter(None, [*parts, literal + text[done:]]))


def _check_class(expression: str, template: str, place: str) -> None:
    try:
        compiled = regex.compile(expression)
    except (regex.error, RecursionError, OverflowError) as error:
        raise InputError(f"{place}: the regular expression is faulty: {error}.") from None
    if (group := max(map(int, _GROUP.findall(template)), default=0)) > compiled.groups:
        raise InputError(rf"{place}: the target uses \{group}, but the expression has {compiled.groups} group(s).")


def _pattern(place: str, fields: list[str], labels: Collection[str]) -> Pattern:
    label, source, target, text = fields
    score = _score(text, source.count(" ") + 1, place)
    if label == SKIP:
        if target or not text or score <= 0:
            raise InputError(f"{place}: expected a word, no target and a cost above 0, as in {SKIP} # well # # 0.1")
        return Pattern(label, _side(source, (), place), (), score, place)
    if len(source) > 2 and source[0] == source[-1] == "/":
        target = COPY if target == source else target
        _check_class(source[1:-1], target, place)
        return Pattern(label, (source[1:-1],), (target,), score, place, True)
    pattern = Pattern(label, _side(source, labels, place), _side(target, labels, place), score, place)
    if odd := set(pattern.slots) ^ {part for part in pattern.target if isinstance(part, Slot)}:
        raise InputError(
            f"{place}: the label {min(odd).label} does not stand equally often, with the same numbers, on both sides. "
            rf"If it is meant as a word, write \{min(odd).label}."
        )
    return pattern


def _warn_of_undefined(lines: Sequence[tuple[str, list[str]]], labels: Collection[str]) -> None:
    places: dict[str, str] = {}
    for place, (_, source, target, _) in lines:
        for word in source.split(" ") if " " in source else ():
            if len(word) > 1 and word.isupper() and _LABEL.fullmatch(word) and word in target.split(" "):
                places.setdefault(word, place)
    if names := [name for name in places if name not in labels]:
        _log.warning("%s: no pattern defines %s; read as ordinary words", places[names[0]], ", ".join(names[:8]))


def read_patterns(paths: Sequence[Path], encoding: str | None = None) -> list[list[Pattern]]:
    """The patterns of each file. A file may use the labels of any other."""
    files = [list(_lines(path, encoding)) for path in paths]
    for path, lines in zip(paths, files, strict=True):
        if not lines:
            raise InputError(f"{display_name(path)}: there is no pattern. Write lines of LABEL # source # target.")
    labels = {fields[0] for lines in files for _, fields in lines}
    patterns = [[_pattern(*line, labels) for line in lines] for lines in files]
    cascade_order([pattern for file in patterns for pattern in file])
    _warn_of_undefined([line for lines in files for line in lines], labels)
    return patterns


def _cycle(names: Sequence[str], place: str) -> InputError:
    return InputError(
        f"{place}: the labels form a cycle: {' -> '.join(names)}. A pattern may use labels of lower levels, and its "
        "own label beside something else if another pattern of that label does without."
    )


def cascade_order(patterns: Sequence[Pattern]) -> list[str]:
    """The labels, each after those that its patterns use."""
    uses: dict[str, dict[str, str]] = {pattern.label: {} for pattern in patterns if pattern.label != SKIP}
    grounded = {p.label for p in patterns if all(slot.label != p.label for slot in p.slots)}
    for pattern in patterns:
        for label, _ in pattern.slots:
            if label == pattern.label and (len(pattern.source) == 1 or label not in grounded):
                raise _cycle([label, label], pattern.place)
            if label != pattern.label and label in uses:
                uses[pattern.label].setdefault(label, pattern.place)
    order: dict[str, None] = {}
    for label in uses:
        path = [label]
        while path:
            lower = next((name for name in uses[path[-1]] if name not in order), None)
            if lower is None:
                order.setdefault(path.pop())
            elif lower in path:
                raise _cycle([*path[path.index(lower) :], lower], uses[path[-1]][lower])
            else:
                path.append(lower)
    return list(order)
