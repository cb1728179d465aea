"""The rules by which a model reads lines, from what it learnt of its corpus."""

import dataclasses
from collections.abc import Sequence

from ...layout.edges import ending_of
from ...layout.parsing import Rules, Separators
from ...layout.sentences import Splitter
from ...layout.style import usage_of_words
from ...settings import Settings
from ...text.modes import RAW_MODES
from ...text.pretokenizer import FIRST_STAND_IN
from ...text.spacing import is_well_known
from ...text.tokenization import Tokenizer
from ...vocabulary import Vocabulary
from .constraints import Constraints

# In a corpus of fewer pairs every mark is rare, so a comma or a colon that it has at all is taken as learnt.
_FEW_PAIRS = 1000


def _learnt_marks(settings: Settings, source: Vocabulary) -> list[str]:
    """The marks that training saw often. Only the default tokenizer counts them, so for another one sight will do."""
    if (habits := settings.tokenizers[0].get("spacing")) is None:
        return [word for word in source.words if len(word) == 1 and not word.isalnum()]
    is_small = settings.corpus["pairs"] < _FEW_PAIRS
    return [mark for mark, habit in habits.items() if is_well_known(habit) or (is_small and ending_of(mark))]


class Reader:
    """Makes the rules for raw text, or for text that is tokenised or not to be protected."""

    def __init__(self, settings: Settings, tokenizer: Tokenizer, vocabularies: Sequence[Vocabulary]) -> None:
        self.usage = settings.usage or usage_of_words(*(vocabulary.words for vocabulary in vocabularies))
        self._tokenised = Rules(self.usage)
        known = vocabularies[0].ids
        self._raw: Rules | None = None
        if tokenizer.mode in RAW_MODES:
            splitter = Splitter(self.usage.abbreviations, lambda word: all(t in known for t in tokenizer.split(word)))
            marks = Separators(_learnt_marks(settings, vocabularies[0]))
            self._raw = Rules(self.usage, splitter, separators=marks, inline_quotes=chr(FIRST_STAND_IN) not in known)

    def rules(self, constraints: Constraints, *, is_document: bool = False) -> Rules:
        """A document's markup is protected whatever is asked."""
        rules = self._raw if self._raw and constraints.protect is not False else self._tokenised
        protect = bool(rules.splitter or constraints.protect or is_document)
        terms = constraints.glossary.places if constraints.glossary else None
        return dataclasses.replace(rules, protect=protect, keep=constraints.keep, terms=terms)
