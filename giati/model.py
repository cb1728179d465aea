"""The trained model of the Python API."""

import contextlib
import dataclasses
import functools
import itertools
import logging
import os
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any

from . import migration, modelfile
from .decoding.decoders import kind_of, takes_offers
from .decoding.explaining.explanation import LISTED, Explanation, explain
from .decoding.lines.constraints import Constraints, Prefixed, constraints_of
from .decoding.overlay import corpus_size, put_overlay
from .decoding.requests import LATTICE_BEAM, Search
from .decoding.rescoring.own import Function, by_name
from .decoding.translation import Translation
from .decoding.translator import Translator
from .decoding.viterbi.forward import PairScorer
from .errors import InputError, ModelError, check_choice, check_number
from .formats.openfst import FstText
from .lattice import Lattice
from .modelfile import Contents
from .system.encodings import check_path
from .system.guard import Guard, files_of
from .system.parallel import ordered_map, thread_count
from .system.sizes import parse_size
from .transducer import transducer_of

if TYPE_CHECKING:
    from .documents.counts import Report
    from .training.lessons import Tutor

_log = logging.getLogger("giati")
_BATCH = 256
_SEARCH_OPTIONS = ("search", *(field.name for field in dataclasses.fields(Search)[1:-2]))
_CONSTRAINTS = ("keep", "glossary", "protect")


def _search(options: dict[str, Any], others: Sequence[str] = ()) -> Search:
    for name in options:
        check_choice("option", name, (*_SEARCH_OPTIONS, *others))
    return Search(
        **{"effort" if key == "search" else key: value for key, value in options.items() if key not in others}
    )


def _prefixed(text: str | Lattice, prefix: str) -> str | Lattice | Prefixed:
    if not isinstance(prefix, str):
        raise InputError(f"Expected the prefix as a string, but got a {type(prefix).__name__}.")
    return Prefixed(text, prefix) if prefix else text


class Model:
    """A translator, made by `giati.train` or `giati.load` and not by calling this class.

    It never changes, and threads may share it. The translating methods take a sentence, or a lattice from
    `read_lattices`. Their options are `search` ("fast", "default", "wide" or "exact"), `unknown` ("copy", "drop" or
    "mark"), `beam`, `width`, `backoff`, `reordering`, `distortion_limit`, `rescore`, `recall`, `lookup` and `mass`,
    and the constraints `keep`, `glossary` and `protect`.
    """

    def __init__(self, contents: Contents, rescorers: Sequence[Function] = ()) -> None:
        self._contents, self._rescorers = contents, rescorers
        self._translator = Translator(contents, by_name(rescorers))
        self._file: str | None = None  # that it was loaded from
        self._inputs: tuple[str, ...] = ()  # the other files that went into it

    def _made_from(self, *inputs: Any) -> "Model":
        """Note the files that `save` must spare."""
        self._inputs += tuple(files_of(*inputs))
        return self

    def _changed(self, contents: Contents, *inputs: Any) -> "Model":
        model = Model(contents, self._rescorers)
        model._file, model._inputs = self._file, self._inputs
        return model._made_from(*inputs)

    def _options(self, options: dict[str, Any]) -> tuple[Search, Constraints]:
        search = _search(options, _CONSTRAINTS)
        return search, constraints_of(self._translator.tokenizers[0], *map(options.get, _CONSTRAINTS))

    def translate(self, text: str | Lattice, *, prefix: str = "", **options: Any) -> Translation:
        """The best translation of one sentence. It starts with `prefix`, whose last word may be unfinished."""
        return self.nbest(text, 1, prefix=prefix, **options)[0]

    def nbest(self, text: str | Lattice, n: int, *, prefix: str = "", **options: Any) -> list[Translation]:
        """Up to `n` different translations, best first."""
        search, constraints = self._options(options)
        return self._translator.answers(_prefixed(text, prefix), search, n, constraints)

    def explain(self, text: str | Lattice, n: int = LISTED, *, prefix: str = "", **options: Any) -> Explanation:
        """Why `translate` answers as it does, with up to `n` - 1 alternatives. Print it, or show it in a notebook."""
        search, constraints = self._options(options)
        return explain(self._translator, _prefixed(text, prefix), search, n, constraints)

    def translate_all(
        self, texts: Iterable[str | Lattice], *, threads: int | None = None, **options: Any
    ) -> Iterator[Translation]:
        """The best translation of each sentence, in order, with only a few batches in memory."""
        if isinstance(texts, str | Lattice) or not isinstance(texts, Iterable):
            raise InputError("translate_all takes many sentences. For one, use translate.")
        search, constraints = self._options(options)
        run = functools.partial(self._translator.run, search=search, constraints=constraints)
        return self._stream(iter(texts), thread_count(threads), run)

    def _stream(self, texts: Iterator[Any], threads: int, run: Callable) -> Iterator[Translation]:
        batches = iter(lambda: list(itertools.islice(texts, _BATCH)), [])
        unmet = 0
        with ThreadPoolExecutor(threads) as pool:
            for results in ordered_map(pool if threads > 1 else None, 2 * threads, run, batches):
                for result in results:
                    if isinstance(result, InputError):
                        raise result
                    yield (best := result[0])
                    unmet += bool(best.unmet)
        if unmet:
            _log.warning("warning: %d of the translations fall short. The `unmet` of each says how", unmet)

    def _runner(self, options: dict[str, Any]) -> functools.partial:
        search, constraints = self._options(options)
        return functools.partial(self._run, search=search, constraints=constraints)

    def _run(self, messages: Sequence[Any], **options: Any) -> list[Any]:
        """As `Translator.run`. A message with a previous translation gets a model that has just learnt that."""
        results = self._translator.run(messages, **options)
        for row, message in enumerate(messages) if takes_offers(self._translator.contents.settings) else ():
            if previous := getattr(message, "previous", None):
                with contextlib.suppress(InputError):
                    (results[row],) = self.update([previous])._translator.run([message], **options)
        return results

    def translate_file(
        self,
        path: str | os.PathLike,
        output: str | os.PathLike,
        *,
        format: str | None = None,
        retranslate: bool = False,
        fuzzy: bool = False,
        min_confidence: float | None = None,
        target_lang: str | None = None,
        encoding: str | None = None,
        threads: int | None = None,
        progress: bool = False,
        **options: Any,
    ) -> "Report":
        """Translate a document, a catalogue or a folder of them into `output`, in the same format."""
        from .documents.projects.files import Job
        from .documents.projects.folders import Folder

        check_path(path)
        check_path(output)
        run = self._runner(options)
        threads = thread_count(threads)
        language = target_lang or self.languages[1]
        inputs = (self._file, options.get("glossary"))
        job = Job(run, language, format, retranslate, min_confidence, encoding, threads, progress, inputs, fuzzy)
        if os.path.isdir(path):
            return Folder(job, path, output, self.languages[0], self._translator.familiarity).translate()
        return job.translate(path, output)

    @property
    def languages(self) -> tuple[str | None, str | None]:
        """The source and the target language, such as "en" and "pt-BR", where the corpus or the flags named them."""
        source, target = self._translator.contents.settings.languages
        return source, target

    def lattice(self, text: str | Lattice, *, lattice_beam: float = LATTICE_BEAM, **options: Any) -> FstText:
        """The translations of a sentence as an OpenFst acceptor of tokens: its `text` and its `symbols` table."""
        search, constraints = self._options(options)
        return self._translator.lattice(text, search, lattice_beam, constraints)

    def score(self, source: str, target: str) -> float:
        """log Pr(source, target) in a plain transducer, summed over all paths. It is always finite.

        A pre-ordered one reads the source in its parser's best order.
        """
        if not isinstance(target, str):
            raise InputError(f"Expected the target as a string, but got a {type(target).__name__}.")
        scorer = self._whole._pair_scorer
        words = self._translator.read(source)
        translator = self._whole._translator
        sides = self._in_best_order(words), translator.tokenizers[1].split(target)
        return scorer.score(*(v.encode([side]).row(0) for v, side in zip(translator.vocabularies, sides, strict=True)))

    @functools.cached_property
    def _in_best_order(self) -> Callable[[list[str]], list[str]]:
        """It leaves the words as they are, unless the model is pre-ordered."""
        from .decoding.order.parser import best_order, orderer_of

        orderer = orderer_of(self._contents)
        return list if orderer is None else lambda words: [words[place] for place in best_order(orderer, words)]

    @functools.cached_property
    def _pair_scorer(self) -> PairScorer:
        if (transducer := transducer_of(self._contents)) is None or self._contents.has("categories"):
            raise InputError(
                "Only a plain transducer defines Pr(s, t). Train with recipe 'word' or 'phrase', without categories."
            )
        return PairScorer(transducer)

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature."""
        return dict(zip(self._translator.decoder.names, self._translator.decoder.weights.tolist(), strict=True))

    def with_weights(self, weights: Mapping[str, float]) -> "Model":
        """A model with some weights changed."""
        from .training.tuning.weights import with_changes

        if not isinstance(weights, Mapping):
            raise InputError("with_weights takes a mapping from features to weights, such as {'words': 0.5}.")
        for name, weight in weights.items():
            check_choice("feature", name, list(self.weights))
            check_number(f"the weight of {name}", weight, -1000, 1000, whole=False)
        changes = {name: float(weight) for name, weight in weights.items() if weight != self.weights[name]}
        return self._changed(with_changes(self._contents, changes))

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
        """A model whose weights are tuned on the `dev` pairs, whose sources may be lattices."""
        from .training.corpus.dev_sets import read_dev
        from .training.runtime.workers import Workers
        from .training.settings import recipe_named
        from .training.tuning import second_pass
        from .training.tuning.weights import tuned_settings, with_tuning
        from .training.update import with_new_confidence

        recipe = recipe_named(self._contents.settings.recipe_name, optimizer=optimizer, metric=metric, seed=seed)
        self._translator.decoder_for(Search())
        pairs = read_dev(dev, self._translator.tokenizers, self._contents.settings.usage)
        with Workers(threads=threads, progress=progress) as workers:
            tuned = with_tuning(self._contents, tuned_settings(self._contents, pairs, recipe, workers))
            tuned = with_new_confidence(tuned, pairs, workers)
            if tuned.settings.rescoring:
                tuned.settings.rescoring = second_pass.tuned(tuned, pairs, recipe, workers, by_name(self._rescorers))
        return self._changed(tuned, dev)

    def update(
        self,
        pairs: Any,
        *,
        fold: bool = False,
        skip_bad: bool = False,
        threads: int | None = None,
        progress: bool = False,
    ) -> "Model":
        """A model that has also learnt `pairs`, and translates their sources as given.

        A bad pair is an error, or with `skip_bad` a warning. `fold` estimates the model again, and needs `keep_counts`.
        """
        from .formats.corpora.corpus import as_corpus
        from .training.corpus.new_pairs import read_new_pairs
        from .training.update import is_full, require_counts

        translator, settings = self._translator, self._translator.contents.settings
        thread_count(threads)
        if fold or not takes_offers(settings):
            require_counts(translator.contents, "--fold" if fold else "Adding pairs to this kind of model")
        new = []
        if not (fold and pairs in ([], ())):
            new = read_new_pairs(as_corpus(pairs), settings, translator.tokenizers, skip_bad=skip_bad)
        overlay = self._tutor.taught(translator.overlay, new, aligned=not is_full(translator.contents, len(new)))
        model = object.__new__(Model)
        vars(model).update({name: vars(self)[name] for name in ("_rescorers", "_file", "_inputs", "_tutor")})
        model._translator = translator.with_overlay(overlay)
        if fold or not takes_offers(settings) or is_full(translator.contents, overlay.waiting):
            model = self._changed(model._folded(threads, progress))
        return model._made_from(pairs)

    @functools.cached_property
    def _tutor(self) -> "Tutor":
        from .training.lessons import Tutor

        return Tutor(self._translator)

    @functools.cached_property
    def _contents(self) -> Contents:
        """After an update they are put together only when they are asked for."""
        put_overlay(contents := self._translator.contents.but(), self._translator.overlay.lessons)
        return contents

    def _folded(self, threads: int | None = None, progress: bool = False) -> Contents:
        from .training.runtime.workers import Workers
        from .training.update import folded

        with Workers(threads=threads, progress=progress) as workers:
            return folded(self._contents, workers)

    @functools.cached_property
    def _whole(self) -> "Model":
        """For what reads only the frozen arrays: this model with its overlay folded in, if that can be done."""
        if not (waiting := self._translator.overlay.waiting):
            return self
        from .training.update import can_fold

        if can_fold(self._contents):
            return self._changed(self._folded())
        _log.warning("warning: the %d added pairs are left out here. Train with them, or with --keep-counts", waiting)
        return self

    def prune(self, size: int | str) -> "Model":
        """A model whose file takes at most `size`: bytes, or text such as "20M"."""
        from .training.prune import prune_to_size
        from .training.update import can_fold

        size = parse_size(size, "--size")
        loses_counts = can_fold(self._contents) and self._contents.file_size() > size
        return self._changed(prune_to_size((self._whole if loses_counts else self)._contents, size))

    def info(self) -> dict[str, Any]:
        """The model's recipe, sizes and weights, as `giati inspect --json` prints them."""
        from .inspection import describe

        return describe(self._contents)

    def save(self, path: str | os.PathLike) -> None:
        """Write the model as one file. If that fails, an older file of the same name is left whole."""
        Guard(*self._inputs).file(path)
        modelfile.write(self._contents, path)

    def export(self, format: str, folder: str | os.PathLike, *, backoff: str | None = None) -> list[str]:
        """Write the model into a folder as "openfst", "arpa" or "dot", and return the files' names.

        `backoff` chooses OpenFst's "exact" or "epsilon" form; by default it is exact unless the model is large.
        """
        from .export import export

        return export(self._whole._contents, format, folder, backoff, Guard(self._file, *self._inputs))

    def __iter__(self) -> Iterator[Any]:
        """The arcs of a plain transducer, each with its `state`, `source`, `target`, `cost` and `next` state."""
        from .steps.values import transducer_arcs

        if (transducer := transducer_of(self._whole._contents)) is None:
            raise InputError("Only a plain transducer has arcs to list. Train with recipe 'word' or 'phrase'.")
        return transducer_arcs(
            transducer, self._whole._translator.vocabularies, not kind_of(self._contents.settings).ngrams
        )

    def _repr_svg_(self) -> str | None:
        from .export import svg_text

        return svg_text(self._contents)

    def __reduce__(self) -> tuple:
        return Model, (self._contents, self._rescorers)

    def __repr__(self) -> str:
        settings = self._contents.settings
        return f"<giati.Model: recipe {settings.recipe_name}, {corpus_size(self._contents)['pairs']:,} pairs>"


def load(path: str | os.PathLike, *, rescorers: Sequence[Function] = (), preorder: Callable | None = None) -> Model:
    """Open a saved model, with the Python functions of its second pass and of its word order, if it has any."""
    contents = migration.read(path)
    if preorder is not None:
        if not (callable(preorder) and (stage := contents.settings.preorder) and stage.function):
            raise InputError("preorder takes the function that the model was trained with, if it had one.")
        stage.function = preorder
    try:
        model = Model(contents, rescorers)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise ModelError(f"{path}: the model is damaged: parts of it are missing. Copy or train it again.") from None
    model._file = os.path.abspath(path)
    return model
