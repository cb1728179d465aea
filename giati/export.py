"""Writing a model in the formats of other tools, for `Model.export`: OpenFst, AT&T, ARPA, DOT and SVG.

This module chooses what to write and explains it in a README. The formats themselves are in `formats/`.
A *label* is a word as those tools see it, with awkward characters escaped. An *extended symbol* is a pair of source
words and target words, and a *plain transducer* is one n-gram automaton over such symbols.
"""

import logging
import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np

from .automaton import to_ngrams
from .decoding.decoders import inner_kind_of, kind_of, vocabularies_of
from .decoding.viterbi.partial import RECOVERY_THRESHOLD
from .diagram import Diagram
from .drawing.machines import MAX_DRAWN_ARCS, MAX_UNASKED_ARCS, Picture
from .errors import GiatiError, InputError, check_choice, missing_extra
from .formats import EXPORT_BACKOFFS, EXPORT_FORMATS, expanded_fst, openfst
from .formats.arpa import arpa_lines
from .formats.att import att_lines
from .formats.labels import EPSILON, UNKNOWN, symbol_label, word_label
from .formats.one_alphabet import WordTransducer, with_one_alphabet
from .histories import histories_of
from .modelfile import Contents
from .streams import Stream, get_streams
from .system.files import atomic_folder
from .system.guard import Guard
from .system.inputs import Path
from .text.units import JOIN, unit_of
from .transducer import FIRST_SYMBOL, Symbols, transducer_of
from .vocabulary import RESERVED, Vocabulary

MAX_EXACT_ARCS = 2_000_000  # With more, back-off is approximated unless the exact form is asked for.

_log = logging.getLogger("giati")

# The name of each file, with its lines.
_Files = Iterator[tuple[str, Iterable[str]]]

# The features that an export need not warn of. The first four are in the costs of its arcs: "joint" is the automaton
# over symbols, and the next three count target words, symbols and unknown words. "input" scores the edges of a lattice
# and "order" a reordering of the source, so they do not bear on the paths for a given string of input words.
_EXPORTED_FEATURES = ("joint", "words", "phrases", "unknown", "input", "order")

_OPENFST_NOTE = """\
transducer.fst.txt  A giati transducer in OpenFst's text form. Costs are negative natural logs.
source.syms         Its input words. Give <unk> for any other word.
target.syms         Its output words. <unk> stands for a source word that has no translation.

To translate one sentence, given as an acceptor over source.syms in sentence.fst:

  fstcompile --isymbols=source.syms --osymbols=target.syms transducer.fst.txt transducer.fst
  fstcompose sentence.fst transducer.fst | fstshortestpath | fsttopsort | fstprint --osymbols=target.syms

"""
_ATT_NOTE = """\
transducer.att  A giati transducer in the AT&T form of foma and HFST. Costs are negative natural logs.

Each word is one symbol, and no symbol stands for the space between two. A word that it cannot translate is copied.

To translate one sentence with HFST:

  hfst-txt2fst transducer.att -o transducer.hfst
  echo "WORD WORD" | hfst-strings2fst -S | hfst-compose -2 transducer.hfst | hfst-project -p output \\
    | hfst-remove-epsilons | hfst-push-weights -p initial | hfst-fst2strings -N 1 -w -X print-space

foma ignores the costs, and so gives every translation:

  read att transducer.att
  define Giati;
  regex ["WORD" "WORD"] .o. Giati;
  print lower-words

An @ that could begin a special symbol is written %40, and the word .#. is written %2E#.
A word of over 105 bytes is cut, and ends in %FF and a number.

"""
_BACKOFF_NOTES = {
    "exact": "Back-off is exact: the shortest path is that of `giati decode --search exact --no-protect`.\n",
    "epsilon": "Back-off is a plain epsilon arc, which only approximates the model. A path may back off to a symbol\n"
    "that the state above knows, and so pay less for it or reach a state with a shorter history.\n",
}
_ORDER_NOTE = (
    "The model is pre-ordered, and the transducer reads reordered input. "
    "`giati decode --reordered --search exact` prints it.\n"
)
_PIECES_NOTE = (
    f"\nThe model cuts words into pieces or letters. A token that begins with {JOIN} continues the word before it.\n"
    "Train with --units words to get whole words.\n"
)
# For each of a model's n-gram automata that can be exported, the name of its file and what the README says of it.
_ARPA_FILES = {
    "joint": (
        "symbols.arpa",
        "Extended symbols, written source_words|target_words; inside a word, _ is %5F and | is %7C.\n"
        "  <forward> and <back> are the moves over the source in a model that reorders.",
    ),
    "lm": ("target.arpa", "Target words."),
    "text_lm": ("text_lm.arpa", "The model of --lm-text, cut to the words that giati can write."),
    "arpa_lm": ("arpa_lm.arpa", "The model of --lm-arpa, cut to the words that giati can write."),
}


def export(
    contents: Contents, format: str, folder: Path, guard: Guard, *, backoff: str | None, hide_backoff: bool
) -> list[str]:
    """Write the files of a format into `folder`, all or none, and return their names.

    `Model.export` describes the arguments. `guard` refuses a file that would overwrite one of the model's inputs.
    """
    check_choice("format", format, EXPORT_FORMATS)
    if backoff is not None and format not in ("openfst", "att"):
        raise InputError("--backoff is for --format openfst or att. Leave it out.")
    if hide_backoff and format not in ("dot", "svg"):
        raise InputError("--hide-backoff is for --format dot or svg. Leave it out.")
    guard.check_folder(folder)
    files: Iterable[tuple[str, Iterable[str]]]
    if format == "dot":
        files = [("transducer.dot", [dot_text(contents, hide_backoff=hide_backoff)])]
    elif format == "svg":
        files = [("transducer.svg", [svg_picture(contents, hide_backoff=hide_backoff)])]
    elif format == "arpa":
        files = _arpa_files(contents)
    elif format == "att":
        files = _att_files(contents, backoff)
    else:
        files = _openfst_files(contents, backoff)
    names = []
    with atomic_folder(folder, guard.check_not_input) as write:
        for name, lines in files:
            write(name, lines)
            names.append(name)
    return names


def _note_on_words(contents: Contents) -> str:
    """Return the end of a README, which says how words are cut and escaped."""
    has_pieces = any(unit_of(state) != "words" for state in contents.settings.tokenizers)
    return (_PIECES_NOTE if has_pieces else "") + (
        f"\nWords are the tokens of --tokenize {contents.settings.modes[0]}. Control characters, "
        "the < of a literal <s>, </s>, <unk> or <eps>,\nand a % before two hexadecimal digits are percent-encoded, "
        "as in a URL.\n"
    )


# OpenFst, Pynini, foma and HFST


class _LabelledTransducer(NamedTuple):
    """A plain transducer's arcs, one for each extended symbol, and the labels of its words by OpenFst's numbers."""

    arcs: expanded_fst.SymbolArcs
    source_labels: list[str]
    target_labels: list[str]


def _openfst_labels(vocabulary: Vocabulary) -> list[str]:
    """Return the labels of a vocabulary by OpenFst's numbers, in which 0 is the empty word."""
    return [EPSILON, UNKNOWN, *map(word_label, vocabulary.words[RESERVED:])]


def _labelled_transducer(contents: Contents) -> _LabelledTransducer:
    """Return a model's transducer. Raise InputError if the model is not a plain transducer."""
    settings = contents.settings
    transducer = transducer_of(contents)
    if transducer is None:
        message = (
            f"The {settings.recipe_name} recipe is more than one transducer. "
            "Export it with --format arpa, or train with --recipe distilled."
        )
        if kind_of(settings).has_machines:
            message += " In Python, giati.Transducers exports a sentence's machines."
        raise InputError(message)
    source_vocabulary, target_vocabulary = vocabularies_of(contents)
    # Copying an unknown word counts as one word, one phrase and one unknown word.
    unknown_bonus = sum(settings.weights.get(name, 0) for name in ("words", "phrases", "unknown"))
    arcs = expanded_fst.symbol_arcs(transducer, len(source_vocabulary), unknown_bonus)
    return _LabelledTransducer(arcs, _openfst_labels(source_vocabulary), _openfst_labels(target_vocabulary))


def _parts_left_out(contents: Contents) -> list[str]:
    """Describe whatever the model's own search takes into account and the exported transducer does not."""
    weights = contents.settings.weights
    parts = [f"the feature {name}" for name, weight in weights.items() if weight and name not in _EXPORTED_FEATURES]
    if weights.get("joint", 1) != 1:
        parts.append("the weight of the feature joint")
    if contents.has("folded") or contents.has("corrections"):
        parts.append("the exact translations that `giati update` added")
    if contents.has("categories"):
        parts.append("the patterns that read and write its labels, which begin with %09")
    return parts


def _impossible_cost(contents: Contents) -> float:
    """Return the cost from which an arc is not the model's own, but was added so that every sentence has a path."""
    return math.inf if kind_of(contents.settings).smoothed else RECOVERY_THRESHOLD


def _word_transducer(contents: Contents, backoff: str | None) -> tuple[WordTransducer, list[str]]:
    """Return a plain transducer with arcs of single words, and the notes on how it differs from the model."""
    if backoff is not None:
        check_choice("backoff", backoff, EXPORT_BACKOFFS)
    symbol_arcs, source_labels, target_labels = _labelled_transducer(contents)
    if backoff is None and len(symbol_arcs.state) > MAX_EXACT_ARCS:
        _log.warning(
            "warning: the model is large, so its back-off is approximated. "
            "--backoff exact writes it exactly, in a larger file"
        )
        backoff = "epsilon"
    if backoff == "epsilon":
        word_arcs = expanded_fst.epsilon_form(symbol_arcs)
    else:
        word_arcs = expanded_fst.exact_form(symbol_arcs)
    start = symbol_arcs.automaton.start
    transducer = WordTransducer(word_arcs, start, symbol_arcs.finals(), source_labels, target_labels)
    return transducer, _notes_on_differences(contents, backoff or "exact")


def _openfst_files(contents: Contents, backoff: str | None) -> _Files:
    """Yield a plain transducer in OpenFst's text form, its two tables of symbols, and a README."""
    transducer, notes = _word_transducer(contents, backoff)
    yield "source.syms", openfst.symbol_lines(transducer.inputs)
    yield "target.syms", openfst.symbol_lines(transducer.outputs)
    yield "transducer.fst.txt", openfst.transducer_lines(*transducer)
    yield "README.openfst.txt", [_OPENFST_NOTE, *notes]


def _att_files(contents: Contents, backoff: str | None) -> _Files:
    """Yield a plain transducer for foma and HFST, and a README."""
    transducer, notes = _word_transducer(contents, backoff)
    # foma has no costs, so what is only a last resort would there be a translation like any other.
    impossible = _impossible_cost(contents)
    transducer = transducer._replace(
        arcs=transducer.arcs.take(transducer.arcs.cost < impossible),
        finals=np.where(transducer.finals < impossible, transducer.finals, np.inf),
    )
    yield "transducer.att", att_lines(with_one_alphabet(transducer))
    yield "README.att.txt", [_ATT_NOTE, *notes]


def to_pynini(contents: Contents, backoff: str | None) -> Any:
    """Return a plain transducer as a `pynini.Fst`, with one table of symbols for both its sides."""
    try:
        from .decoding.wfst.arrays import Machine
        from .decoding.wfst.named import NamedMachine
    except GiatiError:
        raise missing_extra("wfst", "Model.to_pynini") from None
    transducer = with_one_alphabet(_word_transducer(contents, backoff)[0])
    arcs, finals = openfst.renumbered(transducer.arcs, transducer.start, transducer.finals)
    labels = list(transducer.inputs)
    return NamedMachine(Machine(arcs, finals), labels, labels).to_pynini()


def _notes_on_differences(contents: Contents, backoff: str) -> list[str]:
    """Return what a README says of how an exported transducer differs from the model. Each difference is logged too."""
    notes = [_BACKOFF_NOTES[backoff]]
    left_out = ", ".join(_parts_left_out(contents))
    if left_out:
        _log.warning("warning: the transducer leaves out %s, so giati may translate differently", left_out)
        notes.append(f"However, the transducer leaves out {left_out}.\n")
    if contents.settings.preorder:
        _log.warning("%s", _ORDER_NOTE.strip())
        notes.append(_ORDER_NOTE)
    notes.append(_note_on_words(contents))
    return notes


# ARPA


def _symbol_labels(contents: Contents) -> list[str]:
    """Return the label of each extended symbol, from the first id that is not reserved."""
    symbols = contents.get("symbols", Symbols)
    source_vocabulary, target_vocabulary = vocabularies_of(contents)
    sources = map(source_vocabulary.spell, symbols.source.lists()[FIRST_SYMBOL:])
    targets = map(target_vocabulary.spell, symbols.target.lists()[FIRST_SYMBOL:])
    # The first two symbols have no words. They are the jumps over the source of a model that reorders.
    return ["<forward>", "<back>", *map(symbol_label, sources, targets)]


def _word_labels(contents: Contents, stream: Stream) -> list[str]:
    """Return the label of each token of a language model, from the first id that is not reserved.

    One that was learnt from other text numbers its words by itself. Only those that are target words too have a
    spelling, and the rest are labelled as an empty word is.
    """
    target_words = vocabularies_of(contents)[1].words
    # An empty `tokens` means that the automaton reads the ids of the target words themselves.
    token_of_words = stream.tokens.tolist() or range(len(target_words))
    word_of_token = dict(zip(token_of_words, target_words, strict=False))
    return [word_label(word_of_token.get(token, "")) for token in range(RESERVED, len(stream.automaton.root))]


def _arpa_files(contents: Contents) -> _Files:
    """Yield an ARPA file for each of the model's n-gram automata of symbols or words, and a README."""
    if not inner_kind_of(contents.settings).ngrams:
        raise InputError(
            "The model's automaton is not a back-off n-gram model, so it has no ARPA form. Use --format openfst."
        )
    notes = []
    for name, stream in get_streams(contents).items():
        if name not in _ARPA_FILES:
            continue
        # "joint" is the automaton over extended symbols. The others are language models of target words.
        if name != "joint":
            labels = _word_labels(contents, stream)
        elif contents.has("symbols"):
            labels = _symbol_labels(contents)
        else:
            continue  # The model does not keep the words of its symbols.
        file_name, description = _ARPA_FILES[name]
        yield file_name, arpa_lines(to_ngrams(stream.automaton), labels)
        notes.append(f"{file_name}\n  {description}\n")
    if not notes:
        raise InputError("The model has no n-gram model of symbols or words. Train one with --recipe phrase or full.")
    yield "README.arpa.txt", ["The n-gram models of a giati translator.\n\n", *notes, _note_on_words(contents)]


# Drawings


def _diagram_of(contents: Contents) -> Diagram:
    """Return what a drawing of the model shows. Raise InputError unless it is a plain transducer, and small."""
    symbol_arcs = _labelled_transducer(contents).arcs
    if len(symbol_arcs.state) > MAX_DRAWN_ARCS:
        raise InputError(
            f"The transducer has {len(symbol_arcs.state):,} arcs, and a drawing can show {MAX_DRAWN_ARCS}. "
            "Train on a few pairs, or use --format openfst."
        )
    vocabularies = vocabularies_of(contents)
    histories = histories_of(contents, vocabularies, is_smoothed=kind_of(contents.settings).smoothed)
    return Diagram(symbol_arcs, vocabularies, histories, _impossible_cost(contents))


def dot_text(contents: Contents, *, hide_backoff: bool = False) -> str:
    """Draw a small plain transducer for Graphviz."""
    return _diagram_of(contents).dot(hide_backoff=hide_backoff)


def svg_picture(contents: Contents, *, hide_backoff: bool = False) -> Picture:
    """Draw a small plain transducer as SVG."""
    return _diagram_of(contents).svg(hide_backoff=hide_backoff)


def notebook_picture(contents: Contents) -> Picture | None:
    """Return what a notebook shows unasked: a picture of a plain transducer that is small enough, or else None."""
    transducer = transducer_of(contents)
    if transducer is None or transducer.index.arcs.rows > MAX_UNASKED_ARCS:
        return None
    try:
        return svg_picture(contents)
    except InputError:  # The arcs that copy unknown words have made it too large.
        return None
