"""A model in the formats of other tools: OpenFst text, ARPA and DOT."""

import logging
from collections.abc import Iterable, Iterator

from .automaton import UNIT, to_ngrams
from .decoding.decoders import kind_of, vocabularies_of
from .drawing.graphs import Arc, distances, draw_graph
from .errors import InputError, check_choice
from .formats import EXPORT_BACKOFFS, EXPORT_FORMATS, dot, expanded_fst, openfst
from .formats.arpa import arpa_lines
from .formats.labels import EPSILON, UNKNOWN, symbol_label, word_label
from .modelfile import Contents
from .streams import Stream, get_streams
from .system.encodings import Path
from .system.files import atomic_folder
from .system.guard import Guard
from .transducer import FIRST_SYMBOL, Symbols, transducer_of
from .vocabulary import RESERVED, Vocabulary

MAX_EXACT_ARCS = 2_000_000
MAX_DRAWN_ARCS = 500
MAX_SVG_ARCS = 100

_log = logging.getLogger("giati")
_Files = Iterator[tuple[str, Iterable[str]]]
_IN_INDEX = ("joint", "words", "phrases", "unknown", "input", "order")

_OPENFST_NOTE = """\
transducer.fst.txt  A giati transducer in OpenFst's text form. Costs are negative natural logs.
source.syms         Its input words. Give <unk> for any other word.
target.syms         Its output words. <unk> stands for a source word that has no translation.

To translate one sentence, given as an acceptor over source.syms in sentence.fst:

  fstcompile --isymbols=source.syms --osymbols=target.syms transducer.fst.txt transducer.fst
  fstcompose sentence.fst transducer.fst | fstshortestpath | fsttopsort | fstprint --osymbols=target.syms

"""
_BACKOFF_NOTES = {
    "exact": "Back-off is exact: the shortest path is that of `giati decode --search exact`.\n",
    "epsilon": "Back-off is a plain epsilon arc, which only approximates the model. A path may back off to a symbol\n"
    "that the state above knows, and so pay less for it or reach a state with a shorter history.\n",
}
_ORDER_NOTE = (
    "The model is pre-ordered, and the transducer reads reordered input. "
    "`giati decode --reordered --search exact` prints it.\n"
)
_ARPA_NOTES = {
    "joint": (
        "symbols.arpa",
        "Extended symbols, written source_words|target_words; inside a word, _ is %5F and | is %7C.\n"
        "  <forward> and <back> are the moves over the source in a model that reorders.",
    ),
    "lm": ("target.arpa", "Target words."),
    "text_lm": ("text_lm.arpa", "The model of --lm-text, cut to the words that giati can write."),
    "arpa_lm": ("arpa_lm.arpa", "The model of --lm-arpa, cut to the words that giati can write."),
}


def _words_note(contents: Contents) -> str:
    return (
        f"\nWords are the tokens of --tokenize {contents.settings.modes[0]}. Control characters, "
        "the < of a literal <s>, </s>, <unk> or <eps>,\nand a % before two hexadecimal digits are percent-encoded, "
        "as in a URL.\n"
    )


def _labels(vocabulary: Vocabulary) -> list[str]:
    return [EPSILON, UNKNOWN, *map(word_label, vocabulary.words[RESERVED:])]


def _transducer(contents: Contents) -> tuple[expanded_fst.SymbolArcs, list[str], list[str]]:
    """The arcs, and the labels of each side."""
    if (transducer := transducer_of(contents)) is None:
        raise InputError(
            f"The {contents.settings.recipe_name} recipe is more than one transducer. "
            "Export it with --format arpa, or train with --recipe phrase."
            + " In Python, giati.Transducers exports a sentence's machines."
            * kind_of(contents.settings).has_machines
        )
    source, target = vocabularies_of(contents)
    bonus = sum(contents.settings.weights.get(name, 0) for name in ("words", "phrases", "unknown"))
    return expanded_fst.symbol_arcs(transducer, len(source), bonus), _labels(source), _labels(target)


def _left_out(contents: Contents) -> str:
    """A warning, if the model's search adds up more than the transducer holds."""
    weights = contents.settings.weights
    parts = [f"the feature {name}" for name, weight in weights.items() if weight and name not in _IN_INDEX]
    parts += ["the weight of joint"] * (weights.get("joint", 1) != 1)
    parts += ["the fixed translations of updated pairs"] * contents.has("corrections")
    parts += ["the patterns that read and write its labels, which begin with %09"] * contents.has("categories")
    if not parts:
        return ""
    _log.warning("warning: the transducer leaves out %s, so giati may translate differently", ", ".join(parts))
    return f"However, the transducer leaves out {', '.join(parts)}.\n"


def _openfst_files(contents: Contents, backoff: str | None) -> _Files:
    symbols, inputs, outputs = _transducer(contents)
    if backoff is None and len(symbols.state) > MAX_EXACT_ARCS:
        _log.warning("warning: the model is large, so its back-off is approximated. --backoff exact forces that form")
        backoff = "epsilon"
    arcs = expanded_fst.epsilon_form(symbols) if backoff == "epsilon" else expanded_fst.exact_form(symbols)
    yield "source.syms", openfst.symbol_lines(inputs)
    yield "target.syms", openfst.symbol_lines(outputs)
    yield (
        "transducer.fst.txt",
        openfst.transducer_lines(arcs, symbols.automaton.start, symbols.finals(), inputs, outputs),
    )
    notes = [_OPENFST_NOTE, _BACKOFF_NOTES[backoff or "exact"], _left_out(contents)]
    if contents.settings.preorder:
        _log.warning("%s", _ORDER_NOTE.strip())
        notes.append(_ORDER_NOTE)
    yield "README.openfst.txt", [*notes, _words_note(contents)]


def _symbol_labels(contents: Contents) -> list[str]:
    symbols = contents.get("symbols", Symbols)
    vocabularies = vocabularies_of(contents)
    sides = (map(v.spell, side.lists()[FIRST_SYMBOL:]) for v, side in zip(vocabularies, symbols, strict=True))
    return ["<forward>", "<back>", *map(symbol_label, *sides)]


def _word_labels(contents: Contents, stream: Stream) -> list[str]:
    """A stream with words of its own can spell only those that are target words too."""
    words = vocabularies_of(contents)[1].words
    spelling = dict(zip(stream.tokens.tolist() or range(len(words)), words, strict=False))
    return [word_label(spelling.get(token, "")) for token in range(RESERVED, len(stream.automaton.root))]


def _arpa_files(contents: Contents) -> _Files:
    notes = []
    if not kind_of(contents.settings).ngrams:
        raise InputError("An automaton of your own is no n-gram model. Export it with --format openfst or dot.")
    for name, stream in get_streams(contents).items():
        if name in _ARPA_NOTES and (name != "joint" or contents.has("symbols")):
            file, note = _ARPA_NOTES[name]
            labels = _symbol_labels(contents) if name == "joint" else _word_labels(contents, stream)
            yield file, arpa_lines(to_ngrams(stream.automaton), labels)
            notes.append(f"{file}\n  {note}\n")
    if not notes:
        raise InputError("The model has no n-gram model of symbols or words. Train one with --recipe phrase or full.")
    yield "README.arpa.txt", ["The n-gram models of a giati translator.\n\n", *notes, _words_note(contents)]


def _drawn(contents: Contents) -> tuple[int, list[float], list[tuple[int, int, str]], list[tuple[int, int, str]]]:
    """The start, the final costs, one arc a symbol labelled `source : target / cost`, and the back-off arcs."""
    symbols, *labels = _transducer(contents)
    if len(symbols.state) > MAX_DRAWN_ARCS:
        raise InputError(
            f"The transducer has {len(symbols.state):,} arcs, and a drawing can show {MAX_DRAWN_ARCS}. "
            "Train on a few pairs, or use --format openfst."
        )
    shift = expanded_fst.LABEL_SHIFT
    source, target = (
        [" ".join(names[word - shift] for word in row) or EPSILON for row in side.lists()]
        for names, side in zip(labels, symbols.entries, strict=True)
    )
    rows = zip(
        *(column.tolist() for column in (symbols.state, symbols.entry, symbols.cost, symbols.reached)), strict=True
    )
    arcs = [(a, b, f"{source[entry]} : {target[entry]} / {cost:.2f}") for a, entry, cost, b in rows]
    backoff = [(a, b, f"{cost * UNIT:.2f}") for a, (b, cost) in enumerate(symbols.automaton.backoffs().tolist()) if a]
    return symbols.automaton.start, symbols.finals().tolist(), arcs, backoff


def dot_text(contents: Contents) -> str:
    """A small transducer for Graphviz, with dashed back-off."""
    return dot.draw(*_drawn(contents))


def svg_text(contents: Contents) -> str | None:
    """The same drawing as SVG; None unless the model is a plain transducer that is small enough to read."""
    if (transducer := transducer_of(contents)) is None or transducer.index.arcs.rows > MAX_SVG_ARCS:
        return None
    try:
        start, _, symbols, backoff = _drawn(contents)
    except InputError:
        return None
    arcs = [*(Arc(*arc) for arc in symbols), *(Arc(*arc, dashed=True) for arc in backoff)]
    ranks = dict.fromkeys(range(len(backoff) + 1), 0) | distances(start, arcs[: len(symbols)])
    ranks[0] = max(ranks.values()) + bool(start)  # Every history backs off to the empty one, so it stands apart.
    return draw_graph("The transducer", ranks, arcs, start, set(ranks))


def export(contents: Contents, format: str, folder: Path, backoff: str | None, guard: Guard) -> list[str]:
    """Write the files of a format, all or none, and return their names."""
    check_choice("format", format, EXPORT_FORMATS)
    if backoff is not None:
        check_choice("backoff", backoff, EXPORT_BACKOFFS)
        if format != "openfst":
            raise InputError("--backoff is for --format openfst. Leave it out.")
    guard.folder(folder)
    files: Iterable[tuple[str, Iterable[str]]]
    if format == "dot":
        files = [("transducer.dot", [dot_text(contents)])]
    else:
        files = _arpa_files(contents) if format == "arpa" else _openfst_files(contents, backoff)
    names = []
    with atomic_folder(folder, guard.spare) as write:
        for name, lines in files:
            write(name, lines)
            names.append(name)
    return names
