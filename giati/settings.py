"""What a model holds beside its arrays, as one typed record. In the file it is JSON."""

import dataclasses
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

# In a recipe's description, and in a chain of rescorers, this and its name stand for a user's function.
PYTHON = "python:"


def as_data(value: Any) -> Any:
    """A callable appears as `PYTHON` and its name."""
    if callable(value):
        return PYTHON + getattr(value, "__name__", type(value).__name__)
    if isinstance(value, Mapping):
        return {key: as_data(inner) for key, inner in value.items()}
    return list(map(as_data, value)) if isinstance(value, list | tuple) else value


@dataclass(kw_only=True)
class Record:
    """Fields at their defaults are not written, and unknown ones are not read. So a new field is no new format."""

    def but(self, **changes: Any) -> Self:
        return dataclasses.replace(self, **changes)

    def to_json(self) -> dict[str, Any]:
        defaults = vars(type(self)())
        changed = ((name, value) for name, value in vars(self).items() if value != defaults[name])
        return {name: value.to_json() if isinstance(value, Record) else as_data(value) for name, value in changed}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        values = {}
        for entry in dataclasses.fields(cls):
            if entry.name in data:
                kinds = typing.get_args(entry.type)
                nested = [kind for kind in kinds if isinstance(kind, type) and issubclass(kind, Record)]
                values[entry.name] = nested[0].from_json(data[entry.name]) if nested else data[entry.name]
        return cls(**values)


@dataclass(kw_only=True)
class CategorySettings(Record):
    """The `labels` in order, the open `classes`, the cost of `skips`, and the `decoder` that reads the labels."""

    labels: Sequence[str] = ()
    classes: Sequence[Sequence[str]] = ()
    skips: Mapping[str, float] | None = None
    decoder: str = ""


@dataclass(kw_only=True)
class OrderSettings(Record):
    """The `decoder` that reads the reordered source. A user's `function` may give the order; a file has its name."""

    decoder: str = ""
    function: Any = None

    def __deepcopy__(self, memo: dict) -> Self:
        return self.but()  # What a user's function holds may be large, or impossible to copy.


@dataclass(kw_only=True)
class RescoringSettings(Record):
    """The second pass: its steps, the `weights` that are not the first pass's, and what tuning found."""

    chain: Sequence[str] = ()
    weights: dict[str, float] = field(default_factory=dict)
    scale: float | None = None
    score: float | None = None


@dataclass(kw_only=True)
class Usage(Record):
    """How a corpus of raw text is written, beyond its words. Keys are the source's marks, and values the target's."""

    abbreviations: Sequence[str] = ()
    # The kinds of word that may be names, and that the translations mostly copy.
    copied: Sequence[str] = ()
    translates_values: bool = False
    # Target tokens for each source token.
    ratio: float = 1.0
    # How often a line that is nothing but names stays as it is.
    names_kept: float = 1.0
    pairs: dict[str, Sequence[str]] = field(default_factory=dict)
    marks: dict[str, str] = field(default_factory=dict)
    # The ways to end a sentence, the usual one first, and the marks that it then opens with.
    endings: dict[str, Sequence[str]] = field(default_factory=dict)
    openers: Sequence[str] = ()
    # The no-break space that the target language puts before a mark.
    spaces: dict[str, str] = field(default_factory=dict)
    numbers_directives: bool = False
    appends_accelerators: bool = False
    # The numbers that the target spells out, and by number the source words that it writes in digits.
    spelled: Sequence[str] = ()
    number_words: dict[str, Sequence[str]] = field(default_factory=dict)


@dataclass(kw_only=True)
class Settings(Record):
    """A saved aligner has only `tokenizers`. `recipe`, `corpus` and `tuning` describe how the model was made."""

    tokenizers: Sequence[dict[str, Any]] = ()
    recipe: dict[str, Any] = field(default_factory=dict)
    decoder: str = ""
    weights: dict[str, float] = field(default_factory=dict)
    reordering: str | None = None
    distortion_limit: int | None = None
    # The limits of the default search, where the model has its own. In format version 2 it could only be `screened`.
    effort: dict[str, float] | None = None
    screened: bool = False
    # The features that are columns of the table, and those that are automata.
    columns: Sequence[str] = ()
    streams: Sequence[str] = ()
    fixed_weights: Sequence[str] = ()
    tuning_limits: dict[str, int] = field(default_factory=dict)
    # How many letter networks each feature averages.
    networks: dict[str, int] = field(default_factory=dict)
    # The most source words that a template reads.
    longest: int = 0
    categories: CategorySettings | None = None
    preorder: OrderSettings | None = None
    error_threshold: float | None = None
    corpus: dict[str, int] = field(default_factory=dict)
    tuning: dict[str, Any] | None = None
    rescoring: RescoringSettings | None = None
    usage: Usage | None = None
    # A fit of a sentence's chrF: by term, the x and the y of a curve's corners. Older models have a weight instead.
    confidence_curves: dict[str, list[list[float]]] | None = None
    confidence: dict[str, float] | None = None
    languages: Sequence[str | None] = (None, None)

    @property
    def recipe_name(self) -> str:
        return self.recipe["name"]

    @property
    def modes(self) -> list[str]:
        """The tokenisation of the source and of the target."""
        return [state["mode"] for state in self.tokenizers]

    @property
    def lost_functions(self) -> bool:
        """Whether the recipe had functions of the user's, which a file cannot hold."""
        return bool(self.recipe.get("features")) or any(str(value).startswith(PYTHON) for value in self.recipe.values())
