"""Reading the pairs that a trained model is to learn, as that model reads text. A bad one is named."""

import logging
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from ...formats.corpora.corpus import Corpus, Pair, check_links
from ...formats.records import shown
from ...layout.syntax import different_placeholders
from ...settings import Settings
from ...text.modes import RAW_MODES
from ...text.tokenization import Tokenizer
from .cutting import PairCutter
from .preparation import links_of

_log = logging.getLogger("giati")
_MAX_CHARACTERS = 20_000


class NewPair(NamedTuple):
    """The source as its `key`, its `sentences` as tokens with any links, and the `texts` to remember."""

    key: str
    sentences: list[tuple[list[str], list[str], Sequence[tuple[int, int]] | None]]
    texts: dict[str, str]


def _read(pair: Pair, cutter: PairCutter | None, tokenizers: Sequence[Tokenizer], longest: int) -> NewPair | str:
    """The pair, or what is wrong with it."""
    if not pair.source.strip() or not pair.target.strip():
        return "has an empty side"
    if len(pair.source) + len(pair.target) > _MAX_CHARACTERS:
        return f"is too long: the limit is {_MAX_CHARACTERS:,} characters"
    if cutter and (different := different_placeholders(pair.source, pair.target)):
        return f"has placeholders that differ: {', '.join(map(shown, different))}"
    sentences = list[tuple]()
    texts = dict[str, str]()
    if cutter:
        cutter.seen.latest = texts
    for part in cutter.pairs(pair) if cutter else [pair]:
        source = tokenizers[0].split(part.source)
        target = tokenizers[1].split(part.target)
        if max(len(source), len(target)) > longest:
            return f"is too long: the model's limit is {longest} tokens a sentence"
        check_links(part, len(source), len(target))
        if source and target:
            sentences.append((source, target, links_of(part)))
    return NewPair(pair.source, sentences, texts)


def read_new_pairs(
    corpus: Corpus, settings: Settings, tokenizers: Sequence[Tokenizer], *, skip_bad: bool
) -> list[NewPair]:
    pairs = [pair for pair in corpus if pair.source.strip() or pair.target.strip() or not pair.origin]
    cutter = PairCutter(pairs, settings.usage) if tokenizers[0].mode in RAW_MODES and not corpus.aligned else None
    good = []
    for pair in pairs:
        if isinstance(read := _read(pair, cutter, tokenizers, settings.recipe["max_length"]), NewPair):
            good.append(read)
            continue
        place = f"{pair.origin}:{pair.line}" if pair.origin else f"pair {pair.line}"
        fault = f"{place}: the pair for {shown(pair.source)} {read}."
        if not skip_bad:
            raise InputError(f"{fault} Nothing was learnt. Mend it, or leave such pairs out with --skip-bad.")
        _log.warning("warning: %s It is left out.", fault)
    if not good:
        raise InputError("There is no pair to learn from. Give at least one source with its translation.")
    return good
