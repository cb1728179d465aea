"""The settings of training, and the named recipes that fill them in.

A *recipe* is a named choice of aligner, labelling, inference, features and search. A user picks one and may change
some of its settings. The command line reads its choices and defaults here, so this module imports nothing heavy.

*Labelling* turns an aligned pair into a string of *extended symbols*, each a few source words with their target words.
*Inference* estimates an n-gram automaton from such strings. A *second pass* ranks the search's best translations again.
A *category* is a set of the user's patterns, such as those for dates, and its *label* is its name.
"""

import dataclasses
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..decoding.requests import MAX_DISTORTION, REORDERINGS
from ..errors import InputError, check_choice, check_number
from ..settings import as_data

# With no recipe named, a word list gets the second of these, and any other corpus the first.
DEFAULT_RECIPE = "full"
WORD_LIST_RECIPE = "g2p"
# The values that each setting of `Recipe` may take.
ALIGNERS = ("hmm", "monotone")
SYMMETRIZATIONS = ("posterior", "filled", "intersection", "union", "refined", "grow-diag-final-and")
LABELLINGS = ("word", "phrase")
SEGMENTATIONS = ("minimal", "decoded", "all")
NO_SMOOTHING = "none"
SMOOTHINGS = ("kneser-ney", "witten-bell", "absolute", "katz", NO_SMOOTHING)
UNITS = ("auto", "words", "pieces", "letters")
TEACHERS = ("full", "neural")
OPTIMIZERS = ("mira", "mert")
METRICS = ("auto", "bleu", "chrf", "ter", "wer")
# The built-in steps of a second pass.
RESCORERS = ("stupid-backoff", "kneser-ney", "phrase-bigram", "model1", "mbr")
# The second pass of a user who gives a text for one, but names no rescorers.
DEFAULT_RESCORERS = ("stupid-backoff", "kneser-ney")
# The minutes that a neural recipe may spend on its networks, and `distilled` on its sampled text.
DEFAULT_TIME_BUDGET = 25
# The highest value of `order`.
MAX_ORDER = 64
# The most tokens on a side of a pair, unless the user or the corpus sets another limit.
DEFAULT_MAX_LENGTH = 100
# The highest value of `max_length`.
MAX_LENGTH = 1000
# The highest value of `phrase_length`.
MAX_PHRASE_LENGTH = 20

Words = list[str]
Links = Iterable[tuple[int, int]]
# A user's aligner takes all the (source, target) pairs, and returns the links of each.
Aligner = Callable[[Sequence[tuple[Words, Words]]], Iterable[Links]]
# A user's feature takes the source and the target of a phrase pair, and returns a score.
Feature = Callable[[Words, Words], float]

# The settings that name one of a few choices.
_CHOICES = {
    "aligner": ALIGNERS,
    "labelling": LABELLINGS,
    "smoothing": SMOOTHINGS,
    "symmetrization": SYMMETRIZATIONS,
    "segmentation": SEGMENTATIONS,
    "reordering": REORDERINGS,
    "optimizer": OPTIMIZERS,
    "metric": METRICS,
}
# Those of them that also take a function of the user's.
_TAKE_FUNCTIONS = ("aligner", "labelling", "smoothing")
# The settings that only some recipes let a user change, each with what an error message calls it.
_RESTRICTED = {
    "units": "--units",
    "preorder": "--preorder",
    "labelling": "other labelling",
    "phrase_length": "--phrase-length",
    "reordering": "--reordering",
    "distortion_limit": "--distortion-limit",
    "error_threshold": "--error-threshold",
    "time_budget": "--time-budget",
    "teacher": "--teacher",
    "without": "--without",
    "features": "features of your own",
}
# The arguments of `giati.train` that only some recipes take, each with its name in `System.allows`.
_MATERIALS = {
    "background": "background",
    "categories": "categories",
    "dictionary": "dictionary",
    "lm_text": "language_models",
    "lm_arpa": "language_models",
    "rescore_text": "rescorers",
    "rescorers": "rescorers",
}


class System(NamedTuple):
    """The part of a recipe that a user cannot change: how its model is built, and which options apply to it.

    Attributes:
        builder: The module of `recipes/` whose `build(job, bitext)` estimates the model.
        allows: The settings of `_RESTRICTED` that a user may change, "segmentation" if that may be, and the
            materials that the recipe takes: "background", "categories", "dictionary", "language_models" and
            "rescorers".
        tuned: Whether its weights need tuning, so that pairs are held out when there is no dev set.
        letters: Whether its corpus is a lexicon, to be cut into letters and phones.
        neural: For a recipe that adds networks to another one, the name of that other recipe.
        reads_patterns: Whether its builder applies the user's categories itself. Other builders are given a corpus
            in which each match of a pattern is replaced by its label.
    """

    builder: str
    allows: frozenset[str]
    tuned: bool = True
    letters: bool = False
    neural: str = ""
    reads_patterns: bool = False


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """Every setting of training, checked when it is made. A user may set any field but `name` and `system`.

    Where a field is None, training chooses its value. The field names are keys in a saved model's settings.

    Attributes:
        tokenize: How text is cut into tokens.
        units: Whether tokens are cut further, into pieces or letters: one unit for both sides, or one for each.
        max_length: Pairs with more tokens on a side are skipped.
        aligner: What links the words of a pair: a name, or an `Aligner`.
        symmetrization: How the links of the aligner's two directions become one set.
        preorder: Whether the source is put into target order first, or a function that does so.
        labelling: How an aligned pair becomes a string of extended symbols: a name, or a `Labelling`.
        segmentation: Which cuts of a pair into phrases the "phrase" labelling learns from.
        order: The order of the main n-gram model.
        smoothing: How n-gram counts become probabilities: a name, or a `Smoothing`.
        prune_counts: For each order, the count at or below which an n-gram is dropped.
        prune_entropy: An n-gram is dropped if that raises the perplexity by less than this fraction.
        phrase_length: The most words on a side of a phrase pair.
        reordering: In which orders the search may read the source.
        distortion_limit: How far, in words, the search may read ahead of an unread word.
        error_threshold: How inexact a match with the `cascade` recipe's translation memory may be.
        time_budget: The minutes that may be spent on training networks, or on translating sampled text.
        teacher: The recipe of the model that translates the sampled text.
        without: The groups of features to leave out.
        features: The user's features of phrase pairs, by name.
        tune: Whether the weights are tuned.
        optimizer: The method of tuning.
        metric: What tuning tries to improve.
        seed: The seed of all random draws.
    """

    name: str
    system: System
    tokenize: str | None = None
    units: str | Sequence[str] = "auto"
    max_length: int | None = None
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
    teacher: str | None = None
    without: Sequence[str] = ()
    features: Mapping[str, Feature] = field(default_factory=dict)
    tune: bool = True
    optimizer: str = "mira"
    metric: str = "bleu"
    seed: int = 0

    def __post_init__(self) -> None:
        self._check_choices()
        self._check_units()
        self._check_switches()
        self._check_numbers()
        self._check_lists()
        self._check_optional_numbers()
        self._check_features()
        self._check_unsmoothed()

    def _check_choices(self) -> None:
        for name, choices in _CHOICES.items():
            value = getattr(self, name)
            is_user_function = name in _TAKE_FUNCTIONS and callable(value)
            if not is_user_function:
                check_choice(name, value, choices)
        if self.teacher is not None:
            check_choice("teacher", self.teacher, TEACHERS)

    def _check_units(self) -> None:
        units = self.unit_pair if isinstance(self.units, str | list | tuple) else ()
        if len(units) != 2 or units.count("auto") == 1:
            raise InputError("units takes auto, one unit for both sides, or the source's and the target's.")
        for unit in units:
            check_choice("unit", unit, UNITS)

    def _check_switches(self) -> None:
        if not (isinstance(self.preorder, bool | None) or callable(self.preorder)):
            raise InputError("preorder takes True, False, or a function from a sentence's tokens to their new order.")
        if not isinstance(self.tune, bool):
            raise InputError("tune takes True or False. Give the pairs to tune on as dev.")

    def _check_numbers(self) -> None:
        check_number("order", self.order, 1, MAX_ORDER)
        if self.max_length is not None:
            check_number("max length", self.max_length, 1, MAX_LENGTH)
        check_number("seed", self.seed, 0)
        check_number("the entropy threshold", self.prune_entropy, 0, 1, whole=False)

    def _check_lists(self) -> None:
        if not isinstance(self.prune_counts, list | tuple | None) or not isinstance(self.without, list | tuple):
            raise InputError("prune_counts and without take a list.")
        for threshold in self.prune_counts or ():
            check_number("a count threshold", threshold, 0)

    def _check_optional_numbers(self) -> None:
        if self.phrase_length is not None:
            check_number("phrase length", self.phrase_length, 1, MAX_PHRASE_LENGTH)
        if self.distortion_limit is not None:
            check_number("distortion limit", self.distortion_limit, 0, MAX_DISTORTION)
        if self.error_threshold is not None:
            check_number("the error threshold", self.error_threshold, 0, 1, whole=False)
        if self.time_budget is not None:
            check_number("the time budget", self.time_budget, 0.01, whole=False)

    def _check_features(self) -> None:
        are_named_functions = isinstance(self.features, Mapping) and all(
            isinstance(name, str) and name.isidentifier() and callable(feature)
            for name, feature in self.features.items()
        )
        if not are_named_functions:
            raise InputError("features must map names such as 'cognates' to functions of (source words, target words).")

    def _check_unsmoothed(self) -> None:
        """Refuse an automaton without smoothing together with whatever relies on back-off."""
        if self.smoothing != NO_SMOOTHING:
            return
        if self.system.builder != "plain":
            raise InputError(f"The {self.name} recipe needs smoothing. Use --smoothing none with word or phrase.")
        needs_backoff = {
            "--prune-counts": any(self.prune_counts or ()),
            "--prune-entropy": self.prune_entropy,
            "--preorder": self.preorder,
            f"--segmentation {self.segmentation}": self.segmentation != "minimal",
        }
        for option, is_given in needs_backoff.items():
            if is_given:
                raise InputError(f"{option} needs back-off, which --smoothing none lacks. Leave one of the two out.")

    @property
    def unit_pair(self) -> Any:
        """The unit of the source and that of the target, also where `units` gives one for both."""
        units = (self.units,) if isinstance(self.units, str) else tuple(self.units)
        return units * 2 if len(units) == 1 else units

    @property
    def has_functions(self) -> bool:
        """Whether any setting is a Python function of the user's."""
        return bool(self.features) or any(callable(value) for value in vars(self).values())

    def require(self, option: str, description: str) -> None:
        """Raise an InputError unless the system allows `option`. The message calls it `description`."""
        if option not in self.system.allows:
            others = ", ".join(name for name, recipe in RECIPES.items() if option in recipe.system.allows)
            raise InputError(
                f"The {self.name} recipe takes no {description}. Leave it out, or use another --recipe: {others}."
            )

    def describe(self) -> dict[str, Any]:
        """Return the recipe's name and settings as JSON data, as a model stores them."""
        return {name: as_data(getattr(self, name)) for name in ("name", *SETTINGS)}


# The fields of a recipe that a user may set.
SETTINGS = tuple(entry.name for entry in dataclasses.fields(Recipe) if entry.name not in ("name", "system"))

# What the recipes that translate words allow.
_WORD_OPTIONS = frozenset({"phrase_length", "features", "language_models", "rescorers"})
# What those among them allow that weigh many features and can reorder.
_LOG_LINEAR_OPTIONS = _WORD_OPTIONS | {"reordering", "distortion_limit", "without", "dictionary"}

_PLAIN = System("plain", _WORD_OPTIONS | {"preorder", "labelling", "segmentation", "categories"}, tuned=False)
_G2P = System(
    "g2p", frozenset({"without", "labelling", "features", "language_models", "rescorers"}), tuned=False, letters=True
)
_G2P_NEURAL = _G2P._replace(allows=_G2P.allows | {"time_budget"}, neural="g2p")
_FULL = System("full", _LOG_LINEAR_OPTIONS | {"preorder", "categories", "units", "background"})
_NEURAL = System("full", _LOG_LINEAR_OPTIONS | {"preorder", "units", "time_budget"}, neural="full")
_DISTILLED = System(
    "distilled",
    frozenset({"preorder", "units", "dictionary", "language_models", "teacher", "time_budget"}),
    tuned=False,
)
_SINGLE_WORD = System("single_word", _LOG_LINEAR_OPTIONS | {"preorder"})
_TEMPLATES = System("templates", (_LOG_LINEAR_OPTIONS - {"features"}) | {"preorder"})
_WFST = System("wfst", _LOG_LINEAR_OPTIONS)
_CASCADE = System("cascade", _LOG_LINEAR_OPTIONS | {"categories", "error_threshold"}, reads_patterns=True)

RECIPES = {
    recipe.name: recipe
    for recipe in (
        Recipe(name="word", system=_PLAIN, labelling="word", symmetrization="filled"),
        Recipe(name="phrase", system=_PLAIN, symmetrization="filled"),
        Recipe(
            name="distilled", system=_DISTILLED, teacher="full", symmetrization="grow-diag-final-and", metric="auto"
        ),
        Recipe(name="g2p", system=_G2P, aligner="monotone", labelling="word", order=8, metric="wer"),
        Recipe(name="full", system=_FULL, order=4, reordering="distortion", metric="auto"),
        Recipe(name="single-word", system=_SINGLE_WORD, reordering="distortion"),
        Recipe(name="templates", system=_TEMPLATES, reordering="distortion"),
        Recipe(name="wfst", system=_WFST, order=4, reordering="mj1"),
        Recipe(name="cascade", system=_CASCADE, order=5),
        Recipe(name="neural", system=_NEURAL, order=4, reordering="distortion", metric="auto"),
        Recipe(name="g2p-neural", system=_G2P_NEURAL, aligner="monotone", labelling="word", order=8, metric="wer"),
    )
}


def recipe_named(name: str, **settings: Any) -> Recipe:
    """Return the recipe of this name with some settings changed. A setting of None keeps the recipe's value.

    Raises:
        InputError: If the name or a setting is unknown, a value is bad, or the recipe does not allow a change.
    """
    check_choice("recipe", name, tuple(RECIPES))
    for key in settings:
        check_choice("setting", key, SETTINGS)
    default = RECIPES[name]
    if settings.get("preorder") and default.system is _PLAIN:
        # Few links cross after pre-ordering, so denser links do no harm, and the short symbols need a higher order.
        default = dataclasses.replace(default, order=default.order + 1, symmetrization="grow-diag-final-and")
    changes = {key: value for key, value in settings.items() if value is not None}
    recipe = dataclasses.replace(default, **changes)
    _check_changes_allowed(recipe, default)
    return recipe


def options_refused_by(name: str, options: Mapping[str, Any]) -> list[str]:
    """Return those of the arguments of `giati.train` that a recipe does not allow. One that is None was not given."""
    allows = RECIPES[name].system.allows
    restricted = {key: key for key in _RESTRICTED} | _MATERIALS
    return [key for key, option in restricted.items() if options.get(key) is not None and option not in allows]


def _check_changes_allowed(recipe: Recipe, default: Recipe) -> None:
    """Refuse a setting that differs from the default although it does not apply to the recipe's system."""
    takes_segmentation = "segmentation" in recipe.system.allows and recipe.labelling == "phrase"
    if recipe.segmentation != "minimal" and not takes_segmentation:
        raise InputError(f"--segmentation {recipe.segmentation} needs --recipe phrase.")
    for key, description in _RESTRICTED.items():
        value = getattr(recipe, key)
        if value and value != getattr(default, key):
            recipe.require(key, description)
