"""Translate one sentence a line. Every line in gives a line out, at once on a terminal or a pipe."""

import argparse
import contextlib
import itertools
import logging
import os
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import Any, NamedTuple

from ..decoding import requests
from ..decoding.requests import Search
from ..errors import InputError
from ..files import atomic_folder, atomic_output, stream_batches
from ..formats.lattices import read_lattices
from ..formats.nbest import format_json, format_moses
from ..parallel import ordered_map, thread_count
from ..streams import display_name
from . import shared

_log = logging.getLogger("giati")
_BATCH_LINES = 500
_WORDS_TO_JUDGE = 500


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument("--input", metavar="F", default="-", help="default: standard input")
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
    search = parser.add_argument_group("search")
    search.add_argument(
        "--search", choices=requests.EFFORTS, default=Search.effort, help="exact prunes nothing (default: %(default)s)"
    )
    search.add_argument(
        "--beam", metavar="X", type=float, help="drop hypotheses this far behind the best, in natural logs"
    )
    search.add_argument("--width", metavar="N", type=int, help="keep about this many hypotheses at each position")
    search.add_argument(
        "--backoff",
        choices=requests.BACKOFFS,
        default=Search.backoff,
        help="failure is for comparison (default: %(default)s)",
    )
    search.add_argument("--reordering", choices=requests.REORDERINGS, help="default: as trained")
    search.add_argument("--distortion-limit", metavar="N", type=int, help="default: as trained")
    search.add_argument("--no-rescore", dest="rescore", action="store_false", help="skip the model's second pass")
    _add_constraints(parser.add_argument_group("constraints", "One that cannot be met is reported for its line."))
    g2p = parser.add_argument_group("pronunciation", "For models of the g2p recipe.")
    g2p.add_argument("--lookup", action="store_true", help="answer from the training lexicon when it has the word")
    g2p.add_argument("--mass", metavar="P", type=float, help="end each --nbest list once its probabilities reach P")
    shared.add_threads(parser, scheduler=True)


def _add_constraints(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--keep", metavar="REGEX", action="append", help="pass what matches through untouched")
    group.add_argument("--glossary", metavar="F", help="required translations, as term<TAB>translation")
    group.add_argument(
        "--protect",
        action=argparse.BooleanOptionalAction,
        help="keep placeholders and tags, and match brackets and quotes (default: the first two, on raw text)",
    )
    group.add_argument("--prefixed", action="store_true", help="each line is source<TAB>the start of its translation")


class Done(NamedTuple):
    """What a piece of the input gave: its output, errors and unmet constraints by line, and lattice files."""

    text: str
    errors: list[tuple[int, InputError]]
    unmet: list[tuple[int, str]]
    files: dict[str, str]


class Task(NamedTuple):
    """How to translate a batch and print it."""

    search: Search
    nbest: int | None
    json: bool
    lattice_beam: float | None
    constraints: Any
    explain: bool

    def lines(self, index: int, translations: list[Any]) -> list[str]:
        """What is printed for input `index`. An input that failed keeps its place, with an empty text."""
        if self.json:
            lines = [format_json(index, t.text, t.features, t.score, **_details(t)) for t in translations]
            return lines or [format_json(index, "", {}, -float("inf"))]
        if self.nbest and not self.explain:
            return [format_moses(index, t.text, t.features, t.score) for t in translations] or [
                format_moses(index, "", {}, -float("inf"))
            ]
        return [translations[0].text if translations else ""]

    def explained(self, index: int, translator: Any, given: Any) -> str:
        from ..decoding.explaining.explanation import LISTED, explain

        found = explain(translator, given, self.search, self.nbest or LISTED, self.constraints)
        return format_json(index, **found.as_dict()) if self.json else f"[{index + 1}] {found}\n"

    def run(self, model: Any, piece: tuple[int, list[Any]]) -> Done:
        """Translate a piece from `_pieces`."""
        (first, batch), lines, done = piece, [], Done("", [], [], {})
        for index, result in enumerate(
            model._translator.run(batch, self.search, self.nbest or 1, self.constraints), first
        ):
            if isinstance(result, InputError):
                done.errors.append((index + 1, result))
                result = []
            elif self.lattice_beam is not None:
                made = model._translator.lattice(batch[index - first], self.search, self.lattice_beam, self.constraints)
                done.files.update({f"{index}.fst.txt": made.text, f"{index}.syms": made.symbols})
            if result and result[0].unmet:
                done.unmet.extend((index + 1, reason) for reason in result[0].unmet)
            if self.explain and result:
                lines.append(self.explained(index, model._translator, batch[index - first]))
            else:
                lines += self.lines(index, result)
        return done._replace(text="\n".join(lines) + "\n")


def _details(translation: Any) -> dict[str, Any]:
    segments = {"segments": [segment._asdict() for segment in translation.segments]}
    return segments | {"unmet": translation.unmet} if translation.unmet else segments


def _prefixed(line: Any) -> Any:
    from ..decoding.constraints import Prefixed

    return Prefixed(*line.rsplit("\t", 1)) if isinstance(line, str) and "\t" in line else line


def _batches(args: argparse.Namespace, translator: Any) -> Iterator[list[Any]]:
    if args.input_format != "text":
        return ([lattice] for lattice in read_lattices(args.input, args.input_format, encoding=args.encoding))
    batches = stream_batches(args.input, encoding=args.encoding, size=8 * _BATCH_LINES)
    return _watch_unknown(translator, (list(map(_prefixed, batch)) for batch in batches) if args.prefixed else batches)


def _watch_unknown(translator: Any, batches: Iterable[list[Any]]) -> Iterator[list[Any]]:
    """Pass the batches on, and warn once if most of the first words are unknown."""
    known: list[bool] = []

    def judge() -> None:
        if len(known) > 2 * sum(known):
            _log.warning(
                "warning: %d of the first %d words are unknown to the model. Is the text in its source language, "
                "and tokenised and cased as in training?",
                len(known) - sum(known),
                len(known),
            )

    batches = iter(batches)
    for batch in batches:
        for line in batch:
            if len(known) >= _WORDS_TO_JUDGE:
                break
            words = translator.tokenizers[0].split(line[:10_000]) if isinstance(line, str) else []
            known += [word in translator.vocabularies[0].ids for word in words if any(map(str.isalpha, word))]
        if len(known) >= _WORDS_TO_JUDGE:
            batches = itertools.chain([batch], batches)
            break
        yield batch
    judge()
    yield from batches


def _pieces(batches: Iterable[list[Any]], parts: int, most: int) -> Iterator[list[tuple[int, list[Any]]]]:
    """Each batch cut for the threads, with the index of each piece's first input."""
    first = 0
    for batch in batches:
        size = max(min(-(-len(batch) // parts), most), 1)
        yield [(first + start, batch[start : start + size]) for start in range(0, len(batch), size)]
        first += len(batch)


@contextlib.contextmanager
def _runner(args: argparse.Namespace, model: Any) -> Iterator[tuple[Executor, int, Any]]:
    """The executor, how many pieces to keep in flight, and the model as its tasks take it."""
    threads = thread_count(args.threads)
    if args.scheduler:
        from ..cluster import connect

        with connect(args.scheduler) as client:
            sent = client.submit(lambda given: given, model, pure=False)  # Unlike scattered data, it outlives a worker.
            yield client.get_executor(pure=False), 2 * sum(client.nthreads().values()), sent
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
    requests.check_number("--lattice-beam", args.lattice_beam, 0, whole=False)
    return args.lattice_beam


def _task(args: argparse.Namespace) -> Task:
    """The flags, checked; the constraints wait for the model."""
    names = ("unknown", "beam", "width", "backoff", "reordering", "distortion_limit", "lookup", "mass", "rescore")
    search = Search(effort=args.search, **{name: getattr(args, name) for name in names})
    if args.mass is not None and args.nbest is None:
        raise InputError("--mass cuts a list short. Give --nbest N with it.")
    if args.nbest is not None:
        requests.check_number("--nbest", args.nbest, 1, requests.MOST_RESULTS)
    if args.prefixed and (args.input_format != "text" or args.lattices):
        raise InputError("--prefixed is for text in and text out. Leave out --input-format and --lattices.")
    return Task(search, args.nbest, args.json, _lattice_beam(args), None, args.explain)


def run(args: argparse.Namespace) -> None:
    task = _task(args)
    shared.check_output(args.output, args.input, args.model, args.glossary)
    from ..decoding.constraints import constraints_of
    from ..model import load

    model, name, failures = load(args.model), display_name(args.input), 0
    constraints = constraints_of(model._translator.tokenizers[0], args.keep, args.glossary, args.protect, args.encoding)
    task, batches = task._replace(constraints=constraints), _batches(args, model._translator)
    lattices: Any = atomic_folder(args.lattices) if args.lattices else contextlib.nullcontext()
    with atomic_output(args.output) as out, lattices as write, _runner(args, model) as (executor, window, sent):
        groups: Iterable = _pieces(batches, window, _BATCH_LINES // (args.nbest or 1))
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
                for line, reason in unmet:
                    _log.warning("%s:%d: constraint not met: %s", name, line, reason)
                failures += len(errors)
    if failures:
        raise InputError(f"{failures} of the inputs could not be translated. Each has an empty line in the output.")
