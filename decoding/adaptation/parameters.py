"""The constants that say how much a learnt pair counts in the search.

`benchmarks/fit_learning.py` fits the weights of the bonus, and `benchmarks/rules.py` measures what each rule is worth.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class BonusWeights:
    """The terms of a learnt phrase's bonus: how far it is to lead the model's own best option, in natural logs.

    They were fitted to the chrF of a replay, in which a model of the catalogues' Spanish translated each of Wagtail's
    strings in order, and then learnt it. docs/benchmarks.md says how near the script's fit is to these values.
    """

    # Every phrase starts from this.
    base: float = -2.6
    # For the logarithm of how often the phrase had this translation.
    log_count: float = 0.3
    # For each end of the phrase that has no link, and so may not belong to it.
    unlinked_end: float = -1.7
    # For each source token.
    token: float = 1.2
    # For each source token, times the share of the phrase's occurrences that had this translation.
    share: float = 3.0
    # For each source token, times how recent the latest such occurrence is, from 1 down to 0.
    recency: float = 2.0
    # For each word whose translation the person corrected, times how sure that is.
    correction: float = 4.0
    # For each word that the model did not know, likewise.
    new_word: float = 8.0
    # For a sentence that shares nothing with the learnt pairs. It shrinks with the share of words and bigrams in them.
    strangeness: float = -4.0


@dataclass(frozen=True)
class OverlayParameters:
    """What is offered to the search, and when a corrected term replaces the old one. All were set by hand."""

    # The most source tokens of a learnt phrase, which keeps the index of phrases small.
    phrase_tokens: int = 8
    # Only this many of a phrase's latest occurrences count, so that a lookup takes the same time in any overlay.
    occurrences: int = 8
    # After this many more pairs, a pair's recency has fallen to 1/e.
    recent_pairs: float = 10.0
    # A phrase with no higher bonus than this is not offered.
    least_bonus: float = -0.5
    # The most bonus for a term that `replacements.py` will put in anyway. More would break up the model's own phrases.
    replaced_term_bonus: float = 0.5
    # A correction is sure from this confidence on, and replaces the old term while its strength is at least this.
    sure_correction: float = 0.65
    # A person is told of a new word from this confidence on, since its bonus then wins in any sentence.
    noted_new_word: float = 0.25
    # A model of letters is offered no spelling shorter than this, unless its letters are new. Short ones fit anywhere.
    fewest_letters: int = 5
    # How many source words away the old term may have been written. A plain transducer often writes a word late.
    replacement_reach: int = 3


@dataclass(frozen=True)
class EvidenceParameters:
    """How many learnt pairs must agree to overrule the corpus, as `evidence.py` explains. All were set by hand."""

    # The corpus is worth this many pairs. So one pair changes only phrases that are in under 1% of the sentences.
    corpus_pairs: int = 100
    # Against a replaced term it is worth this many. So one pair replaces a word that is in under 12% of the sentences.
    corpus_pairs_for_term: int = 8
    # A word is a function word, and no term, if it and its translation have at most this many letters together.
    function_word_letters: int = 6
    # Up to this many letters it may be either, as `con` with `with` and `taza` with `cup` show.
    short_word_letters: int = 8
    # Against such a word the corpus is worth this many pairs.
    corpus_pairs_for_short_term: int = 30
    # It has at least this many votes against a term that is one slip of the keys away from the old one.
    votes_against_typo: int = 1
    # The corpus never has more votes than this, so one more pair than this can change anything.
    most_votes: int = 2


BONUS = BonusWeights()
EVIDENCE = EvidenceParameters()
OVERLAY = OverlayParameters()
