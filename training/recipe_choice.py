"""Choosing the recipe when the user names none: `g2p` for a word list, and `full` for anything else.

In a *word list* each target is its source word, spelt or pronounced in another way. A glossary is none, although its
sources are single words too: the letters of "dog" say nothing of those of "perro".
"""

import logging
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ..formats.corpora.corpus import Corpus, Pair
from ..text.letters import (
    MIN_SINGLE_WORDS,
    are_unspaced_sentences,
    first_letters_correspond,
    has_blank,
    has_single_words,
    is_spaced,
)
from .recipes.g2p import OPTIONAL_FEATURES
from .settings import DEFAULT_RECIPE, WORD_LIST_RECIPE, options_refused_by

_log = logging.getLogger("giati")

# At least this share of a word list's targets have no blank, unless they are phones. One word is often respelt as two.
_MIN_SINGLE_TARGETS = 0.75
# Reading ahead stops once this many more sources have blanks than a word list could have.
_SLACK_PAIRS = 1000
# With fewer pairs that share their source's first letter, a corpus is not taken for a word list.
_MIN_MEASURED_PAIRS = 10


def choose_recipe(corpus: Corpus, options: Mapping[str, Any]) -> str:
    """Return the name of the recipe for a corpus, and tell the user if it is not the usual one.

    `options` are the other arguments of `giati.train`, by name. One that is None was not given.
    """
    first_pair = next(corpus.look_ahead(), None)
    if first_pair and first_pair.tags and not options_refused_by(WORD_LIST_RECIPE, options):
        _log.info("the corpus is a word list with tags, so it is learnt by edits with --recipe %s", WORD_LIST_RECIPE)
        return WORD_LIST_RECIPE
    if corpus.aligned or _asks_for_whole_words(options):
        return DEFAULT_RECIPE
    if not is_word_list(_pairs_if_mostly_words(corpus.look_ahead())):
        return DEFAULT_RECIPE
    _log.info(
        "the corpus is a word list, so it is learnt letter by letter with --recipe %s (--recipe %s learns whole words)",
        WORD_LIST_RECIPE,
        DEFAULT_RECIPE,
    )
    return WORD_LIST_RECIPE


def is_word_list(pairs: Sequence[Pair]) -> bool:
    """Tell whether the pairs are single words, with targets that follow from their letters."""
    if not pairs or any(pair.written for pair in pairs):  # Only a catalogue's strings have `written`.
        return False
    sources = [pair.source for pair in pairs]
    targets = [pair.target for pair in pairs]
    if not has_single_words(sources) or are_unspaced_sentences(sources):
        return False
    if not has_single_words(targets, _MIN_SINGLE_TARGETS) and not is_spaced(targets, closed=True):
        return False
    return first_letters_correspond(zip(sources, targets, strict=True), _MIN_MEASURED_PAIRS)


def _asks_for_whole_words(options: Mapping[str, Any]) -> bool:
    """Tell whether any option is one that the recipe for word lists refuses, or that is meant for whole words."""
    if options_refused_by(WORD_LIST_RECIPE, options):
        return True
    if options.get("tokenize") not in (None, "default", "chars"):
        return True
    if options.get("symmetrization") is not None or options.get("lm_arpa") is not None:
        return True
    without = options.get("without")
    return isinstance(without, list | tuple) and any(name not in OPTIONAL_FEATURES for name in without)


def _pairs_if_mostly_words(pairs: Iterable[Pair]) -> list[Pair]:
    """Return all the pairs, or none as soon as the sources prove to be sentences, which may not fit in memory."""
    read = []
    with_blanks = 0
    for pair in pairs:
        read.append(pair)
        with_blanks += has_blank(pair.source)
        if with_blanks > (1 - MIN_SINGLE_WORDS) * len(read) + _SLACK_PAIRS:
            return []
        if len(read) == _SLACK_PAIRS and are_unspaced_sentences([earlier.source for earlier in read]):
            return []
    return read
