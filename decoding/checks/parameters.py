"""The constants that steer the checks.

All were set by hand, by reading translations of gettext catalogues. `benchmarks/rules.py` measures what each is worth.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class CheckParameters:
    """When a missing content word matters, and how far a glossary's term may be inflected."""

    # A sentence of up to this many tokens, marks included, is short. If it seems to have lost a content word, a better
    # translation is looked for, though it may keep this one. In a longer sentence, that search cost time and BLEU.
    short_sentence_tokens: int = 6
    # A short sentence of up to this many words, marks apart, is a label, such as "Delete photo". It must lose no
    # content word.
    label_words: int = 4
    # A model from before format version 2 has no list of content words. There, a word of this length counts as one.
    content_word_letters: int = 5
    # From this length on, the last word of a glossary's term may change its last letter, as книга does in книги.
    inflected_term_letters: int = 5
    # The most letters that an ending may add to a glossary's term.
    term_ending_letters: int = 3


CHECKS = CheckParameters()
