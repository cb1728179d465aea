"""Describe a model: its recipe, weights, and the bytes that each part takes. Or say how much of a text it knows."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from ..system.files import atomic_output
from ..system.guard import Guard
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
    parser.add_argument(
        "--text", metavar="F", help="a text, document or catalogue: list the words that the model lacks"
    )
    shared.add_encoding(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def _lines(info: dict[str, Any], indent: str = "") -> Iterator[str]:
    for name, value in info.items():
        if isinstance(value, dict) and value:
            yield f"{indent}{name}:\n"
            yield from _lines(value, indent + "  ")
        elif value not in (None, [], {}):
            yield (f"{indent}{name}: {value:.4g}\n" if isinstance(value, float) else f"{indent}{name}: {value}\n")


def _size_table(sizes: dict[str, int]) -> Iterator[str]:
    """The parts, largest first, under the total."""
    yield "bytes:\n"
    names = max(map(len, sizes)) + 1
    digits = len(f"{sizes['total']:,}")
    for name, size in sorted(sizes.items(), key=lambda item: -item[1]):
        yield f"  {name + ':':{names}} {size:{digits},} {size / sizes['total']:6.1%}\n"


def _coverage(model: Any, args: argparse.Namespace) -> dict[str, Any]:
    """Of what `giati translate --retranslate` would translate."""
    from ..documents.projects.files import messages_of
    from ..inspection import coverage

    return coverage(model._translator, messages_of(args.text, args.encoding, model.languages[1]))


def _coverage_lines(found: dict[str, Any]) -> Iterator[str]:
    for name in ("words", "lines"):
        share = found[f"{name}_known"] / max(found[name], 1)
        yield f"{name} known: {found[f'{name}_known']:,} of {found[name]:,} ({share:.1%})\n"
    if found["unknown_words"]:
        yield f"the commonest of {found['unknown_words']:,} unknown words:\n"
        yield from (f"{count:7,} {word}\n" for word, count in found["commonest_unknown"].items())


def run(args: argparse.Namespace) -> None:
    from ..model import load

    Guard(args.model, args.text).spare("-")
    info = _coverage(load(args.model), args) if args.text else load(args.model).info()
    with atomic_output("-") as out:
        if args.json:
            out.writelines([json.dumps(info, indent=2, ensure_ascii=False), "\n"])
        elif args.text:
            out.writelines(_coverage_lines(info))
        else:
            sizes = info.pop("bytes")
            out.writelines([*_lines(info), *_size_table(sizes)])
