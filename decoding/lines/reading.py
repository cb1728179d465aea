"""Making the rules by which a model takes a line apart, from what it learnt of its corpus."""

import dataclasses
from collections.abc import Sequence

from ...layout.edges import ending_of
from ...layout.parsing import Rules, Separators
from ...layout.sentences import Splitter
from ...layout.style import guess_usage
from ...settings import Settings
from ...text.modes import RAW_MODES
from ...text.pretokenizer import FIRST_STAND_IN
from ...text.spacing import is_well_known
from ...text.tokenization import Tokenizer
from ...text.writing_system import WritingSystem
from ...vocabulary import Vocabulary
from .constraints import Constraints

# In a corpus of fewer pairs every mark is rare, so a comma or a colon that it has at all is taken as learnt.
_FEW_PAIRS = 1000


def _learnt_marks(settings: Settings, source: Vocabulary) -> list[str]:
    """Return the marks that training saw often enough to translate. A line is cut at any other mark."""
    spacing_habits = settings.tokenizers[0].get("spacing")
    if spacing_habits is None:  # Only the default tokenizer counts marks, so with another one sighting must do.
        return [word for word in source.words if len(word) == 1 and not word.isalnum()]
    is_small = settings.corpus["pairs"] < _FEW_PAIRS
    return [mark for mark, habit in spacing_habits.items() if is_well_known(habit) or (is_small and ending_of(mark))]


class LineReader:
    """Holds a model's two sets of rules: for raw text, and for text that is tokenised or not to be protected.

    `usage` is how its corpus is written. For a model that recorded none, it is guessed from the vocabularies.
    """

    def __init__(self, settings: Settings, tokenizer: Tokenizer, vocabularies: Sequence[Vocabulary]) -> None:
        source, target = vocabularies
        self.usage = settings.usage or guess_usage(source.words, target.words)
        self._for_tokens = Rules(self.usage)
        self._for_raw_text: Rules | None = None
        if tokenizer.mode in RAW_MODES:

            def is_known(word: str) -> bool:
                return all(token in source.ids for token in tokenizer.split(word))

            self._for_raw_text = Rules(
                self.usage,
                Splitter(self.usage.abbreviations, is_known),
                separators=Separators(_learnt_marks(settings, source)),
                # A model that never saw a stand-in would not know where one goes, so short quotes stay in the sentence.
                inline_quotes=chr(FIRST_STAND_IN) not in source.ids,
                writing=WritingSystem.load(self.usage.source_writing),
            )

    def rules(self, constraints: Constraints, *, is_document: bool = False) -> Rules:
        """Return the rules for lines under these constraints. A document's markup is protected whatever is asked."""
        rules = self._for_tokens
        if self._for_raw_text and constraints.protect is not False:
            rules = self._for_raw_text
        protect = bool(rules.splitter or constraints.protect or is_document)
        find_terms = constraints.glossary.places if constraints.glossary else None
        return dataclasses.replace(rules, protect=protect, keep=constraints.keep, terms=find_terms)
