"""What `giati inspect` says of a model."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

import numpy as np

from .decoding.lines.constraints import Constraints
from .decoding.overlay import corpus_size, overlay_of
from .decoding.translator import Translator
from .layout.messages import Message
from .modelfile import VERSION, Contents
from .phrase_table import PhraseTable
from .streams import get_streams
from .text.pretokenizer import bare
from .text.units import JOIN, unit_of, whole_words
from .transducer import FIRST_SYMBOL

_COMMONEST = 30
_SHOWN = ("reordering", "distortion_limit", "effort", "error_threshold", "weights", "tuning")


def describe(contents: Contents) -> dict[str, Any]:
    settings = contents.copy().settings
    arrays = contents.arrays
    recipe = dict(settings.recipe)
    stored = settings.to_json()
    info: dict[str, Any] = {
        "format_version": VERSION,
        "recipe": recipe.pop("name"),
        "order": recipe["order"],
        "tokenize": settings.modes[0],
        "units": list(map(unit_of, settings.tokenizers)),
        "corpus": corpus_size(contents),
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
    info["overlay_pairs"] = overlay_of(contents).waiting
    info["settings"] = {key: value for key, value in recipe.items() if key not in ("builder", "tuned")}
    return info | {"bytes": _bytes(contents)}


def _bytes(contents: Contents) -> dict[str, int]:
    """The size of the file, and that of each part of it. The rest is the header, with the padding between arrays."""
    sizes: Counter[str] = Counter()
    for name, array in sorted(contents.arrays.items()):
        sizes[name.split("/")[0]] += array.nbytes
    total = contents.file_size()
    return {"total": total, **sizes, "header": total - sizes.total()}


def coverage(translator: Translator, texts: Iterable[str | Message]) -> dict[str, Any]:
    """How much of some lines a model has words for, and the commonest words that it lacks.

    Numbers, marks and placeholders are not counted. A word that is read in pieces is known if they all are.
    """
    known = translator.vocabularies[0].ids
    rules = translator.reader.rules(Constraints())
    words = 0
    lines = 0
    whole = 0
    unknown = Counter[str]()
    for text in texts:
        sentences = (translator.read(sentence.text) for sentence in translator.parse(text, rules).sentences)
        groups = [group for tokens in sentences for group in _words(tokens) if any(map(str.isalpha, "".join(group)))]
        new = [
            bare(whole_words(group)[0])
            for group in groups
            if not all(t in known or t in translator.overlay for t in group)
        ]
        unknown.update(new)
        words = words + len(groups)
        lines = lines + bool(groups)
        whole = whole + (bool(groups) and not new)
    return {
        "lines": lines,
        "lines_known": whole,
        "words": words,
        "words_known": words - unknown.total(),
        "unknown_words": len(unknown),
        "commonest_unknown": dict(unknown.most_common(_COMMONEST)),
    }


def _words(tokens: list[str]) -> list[list[str]]:
    starts = [k for k, token in enumerate(tokens) if not (k and token.startswith(JOIN))]
    return [tokens[start:end] for start, end in pairwise([*starts, len(tokens)])]
