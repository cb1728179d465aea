"""Describe a model: its recipe, weights, and the bytes that each part takes. Or list what it has learnt or lacks."""

import argparse
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..system.guard import Guard
from ..system.wording import counted
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    subject = parser.add_mutually_exclusive_group()
    subject.add_argument(
        "--text", metavar="F", help="list the words of this text, document or catalogue that the model does not know"
    )
    subject.add_argument(
        "--learnt",
        action="store_true",
        help="list the pairs that giati update added, and what each changes in other sentences",
    )
    shared.add_encoding(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    """Print `Model.info`, the coverage of a --text, or the pairs that were --learnt, as JSON or for people."""
    from ..model import load

    # Refuse a standard output that the shell has redirected to one of the inputs.
    Guard(args.model, args.text).check_not_input("-")
    model = load(args.model)
    as_lines: Callable[[dict[str, Any]], Iterable[str]]
    if args.text:
        report = _measure_coverage(model, args.text, args.encoding)
        as_lines = _coverage_lines
    elif args.learnt:
        report = _list_learnt(model)
        as_lines = _learnt_lines
    else:
        report = model.info()
        as_lines = _description_lines
    if args.json:
        shared.print_json(report)
    else:
        shared.print_lines(as_lines(report))


def _description_lines(info: dict[str, Any]) -> list[str]:
    """Format a model's `info` as an outline, and then a table of its sizes."""
    without_sizes = {name: value for name, value in info.items() if name != "bytes"}
    return [*_outline(without_sizes), *_size_table(info["bytes"])]


def _outline(values: dict[str, Any], indent: str = "") -> Iterator[str]:
    """Yield a line "name: value" for each value that is not empty. A dict's own values go under it, indented."""
    for name, value in values.items():
        if value in (None, [], {}):
            continue
        if isinstance(value, dict):
            yield f"{indent}{name}:"
            yield from _outline(value, indent + "  ")
        elif isinstance(value, float):
            yield f"{indent}{name}: {value:.4g}"
        else:
            yield f"{indent}{name}: {value}"


def _size_table(sizes: dict[str, int]) -> Iterator[str]:
    """Yield a table of the bytes of each part and its share of the total, the largest first."""
    total = sizes["total"]
    name_width = max(map(len, sizes)) + len(":")
    size_width = len(f"{total:,}")
    yield "bytes:"
    for name in sorted(sizes, key=sizes.__getitem__, reverse=True):
        size = sizes[name]
        yield f"  {name + ':':{name_width}} {size:{size_width},} {size / total:6.1%}"


def _list_learnt(model: Any) -> dict[str, Any]:
    pairs = [
        {"source": pair.source, "target": pair.target, "folded": pair.folded, "notes": pair.notes}
        for pair in model.learnt()
    ]
    return {"learnt": pairs}


def _learnt_lines(report: dict[str, Any]) -> Iterator[str]:
    """Yield each learnt pair as its source, its target and any notes, with tabs between them."""
    for pair in report["learnt"]:
        columns = [pair["source"], pair["target"]]
        notes = ["folded in", *pair["notes"]] if pair["folded"] else pair["notes"]
        if notes:
            columns.append("; ".join(notes))
        yield "\t".join(map(shared.on_one_line, columns))


def _measure_coverage(model: Any, path: str, encoding: str | None) -> dict[str, Any]:
    """Return the model's `coverage` of the text in a file: of all that `giati translate --retranslate` would take."""
    from ..inspection import coverage
    from ..projects.files import messages_of

    target_language = model.languages[1]
    return coverage(model._translator, messages_of(path, encoding, target_language))


def _coverage_lines(coverage: dict[str, Any]) -> Iterator[str]:
    """Yield the shares of the words and of the lines that are known, and then the commonest unknown words."""
    for unit in ("words", "lines"):
        known = coverage[f"{unit}_known"]
        total = coverage[unit]
        yield f"{unit} known: {known:,} of {total:,} ({known / max(total, 1):.1%})"
    if coverage["unknown_words"]:
        yield f"the commonest of {counted(coverage['unknown_words'], 'unknown word')}:"
        for word, count in coverage["commonest_unknown"].items():
            yield f"{count:7,} {word}"
