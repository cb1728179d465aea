"""From the user's pattern files to arrays of ids: reading them, choosing their direction, and encoding them.

A pattern such as `DATE # el DAY # on DAY` has a *label*, which names its category, a source and a target. A label
inside a side is a *slot*, which any match of that label fills. The source of an *open* pattern is a regular expression.
`giati/formats/patterns.py` parses the files, and `decoding/categories/grammar.py` describes the arrays.
"""

import logging
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...arrays.ragged import Ragged
from ...decoding.categories.grammar import Patterns, class_token, label_token
from ...errors import InputError
from ...formats.patterns import SKIP, Pattern, Slot, cascade_order, read_patterns
from ...settings import CategorySettings
from ...vocabulary import Vocabulary
from ..job import TrainingJob
from ..settings import Recipe
from .pattern_tokens import PatternTokenizer
from .user_patterns import Categories

_log = logging.getLogger("giati")


def read_files(categories: Any, recipe: Recipe, encoding: str | None) -> list[list[Pattern]]:
    """Return the patterns of each file that the API's `categories` argument names: one path, or a list of them."""
    paths = list(categories) if isinstance(categories, list | tuple) else [categories]
    if not all(isinstance(path, str | os.PathLike) for path in paths):
        raise InputError("categories takes the path of a pattern file, or a list of paths.")
    if paths:
        recipe.require("categories", "--categories")
    return read_patterns(paths, encoding)


def _gain_from_reversing(patterns: list[Pattern], source: PatternTokenizer, target: PatternTokenizer) -> int:
    """Return how many more words of the patterns the corpus has if they are read from target to source."""
    sources = [pattern.source for pattern in patterns if not pattern.open]
    targets = [pattern.target for pattern in patterns if not pattern.open]
    known_as_written = source.count_known_words(sources) + target.count_known_words(targets)
    known_reversed = source.count_known_words(targets) + target.count_known_words(sources)
    return known_reversed - known_as_written


def _orient_files(files: Sequence[list[Pattern]], source: PatternTokenizer, target: PatternTokenizer) -> list[Pattern]:
    """Return the patterns of all the files, each file read in the direction in which the corpus runs.

    A file is reversed if more of its words then occur in the corpus. On a tie, it follows the other files.
    """
    gains = [_gain_from_reversing(file, source, target) for file in files]
    patterns = []
    for file, gain in zip(files, gains, strict=True):
        if gain > 0 or (gain == 0 and sum(gains) > 0):
            file_name = file[0].place.rpartition(":")[0]
            _log.info("%s is read from target to source, as the corpus runs", file_name)
            reversed_patterns = [pattern.reversed() for pattern in file]
            patterns += [pattern for pattern in reversed_patterns if pattern is not None]
        else:
            patterns += file
    return patterns


def _check_source(pattern: Pattern, source: list[str | Slot]) -> None:
    """Refuse a pattern whose source is, once cut into tokens, nothing or only the pattern's own label."""
    is_only_own_label = len(source) == 1 and isinstance(source[0], Slot) and source[0].label == pattern.label
    if not source or is_only_own_label:
        raise InputError(f"{pattern.place}: the source has no visible word. Give it one.")


def _with_label_tokens(source: list[str | Slot]) -> list[str]:
    """Return a pattern's source with each slot as the word that stands for its label."""
    return [token if isinstance(token, str) else label_token(token.label) for token in source]


def _encode_target(target: list[str | Slot], source: list[str | Slot], vocabulary: Vocabulary) -> list[int]:
    """Return a row of `Patterns.target`: the id of each word, and for a slot ~k, where k is its place in the source."""
    words = [token for token in target if isinstance(token, str)]
    word_ids = iter(vocabulary.add([words]).row(0))
    return [next(word_ids) if isinstance(token, str) else ~source.index(token) for token in target]


def encode_patterns(job: TrainingJob, files: Sequence[list[Pattern]]) -> Categories:
    """Turn the patterns of some files into ids. Their words and labels are added to the job's vocabularies."""
    source_vocabulary, target_vocabulary = job.vocabularies
    source_tokenizer, target_tokenizer = map(PatternTokenizer, job.tokenizers, job.vocabularies)
    patterns = _orient_files(files, source_tokenizer, target_tokenizer)
    label_names = cascade_order([pattern for file in files for pattern in file])
    text_patterns = [pattern for pattern in patterns if not pattern.open]
    source_tokenizer.detect_lowercasing(pattern.source for pattern in text_patterns)
    target_tokenizer.detect_lowercasing(pattern.target for pattern in text_patterns)

    open_classes: list[Any] = []  # The expression and the template of each.
    skip_costs: dict[Any, float] = {}
    sources = []
    targets = []
    encoded_patterns = []
    for pattern in patterns:
        if pattern.open:
            # Its pattern reads one token, which stands for a match of the expression, and writes its translation.
            sources.append([class_token(len(open_classes))])
            targets.append([~0])  # The translation of element 0 of the source.
            open_classes.append([*pattern.source, *pattern.target])
            encoded_patterns.append(pattern)
        elif pattern.label == SKIP:  # It only sets the cost of skipping its words in a match of the memory.
            skip_costs |= dict.fromkeys(source_tokenizer.split(pattern.source), pattern.score)
        else:
            source = source_tokenizer.split(pattern.source)
            target = target_tokenizer.split(pattern.target)
            _check_source(pattern, source)
            sources.append(_with_label_tokens(source))
            targets.append(_encode_target(target, source, target_vocabulary))
            encoded_patterns.append(pattern)

    source_vocabulary.add([[label_token(name) for name in label_names], list(skip_costs)])
    label_numbers = {name: number for number, name in enumerate(label_names)}
    arrays = Patterns(
        labels=np.array([label_numbers[pattern.label] for pattern in encoded_patterns], np.int32),
        source=source_vocabulary.add(sources),
        target=Ragged.of(targets),
        scores=np.array([-pattern.score for pattern in encoded_patterns], float),  # A file gives costs.
    )
    return Categories(arrays, CategorySettings(labels=label_names, classes=open_classes, skips=skip_costs))
