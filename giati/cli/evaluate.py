"""Score translations against references, or links against gold links."""

import argparse
import logging
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from ..evaluation.error_rates import GOLD_LINK, alignment_scores, parse_gold_links
from ..evaluation.metrics import METRICS, TOKENIZERS, evaluate
from ..evaluation.oracle import oracle_bleu
from ..evaluation.pronunciation import is_lexicon, score_pronunciations
from ..formats.corpora.corpus import read_corpus
from ..formats.nbest import read_nbest
from ..system.guard import Guard
from ..system.inputs import display_name
from ..system.lines import read_lines
from . import shared

_log = logging.getLogger("giati")

_MAX_TER_WORDS = 250  # With a longer line, TER is not among the default metrics.
# How the report names a score, where that is not its key in capitals. The last two are padded to one length.
_SCORE_TITLES = {
    "chrf": "chrF",
    "mwer": "mWER",
    "precision": "Precision",
    "recall": "Recall",
    "word_error_rate": "Word error rate ",
    "phone_error_rate": "Phone error rate",
}


class _TextFile(NamedTuple):
    """The lines of one of the files that are compared, and the name by which messages call it."""

    name: str
    lines: list[str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that name what is scored, what it is compared with, and by which metrics."""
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
    """Read the files, score them, and print the scores.

    The hypotheses may be translations, pronunciations or word links. --metrics says which, or else their look does.
    """
    hypothesis_path = args.hypothesis or args.nbest or ""
    other_paths = list(args.reference)
    if args.baseline:
        other_paths.append(args.baseline)
    if [hypothesis_path, *other_paths].count("-") > 1:
        raise InputError("Only one file can be standard input ('-').")
    # Refuse a standard output that the shell has redirected to one of the inputs.
    Guard(hypothesis_path, *other_paths).check_not_input("-")

    nbest_lists = []
    if args.nbest:
        nbest_lists = _read_nbest_lists(args.nbest, args.encoding)
        hypothesis = _TextFile(display_name(hypothesis_path), [texts[0] for texts in nbest_lists])
    else:
        hypothesis = _read_file(hypothesis_path, args.encoding)
    other_files = [_read_file(path, args.encoding) for path in other_paths]
    scores = _score(args, hypothesis, other_files, nbest_lists)
    if args.json:
        shared.print_json(scores)
    else:
        shared.print_lines(_report_lines(scores))


def _read_file(path: str, encoding: str | None) -> _TextFile:
    return _TextFile(display_name(path), list(read_lines(path, encoding=encoding)))


def _read_nbest_lists(path: str, encoding: str | None) -> list[list[str]]:
    """Read an n-best file, and return the texts of each sentence's entries. Every sentence must have one."""
    texts_by_index: dict[int, list[str]] = {}
    for entry in read_nbest(path, encoding=encoding):
        texts_by_index.setdefault(entry.index, []).append(entry.text)
    indices = range(len(texts_by_index))
    for index in indices:
        if index not in texts_by_index:
            raise InputError(f"{display_name(path)}: index {index} has no entry. Each line needs one.")
    return [texts_by_index[index] for index in indices]


def _score(
    args: argparse.Namespace, hypothesis: _TextFile, other_files: list[_TextFile], nbest_lists: list[list[str]]
) -> dict[str, Any]:
    """Score the hypotheses as what they are. `other_files` are the references, and then the baseline if any."""
    # Names may be given as several arguments, or with commas between them.
    metrics = " ".join(args.metrics or ()).lower().replace(",", " ").split()
    if "pronunciation" in metrics or (not metrics and is_lexicon(other_files[0].lines, hypothesis.lines)):
        return _score_pronunciations(args, metrics, hypothesis)

    # This comes after pronunciations, since a lexicon need not have one line for each hypothesis.
    hypothesis, *other_files = _cut_to_equal_length([hypothesis, *other_files])
    if "aer" in metrics or (not metrics and _are_links(hypothesis.lines) and _are_links(other_files[0].lines)):
        if len(metrics) > 1 or len(other_files) > 1 or args.nbest:
            raise InputError("--metrics aer stands alone, with one --hypothesis and one --reference of links.")
        return _score_links(hypothesis, gold=other_files[0])
    return _score_translations(args, metrics, hypothesis.lines, [file.lines for file in other_files], nbest_lists)


def _score_pronunciations(args: argparse.Namespace, metrics: list[str], hypothesis: _TextFile) -> dict[str, Any]:
    """Return the word and phone error rates against the lexicons of --reference, which are read again as a corpus."""
    if len(metrics) > 1 or args.baseline or args.lowercase or "-" in args.reference:
        raise InputError("--metrics pronunciation stands alone, with lexicon files as --reference.")
    lexicon = read_corpus(bitext=args.reference, encoding=args.encoding)
    return score_pronunciations(hypothesis.lines, lexicon, hypothesis.name)


def _cut_to_equal_length(files: list[_TextFile]) -> list[_TextFile]:
    """Cut the files to the length of the shortest. Raise InputError if that loses more than blank lines, or all."""
    shortest = min(files, key=lambda file: len(file.lines))
    length = len(shortest.lines)
    for file in files:
        if any(line.strip() for line in file.lines[length:]):
            raise InputError(
                f"{file.name} has {len(file.lines)} lines but {shortest.name} has {length}. "
                "Each needs one line for every sentence."
            )
    if length == 0:
        raise InputError(f"{shortest.name} is empty, so there is nothing to score.")
    return [_TextFile(file.name, file.lines[:length]) for file in files]


def _score_translations(
    args: argparse.Namespace,
    metrics: list[str],
    hypotheses: list[str],
    other_texts: list[list[str]],
    nbest_lists: list[list[str]],
) -> dict[str, Any]:
    """Score translations with `giati.evaluate`. For n-best lists, add the oracle: the BLEU of their best choices."""
    references = other_texts[: len(args.reference)]
    baseline = other_texts[-1] if args.baseline else None
    metrics = metrics or _default_metrics([hypotheses, *other_texts])
    text_options = {"tokenize": args.tokenize, "lowercase": args.lowercase}
    scores = evaluate(hypotheses, references, metrics=metrics, baseline=baseline, **text_options)
    if args.nbest:
        scores["oracle_bleu"] = oracle_bleu(nbest_lists[: len(hypotheses)], references, **text_options)
    return scores


def _default_metrics(files: list[list[str]]) -> list[str]:
    """Return all the metrics, but not TER if a line is very long: its search for shifts would take minutes."""
    longest = max((len(line.split()) for lines in files for line in lines), default=0)
    if longest <= _MAX_TER_WORDS:
        return list(METRICS)
    _log.warning("warning: TER is left out, as it is slow on a line of %d words. --metrics ter gives it.", longest)
    return [name for name in METRICS if name != "ter"]


def _are_links(lines: list[str]) -> bool:
    """Return whether the lines hold word links, such as 0-1 or 2?3, and nothing else."""
    has_items = any(line.split() for line in lines)
    return has_items and all(GOLD_LINK.fullmatch(item) for line in lines for item in line.split())


def _parse_links(file: _TextFile) -> list[Any]:
    """Return the sure links and the possible links of each line. The possible ones include the sure."""
    return [parse_gold_links(line, f"{file.name}:{number}") for number, line in enumerate(file.lines, 1)]


def _score_links(hypothesis: _TextFile, gold: _TextFile) -> dict[str, float]:
    """Return the alignment error rate, precision and recall. All the links of a hypothesis count alike."""
    proposed_links = [possible for _sure, possible in _parse_links(hypothesis)]
    return alignment_scores(proposed_links, _parse_links(gold))


def _report_lines(scores: dict[str, Any]) -> Iterator[str]:
    """Yield a line for each score, with the baseline's score, the p-value and the signature where there are any."""
    signatures = scores.get("signatures", {})
    for name, score in scores.items():
        if not isinstance(score, float):  # It is a count of words, or one of the dicts that go with the scores.
            continue
        title = _SCORE_TITLES.get(name, name.upper())
        line = f"{title:<9} {score:6.2f}"
        if "baseline" in scores:
            p_value = f"p = {scores['p_values'][name]:.3f}" if name in scores["p_values"] else ""
            line += f"  baseline {scores['baseline'][name]:6.2f}  {p_value:9}"
        yield f"{line}  {signatures.get(name, '')}".rstrip()
    for list_size, score in scores.get("oracle_bleu", {}).items():
        yield f"Oracle BLEU of the {list_size}-best: {score:.2f}"
