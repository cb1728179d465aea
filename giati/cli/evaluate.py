"""Score translations against references, or links against gold links."""

import argparse
import json
import logging
from collections.abc import Iterator
from typing import Any

from ..errors import InputError
from ..evaluation.error_rates import GOLD_LINK, alignment_scores, parse_gold_links
from ..evaluation.metrics import METRICS, TOKENIZERS, evaluate
from ..evaluation.oracle import oracle_bleu
from ..evaluation.pronunciation import is_lexicon, score_pronunciations
from ..formats.corpora.corpus import read_corpus
from ..formats.nbest import read_nbest
from ..system.encodings import display_name
from ..system.files import atomic_output, read_lines
from ..system.guard import Guard
from . import shared

_log = logging.getLogger("giati")
_MAX_TER_WORDS = 250
_LABELS = {"chrf": "chrF", "mwer": "mWER", "precision": "Precision", "recall": "Recall"}
_LABELS |= {"word_error_rate": "Word error rate ", "phone_error_rate": "Phone error rate"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    scored = parser.add_mutually_exclusive_group(required=True)
    scored.add_argument("--hypothesis", metavar="F", help="translations or links, one line each; - is standard input")
    scored.add_argument("--nbest", metavar="F", help="an n-best list: scores its first entries and its oracle")
    parser.add_argument(
        "--reference",
        metavar="F",
        action="extend",
        nargs="+",
        required=True,
        help="correct translations, gold links or a lexicon; may be repeated",
    )
    parser.add_argument("--baseline", metavar="F", help="another system's output, for a paired bootstrap test")
    parser.add_argument(
        "--metrics",
        metavar="NAME",
        action="extend",
        nargs="+",
        help=f"some of {', '.join(METRICS)} (default: all), aer (the default for files of links), "
        "or pronunciation (the default when the reference is a lexicon)",
    )
    parser.add_argument(
        "--tokenize", choices=TOKENIZERS, default=TOKENIZERS[0], help="sacreBLEU's (default: %(default)s)"
    )
    parser.add_argument("--lowercase", action="store_true", help="ignore case")
    shared.add_encoding(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    paths = [args.hypothesis or args.nbest or "", *args.reference, *filter(None, [args.baseline])]
    if paths.count("-") > 1:
        raise InputError("Only one file can be standard input ('-').")
    Guard(*paths).spare("-")
    lists = _read_lists(args.nbest, args.encoding) if args.nbest else []
    first = [texts[0] for texts in lists] if args.nbest else list(read_lines(paths[0], encoding=args.encoding))
    others = [list(read_lines(p, encoding=args.encoding)) for p in paths[1:]]
    names = ",".join(args.metrics or ()).lower().replace(",", " ").split()
    if "pronunciation" in names or (not names and is_lexicon(others[0], first)):
        if len(names) > 1 or args.baseline or args.lowercase or "-" in args.reference:
            raise InputError("--metrics pronunciation stands alone, with lexicon files as --reference.")
        lexicon = read_corpus(bitext=args.reference, encoding=args.encoding)
        return _print(score_pronunciations(first, lexicon, display_name(paths[0])), args.json)
    files = _of_equal_length([first, *others], paths)
    hypotheses = files[0]
    references = files[1 : 1 + len(args.reference)]
    if "aer" in names or (not names and _are_links(hypotheses) and _are_links(references[0])):
        if len(names) > 1 or len(files) > 2 or args.nbest:
            raise InputError("--metrics aer stands alone, with one --hypothesis and one --reference of links.")
        result: dict[str, Any] = _score_links(files, paths)
    else:
        settings = {"tokenize": args.tokenize, "lowercase": args.lowercase}
        baseline = files[-1] if args.baseline else None
        result = evaluate(
            hypotheses, references, metrics=names or _default_metrics(files), baseline=baseline, **settings
        )
        if args.nbest:
            result["oracle_bleu"] = oracle_bleu(lists[: len(hypotheses)], references, **settings)
    _print(result, args.json)


def _default_metrics(files: list[list[str]]) -> list[str]:
    """The search for shifts in TER takes minutes on a line that is a whole document."""
    if (longest := max((len(line.split()) for lines in files for line in lines), default=0)) <= _MAX_TER_WORDS:
        return list(METRICS)
    _log.warning("warning: TER is left out, as it is slow on a line of %d words. --metrics ter gives it.", longest)
    return [name for name in METRICS if name != "ter"]


def _print(result: dict[str, Any], as_json: bool) -> None:
    with atomic_output("-") as out:
        print(json.dumps(result, indent=2) if as_json else "\n".join(_report(result)), file=out)


def _read_lists(path: str, encoding: str | None) -> list[list[str]]:
    lists: dict[int, list[str]] = {}
    for entry in read_nbest(path, encoding=encoding):
        lists.setdefault(entry.index, []).append(entry.text)
    if missing := set(range(len(lists))) - lists.keys():
        raise InputError(f"{display_name(path)}: index {min(missing)} has no entry. Each line needs one.")
    return [lists[index] for index in range(len(lists))]


def _of_equal_length(files: list[list[str]], paths: list[str]) -> list[list[str]]:
    """Blank lines after the end of the shortest file do not count."""
    shortest = min(range(len(files)), key=lambda i: len(files[i]))
    size = len(files[shortest])
    for lines, path in zip(files, paths, strict=True):
        if any(line.strip() for line in lines[size:]):
            raise InputError(
                f"{display_name(path)} has {len(lines)} lines but {display_name(paths[shortest])} "
                f"has {size}. Each needs one line for every sentence."
            )
    if not size:
        raise InputError(f"{display_name(paths[shortest])} is empty, so there is nothing to score.")
    return [lines[:size] for lines in files]


def _are_links(lines: list[str]) -> bool:
    return any(map(str.split, lines)) and all(GOLD_LINK.fullmatch(item) for line in lines for item in line.split())


def _score_links(files: list[list[str]], paths: list[str]) -> dict[str, float]:
    found, gold = (
        [parse_gold_links(line, f"{display_name(path)}:{number}") for number, line in enumerate(lines, 1)]
        for lines, path in zip(files, paths, strict=True)
    )
    return alignment_scores([possible for _, possible in found], gold)


def _report(result: dict[str, Any]) -> Iterator[str]:
    for name, score in result.items():
        if isinstance(score, float):
            line = f"{_LABELS.get(name, name.upper()):<9} {score:6.2f}"
            if "baseline" in result:
                p_value = f"p = {result['p_values'][name]:.3f}" if name in result["p_values"] else ""
                line += f"  baseline {result['baseline'][name]:6.2f}  {p_value:9}"
            yield f"{line}  {result.get('signatures', {}).get(name, '')}".rstrip()
    for size, score in result.get("oracle_bleu", {}).items():
        yield f"Oracle BLEU of the {size}-best: {score:.2f}"
