"""`label`, `infer` and `inverse_label`: what `train` does for a plain transducer, one step at a time."""

import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..errors import InputError
from ..formats.corpora.corpus import as_corpus
from ..formats.records import Pair, shown
from ..model import Model
from ..text.tokenization import BlankTokenizer
from ..training import pipeline
from ..training.job import Job
from ..training.recipes import plain
from ..training.runtime.workers import Workers
from ..training.settings import MAX_LENGTH, Aligner, recipe_named
from ..vocabulary import Vocabulary
from .own_automata import lay_out
from .values import Automaton, NgramAutomaton, Strings, as_symbol, listing


class _Transducer(Model):
    """A model that prints its arcs."""

    def __str__(self) -> str:
        arcs = list(self)
        return listing(f"<transducer: {len(arcs):,} arcs>", map(str, arcs), len(arcs))


def label(
    pairs: Any,
    *,
    labelling: str | Callable = "phrase",
    tokenize: str | None = None,
    aligner: str | Aligner | None = None,
    symmetrization: str | None = None,
    max_length: int | None = None,
    threads: int | None = None,
) -> Strings:
    """Step 1: each of the `pairs`, aligned unless it has links, as a string of extended symbols."""
    given = {"tokenize": tokenize, "aligner": aligner, "symmetrization": symmetrization, "max_length": max_length}
    recipe = recipe_named("word" if labelling == "word" else "phrase", labelling=labelling, tune=False, **given)
    with Workers(threads=threads) as workers:
        job, bitext = pipeline.read_aligned(as_corpus(pairs), recipe, workers)
        return Strings(job, plain.label(job, bitext))


def _as_strings(given: Any, threads: int | None) -> Strings:
    """Strings of the user's own are pairs with their segmentation."""
    if isinstance(given, Strings):
        return given
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"infer takes what label gives, or lists of (source words, target words), not {shown(given)}.")
    pairs = []
    for number, string in enumerate(given, 1):
        symbols = [as_symbol(s, f"string {number}") for s in (string if isinstance(string, Iterable) else [string])]
        source, target = (" ".join(word for symbol in symbols for word in symbol[side]) for side in (0, 1))
        pairs.append(Pair(source, target, None, [(len(a), len(b)) for a, b in symbols], "", number))
    return label(pairs, tokenize="none", max_length=MAX_LENGTH, threads=threads)


def infer(
    strings: Strings | Iterable[Iterable[Any]],
    *,
    order: int | None = None,
    smoothing: str | Callable | None = None,
    prune_counts: Sequence[int] | None = None,
    prune_entropy: float | None = None,
    threads: int | None = None,
) -> Automaton:
    """Step 2: the smoothed back-off n-gram automaton of strings of extended symbols."""
    strings = _as_strings(strings, threads)
    given = {"order": order, "smoothing": smoothing, "prune_counts": prune_counts, "prune_entropy": prune_entropy}
    changes: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    recipe = dataclasses.replace(strings._job.recipe, **changes)
    labelled = strings._labelled
    with Workers(threads=threads) as workers:
        job = dataclasses.replace(strings._job, recipe=recipe, workers=workers)
        return NgramAutomaton(job, labelled, plain.infer(job, labelled, plain.inference_of(job, labelled.bitext)))


def inverse_label(automaton: Automaton, strings: Strings | None = None) -> Model:
    """Step 3: the transducer whose arcs read the source half of their symbol, and write the target half.

    An automaton of your own reads tokens between blanks, or text as the `strings` that it was inferred from were read.
    """
    if not isinstance(automaton, Automaton) or not isinstance(strings, Strings | None):
        raise InputError("inverse_label takes a giati.Automaton, and perhaps the strings that label gave.")
    if isinstance(automaton, NgramAutomaton):
        job, bitext = automaton._job, automaton._labelled.bitext
        contents = pipeline.finish(job, bitext, plain.inverse_label(job, automaton._inferred))
        contents.settings.corpus = bitext.size()
    else:
        vocabularies = (Vocabulary(), Vocabulary())
        blanks = BlankTokenizer()
        job = Job(recipe_named("phrase", tune=False), vocabularies, (blanks, blanks), Workers(threads=1))
        job = job if strings is None else dataclasses.replace(job, tokenizers=strings._job.tokenizers)
        contents = plain.inverse_label(job, lay_out(automaton, vocabularies)).but(decoder="automaton")
        contents.settings.corpus = {"pairs": 0} if strings is None else strings._labelled.bitext.size()
        if strings is not None and strings._job.seen:
            contents.settings.usage = strings._job.seen.usage()
    return _Transducer(contents)
