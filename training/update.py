"""Changing a trained model: adding pairs to it, and pruning it to a size."""

import dataclasses

import numpy as np

from ..arrays.ragged import Ragged
from ..automaton import from_ngrams, to_ngrams
from ..decoding.corrections import corrections_of
from ..decoding.decoders import tokenizers_of, vocabularies_of
from ..errors import InputError
from ..formats.corpus import Corpus
from ..modelfile import Contents
from ..streams import Stream, get_streams, put_streams
from ..transducer import PhraseTable, Symbols
from .alignment.links import link
from .alignment.word_aligner import AlignerCounts
from .bitext import Bitext
from .categories.pattern_files import Categories
from .corpus.preparation import prepare, report, require_pairs
from .inference.pruning import entropy_losses, keep_only
from .job import Job
from .phrases.table import keep_entries
from .pipeline import build
from .runtime.workers import Workers
from .settings import SETTINGS, Recipe, recipe_named
from .tuning.weights import with_settings

_EXTRA_MODELS = ("text_lm", "arpa_lm")


def recipe_of(contents: Contents) -> Recipe:
    described = contents.settings["recipe"]
    if "python:" in str(described):
        raise InputError(
            "The model was trained with Python functions, which it does not hold. Train it again with all pairs."
        )
    return recipe_named(described["name"], **{key: value for key, value in described.items() if key in SETTINGS})


def add_pairs(contents: Contents, corpus: Corpus, workers: Workers) -> Contents:
    """Align only the new pairs, and estimate again with the weights as they are."""
    if not contents.has("kept"):
        raise InputError("The model did not keep its counts. Train it with --keep-counts to add pairs later.")
    recipe, tokenizers = recipe_of(contents), tokenizers_of(contents)
    prepared = prepare(
        corpus, workers, max_length=recipe.max_length, tokenizers=tokenizers, vocabularies=vocabularies_of(contents)
    )
    require_pairs(prepared, corpus)
    extra = {name: stream for name, stream in get_streams(contents).items() if name in _EXTRA_MODELS}
    job, new, old = (
        Job(recipe, prepared.vocabularies, tokenizers, workers, extra),
        prepared.bitext,
        contents.get("kept", Bitext),
    )
    if contents.has("kept/dictionary"):
        job.inputs["dictionary"] = contents.get("kept/dictionary", Bitext)
    if contents.has("categories"):
        job.inputs["categories"] = Categories.of(contents)
    updated = contents.copy()
    if not corpus.aligned:
        prior = contents.get("aligner", AlignerCounts) if contents.has("aligner") else None
        # Links that the user gave left no aligner behind, so one is first trained on all the text.
        linked = link(job, new if prior else Bitext.join([old, new]), prior)
        links = linked.get("links", Ragged)
        new = new._replace(links=links.between(links.rows - new.rows, links.rows))
        updated.arrays |= {name: array for name, array in linked.arrays.items() if name.startswith("aligner/")}
    bitext = Bitext.join([old, new])
    built = build(job, bitext)
    updated.arrays |= built.arrays
    updated.settings |= built.settings
    updated.put("kept", bitext)
    updated.put("corrections", Symbols.join([corrections_of(contents), Symbols(new.source, new.target)]))
    report(prepared, corpus)
    return with_settings(updated, {"weights": contents.settings["weights"]})


@dataclasses.dataclass
class _Prunable:
    """A model with its n-grams and table entries ranked, each as a share from 0 (kept longest) to 1."""

    contents: Contents

    def __post_init__(self) -> None:
        self.streams = get_streams(self.contents)
        self.ngrams = {name: to_ngrams(stream.automaton) for name, stream in self.streams.items()}
        self.losses = {name: entropy_losses(ngrams) for name, ngrams in self.ngrams.items()}
        self.table = self.contents.get("table", PhraseTable)
        self.sources = self.table.sources()
        self.merit = self._merit()

    def _merit(self) -> np.ndarray:
        """How likely each entry is to be used; infinite for the best translation of each word."""
        names = [*self.contents.settings["columns"], *self.streams]
        column = {name: self.table.values[:, k] * self.table.scales[k] for k, name in enumerate(names)}
        merit = np.zeros(self.sources.rows)
        for name, weight in (("phrase_ahead", 1.0), ("seen_twice", 2.0), ("seen_more", 4.0), ("joint", 0.1)):
            merit += weight * column.get(name, 0)
        merit -= 1e-9 * np.arange(len(merit)) / len(merit)  # Ties would all go at once.
        phrase = self.table.phrase_of_entries()
        order = np.lexsort((-merit, phrase))
        best = order[np.flatnonzero(np.diff(phrase[order], prepend=-1))]
        merit[best[self.sources.lengths[best] == 1]] = np.inf
        return merit

    def keeping(self, share: float) -> Contents:
        """The model with this share of its longer n-grams, and a larger share of its entries."""
        contents, streams = self.contents.copy(), dict[str, Stream]()
        for name, ngrams in self.ngrams.items():
            keep = _best_share(self.losses[name], share)
            streams[name] = self.streams[name]._replace(automaton=from_ngrams(keep_only(ngrams, keep)))
        put_streams(contents, streams)
        # Each symbol of a plain transducer is also its unigram, so its entries go last.
        entries = min(50 * share if contents.has("index") else share, 1) ** 0.5
        kept = _best_share(self.merit, entries)
        contents.put("table", keep_entries(self.table, self.sources, np.flatnonzero(kept)))
        return with_settings(contents, {})


def _best_share(merit: np.ndarray, share: float) -> np.ndarray:
    finite = merit[np.isfinite(merit)]
    return merit > (np.quantile(finite, 1 - share) if len(finite) and share < 1 else -np.inf)


def prune_to_size(contents: Contents, size: int) -> Contents:
    """The largest pruning found whose file has at most `size` bytes. It no longer keeps its counts."""
    if contents.file_size() <= size:
        return contents
    contents = Contents(
        contents.settings, {k: v for k, v in contents.arrays.items() if not k.startswith(("kept/", "aligner/"))}
    )
    if contents.file_size() <= size:
        return contents
    if not contents.has("table"):
        raise InputError(f"Models of the {contents.settings['recipe']['name']} recipe cannot be pruned.")
    model = _Prunable(contents)
    best, low, high = model.keeping(0), 0.0, 1.0
    if best.file_size() > size:
        raise InputError(f"The model cannot be smaller than {best.file_size():,} bytes. Raise --size.")
    for _ in range(7):
        middle = (low + high) / 2
        if (pruned := model.keeping(middle**2)).file_size() <= size:
            best, low = pruned, middle
        else:
            high = middle
    return best
