"""Recipes: each system is a named choice of aligner, labelling, inference, features and search."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..decoding.requests import MOST_DISTORTION, REORDERINGS, check_choice, check_number
from ..errors import InputError

DEFAULT_RECIPE = "full"
ALIGNERS = ("hmm", "monotone")
SYMMETRIZATIONS = ("posterior", "filled", "intersection", "union", "refined", "grow-diag-final-and")
LABELLINGS = ("word", "phrase")
SEGMENTATIONS = ("minimal", "decoded", "all")
SMOOTHINGS = ("kneser-ney", "witten-bell", "absolute", "katz")
OPTIMIZERS = ("mira", "mert")
METRICS = ("bleu", "chrf", "ter", "wer")
RESCORERS = ("stupid-backoff", "kneser-ney", "phrase-bigram", "model1", "mbr")
DEFAULT_RESCORERS = ("stupid-backoff", "kneser-ney")
MOST_ORDER = 64
MOST_LENGTH = 1000
MOST_PHRASE_LENGTH = 20

Words = list[str]
Links = Iterable[tuple[int, int]]
# The research seams. Each is any callable of this shape; `Labelling` and `Smoothing` say more.
Aligner = Callable[[Sequence[tuple[Words, Words]]], Iterable[Links]]
Feature = Callable[[Words, Words], float]


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Every setting of training. `builder` and `tuned` define the recipe; a user may set any field after them."""

    name: str
    builder: str
    tuned: bool = False
    tokenize: str | None = None
    max_length: int = 100
    aligner: str | Aligner = "hmm"
    symmetrization: str = "posterior"
    labelling: str | Callable = "phrase"
    segmentation: str = "minimal"
    order: int = 3
    smoothing: str | Callable = "kneser-ney"
    prune_counts: Sequence[int] | None = None
    prune_entropy: float = 0.0
    phrase_length: int | None = None
    reordering: str = "monotone"
    distortion_limit: int | None = None
    error_threshold: float | None = None
    without: Sequence[str] = ()
    features: Mapping[str, Feature] = field(default_factory=dict)
    tune: bool = True
    optimizer: str = "mira"
    metric: str = "bleu"
    seed: int = 0

    def __post_init__(self) -> None:
        choices = {
            "aligner": ALIGNERS,
            "labelling": LABELLINGS,
            "smoothing": SMOOTHINGS,
            "symmetrization": SYMMETRIZATIONS,
            "segmentation": SEGMENTATIONS,
            "reordering": REORDERINGS,
            "optimizer": OPTIMIZERS,
            "metric": METRICS,
        }
        for name, known in choices.items():
            if not (name in ("aligner", "labelling", "smoothing") and callable(getattr(self, name))):
                check_choice(name, getattr(self, name), known)
        if not isinstance(self.tune, bool):
            raise InputError("tune takes True or False. Give the pairs to tune on as dev.")
        check_number("order", self.order, 1, MOST_ORDER)
        check_number("max length", self.max_length, 1, MOST_LENGTH)
        check_number("seed", self.seed, 0)
        check_number("the entropy threshold", self.prune_entropy, 0, 1, whole=False)
        if not isinstance(self.prune_counts, list | tuple | None) or not isinstance(self.without, list | tuple):
            raise InputError("prune_counts and without take a list.")
        for threshold in self.prune_counts or ():
            check_number("a count threshold", threshold, 0)
        if self.phrase_length is not None:
            check_number("phrase length", self.phrase_length, 1, MOST_PHRASE_LENGTH)
        if self.distortion_limit is not None:
            check_number("distortion limit", self.distortion_limit, 0, MOST_DISTORTION)
        if self.error_threshold is not None:
            check_number("the error threshold", self.error_threshold, 0, 1, whole=False)
            if self.name != "cascade":
                raise InputError("--error-threshold is for --recipe cascade. Leave it out.")
        if not isinstance(self.features, Mapping) or not all(
            isinstance(name, str) and name.isidentifier() and callable(f) for name, f in self.features.items()
        ):
            raise InputError("features must map names such as 'cognates' to functions of (source words, target words).")

    def describe(self) -> dict[str, Any]:
        """The settings as JSON data. A callable appears as "python:" and its name."""

        def plain(value: Any) -> Any:
            if callable(value):
                return f"python:{getattr(value, '__name__', type(value).__name__)}"
            if isinstance(value, Mapping):
                return {key: plain(inner) for key, inner in value.items()}
            return list(map(plain, value)) if isinstance(value, list | tuple) else value

        return {entry.name: plain(getattr(self, entry.name)) for entry in dataclasses.fields(self)}


RECIPES = {
    recipe.name: recipe
    for recipe in (
        Recipe(name="word", labelling="word", builder="plain", symmetrization="filled"),
        Recipe(name="phrase", builder="plain", symmetrization="filled"),
        Recipe(name="g2p", builder="g2p", aligner="monotone", labelling="word", order=8, metric="wer"),
        Recipe(name="full", builder="full", tuned=True, order=4, reordering="distortion"),
        Recipe(name="single-word", builder="single_word", tuned=True, reordering="distortion"),
        Recipe(name="templates", builder="templates", tuned=True, reordering="distortion"),
        Recipe(name="wfst", builder="wfst", tuned=True, order=4, reordering="mj1"),
        Recipe(name="cascade", builder="cascade", tuned=True, order=5),
    )
}
SETTINGS = tuple(entry.name for entry in dataclasses.fields(Recipe))[3:]


def recipe_named(name: str, **settings: Any) -> Recipe:
    """A recipe with some settings changed. A setting of None keeps the recipe's own."""
    check_choice("recipe", name, tuple(RECIPES))
    for key in settings:
        check_choice("setting", key, SETTINGS)
    return dataclasses.replace(RECIPES[name], **{key: value for key, value in settings.items() if value is not None})
