"""`Learnt`, a pair that a model has been taught since it was trained, and the listing of all of them."""

import functools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from .decoding.adaptation.notes import notes_on
from .decoding.adaptation.pairs import LearntPair, PairKind, source_key
from .decoding.translator import Translator
from .errors import InputError
from .formats.records import quote_value
from .training.adaptation.kept_corpus import folded_pairs

# A tokenizer gives a translation a first capital if its source has one. With this as the source, it adds none.
_IN_MID_SENTENCE = "a"


@dataclass(frozen=True)
class Learnt:
    """A pair that `Model.update` has added. `Model.learnt` lists them.

    Attributes:
        source: The source, as it was given.
        target: Its translation.
        folded: Whether the model has been estimated again with it.
        notes: What it changes in other sentences, in plain words, such as "maleta is now valise".
    """

    source: str
    target: str
    folded: bool
    _translator: Translator = field(repr=False, compare=False)

    @functools.cached_property
    def notes(self) -> tuple[str, ...]:
        source_tokenizer, target_tokenizer = self._translator.tokenizers
        return notes_on(
            self.source,
            self._translator.overlay,
            lambda tokens: source_tokenizer.join(list(tokens), _IN_MID_SENTENCE),
            lambda tokens: target_tokenizer.join(list(tokens), _IN_MID_SENTENCE),
        )


def list_learnt(translator: Translator, sources: Sequence[str] | None = None) -> list[Learnt]:
    """Return the pairs that a model has learnt, the latest last. With `sources`, return only those that have one."""
    waiting = [pair for pair in translator.overlay.history.unanalysed_pairs if pair.kind != PairKind.TERM]
    by_source: dict[str, Learnt] = {}
    _add_pairs(by_source, folded_pairs(translator.contents), translator, folded=True)
    _add_pairs(by_source, waiting, translator, folded=False)
    if sources is None:
        return list(by_source.values())
    # A source names the pair that has exactly it. If there is none, it names those that differ only in their blanks.
    exact = by_source.keys() & set(sources)
    keys = {source_key(source) for source in sources if source not in exact}
    return [learnt for source, learnt in by_source.items() if source in exact or (keys and source_key(source) in keys)]


def _add_pairs(
    by_source: dict[str, Learnt], sentences: Iterable[LearntPair], translator: Translator, *, folded: bool
) -> None:
    """Put the pairs that some learnt sentences came from at the end of `by_source`, in place of earlier ones."""
    for sentence in sentences:
        source, target = sentence.taught
        by_source.pop(source, None)
        by_source[source] = Learnt(source, target, folded, translator)


def require_learnt(translator: Translator, sources: Sequence[str]) -> None:
    """Raise an InputError for the first of these sources that a model has not learnt."""
    learnt_keys = {source_key(learnt.source) for learnt in list_learnt(translator)}
    for source in sources:
        if source_key(source) not in learnt_keys:
            raise InputError(f"No learnt pair has the source {quote_value(source)}. Nothing was forgotten.")


def has_folded(translator: Translator, sources: Collection[str]) -> bool:
    """Tell whether a pair for one of these sources has been folded into a model, even if a later one replaced it."""
    return any(pair.taught_source in sources for pair in folded_pairs(translator.contents))


def as_sources(sources: Any) -> list[str]:
    """Return the argument of `Model.learnt` or `Model.forget` as a list. One string is one source."""
    if isinstance(sources, str):
        return [sources]
    listed = list(sources) if isinstance(sources, Iterable) else [sources]
    for source in listed:
        if not isinstance(source, str):
            raise InputError(f"Expected each source as a string, but got a {type(source).__name__}.")
    return listed
