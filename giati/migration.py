"""Opening files of an older format version: their parts are laid out anew, with every value as it was.

Version 1 kept arcs in hash tables of int32 rows, where free rows start with -1, and all else in plain arrays.
Version 2 had no effort for each model, but a rule that chose between two.
"""

import logging
import os

import numpy as np

from . import modelfile
from .arrays.ragged import Ragged
from .arrays.vector_table import VectorTable
from .automaton import Automaton
from .errors import ModelError
from .modelfile import VERSION, Contents
from .phrase_table import PhraseTable, Rows, Trie
from .streams import Stream, put_streams
from .transducer import ArcIndex, index_on_demand

_log = logging.getLogger("giati")
_SLOW_BYTES = 50_000_000
_SCREENED_EFFORT = {"beam": 3.5, "pop_threshold": 4.5, "width": 56, "options": 12, "screen": 3.0}


def _used(hashed: np.ndarray) -> list[np.ndarray]:
    """The columns of a hash table, without its free rows."""
    return list(np.compress(hashed[:, 0] >= 0, hashed, axis=0).T)


def _automaton(root: np.ndarray, arcs: np.ndarray, states: np.ndarray) -> Automaton:
    return Automaton.of(root, _used(arcs), (states[:, 0], states[:, 1]))


def _taken(contents: Contents, name: str, keys: str) -> list[np.ndarray]:
    return [contents.arrays.pop(f"{name}/{key}") for key in keys.split()]


def _streams(contents: Contents) -> None:
    *joined, bounds, reads = _taken(contents, "streams", "root arcs states tokens bounds reads")
    streams = {}
    for k, name in enumerate(contents.settings.streams):
        root, arcs, states, tokens = (part[a:b] for part, a, b in zip(joined, *bounds[k : k + 2], strict=True))
        streams[name] = Stream(_automaton(root, arcs, states), int(reads[k]), tokens)
    put_streams(contents, streams)


def _table(contents: Contents) -> None:
    trie, first, values, scales, turns = _taken(contents, "table", "trie first values scales turns")
    target, symbols, choices = (
        Ragged(*_taken(contents, f"table/{name}", "values offsets")) for name in ("target", "symbols", "choices")
    )
    rows = Rows(
        target, symbols, list(values.T), scales, choices if choices.rows else None, turns if len(turns) else None
    )
    phrase = np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))
    contents.put("table", PhraseTable.of(Trie(*_used(trie)[:3]), phrase, rows))


def _index(contents: Contents) -> None:
    groups, arcs, masks = _taken(contents, "index", "groups arcs masks")
    if contents.settings.decoder == "g2p":
        index_on_demand(contents)
    else:
        state, phrase, first, end = _used(groups)
        contents.put("index", ArcIndex.of((state, phrase, first, end - first), arcs.T, len(masks)))


def _rescoring_automaton(contents: Contents) -> None:
    contents.put("rescoring/automaton", _automaton(*_taken(contents, "rescoring/automaton", "root arcs states")))


def _packed(old: Contents) -> Contents:
    contents = Contents(old.settings, dict(old.arrays))
    steps = {"streams": _streams, "table": _table, "index": _index, "rescoring/automaton": _rescoring_automaton}
    for name, convert in steps.items():
        if contents.has(name):
            convert(contents)
    for name in ("context/inputs", "context/outputs", "triggers/weights"):
        if name in contents.arrays:
            floats = contents.arrays.pop(name)
            contents.put(name, VectorTable.of(floats.reshape(-1, floats.shape[-1])))
    return contents


def _with_effort(old: Contents) -> Contents:
    """The search was screened if the first stream had over a third of the streams' weights."""
    settings = old.settings
    weights = [settings.weights[name] for name in settings.streams] if settings.screened else [0.0]
    effort = _SCREENED_EFFORT if 3 * weights[0] > sum(map(abs, weights)) else None
    return Contents(settings.but(screened=False, effort=effort), dict(old.arrays))


def upgraded(old: Contents) -> Contents:
    """The contents in the current format."""
    if old.version == VERSION:
        return old
    return _with_effort(_packed(old) if old.version == 1 else old)


def read(path: str | os.PathLike) -> Contents:
    """The contents of a file of any version, in the current format."""
    old = modelfile.read(path)
    try:
        contents = upgraded(old)
    except (LookupError, TypeError, ValueError):
        raise ModelError(f"{path}: the model is damaged: parts of it are missing. Copy or train it again.") from None
    if old.version == 1 and old.file_size() > _SLOW_BYTES:
        _log.info(
            "%s is in format version %d, and is converted each time it is opened. "
            "`giati prune MODEL --size %d --output NEW` saves it whole in the current format.",
            *(path, old.version, contents.file_size()),
        )
    return contents
