"""Score translations against references, answers against a word list, or links against gold links."""

import argparse
import logging
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import InputError
from ..evaluation.error_rates import GOLD_LINK, alignment_scores, parse_gold_links
from ..evaluation.metrics import METRICS, READINGS, evaluate
from ..evaluation.oracle import oracle_bleu
from ..evaluation.sentence_scores import TOKENIZERS
from ..evaluation.word_lists import WORD_READINGS, Output, is_word_list
from ..evaluation.word_scores import score_word_list
from ..formats.corpora.corpus import read_corpus
from ..formats.nbest import read_nbest
from ..formats.records import Pair
from ..system.guard import Guard
from ..system.inputs import display_name
from ..system.lines import read_lines
from ..system.wording import counted
from . import shared

_log = logging.getLogger("giati")

_MAX_TER_WORDS = 250  # With a longer line, TER is not among the default metrics.
# How the report names a score, where that is not its key in capitals.
_SCORE_TITLES = {
    "chrf": "chrF",
    "mwer": "mWER",
    "precision": "Precision",
    "recall": "Recall",
    "word_error_rate": "Word error rate",
    "phone_error_rate": "Phone error rate",
    "character_error_rate": "Character error rate",
    "accuracy": "Accuracy",
    "type_accuracy": "Accuracy by type",
}
# Titles are padded to the longest, and at least to this length.
_MIN_TITLE_WIDTH = 9
# What each reading of the reference means, as the command says it.
_READING_NOTES = {
    "sentences": "sentences, one a line",
    "lexicon": "a lexicon: each of its {words} words counts once, and any of a word's variants is right",
    "tokens": "running tokens: each of its {words} rows counts",
    "unimorph": "UniMorph: each of its {words} pairs of a lemma and a set of tags counts once",
}


class _TextFile(NamedTuple):
    """The lines of one of the files that are compared, and the name by which messages call it."""

    name: str
    lines: list[str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that name what is scored, what it is compared with, and by which metrics."""
    scored = parser.add_mutually_exclusive_group(required=True)
    scored.add_argument(
        "--hypothesis", metavar="F", help="the output to score: translations, words or links; - is standard input"
    )
    scored.add_argument(
        "--nbest",
        metavar="F",
        help="an n-best list: score its first translations, and also the best that it holds (the oracle)",
    )
    parser.add_argument(
        "--reference",
        metavar="F",
        action="extend",
        nargs="+",
        required=True,
        help="correct translations, gold links or a word list; may be repeated",
    )
    parser.add_argument("--baseline", metavar="F", help="another system's output, for a paired significance test")
    parser.add_argument("--confidence", action="store_true", help="give each score's 95%% confidence interval")
    parser.add_argument(
        "--reading",
        choices=READINGS,
        help="what the reference holds: sentences; a lexicon, in which any of a word's variants is right; "
        "tokens, in which every row counts; or unimorph rows of lemma, form and tags (default: detected)",
    )
    parser.add_argument(
        "--training",
        metavar="F",
        action="extend",
        nargs="+",
        help="the word list that the model learnt from, to score seen and unseen words apart",
    )
    parser.add_argument(
        "--header", action=argparse.BooleanOptionalAction, help="whether the first row of a word list is titles"
    )
    parser.add_argument(
        "--metrics",
        metavar="NAME",
        action="extend",
        nargs="+",
        help=f"some of {', '.join(METRICS)} (default: all), aer (the default for files of links), "
        "or pronunciation (the scores of a word list, and the default for one)",
    )
    parser.add_argument(
        "--tokenize",
        choices=TOKENIZERS,
        default=TOKENIZERS[0],
        help="how to cut text into words, by sacreBLEU's names (default: %(default)s)",
    )
    parser.add_argument("--lowercase", action="store_true", help="ignore case")
    shared.add_encoding(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    """Read the files, score them, and print the scores.

    The hypotheses may be translations, words or word links. --metrics or --reading says which, or else their look.
    """
    hypothesis_path = args.hypothesis or args.nbest or ""
    other_paths = list(args.reference)
    if args.baseline:
        other_paths.append(args.baseline)
    all_paths = [hypothesis_path, *other_paths, *(args.training or ())]
    if all_paths.count("-") > 1:
        raise InputError("Only one file can be standard input ('-').")
    # Refuse a standard output that the shell has redirected to one of the inputs.
    Guard(*all_paths).check_not_input("-")

    nbest_lists = []
    if args.nbest:
        nbest_lists = _read_nbest_lists(args.nbest, args.encoding)
        hypothesis = _TextFile(display_name(hypothesis_path), [texts[0] for texts in nbest_lists])
    else:
        hypothesis = _read_file(hypothesis_path, args.encoding)
    other_files = [_read_file(path, args.encoding) for path in other_paths]
    scores = _score(args, hypothesis, other_files, nbest_lists)
    if "reading" in scores:
        _log.info("The reference was read as %s.", _READING_NOTES[scores["reading"]].format_map(scores))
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
    is_unnamed = not metrics and not args.reading
    names_words = "pronunciation" in metrics or args.reading in WORD_READINGS or args.training
    if names_words or (is_unnamed and is_word_list(other_files[0].lines)):
        return _score_words(args, metrics, hypothesis, baseline=other_files[-1] if args.baseline else None)

    # This comes after words, since a word list need not have one line for each hypothesis.
    hypothesis, *other_files = _cut_to_equal_length([hypothesis, *other_files])
    if "aer" in metrics or (is_unnamed and _are_links(hypothesis.lines) and _are_links(other_files[0].lines)):
        if len(metrics) > 1 or len(other_files) > 1 or args.nbest:
            raise InputError(
                "--metrics aer takes one --hypothesis and one --reference, both of links, and no other metric."
            )
        return _score_links(hypothesis, gold=other_files[0], confidence=args.confidence)
    return _score_translations(args, metrics, hypothesis.lines, [file.lines for file in other_files], nbest_lists)


def _score_words(
    args: argparse.Namespace, metrics: list[str], hypothesis: _TextFile, baseline: _TextFile | None
) -> dict[str, Any]:
    """Score answers against the word lists of --reference, which are read again as a corpus."""
    if set(metrics) - {"pronunciation"} or args.reading == "sentences":
        raise InputError(
            "A word list has scores of its own, so --metrics pronunciation, --training and a --reading of words "
            "do not go with other --metrics or with --reading sentences. Leave one or the other out."
        )
    if "-" in args.reference:
        raise InputError("A word list cannot be standard input. Give its file as --reference.")
    return score_word_list(
        Output(hypothesis.name, hypothesis.lines),
        _read_word_list(args.reference, args),
        reading=args.reading,
        training=_read_word_list(args.training, args) if args.training else None,
        baseline=Output(baseline.name, baseline.lines) if baseline else None,
        lowercase=args.lowercase,
        confidence=args.confidence,
    )


def _read_word_list(paths: list[str], args: argparse.Namespace) -> list[Pair]:
    """Read word lists, and say which of their rows were passed over."""
    format = "unimorph" if args.reading == "unimorph" else None
    corpus = read_corpus(bitext=paths, format=format, header=args.header, encoding=args.encoding)
    pairs = list(corpus)
    for reason, (count, place) in corpus.skipped.items():
        _log.warning("warning: %s: passed over: %s, %d in all.", place, reason, count)
    return pairs


def _cut_to_equal_length(files: list[_TextFile]) -> list[_TextFile]:
    """Cut the files to the length of the shortest. Raise InputError if that loses more than blank lines, or all."""
    shortest = min(files, key=lambda file: len(file.lines))
    length = len(shortest.lines)
    for file in files:
        if any(line.strip() for line in file.lines[length:]):
            raise InputError(
                f"{file.name} has {counted(len(file.lines), 'line')} but {shortest.name} has {length}. "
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
    scores = evaluate(
        hypotheses, references, metrics=metrics, baseline=baseline, confidence=args.confidence, **text_options
    )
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


def _score_links(hypothesis: _TextFile, gold: _TextFile, confidence: bool) -> dict[str, Any]:
    """Return the alignment error rate, precision and recall. All the links of a hypothesis count alike."""
    proposed_links = [possible for _sure, possible in _parse_links(hypothesis)]
    return alignment_scores(proposed_links, _parse_links(gold), confidence=confidence)


def _report_lines(scores: dict[str, Any]) -> Iterator[str]:
    """Yield a line for each score, then for the accuracy of each group of words, and last for the oracle."""
    # What is no float is a count, the reading, or one of the dicts that go with the scores.
    names = [name for name, score in scores.items() if isinstance(score, float)]
    titles = {name: _SCORE_TITLES.get(name, name.upper()) for name in names}
    if "type_accuracy" in scores:
        titles["accuracy"] = "Accuracy by token"
    rows = [(titles[name], _describe_score(scores, name)) for name in names]
    for group_name, group in scores.get("groups", {}).items():
        words = group_name.replace("_tags", " sets of tags").replace("_", " ")
        title = f"Accuracy, {words}"
        accuracy = _describe_score(group, "accuracy") if group["words"] else f"{'-':>6}"
        rows.append((title, f"{accuracy}  n = {group['words']}"))

    width = max(_MIN_TITLE_WIDTH, *(len(title) for title, _ in rows))
    for title, description in rows:
        yield f"{title:<{width}} {description}".rstrip()
    for list_size, score in scores.get("oracle_bleu", {}).items():
        yield f"Oracle BLEU of the {list_size}-best: {score:.2f}"


def _describe_score(scores: dict[str, Any], name: str) -> str:
    """Return a score with its interval, the baseline's score, the p-value and the signature, where there are any."""
    parts = [f"{scores[name]:6.2f}"]
    if "intervals" in scores:
        ends = scores["intervals"].get(name)
        interval = f"95% CI {ends[0]:.2f} to {ends[1]:.2f}" if ends else ""
        parts.append(f"{interval:21}")
    if "baseline" in scores:
        parts.append(f"baseline {scores['baseline'][name]:6.2f}")
        parts.append(f"{_describe_p_value(scores['p_values'].get(name)):9}")
    if "signatures" in scores:
        parts.append(scores["signatures"][name])
    return "  ".join(parts)


def _describe_p_value(p_value: float | None) -> str:
    """Return a p-value to three places. One that would be rounded to 0 is shown as a bound."""
    if p_value is None:
        return ""
    return f"p = {p_value:.3f}" if round(p_value, 3) else "p < 0.001"
