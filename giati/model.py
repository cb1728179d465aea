"""The trained model of the Python API."""

import dataclasses
import functools
import itertools
import os
from collections.abc import Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from . import modelfile
from .decoding.pair_score import PairScorer
from .decoding.requests import LATTICE_BEAM, Search, check_choice, check_number
from .decoding.translation import Translation
from .decoding.translator import Translator
from .errors import InputError, ModelError
from .formats.openfst import FstText
from .modelfile import Contents
from .parallel import ordered_map, thread_count
from .sizes import parse_size
from .token_streams import get_streams
from .transducer import Symbols

_BATCH = 256
_SEARCH_OPTIONS = ("search", *(field.name for field in dataclasses.fields(Search) if field.name != "effort"))


def _search(options: dict[str, Any]) -> Search:
    for name in options:
        check_choice("option", name, _SEARCH_OPTIONS)
    return Search(**{"effort" if name == "search" else name: value for name, value in options.items()})


def _checked(result: list[Translation] | InputError) -> list[Translation]:
    if isinstance(result, InputError):
        raise result
    return result


class Model:
    """A translator, made by `giati.train` or `giati.load`. It never changes, and threads may share it.

    The translating methods take the options `search` ("fast", "default", "wide" or "exact"), `unknown`
    ("copy", "drop" or "mark"), `beam`, `width`, `backoff`, `reordering` and `distortion_limit`.
    """

    def __init__(self, contents: Contents) -> None:
        self._contents, self._translator = contents, Translator(contents)

    def translate(self, text: str, **options: Any) -> Translation:
        """The best translation of one sentence."""
        return self.nbest(text, 1, **options)[0]

    def nbest(self, text: str, n: int, **options: Any) -> list[Translation]:
        """Up to `n` different translations, best first."""
        return _checked(self._translator.run([text], _search(options), n)[0])

    def translate_all(
        self, texts: Iterable[str], *, threads: int | None = None, **options: Any
    ) -> Iterator[Translation]:
        """The best translation of each sentence, in order, with only a few batches in memory."""
        if isinstance(texts, str):
            raise InputError("translate_all takes many sentences. For one, use translate.")
        return self._stream(iter(texts), thread_count(threads), _search(options))

    def _stream(self, texts: Iterator[str], threads: int, search: Search) -> Iterator[Translation]:
        batches = iter(lambda: list(itertools.islice(texts, _BATCH)), [])
        with ThreadPoolExecutor(threads) as pool:
            for results in ordered_map(
                pool if threads > 1 else None, 2 * threads, self._translator.run, batches, itertools.repeat(search)
            ):
                yield from (_checked(result)[0] for result in results)

    def lattice(self, text: str, *, lattice_beam: float = LATTICE_BEAM, **options: Any) -> FstText:
        """The translations of a sentence as an OpenFst acceptor of tokens: its `text` and its `symbols` table."""
        return self._translator.lattice(text, _search(options), lattice_beam)

    def score(self, source: str, target: str) -> float:
        """log Pr(source, target) in a plain transducer, summed over all paths. It is always finite."""
        if not isinstance(target, str):
            raise InputError(f"Expected the target as a string, but got a {type(target).__name__}.")
        sides = self._translator.read(source), self._translator.tokenizers[1].split(target)
        return self._pair_scorer.score(
            *(v.encode([side]).row(0) for v, side in zip(self._translator.vocabularies, sides, strict=True))
        )

    @functools.cached_property
    def _pair_scorer(self) -> PairScorer:
        if not self._contents.has("index"):
            raise InputError("Only a plain transducer defines Pr(s, t). Train with recipe 'word' or 'phrase'.")
        return PairScorer(get_streams(self._contents)["joint"].automaton, self._contents.get("symbols", Symbols))

    @property
    def weights(self) -> dict[str, float]:
        """The weight of each feature."""
        return dict(zip(self._translator.decoder.names, self._translator.decoder.weights.tolist(), strict=True))

    def with_weights(self, weights: Mapping[str, float]) -> "Model":
        """A model with some weights changed."""
        from .training.pipeline import with_settings

        for name, weight in weights.items():
            check_choice("feature", name, list(self.weights))
            check_number(f"the weight of {name}", weight, -1000, 1000, whole=False)
        return Model(
            with_settings(self._contents, {"weights": self.weights | {k: float(w) for k, w in weights.items()}})
        )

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
        """A model whose weights are tuned on the `dev` pairs."""
        from .corpus import as_corpus
        from .training import pipeline
        from .training.recipes import recipe_named
        from .training.workers import Workers

        recipe = recipe_named(self._contents.settings["recipe"]["name"], optimizer=optimizer, metric=metric, seed=seed)
        pairs = pipeline.read_dev(as_corpus(dev), self._translator.tokenizers)
        with Workers(threads=threads, progress=progress) as workers:
            return Model(
                pipeline.with_settings(self._contents, pipeline.tuned_settings(self._contents, pairs, recipe, workers))
            )

    def update(self, pairs: Any, *, threads: int | None = None, progress: bool = False) -> "Model":
        """A model that has also learnt `pairs`, and translates their sources as given. Needs `keep_counts`."""
        from .corpus import as_corpus
        from .training.living import add_pairs
        from .training.workers import Workers

        with Workers(threads=threads, progress=progress) as workers:
            return Model(add_pairs(self._contents, as_corpus(pairs), workers))

    def prune(self, size: int | str) -> "Model":
        """A model whose file takes at most `size`: bytes, or text such as "20M"."""
        from .training.living import prune_to_size

        return Model(prune_to_size(self._contents, parse_size(size, "--size")))

    def info(self) -> dict[str, Any]:
        """The model's recipe, sizes and weights, as `giati inspect --json` prints them."""
        from .inspection import describe

        return describe(self._contents)

    def save(self, path: str | os.PathLike) -> None:
        """Write the model as one file. If that fails, an older file of the same name is left whole."""
        modelfile.write(self._contents, path)

    def export(self, format: str, folder: str | os.PathLike, *, backoff: str | None = None) -> list[str]:
        """Write the model into a folder as "openfst", "arpa" or "dot", and return the files' names.

        `backoff` chooses OpenFst's "exact" or "epsilon" form; by default it is exact unless the model is large.
        """
        from .export import export

        return export(self._contents, format, folder, backoff)

    def __reduce__(self) -> tuple:
        return Model, (self._contents,)

    def __repr__(self) -> str:
        settings = self._contents.settings
        return f"<giati.Model: recipe {settings['recipe']['name']}, {settings['corpus']['pairs']:,} pairs>"


def load(path: str | os.PathLike) -> Model:
    """Open a saved model."""
    contents = modelfile.read(path)
    try:
        return Model(contents)
    except ModelError as error:
        raise ModelError(f"{path}: {error}") from None
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError):
        raise ModelError(f"{path}: the model is damaged: parts of it are missing. Copy or train it again.") from None
