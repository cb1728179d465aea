"""What every builder is given, and the steps that builders share."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays.ragged import Ragged
from ..automaton import Automaton
from ..decoding.order.parser import Orderer
from ..errors import InputError
from ..modelfile import Contents
from ..settings import Settings
from ..streams import Stream
from ..text.tokenization import Tokenizer
from ..transducer import Symbols
from ..vocabulary import Vocabulary
from .bitext import Bitext
from .categories.given import Categories
from .corpus.usage import Observations
from .inference.estimation import infer
from .runtime.workers import Workers
from .settings import Recipe
from .sizes import LARGE_TEXT


@dataclass
class Job:
    """A training run after the corpus is read.

    `language_models` are extra streams over target words. `segments` are the lengths of a segmentation that was
    given, and `seen` is what cutting took off raw text: None for tokenised text.
    """

    recipe: Recipe
    vocabularies: tuple[Vocabulary, Vocabulary]
    tokenizers: tuple[Tokenizer, Tokenizer]
    workers: Workers
    language_models: dict[str, Stream] = field(default_factory=dict)
    segments: Ragged | None = None
    seen: Observations | None = None
    dictionary: Bitext | None = None
    categories: Categories | None = None
    orderer: Orderer | None = None

    @property
    def sizes(self) -> tuple[int, int]:
        return len(self.vocabularies[0]), len(self.vocabularies[1])

    def spelled(self, sides: Sequence[Ragged]) -> list[list[list[str]]]:
        """The source rows and the target rows of a bitext or of symbols, as words."""
        return [list(map(v.spell, side.lists())) for v, side in zip(self.vocabularies, sides, strict=False)]

    def thresholds(self, words: int, usual: Sequence[float] = ()) -> Sequence[float]:
        """The count thresholds for an automaton inferred from this many words."""
        if self.recipe.prune_counts is not None:
            return self.recipe.prune_counts
        return (0, 0, 1) if words > LARGE_TEXT else usual

    def infer(self, strings: Ragged, size: int, order: int, thresholds: Sequence[int] = ()) -> Automaton:
        """An automaton with the recipe's smoothing and pruning."""
        prune = self.thresholds(len(strings.values), thresholds)
        return infer(strings, size, order, self.workers, self.recipe.smoothing, prune, self.recipe.prune_entropy)

    def own_columns(self, pairs: Symbols) -> dict[str, np.ndarray]:
        """The values of the user's features for each phrase pair."""
        columns = {}
        for name, feature in self.recipe.features.items():
            values = list(map(feature, *self.spelled(pairs)))
            if not all(isinstance(value, int | float | np.number | np.bool_) and abs(value) < 1e30 for value in values):
                raise InputError(f"The feature {name!r} must return a finite number for every phrase pair.")
            columns[name] = np.array(values, np.float32)
        return columns

    def contents(self, decoder: str, weights: dict[str, float]) -> Contents:
        """A model with its words, tokenisation and starting weights; the builder adds its own parts."""
        if clash := set(weights) & set(self.recipe.features):
            raise InputError(f"The feature name {min(clash)!r} is taken. Choose another.")
        contents = base_contents(self.vocabularies, self.tokenizers)
        weights = weights | dict.fromkeys(self.recipe.features, 0.0)
        return contents.but(recipe=self.recipe.describe(), decoder=decoder, weights=weights)


def base_contents(vocabularies: Sequence[Vocabulary], tokenizers: Sequence[Tokenizer]) -> Contents:
    """What every file holds, a model's or an aligner's."""
    source, target = (vocabulary.to_array() for vocabulary in vocabularies)
    states = [tokenizer.state() for tokenizer in tokenizers]
    return Contents(Settings(tokenizers=states), {"source_words": source, "target_words": target})
