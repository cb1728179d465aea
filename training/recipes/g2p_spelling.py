"""Making the word models with which `g2p` judges a spelling. `decoding/recipes/g2p_spelling.py` has their features."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from ...decoding.networks.letters import reverse_rows
from ...decoding.recipes.g2p_spelling import WordModel
from ...errors import InputError
from ...text.letters import BARE_WORD
from ...vocabulary import Vocabulary
from ..inference.estimation import infer
from ..job import TrainingJob
from ..sizes import LARGE_TEXT, LARGE_TEXT_THRESHOLDS

# The order of a word model's long n-grams.
_ORDER = 8


def word_model(job: TrainingJob, counts: Mapping[tuple[str, ...], int]) -> WordModel:
    """Return the model of some words, each a tuple of letters. Its n-grams count each word once."""
    letters = Vocabulary()
    words = letters.add(list(counts))
    hashes = words.hashes()
    order = np.argsort(hashes)
    thresholds = LARGE_TEXT_THRESHOLDS if len(words.values) > LARGE_TEXT else ()
    return WordModel(
        letters=letters.to_array(),
        hashes=hashes[order],
        counts=np.array(list(counts.values()), np.float32)[order],
        long_ngrams=infer(words, len(letters), _ORDER, job.workers, "kneser-ney", thresholds),
        reverse_ngrams=infer(reverse_rows(words), len(letters), _ORDER, job.workers, "kneser-ney", thresholds),
        trigrams=infer(words, len(letters), 3, job.workers, "kneser-ney", ()),
    )


def words_of_text(job: TrainingJob, lines: Iterable[str]) -> Iterator[str]:
    """Yield the words of a list or of running text, in lower case if the targets are. A line of phones is one word."""
    if job.tokenizers[1].mode == "none":
        yield from lines
        return
    has_capitals = any(map(str.isupper, job.vocabularies[1].words))
    for line in lines:
        words = BARE_WORD.findall(line if has_capitals else line.lower())
        yield from (word for word in words if any(map(str.isalpha, word)))


def text_model(job: TrainingJob, lines: Iterable[str]) -> WordModel:
    """Return the model of the words of `--lm-text`."""
    counts = Counter[tuple[str, ...]]()
    for word, count in Counter(words_of_text(job, lines)).items():
        counts[tuple(job.tokenizers[1].split(word))] += count
    if not counts:
        raise InputError("--lm-text has no word. Give a list of target words, or running text.")
    return word_model(job, counts)
