"""Giving an entry of its own to each variant that a word list has after a comma, as in `read<TAB>ɹiːd, ɹɛd`.

The variants of a word are much alike. In a list whose targets really hold commas, as "Smith, John" does, the parts are
not, and that list is left as it is. So is a glossary, and any corpus of sentences.
"""

import itertools
import statistics
from collections.abc import Iterable, Iterator

from ...text.letters import are_unspaced_sentences, first_letters_correspond, has_single_words, likeness
from ..records import Pair

# So many first pairs show whether a corpus is a word list.
_SAMPLE_PAIRS = 200
# Parts are variants if on average this share of their characters match.
_MIN_LIKENESS = 0.45
# That is measured on at most about so many targets.
_MAX_COMPARED = 500


def each_variant(pairs: Iterable[Pair]) -> Iterator[Pair]:
    """Yield the pairs of a file, with one for each variant if it is a word list that has some."""
    rest = iter(pairs)
    sample = list(itertools.islice(rest, _SAMPLE_PAIRS))
    sources = [pair.source for pair in sample]
    if not has_single_words(sources) or are_unspaced_sentences(sources):
        yield from itertools.chain(sample, rest)
        return
    entries = [*sample, *rest]
    if not _has_variants(entries):
        yield from entries
        return
    for entry in entries:
        yield from (entry._replace(target=part) for part in _parts(entry))


def _parts(entry: Pair) -> list[str]:
    """Cut a target at its commas, unless its source has one too or a part would have no letter, as in 1,000."""
    if "," not in entry.target or "," in entry.source:
        return [entry.target]
    parts = [part.strip() for part in entry.target.split(",")]
    return parts if all(any(map(str.isalpha, part)) for part in parts) else [entry.target]


def _has_variants(entries: list[Pair]) -> bool:
    cut_targets = [parts for parts in map(_parts, entries) if len(parts) > 1]
    if not cut_targets:
        return False
    compared = cut_targets[:: len(cut_targets) // _MAX_COMPARED + 1]
    if statistics.fmean(likeness(first, second) for first, second, *_ in compared) < _MIN_LIKENESS:
        return False
    return first_letters_correspond((entry.source, entry.target) for entry in entries)
