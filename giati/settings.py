"""What a model holds beside its arrays, as typed records.

In a model file they are JSON, and the names of their fields are its keys. So a field must never be renamed.
The options of training are something else: see `training/settings.py`.
"""

import dataclasses
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

# A file cannot hold a user's function. In a recipe's description, and in a chain of rescorers, this prefix and the
# function's name stand for it.
FUNCTION_PREFIX = "python:"
# The decoder of a plain transducer that backs off through the last word of a symbol, as that of `distilled` does.
WORD_BACKOFF = "word-backoff"


def as_data(value: Any) -> Any:
    """Return a value in a form that JSON can hold. A tuple becomes a list, and a function its prefixed name."""
    if callable(value):
        return FUNCTION_PREFIX + getattr(value, "__name__", type(value).__name__)
    if isinstance(value, Mapping):
        return {key: as_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_data(item) for item in value]
    return value


@dataclass(kw_only=True)
class JsonRecord:
    """The base of the records that are saved as JSON objects. Every field must have a default.

    A field at its default is not written, and an unknown key is not read. So a new field needs no new format version.
    """

    def but(self, **changes: Any) -> Self:
        """Return a shallow copy with some fields replaced."""
        return dataclasses.replace(self, **changes)

    def to_json(self) -> dict[str, Any]:
        """Return the fields that are not at their defaults, as data for `json.dumps`."""
        defaults = vars(type(self)())
        data = {}
        for name, value in vars(self).items():
            if value != defaults[name]:
                data[name] = value.to_json() if isinstance(value, JsonRecord) else as_data(value)
        return data

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        """Make a record from what `to_json` gave."""
        values = {}
        for record_field in dataclasses.fields(cls):
            if record_field.name not in data:
                continue
            value = data[record_field.name]
            nested_class = _record_class_in(record_field.type)
            values[record_field.name] = nested_class.from_json(value) if nested_class else value
        return cls(**values)


def _record_class_in(annotation: Any) -> type[JsonRecord] | None:
    """Return the class of record in an annotation such as `Usage | None`, or None if it names none."""
    for alternative in typing.get_args(annotation):
        if isinstance(alternative, type) and issubclass(alternative, JsonRecord):
            return alternative
    return None


@dataclass(kw_only=True)
class CategorySettings(JsonRecord):
    """The settings of a model with categories: patterns that replace a date, say, with a label before the search.

    A *label* is the name of a category, such as DATE. The search reads it as one token.
    """

    # The names of the labels, in the order of their numbers.
    labels: Sequence[str] = ()
    # The patterns that match an open class of words, and not a listed one: the source and target of each.
    classes: Sequence[Sequence[str]] = ()
    # The source words that may be skipped, with the cost of skipping each.
    skips: Mapping[str, float] | None = None
    # The name of the decoder that translates the labelled sentence.
    decoder: str = ""


@dataclass(kw_only=True)
class OrderSettings(JsonRecord):
    """The settings of a model that pre-orders: it puts the source words in the target's order before the search."""

    # The name of the decoder that translates the reordered source.
    decoder: str = ""
    # The user's function that gives the order, if there is one. A file holds only its name.
    function: Any = None

    def __deepcopy__(self, memo: dict) -> Self:
        """Share the user's function, since what it holds may be large, or impossible to copy."""
        return self.but()


@dataclass(kw_only=True)
class RescoringSettings(JsonRecord):
    """The settings of the second pass, which scores the first pass's translations again with further models."""

    # The names of the rescorers, in the order in which they run.
    chain: Sequence[str] = ()
    # By feature, the weights that are not those of the first pass.
    weights: dict[str, float] = field(default_factory=dict)
    # What minimum-risk decoding multiplies scores by, to turn them into probabilities.
    scale: float | None = None
    # The score that tuning reached on the development set.
    score: float | None = None


@dataclass(kw_only=True)
class Usage(JsonRecord):
    """The conventions of writing that a corpus of raw text shows: its punctuation, numbers and placeholders.

    In the mappings of punctuation marks, a key is what the source has, and its value what the target then writes.
    """

    # Words after which a full stop does not end a sentence.
    abbreviations: Sequence[str] = ()
    # The kinds of word that may be names, and that the translations mostly copy: keys of `POSSIBLE_NAMES`
    # in `layout/syntax.py`, such as "camel" for MaxRetries.
    copied: Sequence[str] = ()
    # Whether the value of a command-line option, such as FILE in --output=FILE, is translated.
    translates_values: bool = False
    # The number of target tokens for each source token. A translation with fewer is suspected of having lost words.
    ratio: float = 1.0
    # Of the lines that are nothing but names, the share that stay as they are. It sets the confidence in such a line.
    names_kept: float = 1.0
    # For a pair of quotes or brackets, such as "()", the target's opening and closing mark.
    pairs: dict[str, Sequence[str]] = field(default_factory=dict)
    # For a mark that begins a line, such as a bullet, the target's mark.
    marks: dict[str, str] = field(default_factory=dict)
    # For a mark that ends a sentence, the target's ways to end it, the usual one first.
    endings: dict[str, Sequence[str]] = field(default_factory=dict)
    # The marks that the target opens a sentence with, to match its ending: ¿ and ¡ in Spanish.
    openers: Sequence[str] = ()
    # For a mark of the target, the no-break space that goes before it, as in French.
    spaces: dict[str, str] = field(default_factory=dict)
    # Whether the target may number printf directives, writing %1$s where the source has %s.
    numbers_directives: bool = False
    # Whether the target puts a menu's shortcut key after the text, in brackets, and not inside a word.
    appends_accelerators: bool = False
    # The numbers that the source has in digits and the target spells out. They are not counted as lost.
    spelled: Sequence[str] = ()
    # For a number that the target has in digits, the source words that stand for it. With one, it is not invented.
    number_words: dict[str, Sequence[str]] = field(default_factory=dict)
    # The state of each side's `WritingSystem`: which marks are letters or stops there, and which digits it writes.
    source_writing: dict[str, str] = field(default_factory=dict)
    target_writing: dict[str, str] = field(default_factory=dict)


@dataclass(kw_only=True)
class Settings(JsonRecord):
    """All of a model's settings. A saved aligner has only `tokenizers`."""

    # The saved state of the source's tokenizer, and of the target's.
    tokenizers: Sequence[dict[str, Any]] = ()
    # The options that the model was trained with, and under "name" the name of its recipe.
    recipe: dict[str, Any] = field(default_factory=dict)
    # The name of the decoder that searches the model: a key of `KINDS` in `decoding/decoders.py`.
    decoder: str = ""
    # The weight of each feature.
    weights: dict[str, float] = field(default_factory=dict)
    # The name of the constraint on word order, and how many source words the search may jump over.
    reordering: str | None = None
    distortion_limit: int | None = None
    # The limits of the default search, if the model has its own.
    effort: dict[str, float] | None = None
    # Format version 2 had this in place of `effort`. Only `migration.py` reads it.
    screened: bool = False
    # The features that are columns of the phrase table, in order.
    columns: Sequence[str] = ()
    # The features that are n-gram automata, in order: see `streams.py`.
    streams: Sequence[str] = ()
    # The features whose weights tuning leaves alone.
    fixed_weights: Sequence[str] = ()
    # Limits on tuning that suit the model's search: "rounds" and "nbest".
    tuning_limits: dict[str, int] = field(default_factory=dict)
    # In a pronunciation model, how many letter networks each feature averages.
    networks: dict[str, int] = field(default_factory=dict)
    # Whether such a model gives a word of its lexicon the usual form there. An older one does so only for `--lookup`.
    recalls_words: bool = False
    # In a model of alignment templates, the most source words that one reads.
    longest: int = 0
    categories: CategorySettings | None = None
    preorder: OrderSettings | None = None
    # In a cascade, the edit cost for each word that a match with a remembered pattern may have.
    error_threshold: float | None = None
    # The size of the training corpus: "pairs", "source_words" and so on.
    corpus: dict[str, int] = field(default_factory=dict)
    # How the weights were tuned, and the score that they reached. None if they were not.
    tuning: dict[str, Any] | None = None
    rescoring: RescoringSettings | None = None
    # None unless the model was trained on raw text.
    usage: Usage | None = None
    # A translation's confidence is an estimate of its chrF, a sum of one piecewise-linear function for each term.
    # This holds, by term, the x and then the y of the function's corners.
    confidence_curves: dict[str, list[list[float]]] | None = None
    # Older models have one weight for each term instead.
    confidence: dict[str, float] | None = None
    # The codes of the source and the target language, where they are known.
    languages: Sequence[str | None] = (None, None)

    @property
    def recipe_name(self) -> str:
        return self.recipe["name"]

    @property
    def inner_decoder(self) -> str:
        """The name of the decoder that does the search. In a pre-ordered model, `decoder` names only its wrapper."""
        return self.preorder.decoder if self.preorder else self.decoder

    @property
    def modes(self) -> list[str]:
        """The mode of tokenisation of the source, and that of the target."""
        return [state["mode"] for state in self.tokenizers]

    @property
    def lost_functions(self) -> bool:
        """Whether the recipe had functions of the user's. A file cannot hold them, so it cannot be trained again."""
        if self.recipe.get("features"):
            return True
        return any(str(value).startswith(FUNCTION_PREFIX) for value in self.recipe.values())
