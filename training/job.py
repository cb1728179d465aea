"""The state of one training run, which every recipe's builder is given beside the corpus.

A *recipe* is a named choice of settings, and its *builder* is the function that estimates its kind of model.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays.ragged import Ragged
from ..automaton import BackoffAutomaton
from ..decoding.order.parser import Orderer
from ..decoding.recipes.g2p_spelling import WordModel
from ..errors import InputError
from ..modelfile import Contents
from ..settings import Settings
from ..streams import Stream
from ..text.tags import TaggedTokenizer
from ..text.tokenization import Tokenizer
from ..transducer import Symbols
from ..vocabulary import Vocabulary
from .bitext import Bitext
from .categories.user_patterns import Categories
from .corpus.usage import Observations
from .inference.estimation import infer
from .runtime.workers import Workers
from .settings import Recipe
from .sizes import LARGE_TEXT, LARGE_TEXT_THRESHOLDS

# A user's feature must stay below this in size, so that it is finite as a 32-bit float too.
_MAX_FEATURE_VALUE = 1e30


@dataclass
class TrainingJob:
    """A training run after its corpus is read: the settings, and everything else that a builder may need.

    Attributes:
        recipe: The settings.
        vocabularies: The source's and the target's words, which number those of the corpus.
        tokenizers: How the source and the target are cut into tokens.
        workers: The threads or the cluster to run on.
        language_models: Extra models of the target language that the user gave, by feature name.
        segments: If the corpus came cut into phrases that translate each other in order, a row for each pair. It has
            the source length and then the target length of each such segment in turn.
        observations: What was observed of layout and placeholders while raw text was read. None for tokenised text.
        dictionary: The entries of the user's dictionary.
        categories: The user's patterns for dates, names and the like.
        background: The aligned pairs of a background corpus, which are learnt after those of the main one.
        orderer: The parser that puts a source into target order, if the model pre-orders.
        text_words: In a letter recipe, the words of the user's target-language text.
    """

    recipe: Recipe
    vocabularies: tuple[Vocabulary, Vocabulary]
    tokenizers: tuple[Tokenizer, Tokenizer]
    workers: Workers
    language_models: dict[str, Stream] = field(default_factory=dict)
    segments: Ragged | None = None
    observations: Observations | None = None
    dictionary: Bitext | None = None
    categories: Categories | None = None
    orderer: Orderer | None = None
    background: Bitext | None = None
    text_words: WordModel | None = None

    @property
    def vocabulary_sizes(self) -> tuple[int, int]:
        """The size of the source vocabulary and of the target vocabulary."""
        return len(self.vocabularies[0]), len(self.vocabularies[1])

    @property
    def has_tags(self) -> bool:
        """Whether the corpus is a word list with tags, which its sources then end with."""
        return self.tokenizers[0].mode == TaggedTokenizer.mode

    def with_background(self, main: Bitext) -> Bitext:
        """Return the main corpus followed by the background, if there is one."""
        return main if self.background is None else Bitext.join([main, self.background])

    def main_part(self, pairs: Bitext) -> Bitext:
        """Undo `with_background`."""
        return pairs if self.background is None else pairs.between(0, pairs.rows - self.background.rows)

    def as_words(self, sides: Sequence[Ragged]) -> list[list[list[str]]]:
        """Turn ids back into words: return the source rows and the target rows of a bitext or of phrase pairs."""
        # The zip is not strict, since a bitext has its links as a third field.
        return [
            [vocabulary.spell(row) for row in side.lists()]
            for vocabulary, side in zip(self.vocabularies, sides, strict=False)
        ]

    def count_thresholds(self, words: int, default: Sequence[float] = ()) -> Sequence[float]:
        """Return, for each order, the count at or below which n-grams are pruned from a text of so many `words`.

        The user's thresholds come first, then those for a large text, and then the caller's `default`.
        """
        if self.recipe.prune_counts is not None:
            return self.recipe.prune_counts
        if words > LARGE_TEXT:
            return LARGE_TEXT_THRESHOLDS
        return default

    def infer(self, strings: Ragged, size: int, order: int, default_thresholds: Sequence[int] = ()) -> BackoffAutomaton:
        """Estimate an n-gram automaton of `strings` over `size` tokens, with the recipe's smoothing and pruning."""
        thresholds = self.count_thresholds(len(strings.values), default_thresholds)
        return infer(strings, size, order, self.workers, self.recipe.smoothing, thresholds, self.recipe.prune_entropy)

    def user_feature_columns(self, pairs: Symbols) -> dict[str, np.ndarray]:
        """Run each of the user's feature functions on all the phrase pairs, and return the values by feature name."""
        columns = {}
        for name, feature in self.recipe.features.items():
            sources, targets = self.as_words(pairs)
            values = list(map(feature, sources, targets))
            if not all(map(_is_finite_number, values)):
                raise InputError(f"The feature {name!r} must return a finite number for every phrase pair.")
            columns[name] = np.array(values, np.float32)
        return columns

    def start_contents(self, decoder: str, weights: dict[str, float]) -> Contents:
        """Start a model with its words, tokenisation, recipe and weights. The builder then adds its own parts.

        `decoder` names the kind of search that will read it. The user's features start with a weight of 0.
        """
        taken_names = set(weights) & set(self.recipe.features)
        if taken_names:
            raise InputError(f"The feature name {min(taken_names)!r} is taken. Choose another.")
        contents = base_contents(self.vocabularies, self.tokenizers)
        weights = weights | dict.fromkeys(self.recipe.features, 0.0)
        return contents.but(recipe=self.recipe.describe(), decoder=decoder, weights=weights)


def _is_finite_number(value: object) -> bool:
    if not isinstance(value, int | float | np.number | np.bool_):
        return False
    return bool(abs(value) < _MAX_FEATURE_VALUE)  # type: ignore[operator]


def base_contents(vocabularies: Sequence[Vocabulary], tokenizers: Sequence[Tokenizer]) -> Contents:
    """Return what the file of a model and that of an aligner both hold: the words and the tokenisation."""
    source_words, target_words = vocabularies
    arrays = {"source_words": source_words.to_array(), "target_words": target_words.to_array()}
    return Contents(Settings(tokenizers=[tokenizer.state() for tokenizer in tokenizers]), arrays)
