"""Getting a second opinion on a language's missing strings from engines, which are other translators.

An engine is also asked for some strings that people have translated. Those show how good it is, and which of its words
the project avoids (see `project_words.py`).

An engine's answer is one whole text, right in some words and wrong in others. So a *blend* is trained: a quick model of
the reviewed strings together with the answers. Its search puts the project's terms among the engine's other words.
"""

import contextlib
import random
import statistics
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, TypeVar

from ..errors import InputError
from ..layout.messages import Message
from ..model import Model
from .consensus import chrf
from .engines import Engine, EngineFailure
from .evidence import words_of
from .masking import MaskedSource
from .project_words import ComparedAnswer, find_project_words

Pairs = Sequence[tuple[str, str]]
_Source = TypeVar("_Source", bound=str | Message)

# An engine is measured on at most this many reviewed strings.
_SAMPLE_STRINGS = 300
# With fewer than this, giati's own drafts stand in for people's translations.
_MIN_SAMPLE_STRINGS = 10
# An engine must beat a copy of the source by this much chrF, and by this share of the lead that giati's trial has.
_LEAD_OVER_A_COPY = 8.0
_SHARE_OF_TRIALS_LEAD = 0.3


class Opinion(NamedTuple):
    """What one engine says of the missing strings."""

    engine_name: str
    # Its mean sentence chrF on reviewed strings, from 0 to 100.
    chrf: float
    # Its answer to each masked sentence, with the project's terms put in.
    answers: Mapping[str, str]
    avoided_words: frozenset[str] = frozenset()

    def translation(self, source: MaskedSource) -> str | None:
        """Return its translation of a source, or None if that fails a check or is only a copy."""
        questions = [sentence.question for sentence in source.sentences]
        answers = [self.answers.get(question, "") for question in questions]
        if list(map(words_of, answers)) == list(map(words_of, questions)):
            return None
        return source.finished(answers)


class SecondOpinions(NamedTuple):
    """The `opinions` of the engines that can be used, their `blend`, and a message for each of the `failures`."""

    opinions: Sequence[Opinion] = ()
    blend: Model | None = None
    failures: Sequence[str] = ()

    def avoided_in(self, text: str) -> set[str]:
        """Return the words of a text that an engine likes and the project avoids."""
        return {word for word in words_of(text) for opinion in self.opinions if word in opinion.avoided_words}


class EngineConsultant(NamedTuple):
    """Asks engines about one language. The `model` is giati's for it, and `trial_chrf` is its trial's score."""

    source_language: str
    language: str
    model: Model
    trial_chrf: float
    reviewed_pairs: Pairs

    def consult(
        self, engines: Sequence[Engine], sources: Sequence[str | Message], train: Callable[[Pairs], Model]
    ) -> SecondOpinions:
        """Ask each engine once, for the missing `sources` and a sample of the reviewed strings. `train` is quick."""
        missing = list(self._masked(sources).values())
        references = self._sample(sources)
        masked_sample = self._masked(list(references))
        sample = [(source, masked, references[source]) for source, masked in masked_sample.items()]
        asked = [*missing, *masked_sample.values()]
        questions = list(dict.fromkeys(sentence.question for source in asked for sentence in source.sentences))
        if not sample or not questions:
            return SecondOpinions()
        opinions = []
        failures = []
        for engine in engines:
            try:
                answers = engine.translate(questions, self.source_language, self.language)
                opinions.append(self._weighed(engine.name, dict(zip(questions, answers, strict=True)), sample))
            except EngineFailure as failure:
                failures.append(f"the engine {engine.name!r} {failure}")
        lessons = [pair for opinion in opinions for source in missing for pair in source.pairs(opinion.answers)]
        blend = None
        if lessons:
            with contextlib.suppress(InputError):  # If nothing can be learnt, the answers still count by themselves.
                blend = train([*self.reviewed_pairs, *dict.fromkeys(lessons)])
        return SecondOpinions(opinions, blend, failures)

    def _masked(self, sources: Sequence[_Source]) -> dict[_Source, MaskedSource]:
        """Return the sources as an engine reads them, without those that are too long to translate."""
        masked = {}
        for source in sources:
            with contextlib.suppress(InputError):
                masked[source] = MaskedSource(source, self.model._translator)
        return masked

    def _sample(self, sources: Sequence[str | Message]) -> dict[str, str]:
        """Draw the strings to measure on, with their translations. They are the same in every run."""
        translations = dict(self.reviewed_pairs)
        if len(translations) < _MIN_SAMPLE_STRINGS:
            texts = [source if isinstance(source, str) else source.text for source in sources[:_SAMPLE_STRINGS]]
            results = zip(texts, self.model._message_translator({})(texts), strict=True)
            translations |= {text: result[0].text for text, result in results if isinstance(result, list)}
        chosen = random.Random(0).sample(sorted(translations), min(len(translations), _SAMPLE_STRINGS))
        return {source: translations[source] for source in chosen}

    def _weighed(self, name: str, answers: Mapping[str, str], sample: Sequence[tuple]) -> Opinion:
        """Return an engine's opinion, with what the sample shows. Raise EngineFailure if it is too poor to use."""
        opinion = Opinion(name, 0.0, answers)
        compared = [
            ComparedAnswer(text, opinion.translation(masked) or text, target) for text, masked, target in sample
        ]
        score = statistics.mean(chrf([answer], [target]) for _, answer, target in compared)
        copy_score = statistics.mean(chrf([source], [target]) for source, _, target in compared)
        if score - copy_score < max(_LEAD_OVER_A_COPY, _SHARE_OF_TRIALS_LEAD * (self.trial_chrf - copy_score)):
            scores = f"chrF {score:.0f}, and {copy_score:.0f} for a copy of the source"
            raise EngineFailure(f"is too far from the reviewed strings ({scores}). Does it write {self.language}?")
        words = find_project_words(compared, [target for _, target in self.reviewed_pairs], answers.values())
        corrected = {question: words.corrected(question, answer) for question, answer in answers.items()}
        return Opinion(name, score, corrected, words.avoided)
