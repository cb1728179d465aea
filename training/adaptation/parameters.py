"""The constants with which a new pair is aligned and its corrections are found.

All were set by hand, by reading what the replay of `benchmarks/learning.py` learnt and by editing single terms in
German, Russian and Japanese. `benchmarks/rules.py` measures what each rule is worth.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class AlignmentParameters:
    """How a pair is aligned. An *affinity* says how well a target word translates a source word, from 0 to 1."""

    # What a known translation counts for when the target word is another form of it.
    other_form: float = 0.7
    # And when it lies inside the target word, which is then a compound.
    in_compound: float = 0.5
    # What a target word counts for that is spelt like the source word itself.
    cognate: float = 0.5
    # An inflection changes at most this many last letters of a word.
    ending_letters: int = 2
    # The likelihood of a link between two words that nothing else explains, as a new word and its translation are.
    left_over: float = 0.04
    # The likelihood of any other link.
    floor: float = 1e-4
    # The likelihood that a word has no link.
    no_link: float = 0.003
    # What the table's empty translation of a word counts for. A plain transducer often writes it with the next word.
    empty_translation: float = 0.05
    # In a script without spaces, a character belongs to a source word from this affinity on.
    explained_character: float = 0.1


@dataclass(frozen=True)
class CorrectionParameters:
    """When a person's word counts as a correction of the model's, and not as a free choice."""

    # The model was unsure of its word if that had no more than this share of the source word's translations.
    unsure_share: float = 0.4
    # It was sure from this share on. In between, the correction is partly sure.
    sure_share: float = 0.7
    # A source word of at most this many bytes may be a function word, whose translation the grammar chooses.
    function_word_bytes: int = 4
    # It is taken for one if the person's word has more than this share of its translations.
    known_variant_share: float = 0.005
    # A word with fewer letters than this is never taken to be mistyped, since many such words differ by one letter.
    mistyped_word_letters: int = 4
    # A language gives its nouns capitals if the share of its words that have one exceeds the source's by this much.
    more_capitals: float = 0.2


@dataclass(frozen=True)
class PostEditParameters:
    """When a person's translation counts as the model's own with one term replaced."""

    # The two must share this much of their words.
    kept_share: float = 0.5
    # A target word is a source word's translation above this affinity.
    sure_affinity: float = 0.4
    # It may be one above this affinity.
    possible_affinity: float = 0.2
    # The new term has at most this many more words than the old one.
    more_words: int = 2


@dataclass(frozen=True)
class PlausibilityParameters:
    """When a pair is too far from what the model would write to teach anything but itself."""

    # A source word has kept its translation if a target word has more than this affinity with it.
    kept_affinity: float = 0.01
    # A word counts less the more often it occurs in an average pair, and not at all from this rate on.
    chance_rate: float = 0.5
    # This many words may always be translated otherwise: a little over one, so that any one term can be replaced.
    free_words: float = 1.1
    # A lost word counts this much less if the target has a new word that may stand for it.
    new_word_excuse: float = 0.5


@dataclass(frozen=True)
class FoldParameters:
    """When the overlay is folded into the tables unasked. A large overlay slows the search, and a fold takes long."""

    # It is folded once it has this share of the corpus's pairs.
    share_of_corpus: float = 0.25
    # But not under this many pairs, unless it has outgrown the corpus.
    many_pairs: int = 5000
    # And never under this many.
    few_pairs: int = 100
    # The most corrected terms that stay in the overlay after a fold. The latest stay.
    kept_terms: int = 5000


ALIGNMENT = AlignmentParameters()
CORRECTIONS = CorrectionParameters()
POST_EDITS = PostEditParameters()
PLAUSIBILITY = PlausibilityParameters()
FOLDS = FoldParameters()
