"""From pattern files to ids: choosing their direction, and cutting them into tokens as the corpus is cut."""

import logging
import os
import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import Patterns, class_token, label_token
from ...decoding.categories.open_classes import split_inside
from ...errors import InputError
from ...formats.patterns import SKIP, Pattern, Side, Slot, cascade_order, read_patterns
from ...settings import CategorySettings
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from ..job import Job
from ..settings import Recipe
from .given import Categories

_log = logging.getLogger("giati")
# A word that stands in for a label while a pattern is cut into tokens.
_STAND_IN = "qxzlabelzxq"
_PUNCTUATED = re.compile(r"(\W*)(\w+(?:[-'’]\w+)*)(\W*)")


def read_files(given: Any, recipe: Recipe, encoding: str | None) -> list[list[Pattern]]:
    """The patterns of one path or several."""
    paths = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("categories takes the path of a pattern file, or a list of paths.")
    if paths:
        recipe.require("categories", "--categories")
    return read_patterns(paths, encoding)


def _with_slots(tokenizer: Tokenizer, side: Side, blank: str) -> list[str | Slot] | None:
    """A side's tokens and slots, or None if a label grew together with its neighbour."""
    text = "".join(part if isinstance(part, str) else blank + _STAND_IN + blank for part in side)
    tokens: list[Any] = split_inside(tokenizer, text)
    slots = [part for part in side if isinstance(part, Slot)]
    spelled = tokenizer.split(_STAND_IN) if slots else []
    at = 0
    while slots and at < len(tokens):
        if tokens[at : at + len(spelled)] == spelled:
            tokens[at : at + len(spelled)] = [slots.pop(0)]
        at += 1
    return None if slots else tokens


class _Cutter:
    """Cuts patterns as one side of the corpus is cut, also where another tool tokenised or lower-cased it."""

    def __init__(self, tokenizer: Tokenizer, vocabulary: Vocabulary) -> None:
        self._tokenizer = tokenizer
        self._words = set(vocabulary.ids)
        self._known = {word.lower() for word in self._words}
        self._lowers = False

    def learn_case(self, sides: Iterable[Side]) -> None:
        """Patterns lose their capitals if the corpus has none, not even on words that have one in a pattern."""
        words = {word for side in sides for part in side if isinstance(part, str) for word in part.split()}
        shown = any(len(word) > 1 and word.istitle() and word.lower() in self._words for word in words)
        self._lowers = shown and self._known == self._words

    def _apart(self, token: str) -> list[str]:
        """Blank tokens leave punctuation on a word; it comes off if the corpus has it as a token of its own."""
        if self._tokenizer.mode != "none" or token in self._words or not (match := _PUNCTUATED.fullmatch(token)):
            return [token]
        before, word, after = match.groups()
        return [*before, word, *after] if self._words.issuperset(before + after) else [token]

    def cut(self, side: Side) -> list[str | Slot]:
        tokens: list[str | Slot] = []
        for token in _with_slots(self._tokenizer, side, "") or _with_slots(self._tokenizer, side, " ") or []:
            tokens += [token] if isinstance(token, Slot) else self._apart(token.lower() if self._lowers else token)
        return tokens

    def count_known(self, sides: Sequence[Side]) -> int:
        words = {word for side in sides for part in side if isinstance(part, str) for word in part.lower().split()}
        return len(words & self._known)


def _oriented(files: Sequence[list[Pattern]], cutters: Sequence[_Cutter]) -> list[Pattern]:
    """A file is read from target to source if more of its words then occur in the corpus. Ties follow the rest."""
    leads = []
    for file in files:
        sides = [p.source for p in file if not p.open], [p.target for p in file if not p.open]
        ahead, back = (sum(map(_Cutter.count_known, cutters, order)) for order in (sides, sides[::-1]))
        leads.append(back - ahead)
    patterns = []
    for file, lead in zip(files, leads, strict=True):
        if (lead or sum(leads)) > 0:
            _log.info("%s is read from target to source, as the corpus runs", file[0].place.rpartition(":")[0])
            file = [turned for pattern in file if (turned := pattern.turned())]
        patterns += file
    return patterns


def encode_patterns(job: Job, files: Sequence[list[Pattern]]) -> Categories:
    """The patterns over the job's vocabularies, which grow."""
    cutters = list(map(_Cutter, job.tokenizers, job.vocabularies))
    patterns = _oriented(files, cutters)
    names = cascade_order([pattern for file in files for pattern in file])
    for side, cutter in enumerate(cutters):
        cutter.learn_case((pattern.source, pattern.target)[side] for pattern in patterns if not pattern.open)
    classes = list[Any]()
    skips = dict[Any, float]()
    sources, targets, kept = [], [], []
    for pattern in patterns:
        if pattern.open:
            sources.append([class_token(len(classes))])
            classes.append([*pattern.source, *pattern.target])
            targets.append([~0])
        elif pattern.label == SKIP:
            skips |= dict.fromkeys(cutters[0].cut(pattern.source), pattern.score)
            continue
        else:
            source = cutters[0].cut(pattern.source)
            target = cutters[1].cut(pattern.target)
            if not source or source == [slot for slot in pattern.slots[:1] if slot.label == pattern.label]:
                raise InputError(f"{pattern.place}: the source has no visible word. Give it one.")
            sources.append([token if isinstance(token, str) else label_token(token.label) for token in source])
            ids = iter(job.vocabularies[1].add([[token for token in target if isinstance(token, str)]]).row(0))
            targets.append([next(ids) if isinstance(token, str) else ~source.index(token) for token in target])
        kept.append(pattern)
    job.vocabularies[0].add([list(map(label_token, names)), list(skips)])
    rank = {name: k for k, name in enumerate(names)}
    labels = np.array([rank[p.label] for p in kept], np.int32)
    scores = np.array([-p.score for p in kept], float)
    settings = CategorySettings(labels=names, classes=classes, skips=skips)
    return Categories(Patterns(labels, job.vocabularies[0].add(sources), Ragged.of(targets), scores), settings)
