"""Weighing the learnt pairs against the corpus: how many must agree before a translation is used in other sentences.

The corpus is worth a fixed number of pairs, however large it is. So it casts as many *votes* for the old translation
of a phrase as that many of its pairs would hold the phrase. Each learnt pair casts one vote for its own translation,
which is used elsewhere once it has more votes than the corpus. One pair thus changes a rare phrase at once. It cannot
change `the`, which is in many sentences, and so a slip does little harm.

A *term* is a content word that a person has replaced. That is seldom a slip, and the person expects it to carry over,
so against a term the corpus is worth fewer pairs. Only a very frequent word then needs a second pair, and so does a
term that looks like the old one mistyped.

The corpus's votes for each word are worked out when a pair is analysed, in `training/adaptation/frequencies.py`.
It has none against letters, a term that a fold has kept, or a pair that was learnt before format version 4.
"""

from .pairs import LearntPair
from .parameters import EVIDENCE


def outvotes_for_phrase(agreeing_pairs: int, pair: LearntPair, places: range) -> bool:
    """Tell whether so many pairs are enough to use the translation of a phrase of `pair` in other sentences."""
    if not pair.phrase_votes:
        return True
    # A model has no counts of phrases. A phrase is at most as frequent as its rarest word.
    votes = min(pair.phrase_votes[place] for place in places)
    return agreeing_pairs > min(votes, EVIDENCE.most_votes)


def outvotes_for_term(agreeing_pairs: int, pair: LearntPair, place: int) -> bool:
    """Tell whether so many pairs are enough to replace the model's translation of a word of `pair` everywhere."""
    if not pair.term_votes:
        return True
    return agreeing_pairs > min(pair.term_votes[place], EVIDENCE.most_votes)
