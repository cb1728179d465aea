"""Opening model files of an older format version. Their parts are laid out anew, with every value as it was.

Version 1 had no packed tables. It kept arcs in hash tables of int32 rows, and all else in plain arrays.
Version 2 did not store a model's *effort*, the limits of its default search, but chose between two by a rule.
Version 3 did not store which pair a learnt sentence had come from.

docs/architecture.md says how to add a version.

The parts that are converted are the *streams*, which are a model's n-gram automata; the phrase table; the *index*,
which finds a transducer's arcs by source phrase; and the weights of networks. To *pack* a table is to store each of its
columns in as few bits as its values need.
"""

import json
import logging
import os
from typing import NamedTuple

import numpy as np

from . import modelfile
from .arrays.ragged import Ragged
from .arrays.vector_table import VectorTable
from .automaton import BackoffAutomaton
from .errors import ModelError
from .modelfile import VERSION, Contents
from .phrase_table import EntryRows, PhraseTable, Trie
from .streams import Stream, put_streams
from .text.modes import load_tokenizer
from .transducer import ArcIndex, index_on_demand

_log = logging.getLogger("giati")

# From this size on, converting a version 1 file takes long enough that the user is told how to save the result.
_SLOW_BYTES = 50_000_000
# The limits of the narrower of version 2's two searches, which it called screened.
_SCREENED_EFFORT = {"beam": 3.5, "pop_threshold": 4.5, "width": 56, "options": 12, "screen": 3.0}
# The parts that version 1 kept as plain matrices, and that are now tables of vectors.
_NETWORK_WEIGHTS = ("context/inputs", "context/outputs", "triggers/weights")
# The kind of a learnt pair that is only a corrected term.
_TERM = 3


class _Version3Pair(NamedTuple):
    """A learnt sentence as version 3 stored it. `decoding/adaptation/pairs.py` explains the fields."""

    source: list[str]
    target: list[str]
    links: list
    trust: list
    corrected: list
    replaced: list
    model_translation: str
    symbols: list
    order: list[int]
    kind: int
    texts: list[list[str]]
    first_may_be_lower: bool


def read(path: str | os.PathLike) -> Contents:
    """Read a model file of any version, and return its contents in the current format."""
    stored = modelfile.read(path)
    try:
        contents = upgraded(stored)
    except (LookupError, TypeError, ValueError):
        raise ModelError(f"{path}: the model is damaged: parts of it are missing. Copy or train it again.") from None
    if stored.version == 1 and stored.file_size() > _SLOW_BYTES:
        _log.info(
            "%s is in format version %d, and is converted each time it is opened. "
            "`giati prune MODEL --size %d --output NEW` saves it whole in the current format.",
            path,
            stored.version,
            contents.file_size(),
        )
    return contents


def upgraded(old: Contents) -> Contents:
    """Return the contents in the current format. `old` is left as it is."""
    if old.version == VERSION:
        return old
    steps = (_version_1_to_2, _version_2_to_3, _version_3_to_4)
    contents = old
    for step in steps[old.version - 1 :]:
        contents = step(contents)
    return contents


def _version_3_to_4(old: Contents) -> Contents:
    """Give each learnt sentence of the overlay the pair that it was taught with, by which it is listed and forgotten.

    In version 3, the first sentence of a pair of raw text had the texts of all its sentences and of its whole line.
    Any other sentence is made into text from its tokens.
    """
    contents = Contents(old.settings, dict(old.arrays))
    if not contents.has("overlay"):
        return contents
    source_tokenizer, target_tokenizer = map(load_tokenizer, contents.settings.tokenizers)
    sentences = [_Version3Pair(*fields) for fields in json.loads(contents.get("overlay", np.ndarray).tobytes())]
    rows = []
    texts: list[list[str]] = []
    for sentence in sentences:
        texts = sentence.texts or texts
        typed = [token for _, token in sorted(zip(sentence.order, sentence.source, strict=False))] or sentence.source
        if sentence.kind == _TERM:
            taught = []
        elif sentence.texts or any(source_tokenizer.split(source) == typed for source, _ in texts):
            taught = max(texts, key=lambda pair: len(pair[0]))
        else:
            source = source_tokenizer.join(typed, "")
            taught = [source, target_tokenizer.join(sentence.target, source)]
        rows.append([*sentence, taught])
    contents.put("overlay", np.frombuffer(json.dumps(rows, separators=(",", ":")).encode(), np.uint8))
    return contents


def _version_2_to_3(old: Contents) -> Contents:
    """Store the effort that version 2's rule chose.

    A model with the setting `screened` got the narrower search if the weight of its first stream was over a third of
    the absolute weights of all its streams. Any other model gets no effort of its own.
    """
    settings = old.settings
    effort = None
    if settings.screened:
        stream_weights = [settings.weights[name] for name in settings.streams]
        if 3 * stream_weights[0] > sum(map(abs, stream_weights)):
            effort = _SCREENED_EFFORT
    return Contents(settings.but(screened=False, effort=effort), dict(old.arrays))


def _version_1_to_2(old: Contents) -> Contents:
    """Pack the parts that version 1 kept in hash tables and plain arrays."""
    contents = Contents(old.settings, dict(old.arrays))
    if contents.has("streams"):
        _convert_streams(contents)
    if contents.has("table"):
        _convert_phrase_table(contents)
    if contents.has("index"):
        _convert_arc_index(contents)
    if contents.has("rescoring/automaton"):
        root, arcs, states = _pop_arrays(contents, "rescoring/automaton", "root", "arcs", "states")
        contents.put("rescoring/automaton", _pack_automaton(root, arcs, states))
    for name in _NETWORK_WEIGHTS:
        if name in contents.arrays:
            weights = contents.arrays.pop(name)
            contents.put(name, VectorTable.of(weights.reshape(-1, weights.shape[-1])))
    return contents


def _pop_arrays(contents: Contents, part: str, *fields: str) -> list[np.ndarray]:
    """Remove some arrays of a part from the contents, and return them."""
    return [contents.arrays.pop(f"{part}/{field}") for field in fields]


def _hash_table_columns(hash_table: np.ndarray) -> list[np.ndarray]:
    """Return the columns of a hash table of version 1, without its free rows, which start with -1."""
    used_rows = np.compress(hash_table[:, 0] >= 0, hash_table, axis=0)
    return list(used_rows.T)


def _pack_automaton(root: np.ndarray, arcs: np.ndarray, states: np.ndarray) -> BackoffAutomaton:
    """Pack an automaton of version 1: a hash table of `arcs`, and `states` that start with their back-off."""
    backoff_states = states[:, 0]
    backoff_costs = states[:, 1]
    return BackoffAutomaton.of(root, _hash_table_columns(arcs), (backoff_states, backoff_costs))


def _convert_streams(contents: Contents) -> None:
    """Pack the automata of the streams, which lay end to end then as they do now."""
    joined_arrays = _pop_arrays(contents, "streams", "root", "arcs", "states", "tokens")
    bounds, reads = _pop_arrays(contents, "streams", "bounds", "reads")
    streams = {}
    for k, name in enumerate(contents.settings.streams):
        ranges = zip(joined_arrays, bounds[k], bounds[k + 1], strict=True)
        root, arcs, states, tokens = [array[start:end] for array, start, end in ranges]
        streams[name] = Stream(_pack_automaton(root, arcs, states), int(reads[k]), tokens)
    put_streams(contents, streams)


def _convert_phrase_table(contents: Contents) -> None:
    """Pack the phrase table.

    An entry may have *choices*, for the context network, and *turns*, its costs of reordering. Where a table had none,
    version 1 stored empty arrays, which become None.
    """
    links, first_entries, values, scales, turns = _pop_arrays(
        contents, "table", "trie", "first", "values", "scales", "turns"
    )
    target = Ragged(*_pop_arrays(contents, "table/target", "values", "offsets"))
    symbols = Ragged(*_pop_arrays(contents, "table/symbols", "values", "offsets"))
    choices = Ragged(*_pop_arrays(contents, "table/choices", "values", "offsets"))
    rows = EntryRows(
        target=target,
        symbols=symbols,
        values=list(values.T),
        scales=scales,
        choices=choices if choices.rows else None,
        turns=turns if len(turns) else None,
    )
    # A link of the trie leads from a phrase, by one more word, to a longer phrase.
    shorter, word, longer, *_ = _hash_table_columns(links)
    # The entries lay sorted by phrase, and `first_entries` says where those of each phrase start.
    phrase_of_entries = np.repeat(np.arange(len(first_entries) - 1, dtype=np.int32), np.diff(first_entries))
    contents.put("table", PhraseTable.of(Trie(shorter, word, longer), phrase_of_entries, rows))


def _convert_arc_index(contents: Contents) -> None:
    """Pack the index of a plain transducer's arcs, or drop it from a model whose search does not read it."""
    groups, arcs, masks = _pop_arrays(contents, "index", "groups", "arcs", "masks")
    if contents.settings.decoder == "g2p":
        index_on_demand(contents)
        return
    # A group is the arcs that leave one state and read one phrase. `masks` had a row for each state, and only its
    # length is used, since `ArcIndex.of` works the masks out again.
    states, phrases, first_arcs, arc_ends = _hash_table_columns(groups)
    arc_counts = arc_ends - first_arcs
    contents.put("index", ArcIndex.of((states, phrases, first_arcs, arc_counts), arcs.T, state_count=len(masks)))
