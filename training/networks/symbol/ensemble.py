"""Training all the symbol networks of a `neural` or `g2p-neural` model, side by side.

This prepares their corpus and runs a `SymbolTrainer` for each. Every second network reads its strings backwards.

A network reads a translation as a *string* of *arcs*, each of which stands at one source word and writes one word. A
word's vector is the sum of those of its *pieces*: the word itself, its beginning and its endings.
"""

import dataclasses
import functools
import importlib.util
import logging

import numpy as np

from ....arrays.ragged import Ragged
from ....decoding.networks.symbol.arcs import START, WordPieces
from ....decoding.networks.symbol.forward import WINDOW
from ....decoding.networks.symbol.weights import PART, SymbolNetwork
from ....errors import missing_extra
from ....modelfile import Contents
from ....vocabulary import BOS, EOS, RESERVED, Vocabulary
from ...alignment.links import link
from ...bitext import Bitext
from ...corpus.dev_sets import DevSet
from ...job import TrainingJob
from ...order.reordering import for_training
from ...runtime.checkpoints import Checkpoints
from ...settings import Recipe
from .plan import ENOUGH_ARCS, SymbolPlan, plan_for
from .strings import SymbolCorpus, choose_pieces, label_as_arcs

_log = logging.getLogger("giati")

# The values of the word vectors are rounded to multiples of this, so that they take less room in the model file.
_VECTOR_STEP = 1 / 128
# The most dev pairs on which the loss is measured.
_MAX_DEV_PAIRS = 500
# Those are too few to align by themselves, so up to this many pairs of the corpus are aligned with them.
_PAIRS_ALIGNED_WITH_DEV = 20_000


def require_library(recipe: Recipe) -> None:
    """Raise an error that names the extra to install, if PyTorch is missing."""
    if importlib.util.find_spec("torch") is None:
        raise missing_extra("neural", f"--recipe {recipe.name}")


def _sample_usable_pairs(bitext: Bitext, limit: int, seed: int) -> Bitext:
    """Return up to `limit` random pairs that have no empty side and are short enough for the network to see whole."""
    lengths = np.stack([bitext.source.lengths, bitext.target.lengths])
    usable_rows = np.flatnonzero((lengths.min(axis=0) > 0) & (lengths.max(axis=0) < WINDOW))
    sampled_rows = np.random.default_rng(seed).permutation(usable_rows)[:limit]
    return bitext.take(np.sort(sampled_rows))


def _align_dev_pairs(job: TrainingJob, bitext: Bitext, dev: DevSet) -> Bitext:
    """Return a sample of the dev pairs with word links. Their new words are added to the job's vocabularies."""
    source_vocabulary, target_vocabulary = job.vocabularies
    # A source that is not a list of words is a lattice, which cannot be aligned.
    pairs = [pair for pair in zip(dev.sources, dev.references, strict=True) if isinstance(pair[0], list)]
    sources = source_vocabulary.add([source for source, _ in pairs])  # type: ignore[misc]
    targets = target_vocabulary.add([target for _, target in pairs])
    dev_pairs = _sample_usable_pairs(Bitext.unaligned(sources, targets), _MAX_DEV_PAIRS, job.recipe.seed)
    if not dev_pairs.rows:
        return dev_pairs
    corpus_pairs = _sample_usable_pairs(bitext, _PAIRS_ALIGNED_WITH_DEV, job.recipe.seed)
    links = link(job, Bitext.join([dev_pairs, corpus_pairs])).get("links", Ragged)
    return dev_pairs._replace(links=links.between(0, dev_pairs.rows))


def _prepare_corpus(job: TrainingJob, bitext: Bitext, dev: DevSet) -> SymbolCorpus:
    """Turn the training pairs and the dev pairs into strings of arcs, and choose the pieces that get vectors."""
    # The dev pairs bring new words, which must not enter the model's own vocabularies.
    source_vocabulary, target_vocabulary = (Vocabulary(vocabulary.words[RESERVED:]) for vocabulary in job.vocabularies)
    job = dataclasses.replace(job, vocabularies=(source_vocabulary, target_vocabulary))
    monotone = job.recipe.system.letters

    dev_pairs = _align_dev_pairs(job, bitext, dev)
    dev_strings = label_as_arcs(for_training(job, dev_pairs), monotone=monotone)
    # A pair has about one arc for each target word, so this many pairs give the arcs that a network learns from.
    enough_pairs = ENOUGH_ARCS * bitext.rows // len(bitext.target.values) + 1
    train_pairs = _sample_usable_pairs(bitext, enough_pairs, job.recipe.seed)
    train_strings = label_as_arcs(for_training(job, train_pairs), monotone=monotone)

    # The network also sees the marks at the ends of each string, so they are counted as words.
    string_count = train_strings.source.rows
    source_text = np.append(train_strings.source.values, np.repeat([BOS, EOS], string_count))
    target_text = np.append(train_strings.words.values, np.repeat(START, string_count))
    return SymbolCorpus(
        train=train_strings,
        dev=dev_strings,
        source_words=choose_pieces(source_vocabulary, source_text),
        target_words=choose_pieces(target_vocabulary, target_text),
    )


def _round_vectors(words: WordPieces) -> WordPieces:
    return words._replace(vectors=words.vectors.rounded(_VECTOR_STEP))


def _train_network(
    job: TrainingJob, corpus: SymbolCorpus, plan: SymbolPlan, checkpoints: Checkpoints, number: int
) -> SymbolNetwork:
    """Train the network of this `number`, resuming from its checkpoint if there is one."""
    from .trainer import SymbolTrainer

    name = f"network {number + 1} of {plan.networks}"
    stage = f"network{number}"
    trainer = SymbolTrainer(corpus, plan, backwards=number % 2 == 1, seed=plan.networks * job.recipe.seed + number)
    saved_state = checkpoints.load(stage)
    if saved_state:
        trainer.resume(saved_state)
        _log.info("resuming %s after step %d", name, trainer.progress.step)
    save_state = functools.partial(checkpoints.save, stage)
    for _ in job.workers.with_progress(trainer.run(save_state), name, 100):
        pass
    _log.info("%s: %s", name, trainer.summary())
    best = trainer.best
    return SymbolNetwork(_round_vectors(best.source), _round_vectors(best.target), best.layers)


def train_networks(job: TrainingJob, bitext: Bitext, dev: DevSet, checkpoints: Checkpoints) -> Contents:
    """Train the networks, each on one thread, and return them as the parts of a model that `load_networks` reads.

    There are no parts if no pair is short enough to learn from.
    """
    corpus = _prepare_corpus(job, bitext, dev)
    parts = Contents()
    if not corpus.train.source.rows:
        return parts
    plan = plan_for(job.recipe, len(corpus.train.words.values))
    tasks = [functools.partial(_train_network, job, corpus, plan, checkpoints, k) for k in range(plan.networks)]
    for number, network in enumerate(job.workers.run_side_by_side(tasks)):
        parts.put(f"{PART}/{number}", network)
    return parts
