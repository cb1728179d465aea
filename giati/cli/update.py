"""Add sentence pairs to a model, or take them back. Their sources are translated as given, and their terms reused."""

import argparse
import logging
from typing import Any

from ..errors import InputError
from ..system.inputs import display_name
from . import corpus_flags, shared

_log = logging.getLogger("giati")

# Of what new pairs change in other sentences, this many lines are shown.
_SHOWN_NOTES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser, changed=True)
    corpus_flags.add_corpus(parser, links=True)
    parser.add_argument(
        "--forget", metavar="F", help="take back the learnt pairs whose sources are in this file, one on each line"
    )
    parser.add_argument(
        "--skip-bad", action="store_true", help="leave out a pair that cannot be learnt, instead of stopping"
    )
    parser.add_argument(
        "--fold",
        action="store_true",
        help="estimate the model again with all added pairs; it must have been trained with --keep-counts",
    )
    shared.add_threads(parser)


def run(args: argparse.Namespace) -> None:
    """Forget, then learn, then fold, and save the result. --forget and --fold need no pairs."""
    names_corpus = args.source or args.target or args.bitext
    needs_no_pairs = args.fold or args.forget is not None
    pairs = () if needs_no_pairs and not names_corpus else corpus_flags.corpus_of(args)
    notes: list[str] = []

    def update(model: Any) -> Any:
        if args.forget is not None:
            sources = _sources_to_forget(model, args)
            model = model.forget(sources, threads=args.threads, progress=True)
            notes.append(f"forgot {len(sources):,} of the learnt pairs")
        if not names_corpus and not args.fold:
            return model
        updated = model.update(pairs, fold=args.fold, skip_bad=args.skip_bad, threads=args.threads, progress=True)
        notes.extend(_what_carries_over(model, updated))
        return updated

    shared.change_model(args, update, pairs, args.forget)
    for note in notes:  # They are shown only once the model is saved, since only then are they true.
        _log.info("%s", note)


def _sources_to_forget(model: Any, args: argparse.Namespace) -> list[str]:
    """Read the file of --forget. A line that names no learnt pair is an error or, with --skip-bad, a warning.

    A line may also be a pair, as `giati inspect --learnt` prints it and as --bitext takes it.
    """
    from ..decoding.adaptation.pairs import source_key
    from ..formats.records import quote_value
    from ..system.lines import read_lines

    source_by_name = {}
    for learnt in model.learnt():
        source_by_name[shared.on_one_line(learnt.source)] = learnt.source
        source_by_name[source_key(learnt.source)] = learnt.source
        source_by_name[_with_sorted_tags(model, learnt.source)] = learnt.source
    sources = []
    for number, line in enumerate(read_lines(args.forget, encoding=args.encoding), 1):
        readings = [_with_sorted_tags(model, line)]
        readings += map(source_key, (line, line.partition("\t")[0], line.partition(" ||| ")[0]))
        name = next((reading for reading in readings if reading in source_by_name), None)
        if name is not None:
            sources.append(source_by_name[name])
        elif line.strip():
            problem = f"{display_name(args.forget)}:{number}: no learnt pair has the source {quote_value(line)}."
            if not args.skip_bad:
                remedy = "`giati inspect MODEL --learnt` lists them, and --skip-bad passes over such lines."
                raise InputError(f"{problem} Nothing was changed. {remedy}")
            _log.warning("warning: %s It is passed over.", problem)
    return list(dict.fromkeys(sources))


def _with_sorted_tags(model: Any, line: str) -> str:
    """Return a line as a model with tags reads it: its word, a tab and its tags in order. Others read it as it is."""
    if not model._translator.reads_tags:
        return line
    tokenizer = model._translator.tokenizers[0]
    return tokenizer.join(tokenizer.split(line))


def _what_carries_over(model: Any, updated: Any) -> list[str]:
    """Return lines that say what the pairs which an update added change in other sentences."""
    from ..formats.records import quote_value

    earlier = {(learnt.source, learnt.target) for learnt in model.learnt()}
    lines = []
    for learnt in updated.learnt():
        if (learnt.source, learnt.target) not in earlier:
            lines += [f"{quote_value(learnt.source)}: {shared.on_one_line(note)}" for note in learnt.notes]
    if len(lines) <= _SHOWN_NOTES:
        return lines
    rest = f"and {len(lines) - _SHOWN_NOTES:,} more, which `giati inspect MODEL --learnt` lists"
    return [*lines[:_SHOWN_NOTES], rest]
