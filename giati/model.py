"""`Model`, the trained translator of the Python API, and `load`, which opens a saved one.

A `Model` checks its arguments and passes the work on: translating to `decoding/translator.py`, and changes to
`training/`. What only some methods need is imported in them, so that loading a model and translating start quickly.

A model's arrays are never changed. Pairs that `update` adds are kept beside them, in an *overlay* that the search
also consults. To *fold* the overlay in is to estimate the arrays again with those pairs, which needs a model that was
trained with `keep_counts`.

A *plain transducer* is a model that is one n-gram automaton over pairs of source words and target words, as those of
the recipes "word" and "phrase" are. Only such a model has arcs to list, or a probability for a sentence pair.
"""

import contextlib
import functools
import itertools
import logging
import os
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from . import migration, modelfile
from .decoding.adaptation.overlay import Overlay, corpus_size, put_overlay
from .decoding.decoders import can_use_learnt_phrases, kind_of
from .decoding.lines.constraints import Constraints, Prefixed, constraints_of
from .decoding.requests import DEFAULT_LIST_SIZE, LATTICE_BEAM, Search
from .decoding.rescoring.functions import RescoringFunction, functions_by_name
from .decoding.translation import Translation
from .decoding.translator import Translator
from .errors import InputError, ModelError, check_choice, check_number
from .formats.openfst import FstText
from .lattice import Lattice
from .modelfile import Contents
from .system.guard import Guard, files_of
from .system.inputs import check_path
from .system.parallel import ordered_map, thread_count
from .system.sizes import parse_size
from .system.wording import counted
from .text.tags import Tags, tags_as_text, with_tags
from .transducer import transducer_of

if TYPE_CHECKING:
    from .decoding.explaining.explanation import Explanation
    from .decoding.explaining.trellis import Trellis, TrellisMaker
    from .decoding.viterbi.forward import PairScorer
    from .documents.counts import Report
    from .drawing.machines import Picture
    from .learning import Learnt
    from .training.adaptation.updater import OnlineUpdater

_log = logging.getLogger("giati")

_BATCH_SIZE = 256  # the sentences that `translate_all` gives a thread at a time
_LARGEST_WEIGHT = 1000  # that `with_weights` takes, of either sign

# The options of the translating methods that become the fields of a `Search`. There, "search" is called `effort`.
_SEARCH_OPTIONS = (
    "search",
    "beam",
    "width",
    "unknown",
    "backoff",
    "reordering",
    "distortion_limit",
    "lookup",
    "mass",
    "rescore",
    "recall",
)
# And those that become `Constraints`.
_CONSTRAINTS = ("keep", "glossary", "protect")


def search_from_options(options: dict[str, Any], other_names: Sequence[str] = ()) -> Search:
    """Return the `Search` that a method's keyword options describe.

    Options with one of the `other_names` are left to the caller, and any further one raises InputError.
    """
    fields = {}
    for name, value in options.items():
        check_choice("option", name, (*_SEARCH_OPTIONS, *other_names))
        if name == "search":
            fields["effort"] = value
        elif name not in other_names:
            fields[name] = value
    return Search(**fields)


def _with_prefix(text: str | Lattice, prefix: str) -> str | Lattice | Prefixed:
    """Return the translator's input for a text whose translation must start with `prefix`, which may be empty."""
    if not isinstance(prefix, str):
        raise InputError(f"Expected the prefix as a string, but got a {type(prefix).__name__}.")
    return Prefixed(text, prefix) if prefix else text


def _with_tags(text: Any, tags: Tags | None, translator: Translator) -> Any:
    """Return the translator's input for a word and the `tags` that a caller gave, if any."""
    if tags is None:
        return text
    if not translator.reads_tags:
        raise InputError("This model was trained without tags. Leave them out, or train on a word list that has them.")
    if not isinstance(text, str) or "\t" in text:
        raise InputError("With tags, give the word as a string that has no tab.")
    return with_tags(text, tags_as_text(tags))


def _each_with_tags(texts: Iterable[Any], tags: str | Iterable[Tags], translator: Translator) -> list[str]:
    """Return the input for each word. `tags` is one string for all the words, or has an item for each."""
    words = list(texts)
    tags_of_words = list(tags) if isinstance(tags, Iterable) and not isinstance(tags, str) else [tags] * len(words)
    if len(tags_of_words) != len(words):
        raise InputError(
            f"Got {counted(len(words), 'word')}, but tags for {len(tags_of_words)}. Give tags for each word."
        )
    return [_with_tags(word, own_tags, translator) for word, own_tags in zip(words, tags_of_words, strict=True)]


def _in_batches(texts: Iterator[Any]) -> Iterator[list[Any]]:
    """Yield the texts in lists of `_BATCH_SIZE`, reading no further ahead than that."""
    while batch := list(itertools.islice(texts, _BATCH_SIZE)):
        yield batch


def _best_translations(texts: Iterator[Any], threads: int, translate_batch: Callable) -> Iterator[Translation]:
    """Yield the best translation of each text, in order, and warn at the end if some fell short.

    To fall short is to miss a constraint or to fail a check, which the translation's `unmet` then lists.
    `translate_batch` returns, for each text of a batch, a list of translations or else an InputError.
    """
    short_count = 0
    with ThreadPoolExecutor(threads) as pool:
        executor = pool if threads > 1 else None
        # Two batches for each thread keep it busy while the caller takes the results.
        for results in ordered_map(executor, 2 * threads, translate_batch, _in_batches(texts)):
            for result in results:
                if isinstance(result, InputError):
                    raise result
                best = result[0]
                yield best
                if best.unmet:
                    short_count += 1
    if short_count:
        _log.warning("warning: %d of the translations fall short. The `unmet` of each says how", short_count)


class Model:
    """A trained translator. Get one from `giati.train` or `giati.load`, and do not call this class.

    A model never changes, so threads may share it. `tune`, `update` and the other changes return a new one.

    The translating methods take a sentence, or a lattice from `read_lattices`, and these keyword options:

        search: How hard to search: "fast", "default", "wide", or "exact", which prunes nothing.
        beam: Drop hypotheses that are this far behind the best, in natural logs.
        width: Keep about this many hypotheses at each position.
        unknown: What to do with an unknown word: "copy" (the default), "drop" or "mark".
        backoff: "symbol" (the default), or "failure" to back off only when no symbol matches, for comparison.
        reordering: The constraint on word order, such as "monotone" or "mj1". By default it is as trained.
        distortion_limit: The most source words that are read out of order. By default it is as trained.
        rescore: False skips the model's second pass.
        recall: False searches even for a source whose translation the training data holds.
        lookup: For a g2p model, True gives a word of the training lexicon only its forms there.
        mass: For a g2p model, end an n-best list once its probabilities add up to this.
        keep: A regular expression, or several. What matches is passed through untouched.
        glossary: Required translations of terms, as a mapping or as the path of a file.
        protect: Whether to keep placeholders, tags and layout. By default a model of raw text does.

    An option that is unknown, or that the model cannot follow, raises InputError. A constraint that cannot be met
    does not: the translation's `unmet` says so.

    Example:
        The examples of the methods use this model.

        >>> pairs = [("una casa", "a house"), ("una mesa", "a table"), ("la casa", "the house")]
        >>> model = giati.train(pairs, recipe="phrase")
        >>> model
        <giati.Model: recipe phrase, 3 pairs>
    """

    def __init__(self, contents: Contents, rescorers: Sequence[RescoringFunction] = ()) -> None:
        self._contents = contents
        self._rescorers = rescorers  # the user's functions in the second pass, which a file cannot hold
        self._translator = Translator(contents, functions_by_name(rescorers))
        self._file: str | None = None  # the file that it was loaded from
        self._inputs: tuple[str, ...] = ()  # the other files that went into it, which `save` must not overwrite

    # Translating

    def translate(
        self, text: str | Lattice, *, prefix: str = "", tags: Tags | None = None, **options: Any
    ) -> Translation:
        """Translate one sentence.

        Args:
            text: The sentence, or a lattice.
            prefix: Text that the translation must start with. Its last word may be unfinished.
            tags: For a model that was trained with tags, those of the word: "V;PST", or ["V", "PST"].
            **options: See the class.

        Returns:
            The best translation, with its `text`, `score`, `segments` and `confidence`.

        Raises:
            InputError: The text or an option cannot be used.

        Example:
            >>> model.translate("la mesa").text
            'the table'
            >>> model.translate("la mesa", glossary={"mesa": "desk"}).text
            'the desk'
        """
        return self.nbest(text, 1, prefix=prefix, tags=tags, **options)[0]

    def nbest(
        self, text: str | Lattice, n: int, *, prefix: str = "", tags: Tags | None = None, **options: Any
    ) -> list[Translation]:
        """Return up to `n` different translations of one sentence, the best first.

        The other arguments and the errors are those of `translate`.

        Example:
            >>> [translation.text for translation in model.nbest("la mesa", 5)]
            ['the table']
        """
        search, constraints = self._parse_options(options)
        text = _with_tags(text, tags, self._translator)
        return self._translator.answers(_with_prefix(text, prefix), search, n, constraints)

    def explain(
        self,
        text: str | Lattice,
        n: int = DEFAULT_LIST_SIZE,
        *,
        prefix: str = "",
        tags: Tags | None = None,
        **options: Any,
    ) -> "Explanation":
        """Explain why `translate` answers as it does: each step, the share of each feature, and the alternatives.

        `n` counts the translations that are compared, the best included. The other arguments and the errors are those
        of `translate`.

        Returns:
            An explanation to print, or to show in a notebook. docs/explain.md lists its fields.

        Example:
            >>> "the table" in str(model.explain("la mesa"))
            True
        """
        from .decoding.explaining.explanation import explain

        search, constraints = self._parse_options(options)
        text = _with_tags(text, tags, self._translator)
        return explain(self._translator, _with_prefix(text, prefix), search, n, constraints)

    def translate_all(
        self,
        texts: Iterable[str | Lattice],
        *,
        tags: str | Iterable[Tags] | None = None,
        threads: int | None = None,
        **options: Any,
    ) -> Iterator[Translation]:
        """Translate many sentences. This is much faster than calling `translate` for each.

        Args:
            texts: Sentences or lattices. They may be a stream, since only a few batches are in memory at a time.
            tags: For a model that was trained with tags: the tags of each word in turn, or one string for them all.
            threads: How many threads to use; by default, one for each core. The results do not depend on it.
            **options: See the class.

        Returns:
            An iterator of the best translation of each, in order.

        Raises:
            InputError: At once for a bad argument, and from the iterator when it reaches a text that cannot be used.

        Example:
            >>> [translation.text for translation in model.translate_all(["la mesa", "una casa"])]
            ['the table', 'a house']
        """
        if isinstance(texts, str | Lattice) or not isinstance(texts, Iterable):
            raise InputError("translate_all takes many sentences. For one, use translate.")
        search, constraints = self._parse_options(options)
        if tags is not None:
            texts = _each_with_tags(texts, tags, self._translator)
        translate_batch = functools.partial(self._translator.run, search=search, constraints=constraints)
        return _best_translations(iter(texts), thread_count(threads), translate_batch)

    def translate_file(
        self,
        path: str | os.PathLike,
        output: str | os.PathLike,
        *,
        format: str | None = None,
        retranslate: bool = False,
        fuzzy: bool = False,
        min_confidence: float | str | None = None,
        target_lang: str | None = None,
        encoding: str | None = None,
        threads: int | None = None,
        progress: bool = False,
        **options: Any,
    ) -> "Report":
        r"""Translate a document, a catalogue of messages, or a folder of them, and write it in the same format.

        Args:
            path: The file or folder. "-" is standard input.
            output: Where to write. It may be `path` itself, and "-" is standard output.
            format: The format, such as "html" or "po"; by default it is detected. In a folder, take only this one.
            retranslate: Also replace the translations that a catalogue has.
            fuzzy: Also draft again the entries that are marked for review.
            min_confidence: Leave a unit of text as it is if the model is less sure than this, from 0 to 1.
                "auto" also leaves one that has an unknown word, is a copy, or falls short.
            target_lang: The language for plural forms and headers. By default it is the model's.
            encoding: The encoding of files that are not Unicode, such as "cp1252".
            threads: How many threads to use; by default, one for each core.
            progress: Show a progress bar on standard error.
            **options: See the class.

        Returns:
            `UnitCounts`: how many units of text were `filled`, `kept` and `skipped`. Its `unmet` lists those that fell
            short, and `left` maps each file that was left alone to the reason.

        Raises:
            InputError: The file or an argument cannot be used, or the output is another of the inputs.
            GiatiError: The output cannot be written.

        Example:
            >>> _ = pathlib.Path("page.md").write_text("# la mesa\n")
            >>> model.translate_file("page.md", "page.en.md").filled
            1
            >>> pathlib.Path("page.en.md").read_text()
            '# the table\n'
        """
        from .projects.folders import FolderTranslator
        from .projects.translate import FileTranslator

        check_path(path)
        check_path(output)
        source_language, target_language = self.languages
        translator = FileTranslator(
            run=self._message_translator(options),
            language=target_lang or target_language,
            format=format,
            retranslate=retranslate,
            min_confidence=min_confidence,
            encoding=encoding,
            threads=thread_count(threads),
            progress=progress,
            inputs=(self._file, options.get("glossary")),
            fuzzy=fuzzy,
        )
        if os.path.isdir(path):
            return FolderTranslator(translator, path, output, source_language, self._translator.familiarity).translate()
        return translator.translate(path, output)

    def lattice(self, text: str | Lattice, *, lattice_beam: float = LATTICE_BEAM, **options: Any) -> FstText:
        """Return the translations of a sentence as a lattice: an acceptor of target tokens, in OpenFst's text form.

        Args:
            text: The sentence, or a lattice.
            lattice_beam: Keep the paths that are this close to the best, in natural logs.
            **options: See the class.

        Returns:
            The acceptor's `text`, and the text of its table of `symbols`.

        Raises:
            InputError: The text or an option cannot be used.

        Example:
            >>> "table" in model.lattice("la mesa").symbols
            True
        """
        search, constraints = self._parse_options(options)
        return self._translator.lattice(text, search, lattice_beam, constraints)

    def trellis(self, text: str, **options: Any) -> "Trellis":
        """Return the Viterbi trellis of one sentence in a plain transducer: the states kept and cut at each word.

        A pre-ordered model gives that of the order which wins. The options are those of the class.

        Returns:
            A trellis to print, or to show in a notebook. docs/method.md lists its fields.

        Raises:
            InputError: The model is not a plain transducer, or the text or an option needs another search.

        Example:
            >>> [step.target for step in model.trellis("la mesa").path]
            [('the',), ('table',), ()]
        """
        return self._trellis_maker.trellis(text, *self._parse_options(options))

    def score(self, source: str, target: str) -> float:
        """Return log Pr(source, target), as a natural log, summed over all the paths of a plain transducer.

        It is finite, unless an automaton of your own or one without smoothing rejects the pair: then it is -inf.
        A pre-ordered model reads the source in its parser's best order.

        Each text is scored as one string of tokens. It is not cut into sentences, and placeholders and tags are read
        as ordinary characters, which the model will seldom have seen. So take those out first.

        Raises:
            InputError: An argument is not a string, or the model is not a plain transducer without categories.

        Example:
            >>> model.score("una casa", "a house") > model.score("una casa", "a table")
            True
        """
        if not isinstance(target, str):
            raise InputError(f"Expected the target as a string, but got a {type(target).__name__}.")
        # The scorer reads only the arrays, so it needs the model with its overlay folded in, and that model's ids.
        scorer = self._folded_model._pair_scorer
        translator = self._folded_model._translator
        source_words = self._in_reading_order(self._translator.read(source))
        target_words = translator.tokenizers[1].split(target)
        source_vocabulary, target_vocabulary = translator.vocabularies
        source_ids = source_vocabulary.encode([source_words]).row(0)
        target_ids = target_vocabulary.encode([target_words]).row(0)
        return scorer.score(source_ids, target_ids)

    # Describing

    @property
    def languages(self) -> tuple[str | None, str | None]:
        """The source and the target language, such as ("en", "pt-BR"). One that training was not told is None.

        Example:
            >>> giati.train(pairs, recipe="phrase", source_lang="es").languages
            ('es', None)
        """
        source, target = self._translator.contents.settings.languages
        return source, target

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature, in a new dict. A translation's score is its features times these.

        Example:
            >>> model.weights["joint"]
            1.0
        """
        decoder = self._translator.decoder
        return dict(zip(decoder.names, decoder.weights.tolist(), strict=True))

    def info(self) -> dict[str, Any]:
        """Return the model's recipe, sizes and weights, as `giati inspect --json` prints them.

        Example:
            >>> model.info()["corpus"]["pairs"]
            3
        """
        from .inspection import describe

        return describe(self._contents)

    # Making a changed model

    def with_weights(self, weights: Mapping[str, float]) -> "Model":
        """Return a model in which some features have other weights.

        Args:
            weights: The new weights, from -1000 to 1000, by the names that the property `weights` has.

        Raises:
            InputError: A feature is unknown, or a weight cannot be used.

        Example:
            >>> model.with_weights({"words": 0.5}).weights["words"]
            0.5
        """
        from .training.tuning.weights import with_changes

        if not isinstance(weights, Mapping):
            raise InputError("with_weights takes a mapping from features to weights, such as {'words': 0.5}.")
        old_weights = self.weights
        for name, weight in weights.items():
            check_choice("feature", name, list(old_weights))
            check_number(f"the weight of {name}", weight, -_LARGEST_WEIGHT, _LARGEST_WEIGHT, whole=False)
        changes = {name: float(weight) for name, weight in weights.items() if weight != old_weights[name]}
        return self._with_contents(with_changes(self._contents, changes))

    def tune(
        self,
        dev: Any,
        *,
        optimizer: str | None = None,
        metric: str | None = None,
        seed: int | None = None,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Model":
        """Return a model whose weights are tuned to translate a development set well.

        Args:
            dev: Pairs, as `giati.train` takes them, that were not trained on. Their sources may be lattices.
            optimizer: "mira" or "mert". By default it is the recipe's own, and so are the next two.
            metric: What is optimised: "auto", "bleu", "chrf", "ter" or "wer".
            seed: The seed of the optimiser's random choices.
            threads: How many threads to use; by default, one for each core.
            progress: Show progress bars on standard error.

        Raises:
            InputError: The pairs or an argument cannot be used.

        Example:
            >>> model.tune([("la mesa", "the table")]).translate("la mesa").text
            'the table'
        """
        from .training.corpus.dev_sets import read_dev
        from .training.reestimation import with_new_confidence
        from .training.runtime.workers import Workers
        from .training.settings import recipe_named
        from .training.tuning import second_pass
        from .training.tuning.weights import tune_first_pass, with_tuning

        contents = self._contents
        recipe = recipe_named(contents.settings.recipe_name, optimizer=optimizer, metric=metric, seed=seed)
        self._translator.decoder_for(Search())  # This refuses a model that lacks its user's functions.
        pairs = read_dev(dev, self._translator.tokenizers, contents.settings.usage)
        with Workers(threads=threads, progress=progress) as workers:
            tuned = with_tuning(contents, tune_first_pass(contents, pairs, recipe, workers))
            # New weights give other translations and scores, so the confidence and the second pass are fitted again.
            tuned = with_new_confidence(tuned, pairs, workers)
            if tuned.settings.rescoring:
                tuned.settings.rescoring = second_pass.tune_second_pass(
                    tuned, pairs, recipe, workers, functions_by_name(self._rescorers)
                )
        model = self._with_contents(tuned)
        model._record_inputs(dev)
        return model

    def update(
        self,
        pairs: Any,
        *,
        fold: bool = False,
        skip_bad: bool = False,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Model":
        """Return a model that has also learnt some more pairs, without training again.

        It translates their sources as given, and uses their words in other sentences too, as far as the evidence
        goes: `learnt` says what carried over. A pair replaces any earlier one for the same source.

        Args:
            pairs: The new pairs, as `giati.train` takes them. With `fold`, they may be an empty list.
            fold: Estimate the model again, with all the pairs that were ever added. It needs `keep_counts`.
            skip_bad: Leave out a pair that cannot be learnt, with a warning instead of an error.
            threads: How many threads to fold with; by default, one for each core.
            progress: Show progress bars on standard error while folding.

        Raises:
            InputError: A pair cannot be learnt, or the model must be folded and was trained without `keep_counts`.

        Example:
            >>> model.update([("la silla", "the chair")]).translate("la silla").text
            'the chair'
        """
        from .formats.corpora.corpus import as_corpus
        from .training.adaptation.folding import is_due_for_fold, require_counts
        from .training.adaptation.new_pairs import read_new_pairs
        from .training.tryout.judging import try_folded

        translator = self._translator
        settings = translator.contents.settings
        thread_count(threads)  # A bad value is refused even if nothing is folded.
        # Some searches cannot consult an overlay, so their models learn only by folding.
        can_offer = can_use_learnt_phrases(settings)
        must_fold = fold or not can_offer
        if must_fold:
            require_counts(translator.contents, "--fold" if fold else "Adding pairs to this kind of model")
        new_pairs = []
        only_folds = fold and pairs in ([], ())
        if not only_folds:
            new_pairs = read_new_pairs(as_corpus(pairs), settings, translator.tokenizers, skip_bad=skip_bad)

        model = self._with_translator(translator)
        for pair in new_pairs:
            overlay = model._updater.learn(model._translator.overlay, pair)
            model = model._with_translator(model._translator.with_overlay(overlay))
            # A batch is folded at the same pairs as it would be if they came one by one, and so gives the same model.
            if can_offer and is_due_for_fold(model._translator.contents, overlay.waiting):
                model = self._with_contents(model._fold_overlay(threads, progress))
        if must_fold and model._translator.overlay.waiting:
            model = self._with_contents(model._fold_overlay(threads, progress))
        if model._translator.contents is not translator.contents:  # It was folded.
            try_folded(model._translator, translator)
        model._record_inputs(pairs)
        return model

    def learnt(self, sources: Iterable[str] | None = None) -> "list[Learnt]":
        """Return the pairs that `update` has added, the latest last.

        Args:
            sources: Return only the pairs that have one of these sources.

        Example:
            >>> (pair,) = model.update([("la silla", "the chair")]).learnt()
            >>> pair.source, pair.target, pair.notes
            ('la silla', 'the chair', ('silla is now chair',))
        """
        from .learning import as_sources, list_learnt

        return list_learnt(self._translator, None if sources is None else as_sources(sources))

    def forget(
        self, sources: Iterable[str], *, missing_ok: bool = False, threads: int | None = None, progress: bool = False
    ) -> "Model":
        """Return a model without the learnt pairs that have these sources, which translates as if it never had them.

        If one of them has been folded in, the others are learnt again. docs/corrections.md has the details.

        Args:
            sources: The sources, as `learnt` lists them. Their blanks and line breaks may differ.
            missing_ok: Pass over a source that was not learnt, instead of raising an error.
            threads: How many threads to fold with; by default, one for each core.
            progress: Show progress bars on standard error while folding.

        Raises:
            InputError: A source is not among the learnt pairs.

        Example:
            >>> model.update([("la silla", "the chair")]).forget(["la silla"]).learnt()
            []
        """
        from .learning import as_sources, has_folded, require_learnt

        thread_count(threads)  # A bad value is refused even if nothing is folded.
        sources = as_sources(sources)
        if not missing_ok:
            require_learnt(self._translator, sources)
        forgotten = {learnt.source for learnt in self.learnt(sources)}
        if has_folded(self._translator, forgotten):
            return self._learn_again_without(forgotten, threads, progress)
        history = self._translator.overlay.history
        for source in forgotten:
            history = history.without(source)
        return self._with_translator(self._translator.with_overlay(Overlay(history)))

    def prune(self, size: int | str) -> "Model":
        """Return a model whose file is no larger than `size`, without the n-grams and phrases that matter least.

        Args:
            size: A number of bytes, or text such as "20M".

        Raises:
            InputError: `size` is not a size, or the model cannot be made so small.

        Example:
            >>> model.prune("1M").info()["bytes"]["total"] <= 2**20
            True
        """
        from .training.adaptation.folding import can_fold
        from .training.prune import prune_to_size
        from .training.tryout.judging import try_pruned

        size_bytes = parse_size(size, "--size")
        if self._contents.file_size() > size_bytes:
            self._refuse_with_tags("be pruned")
        # Pruning drops the kept counts, so this is the last chance to fold the overlay in.
        loses_counts = can_fold(self._contents) and self._contents.file_size() > size_bytes
        unpruned = self._folded_model if loses_counts else self
        pruned = self._with_contents(prune_to_size(unpruned._contents, size_bytes))
        if pruned._contents is not self._contents:
            try_pruned(pruned._translator, self._translator)
        return pruned

    # Writing

    def save(self, path: str | os.PathLike) -> None:
        """Write the model as one file, for `giati.load`. If that fails, an older file of the same name is left whole.

        Raises:
            InputError: `path` is a folder, or one of the files that the model learnt from.
            GiatiError: The file cannot be written.

        Example:
            >>> model.save("es-en.giati")
        """
        Guard(*self._inputs).check_file(path)
        modelfile.write(self._contents, path)

    def export(
        self, format: str, folder: str | os.PathLike, *, backoff: str | None = None, hide_backoff: bool = False
    ) -> list[str]:
        """Write the model in the format of another tool. Either all the files are written, or none.

        Args:
            format: For a plain transducer "openfst", or "att" for foma and HFST. For a drawing of a small one "dot" or
                "svg". For n-gram models "arpa".
            folder: The folder to write into. It is made if need be.
            backoff: For "openfst" and "att": "exact", or "epsilon", which is smaller but only approximates the model.
                By default it is exact unless the model is large.
            hide_backoff: For a drawing, as in `draw`.

        Returns:
            The names of the files.

        Raises:
            InputError: The model has no such form, or an argument cannot be used.
            GiatiError: The folder cannot be written.

        Example:
            >>> model.export("arpa", "exported")
            ['symbols.arpa', 'README.arpa.txt']
        """
        from .export import export

        self._refuse_with_tags("be exported")
        guard = Guard(self._file, *self._inputs)
        return export(self._folded_model._contents, format, folder, guard, backoff=backoff, hide_backoff=hide_backoff)

    def to_pynini(self, *, backoff: str | None = None) -> Any:
        """Return a plain transducer as a `pynini.Fst` over tokens, with one table of symbols for both its sides.

        Its costs are minus the model's scores. `backoff` is as in `export`.

        Raises:
            InputError: The model is not a plain transducer, or `backoff` cannot be used.
            GiatiError: Pynini is not installed.

        Example:
            >>> import pynini
            >>> transducer = model.to_pynini()
            >>> with pynini.default_token_type(transducer.input_symbols()):
            ...     pynini.shortestpath("la mesa" @ transducer).string()
            'the table'
        """
        from .export import to_pynini

        self._refuse_with_tags("be exported")
        return to_pynini(self._folded_model._contents, backoff)

    def draw(self, *, hide_backoff: bool = False) -> "Picture":
        """Return a picture of a small plain transducer: SVG text, which a notebook shows and its `save(path)` writes.

        Args:
            hide_backoff: Leave out the back-off arcs, and the states that only they lead to.

        Raises:
            InputError: The model is not a plain transducer, or is too large to draw.

        Example:
            >>> model.draw(hide_backoff=True).save("transducer.svg")
        """
        from .export import svg_picture

        self._refuse_with_tags("be drawn")
        return svg_picture(self._folded_model._contents, hide_backoff=hide_backoff)

    # Python's protocols

    def __iter__(self) -> Iterator[Any]:
        """Iterate over the arcs of a plain transducer, each with its `state`, `source`, `target`, `cost` and `next`."""
        from .steps.transducer_arcs import transducer_arcs

        transducer = transducer_of(self._folded_model._contents)
        if transducer is None:
            raise InputError("Only a plain transducer has arcs to list. Train with recipe 'phrase' or 'distilled'.")
        # To an automaton that the user built, giati adds a state that gives every sentence a path. It is not listed.
        is_users_automaton = not kind_of(self._contents.settings).smoothed
        vocabularies = self._folded_model._translator.vocabularies
        return transducer_arcs(transducer, vocabularies, self.weights, has_recovery_state=is_users_automaton)

    def _repr_svg_(self) -> str | None:
        """Draw a small plain transducer in a notebook."""
        from .export import notebook_picture

        return notebook_picture(self._contents)

    def __reduce__(self) -> tuple:
        """Pickle the contents, and build the translator again from them."""
        return Model, (self._contents, self._rescorers)

    def __repr__(self) -> str:
        pair_count = corpus_size(self._contents)["pairs"]
        return f"<giati.Model: recipe {self._contents.settings.recipe_name}, {counted(pair_count, 'pair')}>"

    # What the translating methods share

    def _parse_options(self, options: dict[str, Any]) -> tuple[Search, Constraints]:
        """Check a translating method's keyword options, and return the search and the constraints that they ask for."""
        search = search_from_options(options, _CONSTRAINTS)
        source_tokenizer = self._translator.tokenizers[0]
        constraints = constraints_of(
            source_tokenizer, keep=options.get("keep"), glossary=options.get("glossary"), protect=options.get("protect")
        )
        return search, constraints

    def _refuse_with_tags(self, wish: str) -> None:
        """Raise an InputError for something that needs a transducer, if this is a model with tags."""
        if self._translator.reads_tags:
            raise InputError(
                f"A model with tags cannot {wish}: it is a network that rewrites one word at a time. "
                "Give `giati decode` a word, a tab and tags on each line."
            )

    def _message_translator(self, options: dict[str, Any]) -> functools.partial:
        """Return a function that translates a batch of a document's messages with these keyword options."""
        self._refuse_with_tags("translate documents")
        search, constraints = self._parse_options(options)
        return functools.partial(self._translate_messages, search=search, constraints=constraints)

    def _translate_messages(self, messages: Sequence[Any], **options: Any) -> list[Any]:
        """Translate a batch as `Translator.run` does, making use of a message's `previous` pair if it has one.

        A *message* is one unit of text of a document or a catalogue.
        A catalogue keeps the old source and its translation when a source is edited. The message is then translated by
        a model that has just learnt that pair, so that the old wording is kept as far as it still fits.
        """
        results = self._translator.run(messages, **options)
        if not can_use_learnt_phrases(self._translator.contents.settings):
            return results
        for row, message in enumerate(messages):
            previous_pair = getattr(message, "previous", None)
            if previous_pair:
                with contextlib.suppress(InputError):  # If the pair cannot be learnt, the first result stands.
                    updated_model = self.update([previous_pair])
                    results[row] = updated_model._translator.run([message], **options)[0]
        return results

    def _in_reading_order(self, words: list[str]) -> list[str]:
        """Return source words in the order in which the model reads them: as they are, unless it pre-orders."""
        from .decoding.order.parser import best_order

        if self._orderer is None:
            return words
        return [words[position] for position in best_order(self._orderer, words)]

    @functools.cached_property
    def _orderer(self) -> Any:
        """What pre-orders the source, or None if the model does not."""
        from .decoding.order.parser import orderer_of

        return orderer_of(self._contents)

    @functools.cached_property
    def _trellis_maker(self) -> "TrellisMaker":
        """What `trellis` records the search with."""
        from .decoding.explaining.trellis import TrellisMaker

        return TrellisMaker(self._translator)

    @functools.cached_property
    def _pair_scorer(self) -> "PairScorer":
        """What `score` sums the paths with."""
        from .decoding.viterbi.forward import PairScorer

        transducer = transducer_of(self._contents)
        if transducer is None or self._contents.has("categories"):
            raise InputError(
                "Only a plain transducer defines Pr(s, t). Use recipe 'phrase' or 'distilled', without categories."
            )
        return PairScorer(transducer, has_recovery_state=not kind_of(self._contents.settings).smoothed)

    # What the methods that make a changed model share

    def _record_inputs(self, *inputs: Any) -> None:
        """Note the files among the `inputs` of a model that is being made, so that `save` does not overwrite them."""
        self._inputs += tuple(files_of(*inputs))

    def _with_contents(self, contents: Contents) -> "Model":
        """Return a model with other contents, and with this one's rescoring functions and record of files."""
        model = Model(contents, self._rescorers)
        model._file = self._file
        model._inputs = self._inputs
        return model

    def _with_translator(self, translator: Translator) -> "Model":
        """Return a model whose translator differs from this one's only in its overlay.

        Learning one pair must be quick. So this bypasses `__init__`, which would build a translator, shares the
        `_updater`, and leaves `_contents` to be put together if they are ever asked for.
        """
        model = object.__new__(Model)
        model._translator = translator
        model._rescorers = self._rescorers
        model._file = self._file
        model._inputs = self._inputs
        model._updater = self._updater
        return model

    @functools.cached_property
    def _updater(self) -> "OnlineUpdater":
        """What learns new pairs into an overlay."""
        from .training.adaptation.updater import OnlineUpdater

        return OnlineUpdater(self._translator)

    @functools.cached_property
    def _contents(self) -> Contents:
        """The model's settings and arrays, its overlay included.

        `__init__` sets this attribute, so the code here runs only for a model that `_with_translator` made.
        """
        # With no changes, `but` gives a copy, so the contents that other models share are left as they are.
        contents = self._translator.contents.but()
        put_overlay(contents, self._translator.overlay.history.pairs)
        return contents

    def _fold_overlay(self, threads: int | None = None, progress: bool = False) -> Contents:
        """Return the contents of this model, estimated again with the pairs of its overlay."""
        from .training.adaptation.folding import fold_overlay
        from .training.runtime.workers import Workers

        with Workers(threads=threads, progress=progress) as workers:
            return fold_overlay(self._contents, workers)

    def _learn_again_without(self, forgotten: Collection[str], threads: int | None, progress: bool) -> "Model":
        """Return the model that training made, after it has learnt all of this one's pairs but the `forgotten` ones."""
        from .training.adaptation.forgetting import unfold
        from .training.runtime.workers import Workers
        from .training.tryout.judging import try_folded

        with Workers(threads=threads, progress=progress) as workers:
            unfolded = unfold(self._translator, forgotten, workers)
        model = self._with_contents(unfolded.contents)
        if unfolded.folded:
            model = self._with_contents(model._with_sentences(unfolded.folded)._fold_overlay(threads, progress))
        try_folded(model._translator, self._translator)
        return model._with_sentences(unfolded.waiting)

    def _with_sentences(self, sentences: Sequence[Any]) -> "Model":
        overlay = self._updater.add_sentences(self._translator.overlay, sentences)
        return self._with_translator(self._translator.with_overlay(overlay))

    @functools.cached_property
    def _folded_model(self) -> "Model":
        """This model with its overlay folded in, for work that reads only the arrays, as exporting does.

        If that cannot be done, it is this model, and a warning says that the added pairs are left out.
        """
        added_count = self._translator.overlay.waiting
        if not added_count:
            return self
        from .training.adaptation.folding import can_fold

        if can_fold(self._contents):
            return self._with_contents(self._fold_overlay())
        _log.warning(
            "warning: this leaves out the %s that `giati update` added. "
            "Train again with all pairs, or with --keep-counts",
            counted(added_count, "pair"),
        )
        return self


def load(
    path: str | os.PathLike, *, rescorers: Sequence[RescoringFunction] = (), preorder: Callable | None = None
) -> Model:
    """Open a saved model. It goes on working whatever is later done to its file.

    A file holds no code, so Python functions that the model was trained with must be given again.

    Args:
        path: A file that `Model.save` or `giati train` wrote, in this release or an earlier one.
        rescorers: The functions of its second pass, if it has any.
        preorder: The function that orders its source words, if it has one.

    Returns:
        The model.

    Raises:
        ModelError: The file is missing, incomplete, damaged or of a newer version.
        InputError: `path` is not a path, or the model was not trained with a `preorder` function.

    Example:
        >>> giati.train([("una casa", "a house")], recipe="phrase").save("es-en.giati")
        >>> giati.load("es-en.giati").translate("una casa").text
        'a house'
    """
    contents = migration.read(path)
    if preorder is not None:
        order_settings = contents.settings.preorder
        if not callable(preorder) or not order_settings or not order_settings.function:
            raise InputError("preorder takes the function that the model was trained with, if it had one.")
        # The file held only the function's name.
        order_settings.function = preorder
    try:
        model = Model(contents, rescorers)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise ModelError(f"{path}: the model is damaged: parts of it are missing. Copy or train it again.") from None
    model._file = os.path.abspath(path)
    return model
