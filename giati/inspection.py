"""What `giati inspect` and `Model.info` report: a description of a model, and how much of a text it has words for.

Both are dicts that are printed as JSON, so their keys and the order of them are part of the output.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from .decoding.adaptation.overlay import corpus_size, overlay_of
from .decoding.lines.constraints import Constraints
from .decoding.translator import Translator
from .layout.messages import Message
from .modelfile import VERSION, Contents
from .phrase_table import PhraseTable
from .streams import Stream, get_streams
from .text.pretokenizer import without_glue
from .text.units import JOIN, unit_of, whole_words
from .transducer import FIRST_SYMBOL

_LISTED_UNKNOWN_WORDS = 30
# The settings that a description shows as they are stored, where they are not at their defaults.
_SHOWN_SETTINGS = ("reordering", "distortion_limit", "effort", "error_threshold", "weights", "tuning")
# The keys of a stored recipe that are not shown among its settings: the name is shown apart, and no user sets the rest.
_HIDDEN_RECIPE_KEYS = ("name", "builder", "tuned")


def describe(contents: Contents) -> dict[str, Any]:
    """Return a model's recipe, sizes and weights. A part that the model lacks has no key.

    "format_version" is always the current one, since an older file is converted when it is opened. "overlay_pairs"
    counts the pairs that `update` has added and that are not yet estimated into the tables.
    """
    settings = contents.copy().settings  # The caller may change what is returned.
    stored = settings.to_json()
    info: dict[str, Any] = {
        "format_version": VERSION,
        "recipe": settings.recipe_name,
        "order": settings.recipe["order"],
        "tokenize": settings.modes[0],
        "units": [unit_of(tokenizer) for tokenizer in settings.tokenizers],
        "corpus": corpus_size(contents),
        "vocabulary": {
            "source": _word_count(contents, "source_words"),
            "target": _word_count(contents, "target_words"),
        },
    }
    if contents.has("symbols"):
        symbol_rows = len(contents.arrays["symbols/source/offsets"]) - 1
        # The rows before `FIRST_SYMBOL` are reserved ids, and no pairs of phrases.
        info["symbols"] = symbol_rows - FIRST_SYMBOL
    if contents.has("table"):
        info["table_entries"] = contents.get("table", PhraseTable).entries.rows
    info["automata"] = {name: _describe_stream(stream) for name, stream in get_streams(contents).items()}
    info |= {name: stored[name] for name in _SHOWN_SETTINGS if name in stored}
    if settings.rescoring:
        # `stored` leaves out what is at its default, but a description has the weights even if there are none.
        info["rescoring"] = {"weights": {}} | stored["rescoring"]
    if settings.categories:
        pattern_count = len(contents.arrays["categories/grammar/patterns/labels"])
        info["categories"] = {"labels": len(settings.categories.labels), "patterns": pattern_count}
    if settings.preorder:
        info["preordered_by"] = stored["preorder"].get("function", "parser")
    info["keeps_counts"] = contents.has("kept")
    info["overlay_pairs"] = overlay_of(contents).waiting
    info["settings"] = {name: value for name, value in settings.recipe.items() if name not in _HIDDEN_RECIPE_KEYS}
    info["bytes"] = _bytes_by_part(contents)
    return info


def _word_count(contents: Contents, vocabulary_name: str) -> int:
    """Count the words of a stored vocabulary without decoding it: each ends with a line feed."""
    return int(np.count_nonzero(contents.arrays[vocabulary_name] == ord("\n")))


def _describe_stream(stream: Stream) -> dict[str, int]:
    """Return the size of one of a model's n-gram automata."""
    automaton = stream.automaton
    return {
        "states": automaton.state_count,
        "arcs": len(automaton.root) + automaton.arcs.rows,
        "bytes": sum(array.nbytes for array in stream.arrays()),
    }


def _bytes_by_part(contents: Contents) -> dict[str, int]:
    """Return the size of the model's file, and that of each part. The "header" includes the padding between arrays."""
    sizes: Counter[str] = Counter()
    for array_name, array in sorted(contents.arrays.items()):
        part_name = array_name.split("/")[0]
        sizes[part_name] += array.nbytes
    total = contents.file_size()
    return {"total": total, **sizes, "header": total - sizes.total()}


def coverage(translator: Translator, texts: Iterable[str | Message]) -> dict[str, Any]:
    """Count how many of the words and of the lines of a text a model knows, and list the commonest words that it lacks.

    Numbers, punctuation and placeholders are not counted, nor is a line that has nothing else. A line is known if all
    its words are. A word that the model reads in pieces is known if all those are.
    """
    vocabulary = translator.vocabularies[0].ids
    rules = translator.reader.rules(Constraints())

    def is_known(word_pieces: list[str]) -> bool:
        # The overlay holds the words of the pairs that were added after training.
        return all(piece in vocabulary or piece in translator.overlay for piece in word_pieces)

    word_count = 0
    line_count = 0
    known_line_count = 0
    unknown_counts: Counter[str] = Counter()
    for text in texts:
        words = []
        for sentence in translator.parse(text, rules).sentences:
            words += _words_with_letters(translator.read(sentence.text))
        if not words:
            continue
        # A word is listed with its pieces joined, and without its *glue*: the tokeniser's marks about the spaces beside
        # it.
        unknown_words = [without_glue(whole_words(pieces)[0]) for pieces in words if not is_known(pieces)]
        unknown_counts.update(unknown_words)
        word_count += len(words)
        line_count += 1
        if not unknown_words:
            known_line_count += 1
    return {
        "lines": line_count,
        "lines_known": known_line_count,
        "words": word_count,
        "words_known": word_count - unknown_counts.total(),
        "unknown_words": len(unknown_counts),
        "commonest_unknown": dict(unknown_counts.most_common(_LISTED_UNKNOWN_WORDS)),
    }


def _words_with_letters(tokens: list[str]) -> list[list[str]]:
    """Group a sentence's tokens into words, and return those that have a letter.

    A token that starts with `JOIN` is a piece that continues the word before it.
    """
    words: list[list[str]] = []
    for token in tokens:
        if words and token.startswith(JOIN):
            words[-1].append(token)
        else:
            words.append([token])
    return [pieces for pieces in words if any(map(str.isalpha, "".join(pieces)))]
