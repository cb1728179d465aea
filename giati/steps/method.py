"""`label`, `infer` and `inverse_label`: what `train` does for a plain transducer, one step at a time.

An *extended symbol* is a pair of some source words and the target words that translate them. Each function wraps the
step of the same name in `training/recipes/plain.py`, so that its input and result can be read and replaced.
"""

import copy
import dataclasses
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from ..errors import InputError
from ..formats.corpora.corpus import as_corpus
from ..formats.records import Pair, quote_value
from ..model import Model
from ..system.wording import counted
from ..text.tokenization import BlankTokenizer
from ..training import pipeline
from ..training.adaptation.frequencies import put_frequent_words
from ..training.bitext import Bitext
from ..training.job import TrainingJob
from ..training.recipes import plain
from ..training.runtime.workers import Workers
from ..training.settings import MAX_LENGTH, Aligner, recipe_named
from ..vocabulary import Vocabulary
from .automaton_arrays import to_arrays
from .printing import abridged_listing
from .symbols import UNKNOWN, SymbolStrings, as_string
from .values import Automaton, NgramAutomaton


class _PrintableTransducer(Model):
    """A model whose `str` lists its arcs."""

    def __str__(self) -> str:
        arcs = list(self)
        return abridged_listing(f"<transducer: {counted(len(arcs), 'arc')}>", map(str, arcs), len(arcs))


def label(
    pairs: Any,
    *,
    labelling: str | Callable = "phrase",
    tokenize: str | None = None,
    aligner: str | Aligner | None = None,
    symmetrization: str | None = None,
    max_length: int | None = None,
    threads: int | None = None,
) -> SymbolStrings:
    """Step 1: turn each sentence pair into a string of extended symbols.

    Reading the source halves of a string gives back the source, and reading the target halves the target.

    Args:
        pairs: The sentence pairs, as for `giati.train`. Unless they come with links, they are aligned first.
        labelling: "word" gives each source word a symbol, and "phrase" makes the smallest symbols that no link
            leaves. It may also be your own function: see docs/research.md.
        tokenize: How sentences are cut into words, as for `giati.train`.
        aligner: "hmm" (the default), "monotone", or your own function.
        symmetrization: How the links of the aligner's two directions are joined.
        max_length: A pair with more tokens than this on a side is skipped.
        threads: How many threads to use; by default, one for each core.

    Returns:
        A sequence of strings. Each is a tuple of symbols, whose `source` and `target` are tuples of tokens.

    Raises:
        InputError: The pairs or an argument cannot be used.

    Example:
        >>> strings = giati.label([("una camera doppia", "a double room", "0-0 1-2 2-1")])
        >>> print(*strings[0])
        (una, a) (camera doppia, double room)
    """
    recipe = recipe_named(
        "word" if labelling == "word" else "phrase",
        labelling=labelling,
        tune=False,
        tokenize=tokenize,
        aligner=aligner,
        symmetrization=symmetrization,
        max_length=max_length,
    )
    with Workers(threads=threads) as workers:
        job, bitext = pipeline.read_aligned(as_corpus(pairs), recipe, workers)
        return SymbolStrings(job, plain.label(job, bitext))


def _as_symbol_strings(strings: Any, threads: int | None) -> SymbolStrings:
    """Return the argument of `infer` as `label` would give it.

    Each of the user's own strings is turned into a sentence pair that says where it is cut, and that is labelled.
    """
    if isinstance(strings, SymbolStrings):
        return strings
    if isinstance(strings, str) or not isinstance(strings, Iterable):
        raise InputError(
            f"infer takes what label gives, or lists of (source words, target words), not {quote_value(strings)}."
        )
    pairs = [_segmented_pair(string, number) for number, string in enumerate(strings, 1)]
    return label(pairs, tokenize="none", max_length=MAX_LENGTH, threads=threads)


def _segmented_pair(string: Any, number: int) -> Pair:
    """Return the sentence pair that a user's string spells, with the lengths of its symbols as the segments."""
    symbols = as_string(string, f"string {number}")
    if UNKNOWN in symbols:
        raise InputError(f"string {number}: the unknown word gets its probability from smoothing. Leave it out.")
    return Pair(
        source=" ".join(word for symbol in symbols for word in symbol.source),
        target=" ".join(word for symbol in symbols for word in symbol.target),
        segments=[(len(symbol.source), len(symbol.target)) for symbol in symbols],
        line=number,
    )


def infer(
    strings: SymbolStrings | Iterable[Iterable[Any]],
    *,
    order: int | None = None,
    smoothing: str | Callable | None = None,
    prune_counts: Sequence[int] | None = None,
    prune_entropy: float | None = None,
    threads: int | None = None,
) -> Automaton:
    """Step 2: learn a smoothed back-off n-gram automaton from strings of extended symbols.

    Args:
        strings: What `label` gave, or your own lists of (source words, target words).
        order: The order of the n-grams; by default 3.
        smoothing: "kneser-ney" (the default), "witten-bell", "absolute", "katz", or your own function.
            With "none" there is no back-off, and a string is accepted only if all its n-grams were seen.
        prune_counts: For each order, drop the n-grams that were seen at most so many times, such as [0, 0, 1].
        prune_entropy: Drop the n-grams whose loss adds less than this to the perplexity, such as 1e-7.
        threads: How many threads to use; by default, one for each core.

    Returns:
        The automaton.

    Raises:
        InputError: The strings or an argument cannot be used.

    Example:
        >>> automaton = giati.infer([[("una", "a"), ("camera doppia", "double room")]], order=2)
        >>> [str(arc.symbol) for arc in automaton if arc.state == automaton.start]
        ['(una, a)']
    """
    strings = _as_symbol_strings(strings, threads)
    options = {"order": order, "smoothing": smoothing, "prune_counts": prune_counts, "prune_entropy": prune_entropy}
    changes: dict[str, Any] = {name: value for name, value in options.items() if value is not None}
    recipe = dataclasses.replace(strings._job.recipe, **changes)
    labelled = strings._labelled
    with Workers(threads=threads) as workers:
        # The job is copied, so that the same strings can be inferred from again. The workers of `label` have ended.
        job = dataclasses.replace(strings._job, recipe=recipe, workers=workers)
        inferred = plain.infer(job, labelled, plain.inference_of(job, labelled.bitext))
        return NgramAutomaton(job, labelled, inferred)


def inverse_label(automaton: Automaton, strings: SymbolStrings | None = None) -> Model:
    """Step 3: turn an automaton into a transducer, whose arcs read their symbol's source and write its target.

    Args:
        automaton: What `infer` gave, or an `Automaton` of your own.
        strings: For an automaton of your own, what `label` gave when you inferred it. The model then reads, recalls
            and checks text as one trained on them does. Without them, it reads tokens between blanks.

    Returns:
        The transducer, as a `Model` like any other. Printing it lists its arcs.

    Raises:
        InputError: An argument has a wrong type, or the automaton is not sound. The message names the state.

    Example:
        >>> automaton = giati.infer([[("una", "a"), ("camera doppia", "double room")]])
        >>> giati.inverse_label(automaton).translate("una camera doppia").text
        'a double room'
    """
    if not isinstance(automaton, Automaton) or not isinstance(strings, SymbolStrings | None):
        raise InputError("inverse_label takes a giati.Automaton, and perhaps the strings that label gave.")
    if isinstance(automaton, NgramAutomaton):
        return _model_of(automaton._job, automaton._inferred, automaton._labelled.bitext)
    if strings is None:
        vocabularies = (Vocabulary(), Vocabulary())
        tokenizers = (BlankTokenizer(), BlankTokenizer())
        job = TrainingJob(recipe_named("phrase", tune=False), vocabularies, tokenizers, Workers(threads=1))
        return _model_of(job, to_arrays(automaton, vocabularies), None)
    # `to_arrays` adds the automaton's words to the vocabularies, so it gets copies.
    job = dataclasses.replace(strings._job, vocabularies=copy.deepcopy(strings._job.vocabularies))
    return _model_of(job, to_arrays(automaton, job.vocabularies), strings._labelled.bitext)


def _model_of(job: TrainingJob, inferred: plain.Inferred, bitext: Bitext | None) -> Model:
    """Finish a training whose automaton is inferred. `bitext` is the corpus that it came from, if that is known."""
    contents = plain.inverse_label(job, inferred)
    if bitext is None:
        return _PrintableTransducer(contents.but(corpus={"pairs": 0}))
    put_frequent_words(contents, bitext.source)
    # A model of raw text also keeps its *usage*: what was observed of the corpus's punctuation and placeholders.
    contents = pipeline.add_usage(job, bitext, contents)
    return _PrintableTransducer(contents.but(corpus=bitext.size()))
