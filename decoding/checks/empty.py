"""Check that a sentence with words gets a translation with words."""

import re

from ...text.pretokenizer import STAND_INS
from ..results import Hypothesis
from .faults import Code, Fault
from .knowledge import Knowledge
from .source import SourceSentence

# A letter, a digit or a stand-in: anything but punctuation.
WORD_CHARACTER = re.compile(rf"[^\W_]|[{STAND_INS}]")


def check_not_empty(source: SourceSentence, translation: Hypothesis, knowledge: Knowledge) -> list[Fault]:
    """Fault a translation that is only punctuation. The content words are blamed, or all words if there are none."""
    if any(map(WORD_CHARACTER.search, translation.words)):
        return []
    words = [place for place, token in enumerate(source.words) if WORD_CHARACTER.search(token)]
    content_words = [place for place in words if knowledge.lexicon.is_content_word(source.words[place])]
    return [Fault(Code.EMPTY, content_words or words)] if words else []
