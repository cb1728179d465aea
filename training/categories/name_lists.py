"""Drafting a list of names from an aligned corpus, as patterns for a person to check."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...arrays.hashing import pack, unpack
from ...arrays.ragged import Ragged
from ...formats.corpora.corpus import Corpus
from ...text.truecasing import sentence_starts
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..corpus.preparation import prepare, report, require_pairs
from ..job import Job
from ..runtime.workers import Workers
from ..settings import Recipe

# The least Dice coefficient of two words' links.
_MIN_SHARE = 0.5


def _capitalised(side: Ragged, vocabulary: Vocabulary) -> set[str]:
    """Words written with a capital inside a sentence, and more often so than without."""
    inside: Counter[str] = Counter()
    for words in map(vocabulary.spell, side.lists()):
        starts = set(sentence_starts(words))
        inside.update(word for place, word in enumerate(words) if place not in starts)
    return {word for word, count in inside.items() if word[0].istitle() and count > inside[word.lower()]}


def _escaped(word: str, label: str) -> str:
    word = word.replace("\\", "\\\\")
    return "\\" + word if word == label else word


def draft_names(corpus: Corpus, recipe: Recipe, workers: Workers, label: str) -> Iterator[str]:
    """Lines of a pattern file. Words with a capital on both sides are names; other copied words are only suggested."""
    prepared = prepare(corpus, workers, max_length=recipe.max_length, mode=recipe.tokenize)
    require_pairs(prepared, corpus)
    bitext, (source, target) = prepared.bitext, prepared.vocabularies
    if not corpus.aligned:
        job = Job(recipe, prepared.vocabularies, prepared.tokenizers, workers)
        bitext = bitext._replace(links=link(job, bitext).get("links", Ragged))
    report(prepared, corpus)
    ours, theirs = (side.values[places] for side, places in zip(bitext, bitext.link_positions(), strict=False))
    keys, counts = np.unique(pack(ours, theirs), return_counts=True)
    ours, theirs = unpack(keys)
    sure = 2 * counts >= _MIN_SHARE * (
        np.bincount(bitext.source.values)[ours] + np.bincount(bitext.target.values)[theirs]
    )
    pairs = set(zip(source.spell(ours[sure].tolist()), target.spell(theirs[sure].tolist()), strict=True))
    pairs = {pair for pair in pairs if all(len(word) > 1 and word[0].isalpha() for word in pair)}
    capitals = _capitalised(bitext.source, source), _capitalised(bitext.target, target)
    names = {pair for pair in pairs if pair[0] in capitals[0] and pair[1] in capitals[1]}
    yield "# A draft: remove what is not a name."
    yield from (f"{label} # {_escaped(a, label)} # {_escaped(b, label)}" for a, b in sorted(names))
    yield "# Other words that the translations copy. To use one, remove the # before it."
    yield from (f"# {label} # {_escaped(a, label)} # {_escaped(a, label)}" for a, b in sorted(pairs - names) if a == b)
