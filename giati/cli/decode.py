"""Translate one sentence a line. Every line in gives a line out, at once on a terminal or a pipe."""

import argparse
import contextlib
import functools
import itertools
import logging
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, NamedTuple

from ..decoding import requests
from ..decoding.requests import Search
from ..errors import InputError, check_number
from ..system.files import atomic_folder, atomic_output
from ..system.guard import Guard
from ..system.inputs import display_name
from ..system.parallel import ordered_map, thread_count
from . import shared
from .decode_input import PIECE_LINES, cut_into_pieces, read_batches
from .decode_processes import Workers, start_workers, worker_count
from .decode_task import DecodeTask, PieceResult

_log = logging.getLogger("giati")

# A *batch* is as many inputs as have arrived at once, and a *piece* is the share of a batch that one task translates.
_PIECES_PER_THREAD = 2  # in flight, so that no thread is idle while results are written


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags of input and output, and then the groups that steer the search."""
    shared.add_model(parser)
    parser.add_argument("--input", metavar="F", default="-", help="the text to translate (default: standard input)")
    parser.add_argument("--output", metavar="F", default="-", help="the file to write (default: standard output)")
    shared.add_input_format(parser, "the input")
    shared.add_encoding(parser)
    parser.add_argument(
        "--nbest", metavar="N", type=int, help="list up to N different translations, in the format of Moses"
    )
    parser.add_argument("--json", action="store_true", help="print JSON Lines, with scores, features and segments")
    parser.add_argument(
        "--explain",
        action="store_true",
        help="show how each translation was made: "
        "its steps, what each feature added to its score, and the next best translations",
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
        help="for --lattices: keep the paths whose score is this close to the best, in natural logs (default: "
        f"{requests.LATTICE_BEAM:g})",
    )
    parser.add_argument(
        "--trellis",
        metavar="DIR",
        help="for a plain transducer: also write the states that each line's search reached (its Viterbi trellis), "
        "as SVG and JSON",
    )
    parser.add_argument(
        "--hide-backoff", action="store_true", help="leave the back-off steps out of the pictures of --trellis"
    )
    _add_search(parser.add_argument_group("search"))
    parser.add_argument(
        "--no-recall",
        dest="recall",
        action="store_false",
        help="translate a sentence of the training corpus anew, instead of giving the corpus's translation",
    )
    _add_constraints(
        parser.add_argument_group(
            "constraints", "If a constraint cannot be met, giati reports it with the number of the line."
        )
    )
    _add_pronunciation(parser.add_argument_group("word lists", "For models of the g2p recipe."))
    shared.add_threads(parser, scheduler=True)


def _add_search(group: shared.Flags) -> None:
    """Add the flags that say how hard to search, and how freely to reorder."""
    group.add_argument(
        "--search",
        choices=requests.EFFORTS,
        default=Search.effort,
        help="how hard to search: wider is slower, and exact drops no partial translation (default: %(default)s)",
    )
    group.add_argument(
        "--beam",
        metavar="X",
        type=float,
        help="drop partial translations whose score is this far behind the best, in natural logs",
    )
    group.add_argument(
        "--width", metavar="N", type=int, help="keep about this many partial translations at each position"
    )
    group.add_argument(
        "--backoff",
        choices=requests.BACKOFFS,
        default=Search.backoff,
        help="when to back off: symbol does so for each symbol that a state lacks; "
        "failure only if none of the state's symbols matches, and is there for comparison (default: %(default)s)",
    )
    group.add_argument(
        "--reordering",
        choices=requests.REORDERINGS,
        help="how phrases may change order: monotone keeps it, mj1 swaps neighbours, and distortion moves them up to "
        "--distortion-limit (default: as trained)",
    )
    group.add_argument(
        "--distortion-limit",
        metavar="N",
        type=int,
        help="the most source words read out of order (default: as trained)",
    )
    group.add_argument("--no-rescore", dest="rescore", action="store_false", help="skip the model's second pass")


def _add_constraints(group: shared.Flags) -> None:
    """Add the flags that require something of each translation."""
    group.add_argument(
        "--keep", metavar="REGEX", action="append", help="copy text that matches this regular expression unchanged"
    )
    group.add_argument(
        "--glossary", metavar="F", help="a file of required translations, as lines of term<TAB>translation"
    )
    group.add_argument(
        "--protect",
        action=argparse.BooleanOptionalAction,
        help="keep placeholders, tags and layout, and match brackets and quotes (default: on raw text)",
    )
    group.add_argument(
        "--prefixed",
        action="store_true",
        help="complete translations that are begun: each line is source<TAB>the start of its translation",
    )


def _add_pronunciation(group: shared.Flags) -> None:
    group.add_argument(
        "--lookup",
        action="store_true",
        help="if a word is in the training list, give only the answers that the list has for it",
    )
    group.add_argument(
        "--mass", metavar="P", type=float, help="end each --nbest list once its probabilities add up to P"
    )


def run(args: argparse.Namespace) -> None:
    """Translate --input on several threads, and write the results in order as they come.

    An input that fails gives a warning and an empty line. The command then ends with an error, after all the others.
    """
    task = _task_from_flags(args)
    # The guard refuses an output that cannot be written, or that would overwrite one of these files.
    guard = Guard(args.input, args.model, args.glossary)
    guard.check_file(args.output)
    count = 0 if args.scheduler else worker_count(args.input, args.model, thread_count(args.threads))
    with start_workers(args.model, count) as workers:  # They load the model while this process does.
        _decode(args, task, guard, workers if count else None)


def _decode(args: argparse.Namespace, task: DecodeTask, guard: Guard, workers: Workers | None) -> None:
    """Load the model, translate the input and write all that was asked for."""
    from ..decoding.lines.constraints import constraints_of
    from ..model import load

    model = load(args.model)
    has_constraints = bool(args.glossary or args.prefixed or args.protect)
    problems = _ProblemLog(display_name(args.input), warn_of_each_unmet=has_constraints)
    if args.reordered and not model._contents.settings.preorder:
        raise InputError(f"{args.model} reads the source as it is. Leave out --reordered, or train with --preorder.")
    if args.trellis:
        model.trellis("", reordering=args.reordering, distortion_limit=args.distortion_limit)  # Refuse early.
    source_tokenizer = model._translator.tokenizers[0]
    constraints = constraints_of(source_tokenizer, args.keep, args.glossary, args.protect, args.encoding)
    task = task._replace(constraints=constraints)
    batches = read_batches(args, model._translator)
    with (
        atomic_output(args.output) as out,
        _open_folder(args.lattices, guard) as write_lattice_file,
        _open_folder(args.trellis, guard) as write_trellis_file,
        _start_pool(args, model) as pool,
    ):
        for result in _translate(batches, task, pool, workers, read_ahead=_is_regular_file(args.input)):
            for name, text in result.lattice_files.items():
                write_lattice_file(name, [text])
            for name, text in result.trellis_files.items():
                write_trellis_file(name, [text])
            out.write(result.text)
            out.flush()
            problems.add(result)
    problems.finish()


def _task_from_flags(args: argparse.Namespace) -> DecodeTask:
    """Check the flags, and return the task that they describe. It lacks its constraints, which need the model."""
    if args.reordered and (args.nbest or args.json or args.explain):
        raise InputError("--reordered prints one line of tokens. --json and --explain show the order without it.")
    search = Search(
        effort=args.search,
        unknown=args.unknown,
        beam=args.beam,
        width=args.width,
        backoff=args.backoff,
        reordering=args.reordering,
        distortion_limit=args.distortion_limit,
        lookup=args.lookup,
        mass=args.mass,
        rescore=args.rescore,
        # A translation that is recalled from the training data was not searched for, so it has no order to print.
        recall=args.recall and not args.reordered,
    )
    if args.mass is not None and args.nbest is None:
        raise InputError("--mass shortens an n-best list, so it needs --nbest N.")
    if args.nbest is not None:
        check_number("--nbest", args.nbest, 1, requests.MAX_RESULTS)
    if args.prefixed and (args.input_format != "text" or args.lattices):
        raise InputError("--prefixed is for text in and text out. Leave out --input-format and --lattices.")
    _check_trellis_flags(args)
    return DecodeTask(
        search=search,
        nbest=args.nbest,
        json=args.json,
        explain=args.explain,
        reordered=args.reordered,
        lattice_beam=_lattice_beam(args),
        trellis=bool(args.trellis),
        hide_backoff=args.hide_backoff,
    )


def _check_trellis_flags(args: argparse.Namespace) -> None:
    """Raise InputError if --trellis or --hide-backoff does not go with the other flags."""
    if args.trellis and (args.input_format != "text" or args.prefixed):
        raise InputError("--trellis is for whole sentences of text. Leave out --input-format and --prefixed.")
    if args.hide_backoff and not args.trellis:
        raise InputError("--hide-backoff needs --trellis DIR.")


def _lattice_beam(args: argparse.Namespace) -> float | None:
    """Return the beam of the lattices to write, or None if none are to be written."""
    if args.lattice_beam is None:
        return requests.LATTICE_BEAM if args.lattices else None
    if not args.lattices:
        raise InputError("--lattice-beam needs --lattices DIR.")
    check_number("--lattice-beam", args.lattice_beam, 0, whole=False)
    return args.lattice_beam


def _open_folder(folder: str | None, guard: Guard) -> contextlib.AbstractContextManager[Any]:
    """Return a context that gives `write(name, lines)` for a folder of further output, or None if there is none."""
    return atomic_folder(folder, guard.check_not_input) if folder else contextlib.nullcontext()


class _Pool(NamedTuple):
    """Where the pieces of the input are translated."""

    executor: Executor
    window: int  # how many pieces to keep in flight
    model: Any  # as a task must be given it: the model itself, or on a cluster a handle to it


@contextlib.contextmanager
def _start_pool(args: argparse.Namespace, model: Any) -> Iterator[_Pool]:
    """Start threads, or connect to the cluster of --scheduler and send the model there."""
    threads = thread_count(args.threads)
    if args.scheduler:
        from ..system.cluster import connect

        with connect(args.scheduler) as cluster:
            yield _Pool(cluster, _PIECES_PER_THREAD * cluster.threads, cluster.share(model))
        return
    executor = ThreadPoolExecutor(threads)
    try:
        yield _Pool(executor, _PIECES_PER_THREAD * threads, model)
    finally:
        executor.shutdown(wait=False, cancel_futures=True)  # After an error, no one wants the rest.


def _is_regular_file(path: str) -> bool:
    """Return whether an input, or what standard input was redirected from, is a file and not a pipe or a terminal."""
    return os.path.isfile("/dev/stdin" if path == "-" else path)


def _translate(
    batches: Iterable[list[Any]], task: DecodeTask, pool: _Pool, workers: Workers | None, *, read_ahead: bool
) -> Iterator[PieceResult]:
    """Run the task on every piece of every batch, and yield the results in order.

    Whoever writes to a pipe may wait for an answer before sending more, so each batch is finished before the next is
    read. A file never waits, and `read_ahead` then keeps the threads busy from one batch to the next.
    """
    # With n-best lists a piece has fewer lines, so that it gives about as many translations as without.
    max_piece_size = PIECE_LINES // (task.nbest or 1)
    # A run is the pieces that are finished before more input is read: those of one batch, or else all of them.
    runs_of_pieces: Iterable = cut_into_pieces(batches, pool.window, max_piece_size)
    if read_ahead:
        runs_of_pieces = [itertools.chain.from_iterable(runs_of_pieces)]
    run_task = functools.partial(workers.run, task) if workers else task.run
    for pieces in runs_of_pieces:
        yield from ordered_map(pool.executor, pool.window, run_task, itertools.repeat(pool.model), pieces)


class _ProblemLog:
    """Warns of the inputs that failed or whose translations fell short, and sums them up at the end.

    To fall short is to miss a constraint or to fail a check, which is called being *unmet*. Such a translation gets a
    warning of its own only with `warn_of_each_unmet`, which --glossary, --prefixed and --protect turn on.
    """

    def __init__(self, input_name: str, *, warn_of_each_unmet: bool) -> None:
        self._input_name = input_name
        self._warn_of_each_unmet = warn_of_each_unmet
        self._failure_count = 0
        self._unmet_by_line: dict[int, str] = {}

    def add(self, result: PieceResult) -> None:
        """Warn of the problems of one piece, and count them."""
        for failure in result.failures:
            if failure.names_place:
                _log.warning("%s", failure.error)
            else:
                _log.warning("%s:%d: %s", self._input_name, failure.line_number, failure.error)
        self._failure_count += len(result.failures)
        for line_number, reason in result.without_trellis:
            _log.warning("%s:%d: no trellis: %s", self._input_name, line_number, reason)
        for line_number, reason in result.unmet:
            self._unmet_by_line[line_number] = reason
            if self._warn_of_each_unmet:
                _log.warning("%s:%d: constraint not met: %s", self._input_name, line_number, reason)

    def finish(self) -> None:
        """Warn if any translation fell short, and raise InputError if any input failed."""
        if self._unmet_by_line:
            first_line = min(self._unmet_by_line)
            _log.warning(
                "warning: %d of the translations fall short (see `unmet` in --json). The first is %s:%d: %s",
                len(self._unmet_by_line),
                self._input_name,
                first_line,
                self._unmet_by_line[first_line],
            )
        if self._failure_count:
            raise InputError(
                f"{self._failure_count} of the inputs could not be translated. Each has an empty line in the output."
            )
