"""Word and phone error rates against a lexicon, which may give a word several pronunciations."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError
from ..formats.corpora.corpus import Pair
from ..formats.corpora.pronunciations import is_cmudict
from ..text.letters import VARIANT, is_spaced
from ..text.tokenization import split_blanks
from .error_rates import ERROR_COUNTS, percent


def is_lexicon(reference: Sequence[str], hypotheses: Sequence[str]) -> bool:
    """Whether the lines of a reference are entries, each with its word, rather than sentences."""
    filled = [line.strip() for line in reference[:200] if line.strip()]
    tabbed = bool(filled) and all("\t" in line for line in filled)
    return tabbed or (is_cmudict(reference) and not is_cmudict(hypotheses))


def _word(text: str) -> str:
    return unicodedata.normalize("NFC", VARIANT.sub("", text.strip(" ")))


def _answers(lines: Sequence[str], words: Sequence[str], name: str) -> dict[str, str]:
    """Each word's first answer, from lines that name their word or that follow the lexicon's order."""
    if any("\t" in line for line in lines):
        named = [line.partition("\t") for line in lines]
        return {_word(word): answer for word, _, answer in reversed(named)}
    distinct = list(dict.fromkeys(words))
    for order in (words, distinct):
        if len(lines) >= len(order) and not any(map(str.strip, lines[len(order) :])):
            return dict(reversed(list(zip(order, lines, strict=False))))
    raise InputError(
        f"{name} has {len(lines)} lines, but the lexicon has {len(distinct)} words in {len(words)} entries. "
        "Give a line for each word or each entry, in the lexicon's order, or lines of a word, a tab and its phones."
    )


def _rates(answers: Mapping[str, str], references: Mapping[str, list[str]]) -> dict[str, float]:
    spaced = is_spaced([text for texts in references.values() for text in texts], closed=True)

    def units(text: str) -> list[str]:
        tokens = split_blanks(unicodedata.normalize("NFC", text))
        return tokens if spaced else list(" ".join(tokens))

    counts = [ERROR_COUNTS["mwer"](units(answers.get(w, "")), list(map(units, r))) for w, r in references.items()]
    return {
        "word_error_rate": percent(sum(edits > 0 for edits, _ in counts), len(counts)),
        "phone_error_rate": percent(sum(edits for edits, _ in counts), sum(length for _, length in counts)),
        "words": len(counts),
    }


def score_pronunciations(lines: Sequence[str], lexicon: Iterable[Pair], name: str = "The output") -> dict[str, float]:
    """A word is right when it matches any of its entries; phone errors are counted against the closest one."""
    entries = [(_word(pair.source), pair.target) for pair in lexicon if pair.source.strip()]
    references: dict[str, list[str]] = {}
    for word, pronunciation in entries:
        references.setdefault(word, []).append(pronunciation)
    return _rates(_answers(lines, [word for word, _ in entries], name), references)
