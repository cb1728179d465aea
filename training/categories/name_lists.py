"""`giati categories draft`: listing the names in a parallel corpus, as a pattern file for a person to check.

A line of that file is `LABEL # source # target`, as in `NAME # Lisboa # Lisbon`. The label names the category.
"""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...arrays.hashing import pack, unpack
from ...arrays.ragged import Ragged
from ...formats.corpora.corpus import Corpus
from ...text.truecasing import sentence_starts
from ...vocabulary import Vocabulary
from ..alignment.links import link
from ..bitext import Bitext
from ..corpus.preparation import prepare, report, require_pairs
from ..job import TrainingJob
from ..runtime.workers import Workers
from ..settings import Recipe

# Two words are taken to translate each other if the Dice coefficient of their links is at least this.
_MIN_DICE = 0.5


def _capitalised_words(text: Ragged, vocabulary: Vocabulary) -> set[str]:
    """Return the words that are written with a capital inside a sentence, and more often so than without."""
    counts: Counter[str] = Counter()
    for words in map(vocabulary.spell, text.lists()):
        starts = set(sentence_starts(words))
        counts.update(word for place, word in enumerate(words) if place not in starts)
    return {word for word, count in counts.items() if word[0].istitle() and count > counts[word.lower()]}


def _could_be_name(word: str) -> bool:
    """Rule out numbers, punctuation and single letters. One such as the English "I" has a capital but is no name."""
    return len(word) > 1 and word[0].isalpha()


def _linked_word_pairs(bitext: Bitext, source: Vocabulary, target: Vocabulary) -> set[tuple[str, str]]:
    """Return the pairs of a source word and a target word that are mostly linked to each other, and could be names."""
    source_positions, target_positions = bitext.link_positions()
    links = pack(bitext.source.values[source_positions], bitext.target.values[target_positions])
    distinct_links, link_counts = np.unique(links, return_counts=True)
    source_ids, target_ids = unpack(distinct_links)
    source_counts = np.bincount(bitext.source.values)[source_ids]
    target_counts = np.bincount(bitext.target.values)[target_ids]
    # The Dice coefficient is twice the links between two words, over the sum of their counts.
    is_reliable = 2 * link_counts >= _MIN_DICE * (source_counts + target_counts)
    source_words = source.spell(source_ids[is_reliable].tolist())
    target_words = target.spell(target_ids[is_reliable].tolist())
    return {pair for pair in zip(source_words, target_words, strict=True) if all(map(_could_be_name, pair))}


def _escape(word: str, label: str) -> str:
    """Return a word as a pattern file must spell it, so that it is taken neither for an escape nor for the label.

    Inside a pattern, a word that is spelt like a label stands for any match of that label. So if the corpus has the
    word NAME itself, it needs a backslash before it.
    """
    word = word.replace("\\", "\\\\")
    return "\\" + word if word == label else word


def _pattern_line(label: str, source_word: str, target_word: str) -> str:
    return f"{label} # {_escape(source_word, label)} # {_escape(target_word, label)}"


def draft_names(corpus: Corpus, recipe: Recipe, workers: Workers, label: str) -> Iterator[str]:
    """Yield the lines of a pattern file that gives the `label` to the names in a corpus.

    Linked words that have a capital on both sides are taken for names. Other words that the translations copy are only
    suggested, in comments.
    """
    prepared = prepare(corpus, workers, max_length=recipe.max_length, mode=recipe.tokenize)
    require_pairs(prepared, corpus)
    bitext = prepared.bitext
    if not corpus.aligned:
        job = TrainingJob(recipe, prepared.vocabularies, prepared.tokenizers, workers)
        bitext = bitext._replace(links=link(job, bitext).get("links", Ragged))
    report(prepared, corpus)

    source_vocabulary, target_vocabulary = prepared.vocabularies
    pairs = _linked_word_pairs(bitext, source_vocabulary, target_vocabulary)
    source_capitals = _capitalised_words(bitext.source, source_vocabulary)
    target_capitals = _capitalised_words(bitext.target, target_vocabulary)
    names = {(source, target) for source, target in pairs if source in source_capitals and target in target_capitals}

    yield "# A draft: remove what is not a name."
    for source, target in sorted(names):
        yield _pattern_line(label, source, target)
    yield "# Other words that the translations copy. To use one, remove the # before it."
    for source, target in sorted(pairs - names):
        if source == target:
            yield "# " + _pattern_line(label, source, target)
