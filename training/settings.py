"""Recipes: each system is a named choice of aligner, labelling, inference, features and search."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..decoding.requests import MAX_DISTORTION, REORDERINGS
from ..errors import InputError, check_choice, check_number
from ..settings import as_data

DEFAULT_RECIPE = "full"
ALIGNERS = ("hmm", "monotone")
SYMMETRIZATIONS = ("posterior", "filled", "intersection", "union", "refined", "grow-diag-final-and")
LABELLINGS = ("word", "phrase")
SEGMENTATIONS = ("minimal", "decoded", "all")
SMOOTHINGS = ("kneser-ney", "witten-bell", "absolute", "katz")
UNITS = ("auto", "words", "pieces", "letters")
OPTIMIZERS = ("mira", "mert")
METRICS = ("auto", "bleu", "chrf", "ter", "wer")
RESCORERS = ("stupid-backoff", "kneser-ney", "phrase-bigram", "model1", "mbr")
DEFAULT_RESCORERS = ("stupid-backoff", "kneser-ney")
DEFAULT_TIME_BUDGET = 25
MAX_ORDER = 64
MAX_LENGTH = 1000
MAX_PHRASE_LENGTH = 20

Words = list[str]
Links = Iterable[tuple[int, int]]
# The research seams. Each is any callable of this shape; `Labelling` and `Smoothing` say more.
Aligner = Callable[[Sequence[tuple[Words, Words]]], Iterable[Links]]
Feature = Callable[[Words, Words], float]


class System(NamedTuple):
    """What a recipe has and allows. `builder` names the module in recipes/ with its `build(job, bitext)`.

    `allows` lists the settings of `_RESTRICTED` that a user may change, and the materials that it takes beside the
    corpus: "categories", "dictionary", "language_models" and "rescorers".
    """

    builder: str
    allows: frozenset[str]
    tuned: bool = True  # its weights need tuning, so pairs are held out when there is no dev set
    letters: bool = False  # its corpus is a lexicon, cut into letters and phones
    neural: str = ""  # it is the recipe of this name with the symbol networks added, if they help
    reads_patterns: bool = False  # its builder takes the categories as they are, and no relabelled corpus


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Every setting of training. `name` and `system` define the recipe; a user may set any field after them."""

    name: str
    system: System
    tokenize: str | None = None
    units: str | Sequence[str] = "auto"
    max_length: int = 100
    aligner: str | Aligner = "hmm"
    symmetrization: str = "posterior"
    preorder: bool | Callable | None = None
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
    time_budget: float | None = None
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
        pair = self.unit_pair if isinstance(self.units, str | list | tuple) else ()
        if len(pair) != 2 or pair.count("auto") == 1:
            raise InputError("units takes auto, one unit for both sides, or the source's and the target's.")
        for unit in pair:
            check_choice("unit", unit, UNITS)
        if not (isinstance(self.preorder, bool | None) or callable(self.preorder)):
            raise InputError("preorder takes True, False, or a function from a sentence's tokens to their new order.")
        if not isinstance(self.tune, bool):
            raise InputError("tune takes True or False. Give the pairs to tune on as dev.")
        check_number("order", self.order, 1, MAX_ORDER)
        check_number("max length", self.max_length, 1, MAX_LENGTH)
        check_number("seed", self.seed, 0)
        check_number("the entropy threshold", self.prune_entropy, 0, 1, whole=False)
        if not isinstance(self.prune_counts, list | tuple | None) or not isinstance(self.without, list | tuple):
            raise InputError("prune_counts and without take a list.")
        for threshold in self.prune_counts or ():
            check_number("a count threshold", threshold, 0)
        if self.phrase_length is not None:
            check_number("phrase length", self.phrase_length, 1, MAX_PHRASE_LENGTH)
        if self.distortion_limit is not None:
            check_number("distortion limit", self.distortion_limit, 0, MAX_DISTORTION)
        if self.error_threshold is not None:
            check_number("the error threshold", self.error_threshold, 0, 1, whole=False)
        if self.time_budget is not None:
            check_number("the time budget", self.time_budget, 0.01, whole=False)
        if not isinstance(self.features, Mapping) or not all(
            isinstance(name, str) and name.isidentifier() and callable(f) for name, f in self.features.items()
        ):
            raise InputError("features must map names such as 'cognates' to functions of (source words, target words).")

    @property
    def unit_pair(self) -> Any:
        """The unit of the source and that of the target."""
        units = (self.units,) if isinstance(self.units, str) else tuple(self.units)
        return units * 2 if len(units) == 1 else units

    @property
    def has_functions(self) -> bool:
        return bool(self.features) or any(map(callable, vars(self).values()))

    def require(self, ability: str, asked: str) -> None:
        """Refuse what was `asked` for, unless the recipe allows it."""
        if ability not in self.system.allows:
            others = ", ".join(name for name, recipe in RECIPES.items() if ability in recipe.system.allows)
            raise InputError(
                f"The {self.name} recipe takes no {asked}. Leave it out, or use another --recipe: {others}."
            )

    def describe(self) -> dict[str, Any]:
        """The settings as JSON data."""
        return {name: as_data(getattr(self, name)) for name in ("name", *SETTINGS)}


# The settings that only some recipes allow, as an error names them.
_RESTRICTED = {
    "units": "--units",
    "preorder": "--preorder",
    "labelling": "other labelling",
    "phrase_length": "--phrase-length",
    "reordering": "--reordering",
    "distortion_limit": "--distortion-limit",
    "error_threshold": "--error-threshold",
    "time_budget": "--time-budget",
    "without": "--without",
    "features": "features of your own",
}
_WORDS = frozenset({"phrase_length", "features", "language_models", "rescorers"})
_LOG_LINEAR = _WORDS | {"reordering", "distortion_limit", "without"}
_RELATIVE = _LOG_LINEAR | {"dictionary"}
_PLAIN = System("plain", _WORDS | {"preorder", "labelling", "segmentation", "categories"}, tuned=False)
_G2P = System("g2p", frozenset({"without"}), tuned=False, letters=True)
_FULL = System("full", _LOG_LINEAR | {"preorder", "categories", "units", "dictionary"})
_NEURAL = _FULL._replace(allows=_LOG_LINEAR | {"preorder", "units", "time_budget", "dictionary"}, neural="full")
_G2P_NEURAL = _G2P._replace(allows=_G2P.allows | {"time_budget"}, neural="g2p")
_TEMPLATES = System("templates", _RELATIVE - {"features"} | {"preorder"})
_CASCADE = System("cascade", _RELATIVE | {"categories", "error_threshold"}, reads_patterns=True)

RECIPES = {
    recipe.name: recipe
    for recipe in (
        Recipe(name="word", system=_PLAIN, labelling="word", symmetrization="filled"),
        Recipe(name="phrase", system=_PLAIN, symmetrization="filled"),
        Recipe(name="g2p", system=_G2P, aligner="monotone", labelling="word", order=8, metric="wer"),
        Recipe(name="full", system=_FULL, order=4, reordering="distortion", metric="auto"),
        Recipe(name="single-word", system=System("single_word", _RELATIVE | {"preorder"}), reordering="distortion"),
        Recipe(name="templates", system=_TEMPLATES, reordering="distortion"),
        Recipe(name="wfst", system=System("wfst", _RELATIVE), order=4, reordering="mj1"),
        Recipe(name="cascade", system=_CASCADE, order=5),
        Recipe(name="neural", system=_NEURAL, order=4, reordering="distortion", metric="auto"),
        Recipe(name="g2p-neural", system=_G2P_NEURAL, aligner="monotone", labelling="word", order=8, metric="wer"),
    )
}
SETTINGS = tuple(entry.name for entry in dataclasses.fields(Recipe))[2:]


def recipe_named(name: str, **settings: Any) -> Recipe:
    """A recipe with some settings changed. A setting of None keeps the recipe's own."""
    check_choice("recipe", name, tuple(RECIPES))
    for key in settings:
        check_choice("setting", key, SETTINGS)
    usual = RECIPES[name]
    if settings.get("preorder") and usual.system is _PLAIN:  # Few links cross then, and the symbols are short.
        usual = dataclasses.replace(usual, order=usual.order + 1, symmetrization="grow-diag-final-and")
    recipe = dataclasses.replace(usual, **{key: value for key, value in settings.items() if value is not None})
    takes_segmentation = "segmentation" in recipe.system.allows and recipe.labelling == "phrase"
    if recipe.segmentation != "minimal" and not takes_segmentation:
        raise InputError(f"--segmentation {recipe.segmentation} needs --recipe phrase.")
    for key, asked in _RESTRICTED.items():
        if getattr(recipe, key) and getattr(recipe, key) != getattr(usual, key):
            recipe.require(key, asked)
    return recipe
