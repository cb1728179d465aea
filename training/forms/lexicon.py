"""The best translations of each source word by itself, which its unknown relatives borrow."""

import numpy as np

from ...arrays.hashing import factorize
from ...arrays.ragged import Ragged, offsets_of
from ...decoding.forms.guesses import Lexicon, has_guesses
from ...text.units import JOIN
from ...transducer import Symbols
from ..bitext import Bitext
from ..job import Job
from ..labelling.alphabet import distinct

_TRANSLATIONS, _MAX_WORDS = 3, 4


def _linked_words(shard: Bitext) -> tuple[Symbols, np.ndarray]:
    """Each source word with the target words that it is linked to, and how often."""
    source_places, target_places = shard.link_positions()
    lengths = np.bincount(source_places, minlength=len(shard.source.values))
    linked = Ragged(shard.target.values[target_places], offsets_of(lengths))
    usable = np.flatnonzero((lengths > 0) & (lengths <= _MAX_WORDS))
    pairs, ids = distinct(Symbols(Ragged.singles(shard.source.values), linked).take(usable))
    return pairs, np.bincount(ids)


def word_lexicon(job: Job, bitext: Bitext) -> Lexicon:
    parts, numbers = zip(*job.workers.map(_linked_words, bitext.shards()), strict=True)
    pairs, ids = distinct(Symbols.join(list(parts)))
    counts = np.bincount(ids, np.concatenate(numbers))
    seen = np.bincount(bitext.source.values, minlength=job.sizes[0])
    words = pairs.source.values
    phrases = factorize(pairs.target.hashes())[0]
    logs = np.log(counts[:, None] / (np.column_stack([seen[words], np.bincount(phrases, counts)[phrases]]) + 0.5))
    spelt = np.array(list(map(has_guesses, job.vocabularies[0].words)))
    continues = np.array([piece.startswith(JOIN) for piece in job.vocabularies[1].words])
    order = np.lexsort((-logs[:, 1], -counts, words))
    order = order[spelt[words[order]] & ~continues[pairs.target.values[pairs.target.offsets[order]]]]
    ranks = np.arange(len(order)) - np.searchsorted(words[order], words[order])
    kept = order[ranks < _TRANSLATIONS]
    first = offsets_of(np.bincount(words[kept], minlength=len(seen))).astype(np.int32)
    return Lexicon(
        np.minimum(seen, 255).astype(np.uint8), first, pairs.target.take(kept).narrowed(), logs[kept].astype(np.float16)
    )
