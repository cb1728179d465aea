"""Scoring pronunciations against a lexicon, which may give a word several, by word and by phone error rate."""

import unicodedata
from collections.abc import Iterable, Mapping, Sequence

from ..errors import InputError
from ..formats.corpora.corpus import Pair
from ..formats.corpora.pronunciations import is_cmudict
from ..text.letters import VARIANT, is_spaced
from ..text.tokenization import split_blanks
from .error_rates import multi_reference_word_errors, percent

# Whether a file has a tab on every line is judged from this many lines at its start.
_SAMPLE_LINES = 200


def is_lexicon(reference: Sequence[str], hypotheses: Sequence[str]) -> bool:
    """Return whether the lines of a reference are a lexicon's entries, each with its word, rather than sentences.

    They are if each of the first lines has a tab inside it, or if they are in CMUdict's format and the hypotheses are
    not.
    """
    sample = [line.strip() for line in reference[:_SAMPLE_LINES] if line.strip()]
    has_tabs = bool(sample) and all("\t" in line for line in sample)
    return has_tabs or (is_cmudict(reference) and not is_cmudict(hypotheses))


def score_pronunciations(lines: Sequence[str], lexicon: Iterable[Pair], name: str = "The output") -> dict[str, float]:
    """Return the "word_error_rate" and "phone_error_rate" of some output, in percent, and the number of "words".

    A word is right if it matches any of its entries, and its phone errors are counted against the closest one.

    Args:
        lines: The output. Either each line has a word, a tab and its phones, or the lines have only phones and
            follow the order of the lexicon's entries or of its distinct words.
        lexicon: The words with their right pronunciations.
        name: What an error message calls the output.
    """
    entries = [(_normalize_word(pair.source), pair.target) for pair in lexicon if pair.source.strip()]
    references: dict[str, list[str]] = {}
    for word, pronunciation in entries:
        references.setdefault(word, []).append(pronunciation)
    answers = _first_answers(lines, [word for word, _ in entries], name)
    return _error_rates(answers, references)


def _normalize_word(text: str) -> str:
    """Return a word in composed Unicode, without the number that marks a variant, as in "read(2)"."""
    return unicodedata.normalize("NFC", VARIANT.sub("", text.strip(" ")))


def _first_answers(lines: Sequence[str], entry_words: Sequence[str], name: str) -> dict[str, str]:
    """Return the first pronunciation that the output gives for each word."""
    answers: dict[str, str] = {}
    if any("\t" in line for line in lines):
        for line in lines:
            word, _, answer = line.partition("\t")
            answers.setdefault(_normalize_word(word), answer)
    else:
        for word, answer in zip(_words_of_lines(lines, entry_words, name), lines, strict=False):
            answers.setdefault(word, answer)
    return answers


def _words_of_lines(lines: Sequence[str], entry_words: Sequence[str], name: str) -> Sequence[str]:
    """Return the word that each line answers, judging by their number. Blank lines may follow the last."""
    distinct_words = list(dict.fromkeys(entry_words))
    for words in (entry_words, distinct_words):
        extra_lines = lines[len(words) :]
        if len(lines) >= len(words) and not any(line.strip() for line in extra_lines):
            return words
    raise InputError(
        f"{name} has {len(lines)} lines, but the lexicon has {len(distinct_words)} words in {len(entry_words)} "
        "entries. Give a line for each word or each entry, in the lexicon's order, or lines of a word, a tab and its "
        "phones."
    )


def _error_rates(answers: Mapping[str, str], references: Mapping[str, list[str]]) -> dict[str, float]:
    """Score the answer for each word of the references. A word that has none counts as answered with nothing."""
    # With `closed`, long units between blanks count as phones too if they come from a small set, as syllables do.
    has_spaced_phones = is_spaced([text for texts in references.values() for text in texts], closed=True)

    def phones_of(text: str) -> list[str]:
        """Cut a pronunciation at its blanks or, if the lexicon is not written so, into its characters."""
        tokens = split_blanks(unicodedata.normalize("NFC", text))
        return tokens if has_spaced_phones else list(" ".join(tokens))

    counts = [
        multi_reference_word_errors(phones_of(answers.get(word, "")), list(map(phones_of, pronunciations)))
        for word, pronunciations in references.items()
    ]
    wrong_words = sum(count.errors > 0 for count in counts)
    phone_errors = sum(count.errors for count in counts)
    reference_phones = sum(count.total for count in counts)
    return {
        "word_error_rate": percent(wrong_words, len(counts)),
        "phone_error_rate": percent(phone_errors, reference_phones),
        "words": len(counts),
    }
