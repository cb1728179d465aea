"""The builder of the `templates` recipe (Och, Tillmann and Ney 1999, section 3.3)."""

import numpy as np

from ...arrays.hashing import factorize, pack, unpack
from ...decoding.recipes.templates import FLOOR, NULL, ClassLexicon, WordPairs
from ...decoding.stack.features import ORIENTATIONS
from ...modelfile import Contents
from ...streams import WORDS, Stream, put_streams
from ...transducer import Symbols
from ..alignment.leftover_links import with_leftover_links
from ..bitext import Bitext, pack_links
from ..corpus.dictionary import dictionary_of
from ..inference.bilingual_classes import bilingual_classes
from ..job import Job
from ..labelling.alphabet import own_symbols
from ..phrases.building import phrase_limits
from ..phrases.counting import count_phrases
from ..phrases.extraction import cut_out
from ..phrases.lexical_weights import WordTable, word_table
from ..phrases.scoring import orientation_costs
from ..phrases.table import Entries, put_rows
from ..sizes import MEDIUM_TEXT
from .shared import begin, matrices, translation_pairs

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
CLASSES = 400
CLASS_ORDER = 5
_DISTORTION_LIMITS = 6, 25
_COVERED_PAIRS = 0.995
_UNLINKED_MARGIN = 2
# A side has as many classes as words seen this often, so that rarer words must share theirs.
_FREQUENT = 5
_MIN_CLASSES = 3
# Where a corpus has this many tokens for each word, long class sequences recur, so templates may be long.
_REPETITIVE = 100
_LONG = 12
_MAX_TEMPLATES = 40
# The template probability of a word's usual translation. A dictionary entry has more if its source is rare.
_MIN_SHARE = 0.1


def _distortion_limit(bitext: Bitext) -> int:
    """The window that holds all the reordering in nearly every pair."""
    i, j = bitext.link_positions()
    read = i[np.argsort(j, kind="stable")]
    windows = np.zeros(bitext.rows)
    np.maximum.at(windows, bitext.links.owners(), np.maximum.accumulate(read) + 1 - read)
    return int(np.clip(np.quantile(windows, _COVERED_PAIRS) + _UNLINKED_MARGIN, *_DISTORTION_LIMITS))


def _templates(job: Job, classed: Bitext) -> Entries:
    """The class pairs that agree with the links, each with its most frequent alignment matrix as its `symbols`."""
    limits = phrase_limits(job, classed)._replace(translations=_MAX_TEMPLATES)
    if _REPETITIVE * job.sizes[0] <= len(classed.source.values) < MEDIUM_TEXT:
        limits = limits._replace(length=job.recipe.phrase_length or _LONG, singleton_length=_LONG)
    held, _ = count_phrases(classed, limits, job.workers)
    parts = [part.get() for part in held]
    found = Bitext.join([cut_out(classed, part.example) for part in parts])
    counts, turns, source, target = (
        np.concatenate([getattr(part, name) for part in parts]) for name in ("counts", "turns", "source", "target")
    )
    columns = {
        "template_ahead": np.log(counts / source[:, 0]),
        "template_back": np.log(counts / target[:, 0]),
        "seen_once": (counts == 1).astype(np.float32),
    }
    return Entries(Symbols(found.source, found.target), matrices(found), columns, turns=orientation_costs(turns))


def _lexicon(words: WordTable, classes: tuple[np.ndarray, np.ndarray]) -> ClassLexicon:
    source, target = unpack(words.pairs)
    free = np.flatnonzero(words.null_target)
    source = np.append(source, np.full(len(free), NULL))
    target = np.append(target, free).astype(np.int32)
    ahead = np.append(words.ahead, words.null_target[free])
    back = np.append(words.back, np.ones(len(free), np.float32))
    keys = pack(source, classes[1][target])
    order = np.argsort(keys, kind="stable")
    return ClassLexicon(
        classes[0], keys[order], target[order], ahead[order], back[order], np.log(words.null_source + FLOOR)
    )


def _word_pairs(bitext: Bitext, dictionary: Bitext, words: WordTable) -> WordPairs:
    usual = own_symbols(bitext, np.ones(len(words.null_source), bool))
    usual = usual.take(np.flatnonzero(usual.target.lengths))
    links = pack_links([[(0, j) for j in range(length)] for length in usual.target.lengths.tolist()])
    pairs = Bitext.join([dictionary, Bitext(*usual, links)])
    rarest = np.full(pairs.rows, np.inf)
    np.minimum.at(rarest, pairs.source.owners(), np.bincount(bitext.source.values)[pairs.source.values])
    share = np.where(np.arange(pairs.rows) < dictionary.rows, np.maximum(1 / rarest, _MIN_SHARE), _MIN_SHARE)
    rows = factorize(Symbols(pairs.source, pairs.target).keys())[1]
    rows = rows[np.argsort(pairs.source.hashes()[rows], kind="stable")]
    pairs = pairs.take(rows)
    share = np.log(share[rows], dtype=np.float32)
    weights = words.weights(pairs)
    turns = orientation_costs(np.zeros((pairs.rows, 8)))
    return WordPairs(
        pairs.source.hashes(), pairs.target, turns, share, weights["lexical_ahead"], weights["lexical_back"]
    )


def build(job: Job, bitext: Bitext) -> Contents:
    known = translation_pairs(job, with_leftover_links(bitext))
    dictionary = dictionary_of(job, bitext)
    bitext = known.between(0, bitext.rows)
    contents, streams = begin(job, bitext, "templates", GROUPS, _distortion_limit(bitext))
    frequent = min(int(np.count_nonzero(np.bincount(side.values) >= _FREQUENT)) for side in bitext[:2])
    classes = bilingual_classes(bitext, job.sizes, min(max(frequent, _MIN_CLASSES), CLASSES))
    classed = Bitext(bitext.source.mapped(classes[0]), bitext.target.mapped(classes[1]), bitext.links)
    if "class_lm" in contents.settings.weights:
        automaton = job.infer(bitext.target.mapped(classes[1]), int(classes[1].max()) + 1, CLASS_ORDER)
        streams["class_lm"] = Stream(automaton, WORDS, classes[1])
    templates = _templates(job, classed)
    words = word_table(known, job.sizes)
    put_rows(contents, templates, [np.zeros(templates.symbols.rows)] * len(streams))
    put_streams(contents, streams)
    contents.put("class_lexicon", _lexicon(words, classes))
    contents.put("word_pairs", _word_pairs(known, dictionary, words))
    contents.settings.longest = int(max(templates.pairs.source.lengths.max(initial=1), *dictionary.source.lengths, 1))
    return contents
