"""What gives a sentence's orders: a small network that scores the nodes of the chart, or a user's function."""

import functools
import itertools
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ...arrays.matrices import product
from ...arrays.ragged import Ragged
from ...errors import InputError
from ...modelfile import Contents
from ...settings import PYTHON
from ...vocabulary import BOS, EOS, UNK, Vocabulary
from .chart import Orders, Rules, Splits, best_orders

WINDOW = 4  # words round a gap
TRAITS = 3
# It takes a sentence's tokens, and gives their places in the order that they are to be read.
Function = Callable[[list[str]], Iterable[int]]


def traits_of(word: str) -> tuple[str, str, str]:
    """The word and its endings. Tabs set the endings apart from words."""
    return word, "\t" + word[-1:], "\t\t" + word[-3:]


class Network(NamedTuple):
    """A word is the sum of the `vectors` of its traits. `hidden` reads a window of words, and `roles` reads that."""

    vectors: np.ndarray
    hidden: np.ndarray
    roles: np.ndarray
    sizes: np.ndarray
    outputs: np.ndarray


def padded(traits: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The words' `traits` with those of two marks at each end of a sentence, and each gap's window on them."""
    rows = np.arange(len(offsets) - 1)
    lengths = np.diff(offsets)
    marked = np.full((len(traits) + WINDOW * len(rows), TRAITS), EOS)
    starts = offsets[:-1] + WINDOW * rows
    marked[starts] = marked[starts + 1] = BOS
    marked[np.arange(len(traits)) + np.repeat(WINDOW * rows + 2, lengths)] = traits
    firsts = np.arange(len(traits) + len(rows)) + np.repeat((WINDOW - 1) * rows, lengths + 1)
    return marked, firsts[:, None] + np.arange(WINDOW)


def word_vectors(network: Network, traits: np.ndarray) -> np.ndarray:
    return functools.reduce(operator.iadd, (network.vectors.take(own, axis=0) for own in traits.T))


def hidden_layer(network: Network, words: np.ndarray, windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """What it reads at each gap, and its units there."""
    read = words.take(windows, axis=0).reshape(len(windows), len(network.hidden))
    return read, np.maximum(product(read, network.hidden), 0)


def splits_of(network: Network, units: np.ndarray) -> Splits:
    return Splits(product(units, network.roles), network.sizes, network.outputs)


def no_rules(offsets: np.ndarray) -> Rules:
    gaps = offsets[-1] + len(offsets) - 1
    return Rules(np.zeros(gaps, np.int64), np.zeros(gaps, bool), np.zeros(0, np.float32), 0.0)


class Parser:
    """A `network`, and the `names` of the traits that it has vectors for."""

    def __init__(self, network: Network, names: Vocabulary) -> None:
        self.network, self.names = network, names
        self._traits = functools.lru_cache(1 << 16)(lambda word: [names.ids.get(own, UNK) for own in traits_of(word)])

    def __reduce__(self) -> tuple:
        return Parser, (self.network, self.names)

    @staticmethod
    def of(contents: Contents) -> "Parser":
        names = Vocabulary.from_array(contents.get("order/names", np.ndarray))
        return Parser(contents.get("order/network", Network), names)

    def traits(self, words: Iterable[str]) -> np.ndarray:
        return np.fromiter(itertools.chain.from_iterable(map(self._traits, words)), np.int64).reshape(-1, TRAITS)

    def parse(self, traits: np.ndarray, offsets: np.ndarray, rules: Rules, count: int = 1, beam: float = 0) -> Orders:
        marked, windows = padded(traits, offsets)
        units = hidden_layer(self.network, word_vectors(self.network, marked), windows)[1]
        return best_orders(splits_of(self.network, units), offsets, rules, count, float(beam))

    def orders(
        self, sentences: Sequence[list[str]], offsets: np.ndarray, rules: Rules, count: int, beam: float
    ) -> Orders:
        return self.parse(self.traits(itertools.chain.from_iterable(sentences)), offsets, rules, count, beam)

    def put(self, contents: Contents) -> None:
        contents.put("order/network", self.network)
        contents.put("order/names", self.names.to_array())


class OwnOrder(NamedTuple):
    """A user's `function`; in a model that was loaded without it, its name."""

    function: Function | str

    def _order(self, words: list[str], walls: list[int], glued: list[int]) -> list[int]:
        """It is followed as far as the rules allow: a fixed span goes where its first word does."""
        if isinstance(self.function, str):
            name = self.function.removeprefix(PYTHON)
            raise InputError(
                f"The model's order is the function {name}. Load it with giati.load(path, preorder={name})."
            )
        given = self.function(words.copy()) if words else ()
        try:
            places = list(map(operator.index, given))
        except TypeError:
            places = []
        if sorted(places) != list(range(len(words))):
            raise InputError(
                f"preorder must return each of the places 0 to {len(words) - 1} once, for {' '.join(words)!r:.80}."
            )
        ranks = np.argsort(places).tolist()
        for place in itertools.compress(range(len(words)), glued):
            ranks[place] = ranks[place - 1]
        return sorted(range(len(words)), key=lambda place: (walls[place], ranks[place]))

    def orders(
        self, sentences: Sequence[list[str]], offsets: np.ndarray, rules: Rules, count: int, beam: float
    ) -> Orders:
        rows = np.arange(len(sentences))
        walls, glued = (Ragged(part, offsets + np.arange(len(offsets))).lists() for part in rules[:2])
        return Orders(Ragged.of(list(map(self._order, sentences, walls, glued))), rows, np.zeros(len(rows)))

    def put(self, contents: Contents) -> None:
        assert contents.settings.preorder
        contents.settings.preorder.function = self.function


Orderer = Parser | OwnOrder


def orderer_of(contents: Contents) -> Orderer | None:
    if not (settings := contents.settings.preorder):
        return None
    return OwnOrder(settings.function) if settings.function else Parser.of(contents)


def best_order(orderer: Orderer, words: list[str]) -> list[int]:
    offsets = np.array([0, len(words)])
    return orderer.orders([words], offsets, no_rules(offsets), 1, 0.0).places.values.tolist()
