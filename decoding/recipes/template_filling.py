"""Filling alignment templates with words (Och, Tillmann and Ney 1999, section 3), for `templates.py`.

A template is a sequence of source word classes, a sequence of target word classes, and the links between them. Given
source words of those classes, each target position may take any word of its class that translates the source words
that it is linked to. "Ahead" means a probability of the target given the source, and "back" the other way round.

Everything is done for many templates at once. Their source words lie end to end in one array, and so do their target
classes. A *position* is an index into one of those arrays.
"""

from typing import NamedTuple

import numpy as np

from ...arrays.hashing import factorize, pack
from ...arrays.ragged import Ragged, offsets_of
from ...vocabulary import BOS

# The id that stands for the empty source word, which a target position with no link is said to translate.
NULL = BOS
# The probability of a source word given a target word that it was never linked to.
FLOOR = 1e-7
# Beside its best word, a position tries up to this many alternatives,
_MAX_ALTERNATIVES = 3
# each with at least this share of the best word's probability.
_MIN_ALTERNATIVE_SHARE = 0.02


class ClassLexicon(NamedTuple):
    """The word translations of a model, by source word and target class. Saved models hold these fields by name.

    `keys`, `words`, `ahead` and `back` have one element for each pair of a source word and a target word.
    """

    classes: np.ndarray  # by source word: its class
    keys: np.ndarray  # the source word or NULL, packed with the target word's class; sorted
    words: np.ndarray  # the target word
    ahead: np.ndarray  # p(target word | source word)
    back: np.ndarray  # p(source word | target word)
    unlinked: np.ndarray  # by source word: log p(word | no link)


class FilledTemplates(NamedTuple):
    """Phrase translations that were made by filling templates. Each field has one element or row for each."""

    templates: np.ndarray  # the template that it fills
    target: Ragged  # its words
    features: dict[str, np.ndarray]  # its lexical features, by name


class _TemplateLinks(NamedTuple):
    """The source position and the target position of each link."""

    source: np.ndarray
    target: np.ndarray


class _Fillers(NamedTuple):
    """The words that may fill the target positions, sorted by position and then from the most probable down."""

    position: np.ndarray
    word: np.ndarray
    ahead: np.ndarray  # its part of the feature "lexical_ahead"
    back: np.ndarray  # its part of the feature "lexical_back"


def expand_ranges(starts: np.ndarray, ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return every number in some ranges, end to end, and for each number the range that it is from."""
    lengths = ends - starts
    owners = np.repeat(np.arange(len(starts)), lengths)
    # A range's shift leads from its place in the result to its own numbers.
    shifts = starts - offsets_of(lengths)[:-1]
    return np.arange(len(owners)) + shifts[owners], owners


def find_all(sorted_keys: np.ndarray, keys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return every index at which `sorted_keys` has one of `keys`, and for each index the key that it is for."""
    ids, first = factorize(keys)  # Keys repeat, and each is searched for only once.
    starts = np.searchsorted(sorted_keys, keys[first])
    ends = np.searchsorted(sorted_keys, keys[first], "right")
    return expand_ranges(starts[ids], ends[ids])


def _link_positions(source: Ragged, classes: Ragged, cells: Ragged) -> _TemplateLinks:
    """Decode the links of templates. A cell is source index * target length + target index, within its template."""
    template = cells.row_of_values()
    target_lengths = classes.lengths[template]
    return _TemplateLinks(
        source=source.offsets[template] + cells.values // target_lengths,
        target=classes.offsets[template] + cells.values % target_lengths,
    )


def _find_fillers(lexicon: ClassLexicon, source: Ragged, classes: Ragged, links: _TemplateLinks) -> _Fillers:
    """Find the words of each target position's class that translate a source word linked to it.

    A word's probability is the mean over the position's links, as in the paper's equation 2. In the other direction,
    a source word's log probability is shared equally among its links.
    """
    link_counts = np.bincount(links.target, minlength=len(classes.values))
    # A position with no link gets one to NULL, which has no share in the other direction.
    unlinked = np.flatnonzero(link_counts == 0)
    link_words = np.append(source.values[links.source], np.full(len(unlinked), NULL))
    link_targets = np.append(links.target, unlinked)
    link_shares = np.append(1 / np.bincount(links.source)[links.source], np.zeros(len(unlinked)))

    # Each row of the lexicon that fits a link proposes its word. Those for one word at one position are summed.
    rows, link_of_row = find_all(lexicon.keys, pack(link_words, classes.values[link_targets]))
    filler_of_row, first_rows = factorize(pack(link_targets[link_of_row], lexicon.words[rows]))
    position = link_targets[link_of_row[first_rows]]
    word = lexicon.words[rows[first_rows]]
    ahead = np.bincount(filler_of_row, lexicon.ahead[rows]) / np.maximum(link_counts[position], 1)
    # Every link of the position counts with FLOOR, and those that the lexicon knows with what they have above it.
    above_floor = np.bincount(filler_of_row, link_shares[link_of_row] * np.log(lexicon.back[rows] / FLOOR))
    back = above_floor + np.bincount(link_targets, link_shares)[position] * np.log(FLOOR)

    order = np.argsort(position - ahead / 2, kind="stable")  # Half a probability never outweighs a position.
    return _Fillers(position[order], word[order], np.log(ahead[order]), back[order])


def _choose_fillers(fillers: _Fillers, classes: Ragged) -> tuple[np.ndarray, Ragged]:
    """Choose the ways to fill the templates. Return the template of each way, and its row of numbers in `fillers`.

    A template that has a word for every position is filled with its best words. After all of those come the
    variations, each with an alternative in place of one best word.
    """
    template_of_position = classes.row_of_values()
    position_count = len(template_of_position)
    best_filler = np.searchsorted(fillers.position, np.arange(position_count))
    has_filler = np.bincount(fillers.position, minlength=position_count) > 0
    is_fillable = np.bincount(template_of_position, has_filler, classes.rows) == classes.lengths

    best_of_position = best_filler[fillers.position]
    # A position's fillers lie together with the best first, so a filler's rank is its distance from that one.
    rank = np.arange(len(fillers.position)) - best_of_position
    is_close = fillers.ahead >= fillers.ahead[best_of_position] + np.log(_MIN_ALTERNATIVE_SHARE)
    is_alternative = (rank > 0) & (rank <= _MAX_ALTERNATIVES) & is_close
    alternatives = np.flatnonzero(is_alternative & is_fillable[template_of_position[fillers.position]])

    fillable = np.flatnonzero(is_fillable)
    varied_positions = fillers.position[alternatives]
    varied_templates = template_of_position[varied_positions]
    templates = np.append(fillable, varied_templates)
    # Every way starts as its template's best words. Each variation then gets its one alternative written in.
    chosen = Ragged(best_filler, classes.offsets).take(templates)
    variation_starts = chosen.offsets[len(fillable) : -1]
    chosen.values[variation_starts + varied_positions - classes.offsets[varied_templates]] = alternatives
    return templates, chosen


def fill_templates(lexicon: ClassLexicon, source: Ragged, classes: Ragged, cells: Ragged) -> FilledTemplates:
    """Fill templates with their likeliest words, and with a close alternative in place of any one of those.

    Each argument has a row for each template: the source words to translate, the target classes, and the links.
    """
    links = _link_positions(source, classes, cells)
    fillers = _find_fillers(lexicon, source, classes, links)
    templates, chosen = _choose_fillers(fillers, classes)

    is_unlinked_source = np.bincount(links.source, minlength=len(source.values)) == 0
    is_unlinked_target = np.bincount(links.target, minlength=len(classes.values)) == 0
    unlinked_logprobs = np.bincount(
        source.row_of_values(), is_unlinked_source * lexicon.unlinked[source.values], source.rows
    )
    linked_logprobs = np.bincount(chosen.row_of_values(), fillers.back[chosen.values], len(templates))
    features = {
        "lexical_ahead": np.bincount(chosen.row_of_values(), fillers.ahead[chosen.values], len(templates)),
        "lexical_back": linked_logprobs + unlinked_logprobs[templates],
        "unlinked_source": np.bincount(source.row_of_values(), is_unlinked_source, source.rows)[templates],
        "unlinked_target": np.bincount(classes.row_of_values(), is_unlinked_target, source.rows)[templates],
    }
    return FilledTemplates(templates, chosen.mapped(fillers.word), features)
