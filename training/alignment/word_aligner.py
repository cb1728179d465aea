"""The word aligner: expectation maximisation (EM) over shards, first with IBM Model 1 and then with the HMM.

`hmm.py` has the E step, `translation_table.py` most of the M step, and `symmetrization.py` reads off the links. A
*word pair* is a source word and a target word that occur in the same sentence pair. The aligner draws no random
numbers, and its counts can be saved to align more text later.

A *shard* is a run of sentence pairs that one task works on. A word's *stem* is its first few letters, and *cognates*
are words whose stems are spelled alike. An unlinked word is counted for *null*. A *jump* is the distance between the
positions that two neighbouring words are linked to.
"""

import functools
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ...arrays.hashing import Numbering, factorize, pack, unpack
from ...arrays.ragged import Ragged
from ...vocabulary import Vocabulary
from ..bitext import Bitext, shard_bounds
from ..runtime.spilling import Spillable
from ..runtime.workers import Workers
from ..word_pairs import word_pairs
from . import hmm
from .hmm import Parameters
from .symmetrization import symmetrize
from .translation_table import StemIndex, fill_probabilities, index_stems, scatter_add

# The rounds of EM with Model 1, which come first.
_MODEL1_ROUNDS = 2
# The rounds with the HMM that follow.
_HMM_ROUNDS = 3
# The rounds with the HMM when a trained aligner is adapted to new pairs.
_ADAPTATION_ROUNDS = 2
# Word pairs with a smaller expected count are left out of the trained aligner.
_MIN_KEPT_COUNT = 0.02
# The count that a word pair starts with if it is new to a trained aligner.
_NEW_PAIR_COUNT = 1e-3
# Before the first round, words whose stems are spelled alike are this many times as likely to be linked.
_COGNATE_ODDS = 5
# Added to each word's count of being unlinked.
_NULL_SMOOTHING = 0.1
# A jump's count is raised by this to the power of how far it is from a step to the next word.
_JUMP_DECAY = 0.7
# The least and the most cells in a shard. A sentence pair has a cell for each source word with each target word.
_SHARD_CELLS = (100_000, 5_000_000)


class AlignerCounts(NamedTuple):
    """A trained aligner: the expected counts of its last round. The field names are array names in saved files."""

    pairs: np.ndarray  # The word pairs, as packed (source word, target word).
    pair_counts: np.ndarray  # By word pair: how often the two are linked.
    null_target: np.ndarray  # By target word: how often it has no link.
    null_source: np.ndarray  # By source word: the same.
    jumps: np.ndarray  # As in `hmm.Parameters`.


class _Shard(NamedTuple):
    """Some sentence pairs, with their word pairs numbered from 0 so that a task needs only a small table."""

    source: Ragged
    target: Ragged
    cells: Spillable[np.ndarray]  # By cell: the shard's number for its word pair.
    pair_ids: Spillable[np.ndarray]  # By that number: the word pair's number in the whole corpus.


def align(
    bitext: Bitext,
    vocabularies: tuple[Vocabulary, Vocabulary],
    workers: Workers,
    *,
    method: str = "posterior",
    prior: AlignerCounts | None = None,
    adapt: bool = True,
) -> tuple[Ragged, AlignerCounts]:
    """Align pairs that have no empty side, and return their packed links and the trained aligner.

    Args:
        method: The symmetrisation.
        prior: A trained aligner to start from.
        adapt: Whether EM adds the counts of these pairs to those of the `prior`. If not, that is used as it is.
    """
    shards, model, counts = _train(bitext, vocabularies, workers, prior, adapt)
    # One more pass, always with the HMM, reads off the links instead of counting.
    links = Ragged.join(list(_sweep(functools.partial(_read_links, method=method), shards, model, workers)))
    return links, counts


def link_strengths(bitext: Bitext, vocabularies: tuple[Vocabulary, Vocabulary], workers: Workers) -> np.ndarray:
    """Align pairs that have no empty side, and return how sure each possible link is, from 0 to 1.

    That is the geometric mean of its posteriors in the two directions. The links lie as `word_pairs` lists them.
    """
    shards, model, _ = _train(bitext, vocabularies, workers, prior=None, adapt=True)
    posteriors = np.concatenate(list(_sweep(_read_posteriors, shards, model, workers)))
    return np.sqrt(posteriors[:, 0] * posteriors[:, 1])


def _train(
    bitext: Bitext,
    vocabularies: tuple[Vocabulary, Vocabulary],
    workers: Workers,
    prior: AlignerCounts | None,
    adapt: bool,
) -> tuple[list[_Shard], Parameters, AlignerCounts]:
    """Run the rounds of EM. Return the corpus in shards, the model, and the counts that are worth keeping."""
    if prior is None:
        prior = _no_counts()
        rounds_use_hmm = [False] * _MODEL1_ROUNDS + [True] * _HMM_ROUNDS
    elif adapt:
        rounds_use_hmm = [True] * _ADAPTATION_ROUNDS
    else:
        rounds_use_hmm = []
    shards, pair_words = _make_shards(bitext, prior.pairs, workers)
    sizes = (len(vocabularies[0]), len(vocabularies[1]))
    stems = index_stems(pair_words, vocabularies, _word_frequencies(bitext, pair_words, prior, sizes, adapt), workers)
    counts = _counts_from_prior(prior, np.empty(len(stems.stem_pair), np.float32), sizes)
    model = _initial_model(counts, stems, workers)

    for use_hmm in workers.with_progress(rounds_use_hmm, "aligning"):
        counts = _counts_from_prior(prior, counts.pair_counts, sizes)
        count_links = functools.partial(_count_links, use_hmm=use_hmm)
        for shard, shard_counts in zip(shards, _sweep(count_links, shards, model, workers), strict=True):
            _add_shard_counts(counts, shard, shard_counts)
        fill_probabilities(stems, counts.pair_counts, model.pairs, workers)
        model = _model_from_counts(counts, model.pairs)

    kept = np.flatnonzero(counts.pair_counts >= _MIN_KEPT_COUNT)
    kept_pairs = pack(stems.source.word[kept], stems.target.word[kept])
    return shards, model, counts._replace(pairs=kept_pairs, pair_counts=counts.pair_counts[kept])


def _no_counts() -> AlignerCounts:
    """Return the counts of an aligner that has seen nothing."""
    return AlignerCounts(
        pairs=np.zeros(0, np.int64),
        pair_counts=np.zeros(0, np.float32),
        null_target=np.zeros(0),
        null_source=np.zeros(0),
        jumps=np.zeros((2, 3, hmm.JUMPS)),
    )


def _number_cells(shard: Bitext) -> tuple[np.ndarray, np.ndarray]:
    """Number a shard's word pairs. Return each cell's number, and the packed words that each number stands for."""
    keys = word_pairs(shard.source, shard.target)
    cells, first = factorize(keys)
    return cells, keys[first]


def _make_shards(
    bitext: Bitext, known_pairs: np.ndarray, workers: Workers
) -> tuple[list[_Shard], tuple[np.ndarray, np.ndarray]]:
    """Cut the corpus into shards, and number its word pairs after the `known_pairs`.

    Return the shards, and the source word and the target word of each word pair.
    """
    cell_counts = bitext.source.lengths * bitext.target.lengths
    parts = [bitext.between(start, end) for start, end in shard_bounds(cell_counts, *_SHARD_CELLS)]
    numbering = Numbering()
    numbering.add(known_pairs)
    shards = [
        _Shard(part.source, part.target, workers.hold(cells), workers.hold(numbering.add(keys)))
        for part, (cells, keys) in zip(parts, workers.map(_number_cells, parts), strict=True)
    ]
    all_keys = numbering.keys
    del numbering  # Free its hash table before the keys are unpacked.
    return shards, unpack(all_keys)


def _word_frequencies(
    bitext: Bitext, pair_words: tuple[np.ndarray, np.ndarray], prior: AlignerCounts, sizes: tuple[int, int], adapt: bool
) -> list[np.ndarray]:
    """Return how often each source word and each target word occurs: for the prior, and in the corpus if it adapts."""
    frequencies = []
    for side, words, size in zip(bitext.sides, pair_words, sizes, strict=True):
        # The prior keeps no frequencies, so those of its links serve. Its word pairs are numbered first.
        frequency = np.bincount(words[: len(prior.pairs)], prior.pair_counts, size)
        if adapt:
            frequency = frequency + np.bincount(side.values, minlength=size)
        frequencies.append(frequency)
    return frequencies


def _counts_from_prior(prior: AlignerCounts, pair_counts: np.ndarray, sizes: tuple[int, int]) -> AlignerCounts:
    """Return the counts that a round starts from: the prior's, with zeros for new words and word pairs.

    The array `pair_counts` is overwritten and used again, because it is the largest. `pairs` stays the prior's.
    """
    source_size, target_size = sizes
    known = len(prior.pairs)
    pair_counts[:known] = prior.pair_counts
    pair_counts[known:] = 0
    null_target = np.pad(prior.null_target, (0, target_size - len(prior.null_target)))
    null_source = np.pad(prior.null_source, (0, source_size - len(prior.null_source)))
    # A round adds to these arrays in place, so none may be the prior's own. `np.pad` has copied the other two.
    return AlignerCounts(prior.pairs, pair_counts, null_target, null_source, prior.jumps.copy())


def _initial_model(counts: AlignerCounts, stems: StemIndex, workers: Workers) -> Parameters:
    """Return the model for the first round: that of the prior's counts, or a flat one that favours cognates."""
    model = _model_from_counts(counts, np.empty((len(stems.stem_pair), 2), np.float32))
    known = len(counts.pairs)
    if known:
        counts.pair_counts[known:] = _NEW_PAIR_COUNT
        fill_probabilities(stems, counts.pair_counts, model.pairs, workers)
    else:
        stem_odds = np.where(stems.is_cognate, np.uint8(_COGNATE_ODDS), np.uint8(1))
        model.pairs[:] = stem_odds[stems.stem_pair, None]
        model.null_source[:] = 1
        model.null_target[:] = 1
    return model


def _model_from_counts(counts: AlignerCounts, pair_probabilities: np.ndarray) -> Parameters:
    """Smooth the counts of nulls and of jumps into probabilities, and return them with those of the word pairs."""
    widths = np.arange(hmm.JUMPS) - hmm.REACH
    jump_smoothing = _JUMP_DECAY ** np.abs(widths - 1)
    return Parameters(
        pair_probabilities,
        _normalize(counts.null_target + _NULL_SMOOTHING),
        _normalize(counts.null_source + _NULL_SMOOTHING),
        _normalize(counts.jumps + jump_smoothing),
    )


def _normalize(counts: np.ndarray) -> np.ndarray:
    """Return the counts scaled to sum to 1 along their last axis."""
    return (counts / counts.sum(axis=-1, keepdims=True)).astype(np.float32)


def _sweep(
    task: Callable[[_Shard, Parameters], Any], shards: list[_Shard], model: Parameters, workers: Workers
) -> Iterator:
    """Yield the result of a task for each shard. A task is sent only the word pairs that its shard has."""
    shard_models = (model._replace(pairs=model.pairs.take(shard.pair_ids.get(), axis=0)) for shard in shards)
    return workers.map(task, shards, shard_models)


def _count_links(shard: _Shard, model: Parameters, use_hmm: bool) -> Parameters:
    counts, _ = _run_e_step(shard, model, use_hmm, wants_posteriors=False)
    return counts


def _read_posteriors(shard: _Shard, model: Parameters) -> np.ndarray:
    _, posteriors = _run_e_step(shard, model, use_hmm=True, wants_posteriors=True)
    return posteriors


def _read_links(shard: _Shard, model: Parameters, method: str) -> Ragged:
    return symmetrize(shard.source, shard.target, _read_posteriors(shard, model), method)


def _run_e_step(
    shard: _Shard, model: Parameters, use_hmm: bool, wants_posteriors: bool
) -> tuple[Parameters, np.ndarray]:
    """Return a shard's expected counts and, if they are wanted, the posteriors of its links in both directions."""
    cells = shard.cells.get()
    counts = Parameters(
        np.zeros((len(model.pairs), 1), np.float32),
        np.zeros(model.null_target.shape),
        np.zeros(model.null_source.shape),
        np.zeros(model.jumps.shape),
    )
    # An empty array tells the kernel that no posteriors are wanted.
    posteriors = np.empty((len(cells) if wants_posteriors else 0, 2), np.float32)
    longest = int(max(shard.source.lengths.max(), shard.target.lengths.max()))
    ahead = hmm.allocate_trellis(longest)
    back = hmm.allocate_trellis(longest)
    hmm.add_expected_counts(shard.source, shard.target, cells, model, use_hmm, counts, posteriors, ahead, back)
    return counts, posteriors


def _add_shard_counts(counts: AlignerCounts, shard: _Shard, shard_counts: Parameters) -> None:
    """Add one shard's expected counts to those of the corpus, in place."""
    scatter_add(counts.pair_counts, shard.pair_ids.get(), shard_counts.pairs.ravel())
    counts.null_target[:] += shard_counts.null_target
    counts.null_source[:] += shard_counts.null_source
    counts.jumps[:] += shard_counts.jumps
