"""A language's translator: a model of its reviewed strings, and perhaps a second one from a related language.

That related language is the *helper*. Spanish is a better source for Galician than English is, so where the Spanish of
a string is known it is translated too, and the draft is chosen among the translations of both models.
"""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..decoding.decoders import tokenizers_of
from ..decoding.translation import Translation
from ..layout.messages import Kind, Message
from ..layout.placeholders import different_placeholders
from ..model import Model
from ..training.tuning.objectives import CHRF, corpus_quality, statistics
from .assessment import Assessor, TrialDraft

Pairs = Sequence[tuple[str, str]]

# How many translations of each model take part in the choice.
_CANDIDATES = 8
# The log odds that the helper's model is right, and what is added to them for each unit of its lead in confidence.
# They were chosen between Spanish and Galician, on other splits than the benchmark's.
_HELPER_ODDS = 0.1
_ODDS_BY_CONFIDENCE = 6.0
# What stands for the confidence of a model that gives none.
_USUAL_CONFIDENCE = 0.7


def chrf(texts: Sequence[str], references: Sequence[str]) -> float:
    """Return the chrF of some texts together, from 0 to 100."""
    text_words = [unicodedata.normalize("NFC", text).split() for text in texts]
    reference_words = [unicodedata.normalize("NFC", text).split() for text in references]
    counts = statistics("chrf", text_words, reference_words, np.arange(len(texts)))
    return 100 * corpus_quality(CHRF, counts.sum(axis=0))


class Helper(NamedTuple):
    """A related `language`, its reviewed `translations` by their source, and a `model` that translates those."""

    language: str
    translations: Mapping[str, str]
    model: Model


class Drafter(NamedTuple):
    """Translates into one language. `options` are those of `Model.translate`."""

    model: Model
    options: dict[str, Any]
    helper: Helper | None = None
    # The trial's quality on the held-out strings, and what is expected of the missing ones.
    trial_chrf: float = 0.0
    expected_chrf: float = 0.0
    assessor: Assessor | None = None
    # Whether a translation may have words of the helper's language, which its model did not know and so copied.
    copies_helper_words: bool = True

    def run(self, sources: Sequence[str | Message]) -> list[Any]:
        """Return for each source a list of translations, the best first, or else the InputError that it met."""
        translate = self.model._message_translator(self.options)
        results = translate(sources)
        if self.helper is None:
            return results
        glossary = translate.keywords["constraints"].glossary
        for row, source in enumerate(sources):
            text = _text_of(source)
            # What is remembered has a subclass of Translation. It needs no helper, and nor does a glossary's term.
            was_searched = isinstance(results[row], list) and type(results[row][0]) is Translation
            has_term = bool(glossary and glossary.places(text))
            if not was_searched or has_term or text not in self.helper.translations:
                continue
            helped = _translate_through(self.helper, source)
            if not self.copies_helper_words:
                helped = [translation for translation in helped if not _has_helper_words(translation, text)]
            if helped:
                (listed,) = translate([source], nbest=_CANDIDATES)
                direct = [translation for translation in listed if not translation._is_untranslated]
                results[row] = [_consensus(direct or helped, helped, self.helper.translations[text])]
        return results

    def try_on(self, pairs: Pairs) -> list[TrialDraft]:
        """Return what this drafter makes of some pairs' sources, without any glossary."""
        results = self._replace(options={}).run([source for source, _ in pairs])
        drafts = []
        for (source, target), result in zip(pairs, results, strict=True):
            if isinstance(result, list):
                best = result[0]
                is_clean = not best.unmet and not best._unknown_words
                drafts.append(TrialDraft(source, best.text, chrf([best.text], [target]), is_clean))
            else:
                drafts.append(TrialDraft(source, "", 0.0, is_clean=False))
        return drafts

    def is_sure(self, message: Message, translation: Translation, *, is_shown: bool) -> bool:
        """Tell whether a translation may be written. It needs more if it `is_shown` to users before its review."""
        if self.assessor is None:
            return False
        # The translation's own text has the escapes of its file, and its tokens do not. Markup is no wording.
        tokens = [token for segment in translation.segments for token in segment.target]
        wording = tokenizers_of(self.model._contents)[1].join(tokens)
        markup = {piece.raw for piece in message.pieces if piece.kind is not Kind.TEXT and piece.raw}
        for raw in sorted(markup, key=lambda raw: (-len(raw), raw)):
            wording = wording.replace(raw, " ")
        return self.assessor.is_sure(message.text, wording, translation.confidence, is_shown=is_shown)


def _has_helper_words(translation: Translation, source: str) -> bool:
    """Tell whether the helper's model copied a word that the real source does not have."""
    return any(not word.is_guessed and word.text not in source for word in translation._unknown_words)


def _text_of(source: str | Message) -> str:
    return source if isinstance(source, str) else source.text


def _translate_through(helper: Helper, source: str | Message) -> list[Translation]:
    """Translate the helper's string for a source. Keep what fits the real source, spelt as the file must have it."""
    text = _text_of(source)
    fitting = []
    for translation in helper.model.nbest(helper.translations[text], _CANDIDATES):
        spelt = translation.text if isinstance(source, str) else source.spelling(translation.text)
        if not spelt or translation._is_untranslated:
            continue
        if _blank_ends(translation.text) == _blank_ends(text) and not different_placeholders(text, translation.text):
            fitting.append(translation._changed(text=spelt))
    return fitting


def _blank_ends(text: str) -> tuple[bool, bool]:
    return text[:1].isspace(), text[-1:].isspace()


def _consensus(direct: Sequence[Translation], helped: Sequence[Translation], helper_text: str) -> Translation:
    """Return the translation with the highest expected chrF, if each of the others may be the right one.

    The helper's own text may be right too, since related languages share words. It counts as far as the helper's model
    is in doubt.
    """
    direct_confidence = direct[0].confidence or _USUAL_CONFIDENCE
    helped_confidence = helped[0].confidence or _USUAL_CONFIDENCE
    helped_share = 1 / (1 + math.exp(-_HELPER_ODDS - _ODDS_BY_CONFIDENCE * (helped_confidence - direct_confidence)))
    weights = np.concatenate(
        [(1 - helped_share) * _probabilities(direct), helped_share * _probabilities(helped), [1 - helped_confidence]]
    )
    candidates = [*direct, *helped]
    texts = [candidate.text.split() for candidate in candidates]
    references = [*texts, helper_text.split()]
    # Every candidate is scored against every reference, which gives a table of [reference, candidate].
    reference_of_row = np.repeat(np.arange(len(references)), len(texts))
    counts = statistics("chrf", texts * len(references), references, reference_of_row)
    likeness = np.array([corpus_quality(CHRF, row) for row in counts]).reshape(len(references), len(texts))
    return candidates[int(np.argmax(weights @ likeness))]


def _probabilities(translations: Sequence[Translation]) -> np.ndarray:
    """Return the probability of each of one model's translations among them."""
    scores = np.array([translation.score for translation in translations])
    odds = np.exp(scores - scores.max())
    return odds / odds.sum()
