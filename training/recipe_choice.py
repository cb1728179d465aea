"""Choosing the recipe when the user names none: `g2p` for a word list, and `full` for anything else.

In a *word list* each target is its source word, spelt or pronounced in another way. A glossary is none, although its
sources are single words too: the letters of "dog" say nothing of those of "perro".
"""

import itertools
import logging
import statistics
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
    likeness,
)
from ..text.tags import are_mostly_tag_sets
from .recipes.g2p import OPTIONAL_FEATURES
from .settings import DEFAULT_RECIPE, WORD_LIST_RECIPE, options_refused_by

_log = logging.getLogger("giati")

# At least this share of a word list's targets have no blank, unless they are phones. One word is often respelt as two.
_MIN_SINGLE_TARGETS = 0.75
# Reading ahead stops once this many more sources are phrases than a word list could have.
_SLACK_PAIRS = 1000
# First letters are evidence only if at least this many pairs share theirs with another source.
_MIN_MEASURED_PAIRS = 10
# A shorter list must be plain respellings: at least so many different words, each at least so like its target.
_MIN_RESPELT_WORDS = 3
_MIN_LIKENESS = 0.6
# A source with blanks may be one entry of a lexicon if it has at most so many words, with so many phones for each.
_MAX_WORDS_OF_AN_ENTRY = 4
_MIN_PHONES_A_WORD = 2


def choose_recipe(corpus: Corpus, options: Mapping[str, Any]) -> str:
    """Return the name of the recipe for a corpus, and tell the user if it is not the usual one.

    `options` are the other arguments of `giati.train`, by name. One that is None was not given.
    """
    if not options_refused_by(WORD_LIST_RECIPE, options) and _is_word_list_with_tags(corpus):
        _log.info(
            "the corpus is a word list with tags, so --recipe %s learns how to edit each word into its form",
            WORD_LIST_RECIPE,
        )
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
    if sum(map(_is_one_entry, pairs)) < MIN_SINGLE_WORDS * len(pairs) or are_unspaced_sentences(sources):
        return False
    if not has_single_words(targets, _MIN_SINGLE_TARGETS) and not is_spaced(targets, closed=True):
        return False
    return first_letters_correspond(zip(sources, targets, strict=True), _MIN_MEASURED_PAIRS) or _are_respellings(pairs)


def _is_word_list_with_tags(corpus: Corpus) -> bool:
    """Tell whether the pairs have tags, and are no glossary that merely notes each term's part of speech."""
    if not any(pair.tags for pair in itertools.islice(corpus.look_ahead(), _SLACK_PAIRS)):
        return False
    pairs = list(corpus.look_ahead())
    if are_mostly_tag_sets([pair.tags for pair in pairs if pair.tags]):
        return True
    # A form may begin with a prefix, so first letters are only one of the signs.
    return (
        first_letters_correspond((pair.source, pair.target) for pair in pairs)
        or is_spaced([pair.target for pair in pairs])
        or statistics.fmean(likeness(pair.source, pair.target) for pair in pairs[:_SLACK_PAIRS]) >= _MIN_LIKENESS
    )


def _is_one_entry(pair: Pair) -> bool:
    """Tell whether a source is one word, or a few whose target is phones. A Vietnamese word has a blank in it."""
    if not has_blank(pair.source):
        return True
    word_count = len(pair.source.split())
    if word_count > _MAX_WORDS_OF_AN_ENTRY or len(pair.target.split()) < _MIN_PHONES_A_WORD * word_count:
        return False
    return is_spaced([pair.target])


def _are_respellings(pairs: Sequence[Pair]) -> bool:
    """Tell whether every target is spelt much as its source is, and some differ, as with "vnd" and "und"."""
    words = {pair.source for pair in pairs}
    if len(words) < _MIN_RESPELT_WORDS or not all(map(str.isalpha, words)):
        return False
    has_changes = any(pair.source != pair.target for pair in pairs)
    return has_changes and all(likeness(pair.source, pair.target) >= _MIN_LIKENESS for pair in pairs)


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
    phrases = 0
    for pair in pairs:
        read.append(pair)
        phrases += not _is_one_entry(pair)
        if phrases > (1 - MIN_SINGLE_WORDS) * len(read) + _SLACK_PAIRS:
            return []
        if len(read) == _SLACK_PAIRS and are_unspaced_sentences([earlier.source for earlier in read]):
            return []
    return read
