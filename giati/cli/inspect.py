"""Describe a model: its recipe, weights, and the bytes that each part takes."""

import argparse
import json
from collections.abc import Iterator
from typing import Any

from ..system.files import atomic_output
from ..system.guard import Guard
from . import shared


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_model(parser)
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
    names, digits = max(map(len, sizes)) + 1, len(f"{sizes['total']:,}")
    for name, size in sorted(sizes.items(), key=lambda item: -item[1]):
        yield f"  {name + ':':{names}} {size:{digits},} {size / sizes['total']:6.1%}\n"


def run(args: argparse.Namespace) -> None:
    from ..model import load

    Guard(args.model).spare("-")
    info = load(args.model).info()
    with atomic_output("-") as out:
        if args.json:
            out.writelines([json.dumps(info, indent=2, ensure_ascii=False), "\n"])
        else:
            sizes = info.pop("bytes")
            out.writelines([*_lines(info), *_size_table(sizes)])
