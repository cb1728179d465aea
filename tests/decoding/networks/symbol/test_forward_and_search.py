"""The symbol network's forward pass against PyTorch's, and its search against brute force."""

import functools
import itertools

import numpy as np
import pytest
from hypothesis import given
from small_models import aligned_pairs, bitext_of
from tiny_networks import score_one_string

from giati.decoding.networks.symbol.arcs import INSERTED, JOINED, NOTHING, START
from giati.decoding.networks.symbol.encoder import Encoder
from giati.decoding.networks.symbol.search import Beam, ChainLattice, pack_strings, search
from giati.training.networks.symbol.batches import pad_batch
from giati.training.networks.symbol.strings import choose_pieces, label_as_arcs
from giati.vocabulary import Vocabulary

torch = pytest.importorskip("torch")
from giati.training.networks.symbol.model import SymbolModel  # noqa: E402

WORDS = Vocabulary(f"word{k % 7}s{k}" for k in range(60))
WORD_WEIGHT = 0.7
PLACE_WEIGHT = 0.4


@functools.cache
def random_model():
    """Return a network in PyTorch whose weights are large enough for every layer to matter."""
    ids = np.arange(len(WORDS))
    words = choose_pieces(WORDS, text=ids.repeat(ids % 5))
    model = SymbolModel(words, words, width=32, state=64, dropout=0.5, seed=0).eval()
    random = np.random.default_rng(0)
    for parameter in model.parameters():
        values = parameter.data * 3
        noise = torch.from_numpy(random.normal(0, 0.3, parameter.shape))
        if parameter.ndim == 1:  # A bias, which starts at 0.
            values = values + noise
        parameter.data.copy_(values.half())
    return model


@functools.cache
def random_encoder():
    """Return the same network, as decoding runs it."""
    return Encoder(random_model().export())


@pytest.mark.kernels
@pytest.mark.parametrize("backwards", [False, True], ids=["forwards", "backwards"])
@given(pair=aligned_pairs(longest=12))
def test_the_two_forward_passes_agree(backwards, pair):
    source, arcs = label_as_arcs(bitext_of([pair]), monotone=False).example(0, backwards)
    with torch.no_grad():
        expected = random_model()(pad_batch([(source, arcs)]))
    word_log, place_log = score_one_string(random_encoder(), WORDS.spell(source), WORDS, arcs)
    assert word_log == pytest.approx(float(expected.words.sum()), rel=1e-3, abs=0.02)
    assert place_log == pytest.approx(float(expected.places.sum()), rel=1e-3, abs=0.02)


def test_a_string_scores_the_same_in_a_padded_batch():
    source = [5, 6, 7]
    short = (source, [(2, 9), (1, JOINED), (3, 8)])
    long = (source, [(1, 9), (INSERTED, 4), (2, 8), (2, 7), (3, NOTHING)])
    with torch.no_grad():
        alone = random_model()(pad_batch([short]))
        padded = random_model()(pad_batch([short, long]))
    assert padded.places[:4].tolist() == pytest.approx(alone.places.tolist(), abs=1e-4)
    assert padded.words[:3].tolist() == pytest.approx(alone.words.tolist(), abs=1e-4)


def random_edges(random, length):
    """Return edges (start, end, arcs) over a sentence, with swaps and insertions, and many that spell the same arcs."""
    edges = []
    for start, size in itertools.product(range(length), (1, 1, 2, 2)):
        if start + size <= length:
            places = (start + 1 + random.permutation(size)).tolist()
            if random.random() < 0.2:
                places.append(INSERTED)
            edges.append((start, start + size, [(place, int(random.integers(3, 5))) for place in places]))
    return [*edges, (length, length + 1, [(length + 1, START)])]


class RandomLattice:
    """A lattice over four words, which can be searched by the network or by brute force."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.source = WORDS.words[10:14]
        self.starts, self.ends, self.strings = zip(*random_edges(random, len(self.source)), strict=True)
        self.scores = random.normal(0, 2, len(self.strings))
        self.arc_cost = float(seed)  # It must have no effect on the scores of whole paths.

    def all_paths(self, node=0):
        leaving = [edge for edge, start in enumerate(self.starts) if start == node]
        return [(edge, *rest) for edge in leaving for rest in self.all_paths(self.ends[edge])] or [()]

    def total(self, path, word_log, place_log):
        return self.scores[list(path)].sum() + WORD_WEIGHT * word_log + PLACE_WEIGHT * place_log

    def true_score(self, path):
        arcs = [arc for edge in path[:-1] for arc in self.strings[edge]]
        return self.total(path, *score_one_string(random_encoder(), self.source, WORDS, arcs))

    def search(self, width):
        """Return the best path that a beam finds, and the score that the search gives it."""
        node_count = len(self.source) + 2
        first_edges = np.searchsorted(self.starts, np.arange(node_count + 1))
        prepaid_scores = self.scores - self.arc_cost * np.array([len(string) for string in self.strings])
        destinations = np.array(self.ends, np.int32)
        lattice = ChainLattice(
            first_edges, destinations, prepaid_scores, np.empty(node_count), *pack_strings(self.strings)
        )
        beam = Beam(width, np.inf, PLACE_WEIGHT, np.full(len(WORDS), WORD_WEIGHT), self.arc_cost)
        (sentence,) = random_encoder().sentences([(self.source, WORDS)])
        paths = search(random_encoder(), sentence, lattice, beam)
        best = slice(paths.edges.offsets[1])
        path = paths.edges.values[best][paths.starts_edge[best]]
        return path, self.total(path, paths.word_logs[best].sum(), paths.place_logs[best].sum())


@pytest.mark.kernels
@pytest.mark.parametrize("width", [2, 500], ids=["narrow", "wide"])
@pytest.mark.parametrize("seed", range(8), ids="seed {}".format)
def test_a_search_scores_its_own_path_rightly(seed, width):
    lattice = RandomLattice(seed)
    path, score = lattice.search(width)
    assert score == pytest.approx(lattice.true_score(path), abs=1e-3)


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(8), ids="seed {}".format)
def test_a_wide_search_finds_the_best_path(seed):
    lattice = RandomLattice(seed)
    _, score = lattice.search(width=500)
    assert score == pytest.approx(max(map(lattice.true_score, lattice.all_paths())), abs=1e-3)
