"""Training and aligning from Python."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from typing import Any

from .decoding.requests import Search
from .decoding.rescoring.own import Function, by_name
from .drawing.alignments import Alignments
from .errors import InputError
from .formats.corpora.corpus import as_corpus
from .model import Model
from .system.cluster import connect
from .system.guard import Guard
from .system.sizes import parse_size
from .training import pipeline, second_pass
from .training.alignment.links import align_corpus
from .training.categories.pattern_files import read_files
from .training.corpus.dictionary import as_dictionary
from .training.corpus.language_models import Text
from .training.distillation import student
from .training.distillation.teacher import Teacher
from .training.runtime.workers import Workers
from .training.settings import DEFAULT_RECIPE, MAX_LENGTH, recipe_named

Path = str | os.PathLike


@contextlib.contextmanager
def _workers(scheduler: str | Executor | None, memory: int | str | None, **options: Any) -> Iterator[Workers]:
    with contextlib.ExitStack() as stack:
        executor = stack.enter_context(connect(scheduler)) if isinstance(scheduler, str) else scheduler
        if not isinstance(executor, Executor | None):
            raise InputError("scheduler must be the address of a Dask scheduler, or a concurrent.futures.Executor.")
        bound = None if memory is None else parse_size(memory, "--memory")
        yield stack.enter_context(Workers(executor=executor, memory=bound, **options))


def train(
    pairs: Any,
    *,
    recipe: str = DEFAULT_RECIPE,
    dev: Any = None,
    lm_text: Text | None = None,
    lm_arpa: Path | None = None,
    rescore_text: Text | None = None,
    rescorers: Sequence[str | Function] | None = None,
    dictionary: Any = None,
    categories: Path | Sequence[Path] | None = None,
    source_lang: str | None = None,
    target_lang: str | None = None,
    encoding: str | None = None,
    keep_counts: bool = False,
    threads: int | None = None,
    memory: int | str | None = None,
    work_dir: Path | None = None,
    scheduler: str | Executor | None = None,
    progress: bool = False,
    **settings: Any,
) -> Model:
    """Learn a translator from `pairs`: (source, target) or (source, target, links) items, NLTK's
    `AlignedSent`s, or a corpus from `read_corpus`.

    `settings` change the recipe's own, as `order=4` or `labelling=my_function` do; docs/api.md lists them.
    """
    chosen = recipe_named(recipe, **settings)
    corpus = as_corpus(pairs)
    materials = pipeline.Materials(
        dev=None if dev is None else as_corpus(dev),
        lm_text=lm_text,
        lm_arpa=lm_arpa,
        second_pass=second_pass.plan(chosen, rescorers, rescore_text),
        dictionary=None if dictionary is None else as_dictionary(dictionary, encoding),
        categories=() if categories is None else read_files(categories, chosen, encoding),
        encoding=encoding,
        languages=(source_lang, target_lang),
        keep_counts=keep_counts,
        work_dir=work_dir,
    )
    with _workers(scheduler, memory, threads=threads, progress=progress) as workers:
        contents = pipeline.train(corpus, chosen, materials, workers)
    patterns = categories if isinstance(categories, list | tuple) else [categories]
    model = Model(contents, [step for step in rescorers or () if callable(step)])
    return model._made_from(corpus, dev, lm_text, lm_arpa, rescore_text, dictionary, *patterns)


def distill(
    model: Model,
    text: Text,
    *,
    order: int | None = None,
    preorder: bool | Callable | None = None,
    search: str = "default",
    encoding: str | None = None,
    threads: int | None = None,
    scheduler: str | Executor | None = None,
    progress: bool = False,
) -> Model:
    """A plain transducer that imitates `model` on source-language `text`: a file, or an iterable of sentences."""
    if not isinstance(model, Model):
        raise InputError(f"distill takes a model from giati.train or giati.load, not a {type(model).__name__}.")
    teacher = Teacher(model._whole._contents, by_name(model._rescorers))
    with _workers(scheduler, None, threads=threads, progress=progress) as workers:
        contents = student.distill(
            teacher, text, encoding, Search(effort=search), workers, order=order, preorder=preorder
        )
    return Model(contents)._made_from(text, model._file, *model._inputs)


def align(
    pairs: Any,
    *,
    symmetrization: str | None = None,
    tokenize: str | None = None,
    max_length: int = MAX_LENGTH,
    aligner: Path | None = None,
    save_aligner: Path | None = None,
    threads: int | None = None,
    memory: int | str | None = None,
    scheduler: str | Executor | None = None,
    progress: bool = False,
) -> list[list[tuple[int, int]]]:
    """The links (source index, target index) of each pair. Words lie between blanks unless `tokenize` is given.

    `save_aligner` keeps the trained aligner in a file, and `aligner` applies such a file without training.
    """
    recipe = recipe_named("full", symmetrization=symmetrization, tokenize=tokenize, max_length=max_length)
    if save_aligner is not None:
        Guard(pairs, aligner).file(save_aligner)
    with _workers(scheduler, memory, threads=threads, progress=progress) as workers:
        return Alignments(align_corpus(as_corpus(pairs), recipe, workers, aligner, save_aligner))
