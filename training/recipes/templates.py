"""The builder of the `templates` recipe: alignment templates (Och, Tillmann and Ney 1999, section 3.3).

A *template* is a phrase pair of word classes, with the links between them. It applies to any source words of those
classes, and a lexicon then chooses a target word for each target class. So what was learnt with one town serves for
another. In feature names, "ahead" is the direction p(target | source) and "back" the reverse.

A *link* joins a source word to a target word that translates it. A *stream* is an n-gram automaton that scores a
translation as it is written. `NULL` is the empty source word, which an unlinked target word is taken to translate.
"""

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...decoding.recipes.template_filling import FLOOR, NULL, ClassLexicon
from ...decoding.recipes.templates import WordPairs
from ...decoding.stack.features import ORIENTATIONS
from ...modelfile import Contents
from ...streams import WORDS, Stream, put_streams
from ...transducer import Symbols
from ..alignment.leftover_links import with_leftover_links
from ..bitext import Bitext
from ..corpus.dictionary import dictionary_of
from ..inference.bilingual_classes import bilingual_classes
from ..job import TrainingJob
from ..phrases.building import phrase_limits
from ..phrases.counting import OCCURRENCES, count_phrases
from ..phrases.extraction import cut_out
from ..phrases.lexical_weights import WordTable, word_table
from ..phrases.scoring import orientation_costs, unseen_orientations, word_entries
from ..phrases.table import Entries, put_rows
from ..sizes import MEDIUM_TEXT
from .shared import alignment_matrices, start_model, translation_pairs

# The features' starting weights, in the groups that `--without` can leave out.
GROUPS = {
    "lm": {"lm": 0.3},
    "class_lm": {"class_lm": 0.25},
    "template": {"template_ahead": 0.55, "template_back": 0.4},
    "lexical": {"lexical_ahead": 0.05, "lexical_back": 0.2},
    "counts": {"seen_once": -0.2},
    "words": {"words": 0.4},
    "phrases": {"phrases": -0.15},
    "deletions": {"unlinked_source": 0.0, "unlinked_target": 0.2},
    "unknown": {"unknown": -1.0},
    "distortion": {"distortion": 0.05},
    "orientation": {f"{side}_{name}": 0.25 for side in ("enter", "leave") for name in ORIENTATIONS},
}
# A side has as many classes as it has words that were seen this often, so that rarer words must share theirs.
_FREQUENT_COUNT = 5
# The bounds of that number.
_MIN_CLASSES = 3
_MAX_CLASSES = 400
# The order of the n-gram model of target classes.
_CLASS_LM_ORDER = 5
# The default distortion limit allows all the reordering in this share of the pairs.
_COVERED_PAIRS = 0.995
# It is then widened by this many words, for the unlinked words that the links do not show.
_UNLINKED_MARGIN = 2
# Its bounds.
_MIN_DISTORTION_LIMIT = 6
_MAX_DISTORTION_LIMIT = 25
# Where a corpus has this many tokens for each different word, long sequences of classes recur.
_REPETITIVE_TOKENS_A_WORD = 100
# The most words on a side of a template in such a corpus.
_LONG_TEMPLATE_LENGTH = 12
# The most templates for one sequence of source classes.
_MAX_TEMPLATES = 40
# The template probability that a translation without a template gets, at least.
_WORD_PAIR_PROBABILITY = 0.1


def build(job: TrainingJob, bitext: Bitext) -> Contents:
    """Estimate the word classes, the templates over them, the lexicon that fills those, and the language models."""
    # The corpus and then the dictionary. First, unlinked words that often occur together get a link.
    with_dictionary = translation_pairs(job, with_leftover_links(bitext))
    dictionary = dictionary_of(job, bitext)
    bitext = with_dictionary.between(0, bitext.rows)  # The corpus again, with the links that were added.
    contents, streams = start_model(job, bitext, "templates", GROUPS, _distortion_limit(bitext))

    source_classes, target_classes = bilingual_classes(bitext, job.vocabulary_sizes, _class_count(bitext))
    class_pairs = Bitext(bitext.source.mapped(source_classes), bitext.target.mapped(target_classes), bitext.links)
    if "class_lm" in contents.settings.weights:
        automaton = job.infer(class_pairs.target, int(target_classes.max()) + 1, _CLASS_LM_ORDER)
        streams["class_lm"] = Stream(automaton, WORDS, target_classes)

    templates = _extract_templates(job, class_pairs)
    words = word_table(with_dictionary, job.vocabulary_sizes)
    # A template has no words yet, so the language models can give no estimate for it.
    put_rows(contents, templates, [np.zeros(templates.symbols.rows)] * len(streams))
    put_streams(contents, streams)
    contents.put("class_lexicon", _class_lexicon(words, source_classes, target_classes))
    contents.put("word_pairs", _word_pairs(with_dictionary, dictionary, words))
    longest_template = templates.pairs.source.lengths.max(initial=1)
    # The most source words that a template or a dictionary entry reads.
    contents.settings.longest = int(max(longest_template, dictionary.source.lengths.max(initial=1)))
    return contents


def _class_count(bitext: Bitext) -> int:
    """Return how many classes each side is to have."""
    frequent_words = [np.count_nonzero(np.bincount(side.values) >= _FREQUENT_COUNT) for side in bitext.sides]
    return int(np.clip(min(frequent_words), _MIN_CLASSES, _MAX_CLASSES))


def _distortion_limit(bitext: Bitext) -> int:
    """Return how far the search must be able to read ahead to allow all the reordering in nearly every pair."""
    source_places, target_places = bitext.link_positions()
    # The linked source words, as indices into the whole source side, in the order of their target words.
    reading_order = source_places[np.argsort(target_places, kind="stable")]
    # A word's window reaches from itself to the furthest word that was read before it.
    word_windows = np.maximum.accumulate(reading_order) + 1 - reading_order
    pair_windows = np.zeros(bitext.rows)
    np.maximum.at(pair_windows, bitext.links.row_of_values(), word_windows)
    limit = np.quantile(pair_windows, _COVERED_PAIRS) + _UNLINKED_MARGIN
    return int(np.clip(limit, _MIN_DISTORTION_LIMIT, _MAX_DISTORTION_LIMIT))


def _extract_templates(job: TrainingJob, class_pairs: Bitext) -> Entries:
    """Return the phrase pairs of a corpus of classes. Each has its most frequent links in the field `symbols`."""
    limits = phrase_limits(job, class_pairs)._replace(translations=_MAX_TEMPLATES)
    if _REPETITIVE_TOKENS_A_WORD * job.vocabulary_sizes[0] <= len(class_pairs.source.values) < MEDIUM_TEXT:
        length = job.recipe.phrase_length or _LONG_TEMPLATE_LENGTH
        limits = limits._replace(length=length, singleton_length=_LONG_TEMPLATE_LENGTH)
    held_parts, _ = count_phrases(class_pairs, limits, job.workers)
    parts = [part.get() for part in held_parts]
    templates = Bitext.join([cut_out(class_pairs, part.examples) for part in parts])
    counts = np.concatenate([part.counts for part in parts])
    source_counts = np.concatenate([part.source_marginals[:, OCCURRENCES] for part in parts])
    target_counts = np.concatenate([part.target_marginals[:, OCCURRENCES] for part in parts])
    columns = {
        "template_ahead": np.log(counts / source_counts),
        "template_back": np.log(counts / target_counts),
        "seen_once": (counts == 1).astype(np.float32),
    }
    costs = orientation_costs(np.concatenate([part.orientations for part in parts]))
    return Entries(Symbols(templates.source, templates.target), alignment_matrices(templates), columns, turns=costs)


def _class_lexicon(words: WordTable, source_classes: np.ndarray, target_classes: np.ndarray) -> ClassLexicon:
    """Return the translations of words, arranged so that those of a source word in a target class lie together.

    A target word that was ever unlinked is listed as a translation of `NULL` too.
    """
    source_words, target_words = unpack(words.pairs)
    unlinked_targets = np.flatnonzero(words.null_target)
    source_words = np.append(source_words, np.full(len(unlinked_targets), NULL))
    target_words = np.append(target_words, unlinked_targets).astype(np.int32)
    ahead = np.append(words.ahead, words.null_target[unlinked_targets])
    back = np.append(words.back, np.ones(len(unlinked_targets), np.float32))
    keys = pack(source_words, target_classes[target_words])
    order = np.argsort(keys, kind="stable")
    return ClassLexicon(
        classes=source_classes,
        keys=keys[order],
        words=target_words[order],
        ahead=ahead[order],
        back=back[order],
        unlinked=np.log(words.null_source + FLOOR),
    )


def _word_pairs(bitext: Bitext, dictionary: Bitext, words: WordTable) -> WordPairs:
    """Return the translations that need no template: the dictionary's entries, and each word's usual translation."""
    every_word = np.ones(len(words.null_source), bool)
    pairs = Bitext.join([dictionary, word_entries(bitext, every_word)])

    # The less the corpus knows of a dictionary entry's rarest source word, the more the entry is trusted.
    word_counts = np.bincount(bitext.source.values)
    rarest_counts = np.full(pairs.rows, np.inf)
    np.minimum.at(rarest_counts, pairs.source.row_of_values(), word_counts[pairs.source.values])
    is_dictionary_entry = np.arange(pairs.rows) < dictionary.rows
    entry_probabilities = np.maximum(1 / rarest_counts, _WORD_PAIR_PROBABILITY)
    probabilities = np.where(is_dictionary_entry, entry_probabilities, _WORD_PAIR_PROBABILITY)

    # Drop repeats, and sort by the hash of the source, by which the search looks them up.
    _, rows = factorize(Symbols(pairs.source, pairs.target).keys())
    rows = rows[np.argsort(pairs.source.hashes()[rows], kind="stable")]
    pairs = pairs.take(rows)
    features = words.lexical_features(pairs)
    return WordPairs(
        keys=pairs.source.hashes(),
        target=pairs.target,
        turns=orientation_costs(unseen_orientations(pairs.rows)),
        template_ahead=np.log(probabilities[rows], dtype=np.float32),
        lexical_ahead=features["lexical_ahead"],
        lexical_back=features["lexical_back"],
    )
