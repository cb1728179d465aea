"""The constants that say when a corpus shows that a word must not be lost or invented.

All were set by hand, so that `benchmarks/unseen.py` loses few negations while the check seldom faults the corpus's own
translations. `benchmarks/rules.py` measures what each rule is worth.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class CauseParameters:
    """When a source word counts as a cause of a target stem."""

    # The least log likelihood ratio for a cause. A corpus too small to give that much asks for the log of its size.
    evidence: float = 10.0
    # A stem is *telling* if, where none of its causes is, it is at most this likely against its usual rate.
    telling_rate: float = 0.12
    # A word or a stem is *widespread* if it is in this share of the pairs.
    widespread_share: float = 0.02
    # A stem is guarded against being invented only if it is in more pairs than this.
    guarded_pairs: int = 30
    # A word is allowed to bring a guarded stem if more than this share of its pairs have the stem.
    mostly_share: float = 0.8
    # Or if more than this share of its pairs have the stem and none of the stem's causes.
    unexplained_share: float = 0.1


@dataclass(frozen=True)
class ExpectationParameters:
    """When a source word firmly expects one of some target stems."""

    # A word is *common* if it is in this many pairs, or in this share of them.
    common_pairs: int = 60
    common_share: float = 0.01
    # The least number and share of a word's pairs that must have its usual stem. A rarer word needs twice the number.
    usual_pairs: int = 3
    usual_share: float = 0.3
    # The share of a word's pairs that may have none of the stems. One pair always may.
    missed_share: float = 0.03
    # The same for a widespread stem, such as a negation, which is more often put in other words.
    missed_share_if_widespread: float = 0.2
    # A stem is an alternative to the usual one if it is this many times as likely where that one is missing.
    alternative_ratio: int = 4
    # A stem is a paraphrase if more than this share of its own pairs are among those that have none of the stems.
    paraphrase_share: float = 0.1
    # An expectation is dropped if the check would fault more than this share of the word's occurrences in the corpus.
    false_alarm_share: float = 0.06


@dataclass(frozen=True)
class ContentWordParameters:
    """Which source words are content words: those that the aligner nearly always links."""

    # A content word has at least this many letters.
    letters: int = 3
    # A word that is seen this often is no content word if it has no link in this share of its occurrences.
    function_word_count: int = 8
    unlinked_share: float = 0.2
    # In a label such a word counts all the same, since the aligner misses verbs that move, if it has this many letters
    # and occurs less often than in this share of the pairs.
    label_word_letters: int = 4
    label_word_share: float = 0.02
    # How many of a word's commonest translations are kept.
    translations: int = 8


CAUSES = CauseParameters()
EXPECTATIONS = ExpectationParameters()
CONTENT = ContentWordParameters()
