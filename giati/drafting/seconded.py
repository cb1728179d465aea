"""A draft on which an engine gave its opinion, and what that opinion does to the draft's confidence and its doubts.

An *engine* is another translator. The *first draft* is the one that giati makes without any engine.
"""

from collections.abc import Sequence

from ..decoding.checks.faults import UnknownWord
from ..decoding.translation import Translation
from .consensus import chrf
from .evidence import words_of

# Where the agreement is above the confidence, the confidence goes this share of the way up to it.
_CONFIDENCE_BY_AGREEMENT = 0.7
# The words that only an engine knows are no doubt if they are under this share of the source's.
_MAX_ENGINE_WORD_SHARE = 0.5


class Seconded(Translation):
    """The `chosen` candidate for a `source`, given the `first_draft` and the engines' `answers`.

    Attributes:
        agreement: Its chrF, from 0 to 1, against the first draft or the nearest answer, whichever is further from it.
            So neither giati nor an engine can make it high alone.
    """

    __slots__ = ("agreement",)

    def __init__(self, source: str, chosen: Translation, first_draft: Translation, answers: Sequence[str]) -> None:
        with_engines = max(chrf([chosen.text], [answer]) for answer in answers)
        self.agreement = min(with_engines, chrf([chosen.text], [first_draft.text])) / 100
        confidence = first_draft.confidence
        if confidence is not None:
            confidence += _CONFIDENCE_BY_AGREEMENT * max(self.agreement - confidence, 0.0)
        unknown = first_draft._unknown_words
        if len(unknown) < _MAX_ENGINE_WORD_SHARE * len(words_of(source)):
            unknown = _left_unknown(unknown, chosen)
        hypothesis = chosen._hypothesis._replace(unmet=())
        super().__init__(chosen.text, hypothesis, chosen._names, chosen.unmet, confidence, unknown=unknown)


def _left_unknown(unknown: Sequence[UnknownWord], chosen: Translation) -> list[UnknownWord]:
    """Return those of the first draft's unknown words that the chosen candidate has only copied or guessed at too."""
    draft_words = set(words_of(chosen.text))
    unknown_to_it = {word.text for word in chosen._unknown_words}
    return [word for word in unknown if word.text in unknown_to_it or draft_words.issuperset(words_of(word.text))]
