"""What `giati inspect` says of a model."""

from collections import Counter
from typing import Any

import numpy as np

from .modelfile import VERSION, Contents
from .phrase_table import PhraseTable
from .streams import get_streams
from .text.units import unit_of
from .transducer import FIRST_SYMBOL

_SHOWN = ("reordering", "distortion_limit", "effort", "error_threshold", "weights", "tuning")


def describe(contents: Contents) -> dict[str, Any]:
    settings, arrays = contents.copy().settings, contents.arrays
    recipe, stored = dict(settings.recipe), settings.to_json()
    info: dict[str, Any] = {
        "format_version": VERSION,
        "recipe": recipe.pop("name"),
        "order": recipe["order"],
        "tokenize": settings.modes[0],
        "units": list(map(unit_of, settings.tokenizers)),
        "corpus": settings.corpus,
        "vocabulary": {
            side: int(np.count_nonzero(arrays[f"{side}_words"] == ord("\n"))) for side in ("source", "target")
        },
    }
    if contents.has("symbols"):
        info["symbols"] = len(arrays["symbols/source/offsets"]) - 1 - FIRST_SYMBOL
    if contents.has("table"):
        info["table_entries"] = contents.get("table", PhraseTable).entries.rows
    info["automata"] = {
        name: {
            "states": automaton.state_count,
            "arcs": len(automaton.root) + automaton.arcs.rows,
            "bytes": automaton.root.nbytes
            + automaton.arcs.words.nbytes
            + automaton.states.words.nbytes
            + tokens.nbytes,
        }
        for name, (automaton, _, tokens) in get_streams(contents).items()
    }
    info |= {key: stored[key] for key in _SHOWN if key in stored}
    if settings.rescoring:
        info["rescoring"] = {"weights": {}} | stored["rescoring"]
    if settings.categories:
        patterns = len(arrays["categories/grammar/patterns/labels"])
        info["categories"] = {"labels": len(settings.categories.labels), "patterns": patterns}
    if settings.preorder:
        info["preordered_by"] = stored["preorder"].get("function", "parser")
    info["keeps_counts"] = contents.has("kept")
    info["settings"] = {key: value for key, value in recipe.items() if key not in ("builder", "tuned")}
    return info | {"bytes": _bytes(contents)}


def _bytes(contents: Contents) -> dict[str, int]:
    """The size of the file, and that of each part of it. The rest is the header, with the padding between arrays."""
    sizes: Counter[str] = Counter()
    for name, array in sorted(contents.arrays.items()):
        sizes[name.split("/")[0]] += array.nbytes
    total = contents.file_size()
    return {"total": total, **sizes, "header": total - sizes.total()}
