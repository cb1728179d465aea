"""The builder of the `full` recipe: phrases step the search, and automata over minimal symbols score it."""

import functools
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from ...arrays.ragged import Ragged, offsets_of
from ...decoding.neural.context import ContextModel
from ...decoding.requests import check_choice
from ...decoding.stack.features import ORIENTATIONS
from ...errors import InputError
from ...modelfile import Contents
from ...streams import UNFOLDED, WORDS, Stream, put_streams
from ...transducer import FIRST_SYMBOL, Symbols
from ...vocabulary import RESERVED
from ..bitext import Bitext
from ..inference.word_classes import induce_classes
from ..job import LARGE_TEXT, Job
from ..labelling.alphabet import distinct, gather
from ..labelling.unfolding import symbol_of_words, unfold, with_jumps
from ..neural.context import Choices, choices_of, train_context
from ..neural.triggers import train_triggers
from ..phrases.counting import PhraseLimits, count_phrases
from ..phrases.lexical_weights import word_table
from ..phrases.scoring import PhraseScorer, join_entries
from ..phrases.table import Entries, put_rows, scores_alone
from ..runtime.workers import Held, HeldMapping

# Starting weights, by the name that `--without` takes to leave a group out.
GROUPS = {
    "joint": {"joint": 0.15},
    "lm": {"lm": 0.38},
    "class_lm": {"class_lm": 0.2},
    "class_joint": {"class_joint": 0.05},
    "context": {"context": 0.45},
    "context_order": {"context_order": 0.2},
    "triggers": {"triggers": 0.1},
    "phrase": {"phrase_ahead": 0.35, "phrase_back": 0.35},
    "lexical": {"lexical_ahead": 0.0, "lexical_back": 0.15},
    "counts": {"seen_once": -0.05, "seen_twice": 0.0, "seen_more": 0.0},
    "words": {"words": 0.7},
    "phrases": {"phrases": 0.0},
    "deletions": {"deletions": -0.3, "unlinked_source": -0.1, "unlinked_target": 0.0},
    "unknown": {"unknown": -1.0},
    "distortion": {"distortion": 0.0},
    "orientation": {f"{side}_{name}": 0.1 for side in ("enter", "leave") for name in ORIENTATIONS},
}
LM_ORDER = 5
CLASS_ORDER = 6
CLASS_JOINT_ORDER = 5
# In all but a small text, long n-grams of classes that were seen once fill the model and add nothing.
_THRESHOLDS = (0, 0, 0, 1)
CLASSES = 100
_SMALL_TEXT, _MEDIUM_TEXT = 100_000, 1_000_000
_COVERED_JUMPS = 0.97


class _Unfolded(NamedTuple):
    """The corpus over minimal symbols: strings with jumps, each word's symbol, and the words in reading order."""

    alphabet: Symbols
    strings: Ragged
    symbols: np.ndarray
    places: np.ndarray


def _unfold_shard(shard: Bitext) -> tuple:
    unfolded = unfold(shard)
    alphabet, ids = distinct(unfolded.symbols)
    reader = symbol_of_words(unfolded, np.arange(len(ids), dtype=np.int32))
    return ((alphabet, ids), np.diff(unfolded.offsets), unfolded.jumps, reader, unfolded.places.astype(np.int32))


def _unfold_corpus(job: Job, bitext: Bitext) -> _Unfolded:
    shards, lengths, jumps, readers, places = zip(*job.workers.map(_unfold_shard, bitext.shards()), strict=True)
    alphabet, ids = gather(shards)
    strings = with_jumps(Ragged(ids, offsets_of(np.concatenate(lengths))), np.concatenate(jumps))

    def shifted(parts: tuple[np.ndarray, ...], sizes: tuple[np.ndarray, ...]) -> np.ndarray:
        starts = offsets_of(np.array(list(map(len, sizes)))).tolist()
        return np.concatenate([part + start for part, start in zip(parts, starts, strict=False)])

    return _Unfolded(alphabet, strings, ids[shifted(readers, jumps)], shifted(places, places))


def distortion_limit(places: np.ndarray) -> int:
    """The window that holds most of the reordering in the links, from the words in reading order."""
    first_unread = np.minimum.accumulate(places[::-1])[::-1]
    windows = places + 1 - first_unread
    return int(np.clip(np.quantile(windows, _COVERED_JUMPS), 6, 16))


def phrase_limits(job: Job, bitext: Bitext) -> PhraseLimits:
    """A large corpus has shorter phrases, and drops long ones seen once: they rarely apply, and fill the table."""
    words = len(bitext.source.values)
    length, singletons = (7, 7) if words < _SMALL_TEXT else (6, 3) if words < LARGE_TEXT else (5, 2)
    return PhraseLimits(job.recipe.phrase_length or length, singletons, 60)


def class_count(vocabulary: int) -> int:
    return min(CLASSES, max((vocabulary - RESERVED) // 8, 1))


def _mapped_stream(job: Job, strings: Ragged, reads: int, order: int, tokens: np.ndarray) -> Stream:
    thresholds = _THRESHOLDS if len(strings.values) > _SMALL_TEXT else ()
    return Stream(job.infer(strings.mapped(tokens), int(tokens.max()) + 1, order, thresholds), reads, tokens)


def _class_symbols(alphabet: Symbols, classes: list[np.ndarray]) -> np.ndarray:
    """For each symbol, the number of the symbol that has classes in place of its words."""
    general = Symbols(
        *(side.between(FIRST_SYMBOL, side.rows).mapped(c) for side, c in zip(alphabet, classes, strict=True))
    )
    return np.append(np.arange(FIRST_SYMBOL), distinct(general)[1] + FIRST_SYMBOL).astype(np.int32)


def starting_weights(job: Job, groups: dict[str, dict[str, float]]) -> dict[str, float]:
    """The weights of the groups that the recipe does not leave out, with the extra language models."""
    for name in job.recipe.without:
        check_choice("feature", name, tuple(groups))
    weights = {
        name: w for group, members in groups.items() if group not in job.recipe.without for name, w in members.items()
    }
    if job.language_models and "lm" in weights:
        weights["lm"] /= 1 + len(job.language_models)
    return weights | dict.fromkeys(job.language_models, weights.get("lm", 0.2)) | {"input": 1.0}


def _models(
    job: Job, bitext: Bitext, unfolded: _Unfolded, choices: Choices, classes: list[np.ndarray]
) -> dict[str, Callable[[], Any]]:
    """How to make each model that scores a hypothesis, slowest first."""
    alphabet, strings = unfolded[:2]

    def context() -> ContextModel:
        codes = choices.code(bitext.source, unfolded.symbols, unfolded.places)
        return train_context(bitext.source, codes.values, classes[0], choices)

    return {
        "context": context,
        "triggers": lambda: train_triggers(bitext, job.sizes),
        "class_joint": lambda: _mapped_stream(
            job, strings, UNFOLDED, CLASS_JOINT_ORDER, _class_symbols(alphabet, classes)
        ),
        "class_lm": lambda: _mapped_stream(job, bitext.target, WORDS, CLASS_ORDER, classes[1]),
        "joint": lambda: Stream(job.infer(strings, alphabet.source.rows, job.recipe.order), UNFOLDED),
        "lm": lambda: Stream(job.infer(bitext.target, job.sizes[1], LM_ORDER), WORDS),
    }


def phrase_entries(
    job: Job, bitext: Bitext, limits: PhraseLimits, alphabet: Symbols | None = None, choices: Choices | None = None
) -> list[Entries]:
    """The scored phrase pairs of the corpus, in parts."""
    counted, smoother = count_phrases(bitext, limits, job.workers)
    scorer = PhraseScorer(bitext, smoother, word_table(bitext, job.sizes), alphabet, choices)
    parts = list(
        job.workers.local_map(lambda held: scorer.score(held.get())[1], (counted.pop() for _ in range(len(counted))))
    )
    return [*parts, scorer.rescue(parts)[1]]


def put_entries(job: Job, contents: Contents, parts: list[Entries], streams: Mapping[str, Stream]) -> None:
    """Store the table, with the user's features and only those columns that have a weight."""
    entries, weights = join_entries(parts), contents.settings["weights"]
    parts.clear()
    columns = {name: column for name, column in entries.columns.items() if name in weights}
    entries = entries._replace(
        columns=columns | job.own_columns(entries.pairs), turns=entries.turns if "enter_swap" in weights else None
    )
    score = functools.partial(scores_alone, target=entries.pairs.target, symbols=entries.symbols)
    put_rows(contents, entries, list(job.workers.local_map(score, streams.values())))
    del entries, columns, score
    put_streams(contents, streams)


def _held(job: Job, make: Callable[[], Any]) -> Held:
    return job.workers.hold(make())


def build(job: Job, bitext: Bitext) -> Contents:
    recipe = job.recipe
    if recipe.segmentation != "minimal" or recipe.labelling != "phrase":
        raise InputError(
            "The full recipe has its own labelling. For another, or for --segmentation, use --recipe phrase."
        )
    bitext = bitext.with_unlinked_pairs_joined(phrase_limits(job, bitext)[0])
    weights = starting_weights(job, GROUPS)
    clusterings = [
        functools.partial(induce_classes, side, size, class_count(size))
        for side, size in zip(bitext, job.sizes, strict=False)
    ]
    classes, unfolded = job.workers.together(clusterings), _unfold_corpus(job, bitext)
    choices = choices_of(bitext.source.values, unfolded.symbols, job.sizes[0])
    makers = _models(job, bitext, unfolded, choices, classes)
    wanted = [name for name in makers if name in weights or (name == "context" and "context_order" in weights)]
    stages = [functools.partial(_held, job, makers[name]) for name in wanted]
    limits = phrase_limits(job, bitext)
    entries = functools.cache(functools.partial(phrase_entries, job, bitext, limits, unfolded.alphabet, choices))
    # The context model trains on one thread. Where memory is no concern, the phrases keep the others busy.
    early = [entries] if len(bitext.source.values) < _MEDIUM_TEXT and job.workers.memory is None else []
    models = dict(zip(wanted, job.workers.together([*stages, *early]), strict=False))
    contents = job.contents("beam", weights)
    for name in ("context", "triggers"):
        if name in models:
            contents.put(name, models.pop(name).get())
    contents.put("symbols", unfolded.alphabet)
    limit = distortion_limit(unfolded.places) if recipe.distortion_limit is None else recipe.distortion_limit
    reordering = recipe.reordering if "distortion" in weights else "monotone"
    contents.settings |= {"reordering": reordering, "distortion_limit": limit}
    parts = entries()
    del makers, stages, entries, early, unfolded
    extra: dict[str, Held[Stream]] = {name: Held(stream) for name, stream in job.language_models.items()}
    put_entries(job, contents, parts, HeldMapping(dict(reversed(models.items())) | extra))
    return contents
