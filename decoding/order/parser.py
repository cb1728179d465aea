"""The two things that can give a sentence's orders: a trained `Parser`, and a user's function (`FunctionOrder`).

The parser's network looks at the words round each *gap*, a place between two words. A word is seen as three *traits*,
itself and two of its endings, so that a word that was never seen still tells something. What the network makes of the
gaps goes to its last layer (`nodes.py`), which scores the nodes of the trees that `chart.py` searches.

An *order* lists the places of a sentence's words in the sequence in which they are to be read. `OrderRules` may set
*walls*, gaps that no word crosses, and *fixed* spans, whose words stay together and in order.
"""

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
from ...settings import FUNCTION_PREFIX
from ...vocabulary import BOS, EOS, UNK, Vocabulary
from .chart import OrderRules, Orders, best_orders, no_rules
from .nodes import NodeLayer

# How many words the network sees round a gap: two on each side.
WINDOW = 4
# How many traits `traits_of` gives.
TRAITS = 3
# How many words a parser remembers the traits of.
_CACHED_WORDS = 1 << 16

# It takes a sentence's tokens, and gives their places in the sequence in which they are to be read.
OrderFunction = Callable[[list[str]], Iterable[int]]


def traits_of(word: str) -> tuple[str, str, str]:
    """Return the word, its last letter and its last three. Tabs, which no token has, tell the three kinds apart."""
    return word, "\t" + word[-1:], "\t\t" + word[-3:]


class ParserNetwork(NamedTuple):
    """The weights of the parser's network, all float32. Saved models hold these fields by name."""

    vectors: np.ndarray  # by trait; a word's vector is the sum of those of its traits
    hidden: np.ndarray  # from the vectors of a gap's window to the gap's hidden units
    roles: np.ndarray  # from those units to what the gap adds to a node, as `NodeLayer.gaps` has it
    sizes: np.ndarray  # The last two are as in `NodeLayer`.
    outputs: np.ndarray


def pad_sentences(traits: np.ndarray, offsets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Put two marks before and after each sentence, so that every gap has a whole window.

    `traits` is [words, TRAITS], and sentence r has its rows from `offsets[r]` on. Return it with the rows of the marks
    put in, and for each gap the numbers of the `WINDOW` rows round it.
    """
    rows = np.arange(len(offsets) - 1)
    lengths = np.diff(offsets)
    # Every row starts as an end mark. The start marks and the words are then written over all but the last two of each
    # sentence.
    padded = np.full((len(traits) + WINDOW * len(rows), TRAITS), EOS)
    sentence_starts = offsets[:-1] + WINDOW * rows
    padded[sentence_starts] = BOS
    padded[sentence_starts + 1] = BOS
    marks_before_word = np.repeat(WINDOW * rows + 2, lengths)
    padded[np.arange(len(traits)) + marks_before_word] = traits
    # A padded sentence has WINDOW - 1 more rows than it has gaps.
    window_starts = np.arange(len(traits) + len(rows)) + np.repeat((WINDOW - 1) * rows, lengths + 1)
    return padded, window_starts[:, None] + np.arange(WINDOW)


def word_vectors(network: ParserNetwork, traits: np.ndarray) -> np.ndarray:
    """Return the vector of each word, from its row of trait ids."""
    vectors = network.vectors.take(traits[:, 0], axis=0)
    for k in range(1, TRAITS):
        vectors += network.vectors.take(traits[:, k], axis=0)
    return vectors


def hidden_layer(network: ParserNetwork, words: np.ndarray, windows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Return the hidden layer's input at each gap, which is its window's word vectors end to end, and its units."""
    inputs = words.take(windows, axis=0).reshape(len(windows), len(network.hidden))
    return inputs, np.maximum(product(inputs, network.hidden), 0)


def node_layer(network: ParserNetwork, units: np.ndarray) -> NodeLayer:
    """Return the last layer, with its inputs from the hidden `units` of each gap."""
    return NodeLayer(product(units, network.roles), network.sizes, network.outputs)


class Parser:
    """Orders sentences with a trained `network`. `trait_names` are the traits that it has vectors for."""

    def __init__(self, network: ParserNetwork, trait_names: Vocabulary) -> None:
        self.network = network
        self.trait_names = trait_names

        @functools.lru_cache(_CACHED_WORDS)
        def trait_ids(word: str) -> list[int]:
            return [trait_names.ids.get(trait, UNK) for trait in traits_of(word)]

        self._trait_ids = trait_ids

    def __reduce__(self) -> tuple:
        """Pickle the parser without its cache, which cannot be pickled, so that it can be sent to other processes."""
        return Parser, (self.network, self.trait_names)

    @staticmethod
    def of(contents: Contents) -> "Parser":
        """Return the parser that `put` stored in a model."""
        trait_names = Vocabulary.from_array(contents.get("order/names", np.ndarray))
        return Parser(contents.get("order/network", ParserNetwork), trait_names)

    def put(self, contents: Contents) -> None:
        """Store the parser in a model."""
        contents.put("order/network", self.network)
        contents.put("order/names", self.trait_names.to_array())

    def traits(self, words: Iterable[str]) -> np.ndarray:
        """Return the ids of the words' traits, as [words, TRAITS]."""
        ids = itertools.chain.from_iterable(map(self._trait_ids, words))
        return np.fromiter(ids, np.int64).reshape(-1, TRAITS)

    def parse(
        self, traits: np.ndarray, offsets: np.ndarray, rules: OrderRules, count: int = 1, beam: float = 0
    ) -> Orders:
        """Do as `orders`, for sentences that are given as their words' `traits`."""
        padded, windows = pad_sentences(traits, offsets)
        units = hidden_layer(self.network, word_vectors(self.network, padded), windows)[1]
        return best_orders(node_layer(self.network, units), offsets, rules, count, float(beam))

    def orders(
        self, sentences: Sequence[list[str]], offsets: np.ndarray, rules: OrderRules, count: int, beam: float
    ) -> Orders:
        """Return the best order of each sentence, and up to `count` in all that are less than `beam` behind it.

        `offsets` says where each sentence starts among the words of all.
        """
        traits = self.traits(itertools.chain.from_iterable(sentences))
        return self.parse(traits, offsets, rules, count, beam)


class FunctionOrder(NamedTuple):
    """Orders sentences by a user's `function`. A file cannot hold one, so a model loaded without it has its name."""

    function: OrderFunction | str

    def put(self, contents: Contents) -> None:
        """Store the function in the settings of a pre-ordered model."""
        assert contents.settings.preorder
        contents.settings.preorder.function = self.function

    def orders(
        self, sentences: Sequence[list[str]], offsets: np.ndarray, rules: OrderRules, count: int, beam: float
    ) -> Orders:
        """Return one order for each sentence. The arguments are those of `Parser.orders`."""
        gap_offsets = offsets + np.arange(len(offsets))  # Each sentence has one more gap than words.
        wall_counts = Ragged(rules.wall_counts, gap_offsets).lists()
        is_fixed = Ragged(rules.is_fixed, gap_offsets).lists()
        places = Ragged.of(list(map(self._order, sentences, wall_counts, is_fixed)))
        return Orders(places, owners=np.arange(len(sentences)), scores=np.zeros(len(sentences)))

    def _call(self, words: list[str]) -> list[int]:
        """Return the function's order of a sentence. Raise `InputError` if it is not loaded, or gives no order."""
        if isinstance(self.function, str):
            name = self.function.removeprefix(FUNCTION_PREFIX)
            raise InputError(
                f"The model's order is the function {name}. Load it with giati.load(path, preorder={name})."
            )
        # The function gets a copy, so that it cannot change the sentence.
        answer = self.function(words.copy()) if words else ()
        try:
            places = list(map(operator.index, answer))
        except TypeError:
            # This fails the test below, which has the message.
            places = []
        if sorted(places) != list(range(len(words))):
            raise InputError(
                f"preorder must return each of the places 0 to {len(words) - 1} once, for {' '.join(words)!r:.80}."
            )
        return places

    def _order(self, words: list[str], wall_counts: list[int], is_fixed: list[int]) -> list[int]:
        """Return the function's order as far as the rules, which are given by gap, allow it.

        No word crosses a wall, and a fixed span goes where its first word does.
        """
        ranks = np.argsort(self._call(words)).tolist()  # the inverse of the order: where each word goes
        for place in range(len(words)):
            if is_fixed[place]:
                ranks[place] = ranks[place - 1]
        # Words between the same walls have the same count. The sort is stable, so a fixed span keeps its own order.
        return sorted(range(len(words)), key=lambda place: (wall_counts[place], ranks[place]))


Orderer = Parser | FunctionOrder


def orderer_of(contents: Contents) -> Orderer | None:
    """Return what orders a model's sources, or None if the model is not pre-ordered."""
    settings = contents.settings.preorder
    if not settings:
        return None
    return FunctionOrder(settings.function) if settings.function else Parser.of(contents)


def best_order(orderer: Orderer, words: list[str]) -> list[int]:
    """Return the places of one sentence's words in their best order."""
    offsets = np.array([0, len(words)])
    orders = orderer.orders([words], offsets, no_rules(offsets), count=1, beam=0.0)
    return orders.places.values.tolist()
