"""Adding pairs to a trained model."""

from ..arrays.ragged import Ragged
from ..decoding.corrections import corrections_of
from ..decoding.decoders import tokenizers_of, vocabularies_of
from ..decoding.lines.recall import recall_of
from ..errors import InputError
from ..formats.corpora.corpus import Corpus
from ..modelfile import Contents
from ..streams import get_streams
from ..transducer import Symbols
from .alignment.links import link
from .alignment.word_aligner import AlignerCounts
from .bitext import Bitext
from .categories.pattern_files import Categories
from .corpus.preparation import prepare, report, require_pairs
from .corpus.usage import content_words
from .job import Job
from .pipeline import build
from .runtime.workers import Workers
from .settings import SETTINGS, Recipe, recipe_named
from .tuning.weights import with_weights

_EXTRA_MODELS = ("text_lm", "arpa_lm")


def recipe_of(contents: Contents) -> Recipe:
    described = contents.settings.recipe
    if contents.settings.lost_functions:
        raise InputError(
            "The model was trained with Python functions, which it does not hold. Train it again with all pairs."
        )
    return recipe_named(described["name"], **{key: value for key, value in described.items() if key in SETTINGS})


def add_pairs(contents: Contents, corpus: Corpus, workers: Workers) -> Contents:
    """Align only the new pairs, and estimate again with the weights as they are."""
    if not contents.has("kept"):
        raise InputError("The model did not keep its counts. Train it with --keep-counts to add pairs later.")
    recipe, tokenizers, usage = recipe_of(contents), tokenizers_of(contents), contents.settings.usage
    prepared = prepare(
        corpus,
        workers,
        max_length=recipe.max_length,
        tokenizers=tokenizers,
        vocabularies=vocabularies_of(contents),
        sentences=True,
        usage=usage,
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
    old_settings = contents.settings
    updated.settings = built.settings.but(
        tuning=old_settings.tuning,
        rescoring=old_settings.rescoring,
        languages=old_settings.languages,
        usage=usage,
        confidence=old_settings.confidence,
    )
    if prepared.seen is not None:
        updated.put("recall", recall_of(contents).adding(prepared.seen.translations()))
        updated.put("content_words", content_words(bitext, job.vocabularies[0]))
    updated.put("kept", bitext)
    updated.put("corrections", Symbols.join([corrections_of(contents), Symbols(new.source, new.target)]))
    report(prepared, corpus)
    return with_weights(updated, old_settings.weights)
