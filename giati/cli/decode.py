"""Translate one sentence a line. Every line in gives a line out, at once on a terminal or a pipe."""

import argparse
import contextlib
import itertools
import logging
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any

from ..decoding import requests
from ..decoding.requests import Search
from ..errors import InputError, check_number
from ..system.encodings import display_name
from ..system.files import atomic_folder, atomic_output
from ..system.guard import Guard
from ..system.parallel import ordered_map, thread_count
from . import shared
from .decode_pieces import PIECE_LINES, Task, pieces, read_batches

_log = logging.getLogger("giati")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument("--input", metavar="F", default="-", help="the text to translate (default: standard input)")
    parser.add_argument("--output", metavar="F", default="-", help="default: standard output")
    shared.add_input_format(parser, "the input")
    shared.add_encoding(parser)
    parser.add_argument(
        "--nbest", metavar="N", type=int, help="list up to N different translations, in the format of Moses"
    )
    parser.add_argument("--json", action="store_true", help="print JSON Lines, with scores, features and segments")
    parser.add_argument(
        "--explain", action="store_true", help="print each step, its back-off, the features' shares and alternatives"
    )
    parser.add_argument(
        "--reordered", action="store_true", help="print the source as a pre-ordered model reads it, and no translation"
    )
    parser.add_argument(
        "--unknown",
        choices=requests.UNKNOWN_MODES,
        default=Search.unknown,
        help="what to do with an unknown word (default: %(default)s)",
    )
    parser.add_argument("--lattices", metavar="DIR", help="also write each line's translation lattice, as OpenFst text")
    parser.add_argument(
        "--lattice-beam",
        metavar="X",
        type=float,
        help=f"keep the paths this close to the best, in natural logs (default: {requests.LATTICE_BEAM:g})",
    )
    _add_search(parser.add_argument_group("search"))
    parser.add_argument(
        "--no-recall", dest="recall", action="store_false", help="search even for a source that the training data holds"
    )
    _add_constraints(parser.add_argument_group("constraints", "One that cannot be met is reported for its line."))
    g2p = parser.add_argument_group("pronunciation", "For models of the g2p recipe.")
    g2p.add_argument("--lookup", action="store_true", help="answer from the training lexicon when it has the word")
    g2p.add_argument("--mass", metavar="P", type=float, help="end each --nbest list once its probabilities reach P")
    shared.add_threads(parser, scheduler=True)


def _add_search(search: argparse._ArgumentGroup) -> None:
    search.add_argument(
        "--search",
        choices=requests.EFFORTS,
        default=Search.effort,
        help="how hard to search; exact prunes nothing (default: %(default)s)",
    )
    search.add_argument(
        "--beam", metavar="X", type=float, help="drop hypotheses this far behind the best, in natural logs"
    )
    search.add_argument("--width", metavar="N", type=int, help="keep about this many hypotheses at each position")
    search.add_argument(
        "--backoff",
        choices=requests.BACKOFFS,
        default=Search.backoff,
        help="failure backs off only when no symbol matches, for comparison (default: %(default)s)",
    )
    search.add_argument(
        "--reordering", choices=requests.REORDERINGS, help="mj1 swaps neighbouring phrases only (default: as trained)"
    )
    search.add_argument(
        "--distortion-limit",
        metavar="N",
        type=int,
        help="the most source words read out of order (default: as trained)",
    )
    search.add_argument("--no-rescore", dest="rescore", action="store_false", help="skip the model's second pass")


def _add_constraints(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--keep", metavar="REGEX", action="append", help="pass what matches through untouched")
    group.add_argument("--glossary", metavar="F", help="required translations, as term<TAB>translation")
    group.add_argument(
        "--protect",
        action=argparse.BooleanOptionalAction,
        help="keep placeholders, tags and layout, and match brackets and quotes (default: on raw text)",
    )
    group.add_argument("--prefixed", action="store_true", help="each line is source<TAB>the start of its translation")


@contextlib.contextmanager
def _runner(args: argparse.Namespace, model: Any) -> Iterator[tuple[Executor, int, Any]]:
    """The executor, how many pieces to keep in flight, and the model as its tasks take it."""
    threads = thread_count(args.threads)
    if args.scheduler:
        from ..system.cluster import connect

        with connect(args.scheduler) as cluster:
            yield cluster, 2 * cluster.threads, cluster.share(model)
        return
    pool = ThreadPoolExecutor(threads)
    try:
        yield pool, 2 * threads, model
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


def _lattice_beam(args: argparse.Namespace) -> float | None:
    if args.lattice_beam is None:
        return requests.LATTICE_BEAM if args.lattices else None
    if not args.lattices:
        raise InputError("--lattice-beam needs --lattices DIR.")
    check_number("--lattice-beam", args.lattice_beam, 0, whole=False)
    return args.lattice_beam


def _task(args: argparse.Namespace) -> Task:
    """The flags, checked; the constraints wait for the model."""
    names = (
        "unknown",
        "beam",
        "width",
        "backoff",
        "reordering",
        "distortion_limit",
        "lookup",
        "mass",
        "rescore",
        "recall",
    )
    if args.reordered and (args.nbest or args.json or args.explain):
        raise InputError("--reordered prints one line of tokens. --json and --explain show the order without it.")
    args.recall &= not args.reordered
    search = Search(effort=args.search, **{name: getattr(args, name) for name in names})
    if args.mass is not None and args.nbest is None:
        raise InputError("--mass cuts a list short. Give --nbest N with it.")
    if args.nbest is not None:
        check_number("--nbest", args.nbest, 1, requests.MAX_RESULTS)
    if args.prefixed and (args.input_format != "text" or args.lattices):
        raise InputError("--prefixed is for text in and text out. Leave out --input-format and --lattices.")
    return Task(search, args.nbest, args.json, _lattice_beam(args), None, args.explain, args.reordered)


def run(args: argparse.Namespace) -> None:
    task = _task(args)
    guard = Guard(args.input, args.model, args.glossary)
    guard.file(args.output)
    from ..decoding.lines.constraints import constraints_of
    from ..model import load

    model = load(args.model)
    name = display_name(args.input)
    failures = 0
    short = dict[int, str]()
    if args.reordered and not model._contents.settings.preorder:
        raise InputError(f"{args.model} reads the source as it is. Leave out --reordered, or train with --preorder.")
    constraints = constraints_of(model._translator.tokenizers[0], args.keep, args.glossary, args.protect, args.encoding)
    task = task._replace(constraints=constraints)
    batches = read_batches(args, model._translator)
    lattices: Any = atomic_folder(args.lattices, guard.spare) if args.lattices else contextlib.nullcontext()
    with atomic_output(args.output) as out, lattices as write, _runner(args, model) as (executor, window, sent):
        groups: Iterable = pieces(batches, window, PIECE_LINES // (args.nbest or 1))
        if os.path.isfile("/dev/stdin" if args.input == "-" else args.input):
            groups = [itertools.chain.from_iterable(groups)]  # A file never waits for our answer, so read ahead.
        for group in groups:
            for text, errors, unmet, files in ordered_map(executor, window, task.run, itertools.repeat(sent), group):
                for file, content in files.items():
                    write(file, [content])
                out.write(text)
                out.flush()
                for line, error in errors:
                    _log.warning("%s", error if str(error).startswith(name) else f"{name}:{line}: {error}")
                short.update(unmet)
                for line, reason in unmet if args.glossary or args.prefixed or args.protect else ():
                    _log.warning("%s:%d: constraint not met: %s", name, line, reason)
                failures += len(errors)
    if short:
        line, reason = next(iter(short.items()))
        _log.warning(
            "warning: %d of the translations fall short (see `unmet` in --json). First, %s:%d: %s",
            len(short),
            name,
            line,
            reason,
        )
    if failures:
        raise InputError(f"{failures} of the inputs could not be translated. Each has an empty line in the output.")
