"""Reading the pairs that a trained model is to learn, cut and tokenised as its training corpus was."""

import logging
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...formats.corpora.corpus import Corpus, Pair, check_links
from ...formats.records import quote_value
from ...layout.placeholders import different_placeholders
from ...settings import Settings
from ...text.modes import RAW_MODES
from ...text.tags import TaggedTokenizer
from ...text.tokenization import Tokenizer
from ..corpus.cutting import PairCutter
from ..corpus.preparation import links_of
from ..corpus.tags import as_model_reads

_log = logging.getLogger("giati")
_MAX_CHARACTERS = 20_000


class TokenisedPair(NamedTuple):
    """One sentence and its translation, with the `links` (source place, target place) if the user gave any."""

    source: list[str]
    target: list[str]
    links: Sequence[tuple[int, int]] | None


class NewPair(NamedTuple):
    """A pair to learn: its two sides as given, its `sentences`, and the translations to remember by their `texts`."""

    source: str
    target: str
    sentences: list[TokenisedPair]
    texts: dict[str, str]


class _BadPair(Exception):
    """A pair cannot be learnt. The message goes on from "the pair for ..."."""


def read_new_pairs(
    corpus: Corpus, settings: Settings, tokenizers: Sequence[Tokenizer], *, skip_bad: bool
) -> list[NewPair]:
    """Return the pairs of a corpus as a model learns them.

    A bad pair is an InputError or, with `skip_bad`, a warning.
    """
    reads_tags = tokenizers[0].mode == TaggedTokenizer.mode
    pairs = [pair for pair in as_model_reads(corpus, reads_tags=reads_tags) if not _is_blank_line(pair)]
    is_raw = tokenizers[0].mode in RAW_MODES and not corpus.aligned
    new_pairs = []
    for pair in pairs:
        # A cutter learns abbreviations from its pairs. Each pair gets its own, so that the others make no difference.
        cutter = PairCutter([pair], settings.usage) if is_raw else None
        try:
            new_pairs.append(_read_pair(pair, cutter, tokenizers, settings.recipe["max_length"]))
        except _BadPair as cause:
            place = f"{pair.origin}:{pair.line}" if pair.origin else f"pair {pair.line}"
            message = f"{place}: the pair for {quote_value(pair.source)} {cause}."
            if not skip_bad:
                remedy = "Mend it, or leave such pairs out with --skip-bad."
                raise InputError(f"{message} Nothing was learnt. {remedy}") from None
            _log.warning("warning: %s It is left out.", message)
    if not new_pairs:
        raise InputError("There is no pair to learn from. Give at least one source with its translation.")
    return new_pairs


def _is_blank_line(pair: Pair) -> bool:
    """Tell whether a pair is only an empty line of a file. An empty pair that was given in Python is an error."""
    return bool(pair.origin) and not pair.source.strip() and not pair.target.strip()


def _read_pair(pair: Pair, cutter: PairCutter | None, tokenizers: Sequence[Tokenizer], max_tokens: int) -> NewPair:
    """Cut a pair into sentences, if it is raw text and so has a `cutter`, and tokenise them."""
    if not pair.source.strip() or not pair.target.strip():
        raise _BadPair("has an empty side")
    if len(pair.source) + len(pair.target) > _MAX_CHARACTERS:
        raise _BadPair(f"is too long: the limit is {_MAX_CHARACTERS:,} characters")
    texts: dict[str, str] = {}
    parts = [pair]
    if cutter:
        different = different_placeholders(pair.source, pair.target)
        if different:
            raise _BadPair(f"has placeholders that differ: {', '.join(map(quote_value, different))}")
        cutter.observations.latest = texts  # Cutting notes there the texts of this pair and of its sentences.
        parts = list(cutter.cut(pair))
    sentences = []
    for part in parts:
        source = tokenizers[0].split(part.source)
        target = tokenizers[1].split(part.target)
        if max(len(source), len(target)) > max_tokens:
            raise _BadPair(f"is too long: the model's limit is {max_tokens} tokens a sentence")
        check_links(part, len(source), len(target))
        if source and target:
            sentences.append(TokenisedPair(source, target, links_of(part)))
    whole_source, whole_target = pair.written or (pair.source.strip(), pair.target.strip())
    return NewPair(unicodedata.normalize("NFC", whole_source), whole_target, sentences, texts)
