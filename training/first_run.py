"""Shortening the first run by compiling the search and tuning in a second process while the model is estimated.

Numba compiles a kernel when it is first called, and caches it on disk. Run as a script, this module calls those
kernels on dummy data, so that training finds them in the cache when it gets that far. Only the types of the dummy
arguments matter.
"""

import contextlib
import gc
import os

import numpy as np

from ..arrays.packed import Packed, PackedRagged
from ..arrays.second_process import compiled_aside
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


def compile_in_background(recipe: Recipe, threads: int) -> contextlib.AbstractContextManager:
    """Return a context in which a second process runs this module, if the recipe gains by it and a core is spare."""
    if recipe.system.builder == "full" and min(threads, thread_count(None)) > 1:
        return compiled_aside(decode, __name__)
    return contextlib.nullcontext()


def compile_search() -> None:
    """Compile the phrase-based search, by running it on no sentences with arguments of a real model's types."""
    int64s = np.zeros(3, np.int64)
    int32s = np.zeros(0, np.int32)
    weights = np.zeros(0)
    packed = Packed(int64s)
    packed_rows = PackedRagged(packed, packed)
    table = PhraseTable(
        phrases=packed,
        links=packed,
        target=packed_rows,
        symbols=packed_rows,
        entries=packed,
        scales=np.zeros(0, np.float32),
        choice_rows=packed_rows,
        turn_rows=np.zeros((1, 8), np.uint8),
    )
    streams = Streams(
        root=np.zeros((0, 2), np.int32),
        arcs=int64s,
        states=int64s,
        tokens=int32s,
        bounds=np.zeros((0, 4), np.int64),
        reads=int32s,
    )
    words = OpenVocabulary(Vocabulary())
    batch = pack_batch([["a"]], words, words, [])
    limits = Limits(1.0, 1.0, 1.0, 1, 1, 1, False, 1)
    work, output = allocate(batch, limits, 1, 1, 1)
    empty_batch = batch._replace(nodes=batch.nodes[:1])
    decode(table, streams, weights, weights, empty_batch, limits, work, output, int64s)


def _compile_tuning() -> None:
    """Compile BLEU and the MIRA optimiser, by running them on one candidate of one sentence."""
    bleu_statistics = statistics("bleu", [["a"]], [["a"]], np.zeros(1))
    corpus_quality(BLEU, bleu_statistics[0])
    candidates = Pool(np.zeros((1, 1), np.float32), np.zeros(1), bleu_statistics, np.arange(2), BLEU)
    mira(candidates, np.ones(1), np.random.default_rng(0))


if __name__ == "__main__":
    # Only the cache on disk is wanted of this process, so it spends no time on collecting garbage or on tidying up.
    gc.disable()
    compile_search()
    _compile_tuning()
    os._exit(0)
