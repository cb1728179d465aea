"""On a first run, a second process compiles the kernels of search and tuning while the model is being estimated."""

import contextlib
import gc
import os

import numpy as np

from ..arrays.kernel_cache import compiled_aside
from ..arrays.packed import Packed, PackedRagged
from ..decoding.stack.batches import OpenVocabulary, pack_batch
from ..decoding.stack.readout import decode
from ..decoding.stack.workspace import Limits, allocate
from ..phrase_table import PhraseTable
from ..streams import Streams
from ..system.parallel import thread_count
from ..vocabulary import Vocabulary
from .settings import Recipe
from .tuning.objectives import BLEU, corpus_quality, statistics
from .tuning.optimizers import Pool, mira


def search_compiled_aside(recipe: Recipe) -> contextlib.AbstractContextManager:
    wanted = recipe.system.builder == "full" and thread_count(None) > 1
    return compiled_aside(decode, __name__) if wanted else contextlib.nullcontext()


def rehearse_search() -> None:
    """Search no sentences, with arguments of the types that a model has."""
    words = OpenVocabulary(Vocabulary())
    counts = np.zeros(3, np.int64)
    weights = np.zeros(0)
    packed = Packed(counts)
    numbers = np.zeros(0, np.int32)
    rows = PackedRagged(packed, packed)
    turns = np.zeros((1, 8), np.uint8)
    table = PhraseTable(packed, packed, rows, rows, packed, np.zeros(0, np.float32), rows, turns)
    streams = Streams(np.zeros((0, 2), np.int32), counts, counts, numbers, np.zeros((0, 4), np.int64), numbers)
    batch = pack_batch([["a"]], words, words, [])
    limits = Limits(1.0, 1.0, 1.0, 1, 1, 1, False, 1)
    work, out = allocate(batch, limits, 1, 1, 1)
    decode(table, streams, weights, weights, batch._replace(nodes=batch.nodes[:1]), limits, work, out, counts)


def _rehearse_tuning() -> None:
    counted = statistics("bleu", [["a"]], [["a"]], np.zeros(1))
    corpus_quality(BLEU, counted[0])
    mira(
        Pool(np.zeros((1, 1), np.float32), np.zeros(1), counted, np.arange(2), BLEU),
        np.ones(1),
        np.random.default_rng(0),
    )


if __name__ == "__main__":
    gc.disable()
    rehearse_search()
    _rehearse_tuning()
    os._exit(0)
