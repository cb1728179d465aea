"""Getting the tags of a word list into its sources, which is where the rest of training looks for them."""

import logging
from collections.abc import Iterable, Iterator, Sequence

from ...errors import InputError
from ...formats.corpora.corpus import Pair
from ...text.letters import LetterTokenizer, lexicon_tokenizers
from ...text.modes import load_tokenizer
from ...text.tags import TaggedTokenizer, parse_tags, with_tags
from ...text.tokenization import Tokenizer

_log = logging.getLogger("giati")


def has_tags(pairs: Iterable[Pair]) -> bool:
    return any(parse_tags(pair.tags) for pair in pairs)


def tagged_tokenizers(pairs: Sequence[Pair], mode: str | None) -> tuple[Tokenizer, Tokenizer]:
    """Return the tokenizers of a word list with tags. `mode` is the user's choice of how to cut its words, if any."""
    if any(pair.links is not None for pair in pairs) or mode == "moses":
        raise InputError(
            "A word list with tags is cut into letters and aligned by giati. "
            "Leave out --alignments and --tokenize moses."
        )
    if mode in (None, "default"):
        words, targets = lexicon_tokenizers([pair.source for pair in pairs], [pair.target for pair in pairs])
        if words.mode == targets.mode == LetterTokenizer.mode:
            words = LetterTokenizer()  # An unknown letter is then copied, and not read as the nearest known one.
    else:
        words = targets = load_tokenizer({"mode": mode})
    return TaggedTokenizer(words), targets


def as_model_reads(pairs: Iterable[Pair], *, reads_tags: bool) -> Iterator[Pair]:
    """Yield pairs with their tags after a tab in their sources.

    Warn if they have tags that the model does not read, or if it reads tags and their files have none.
    """
    has_warned = False
    first_file = ""
    any_has_tags = False
    for pair in pairs:
        first_file = first_file or pair.origin
        any_has_tags = any_has_tags or bool(pair.tags) or "\t" in pair.source
        if pair.tags and reads_tags:
            word = pair.source.replace("\t", " ")
            yield pair._replace(source=with_tags(word, pair.tags), written=None)
            continue
        if pair.tags and not has_warned:
            _log.warning(
                "warning: %s: the tags are not used. Only a model that --recipe g2p trained with tags reads them.",
                pair.place,
            )
            has_warned = True
        yield pair
    if reads_tags and first_file and not any_has_tags:
        _log.warning(
            "warning: %s: the model reads tags, but none were found. If a column has them, name it third in --columns.",
            first_file,
        )
