"""A language's translator: a model of its reviewed strings, and perhaps a second one from a related language.

That related language is the *helper*. Spanish is a better source for Galician than English is, so where the Spanish of
a string is known it is translated too, and the draft is chosen among the translations of both models.

*Engines*, which are other translators, take part in that choice in the same way. `consensus.py` makes it.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ..decoding.lines.assembly import looked_up
from ..decoding.lines.glossary import Glossary
from ..decoding.translation import Translation
from ..layout.messages import Kind, Message
from ..layout.placeholders import different_placeholders
from ..model import Model
from .assessment import Assessor, TrialDraft
from .consensus import Voice, chrf, expected_chrfs, weighted_texts
from .evidence import words_of
from .masking import MaskedSource
from .opinions import SecondOpinions
from .seconded import Seconded

Pairs = Sequence[tuple[str, str]]

# How many translations of each model take part in the choice.
_CANDIDATES = 8
# The log odds that the helper's model is right, against giati's own with the same confidence.
# They were chosen between Spanish and Galician, on other splits than the benchmark's.
_HELPER_ODDS = 0.1
# What stands for the confidence of a model that gives none.
_USUAL_CONFIDENCE = 0.7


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
    second_opinions: SecondOpinions = SecondOpinions()

    def run(self, sources: Sequence[str | Message]) -> list[Any]:
        """Return for each source a list of translations, the best first, or else the InputError that it met."""
        translate = self.model._message_translator(self.options)
        results = translate(sources)
        glossary = translate.keywords["constraints"].glossary
        for row, source in enumerate(sources):
            # What is remembered has a subclass of Translation, and needs no other voice.
            if isinstance(results[row], list) and type(results[row][0]) is Translation:
                results[row] = [self._consensus(source, results[row][0], glossary)]
        return results

    def _consensus(self, source: str | Message, best: Translation, glossary: Glossary | None) -> Translation:
        """Return the translation that all the voices bear out most. With no other voice it is the model's `best`."""
        helped = self._helped(source, glossary)
        answers = self._answers(source, best)
        if not (helped or answers):
            return best
        direct = _list_of(self.model, source, self.options)
        voices = [_voice_of(direct)] if direct else []
        helper_texts = []
        if self.helper and helped:
            helper_voice = _voice_of(helped, _HELPER_ODDS)
            voices.append(helper_voice)
            # Related languages share words, so the helper's own text counts too, as far as its model is in doubt.
            helper_texts.append((self.helper.translations[_text_of(source)], 1 - helper_voice.confidence))
        best_without_engines = _likeliest([*direct, *helped], weighted_texts(voices) + helper_texts) if helped else best
        if not answers:
            return best_without_engines

        texts = [answer.texts[0] for answer in answers]
        candidates = [*direct, *helped, *self._engine_candidates(source, texts, best_without_engines, glossary)]
        candidates = self._in_projects_words(candidates, best_without_engines)
        if not candidates:
            return best_without_engines
        chosen = _likeliest(candidates, weighted_texts(voices + answers) + helper_texts)
        return Seconded(_text_of(source), chosen, best_without_engines, texts)

    def _in_projects_words(self, candidates: Sequence[Translation], best: Translation) -> list[Translation]:
        """Return the candidates that have no word which the project avoids, beyond those that the `best` has."""
        avoided_in = self.second_opinions.avoided_in
        tolerated = avoided_in(best.text)
        return [candidate for candidate in candidates if avoided_in(candidate.text) <= tolerated]

    def _helped(self, source: str | Message, glossary: Glossary | None) -> list[Translation]:
        """Return the translations through the helper. It has none for a source with a glossary's term."""
        text = _text_of(source)
        if self.helper is None or text not in self.helper.translations or (glossary and glossary.places(text)):
            return []
        helped = _translate_through(self.helper, source)
        if self.copies_helper_words:
            return helped
        return [translation for translation in helped if not _has_helper_words(translation, text)]

    def _answers(self, source: str | Message, best: Translation) -> list[Voice]:
        """Return a voice for each engine that has a sound answer. None speaks against a person's earlier wording."""
        if not self.second_opinions.opinions or getattr(source, "previous", None):
            return []
        masked = MaskedSource(source, self.model._translator)
        handicap = 0.0
        if best.confidence is None:
            # An untuned model's voice has the usual confidence, whatever its trial says. So that only the true
            # difference between the voices counts, the engines' confidence is moved by the same error.
            unknown_share = len(best._unknown_words) / max(len(words_of(_text_of(source))), 1)
            handicap = _USUAL_CONFIDENCE - self.trial_chrf / 100 * max(1 - unknown_share, 0.0)
        voices = []
        for opinion in self.second_opinions.opinions:
            text = opinion.translation(masked)
            if text:
                voices.append(Voice([text], [0.0], opinion.chrf / 100 + handicap))
        return voices

    def _engine_candidates(
        self, source: str | Message, answers: Sequence[str], best: Translation, glossary: Glossary | None
    ) -> list[Translation]:
        """Return the engines' `answers` that suit the glossary, and the translations of their blend."""
        split = self.model._translator.tokenizers[1].split
        source_tokens = [token for segment in best.segments for token in segment.source]
        candidates = [
            Translation(answer, looked_up(source_tokens, split(answer), best._hypothesis), best._names)
            for answer in answers
            if _has_terms(answer, _text_of(source), glossary)
        ]
        blend = self.second_opinions.blend
        if blend is not None:
            # Without recall it searches, and does not just repeat the answer that it has learnt.
            candidates += _list_of(blend, source, self.options | {"recall": False})
        return candidates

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
        wording = self.model._translator.tokenizers[1].join(tokens)
        markup = {piece.raw for piece in message.pieces if piece.kind is not Kind.TEXT and piece.raw}
        for raw in sorted(markup, key=lambda raw: (-len(raw), raw)):
            wording = wording.replace(raw, " ")
        agreement = translation.agreement if isinstance(translation, Seconded) else None
        return self.assessor.is_sure(message.text, wording, translation.confidence, agreement, is_shown=is_shown)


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


def _likeliest(candidates: Sequence[Translation], references: Sequence[tuple[str, float]]) -> Translation:
    """Return the candidate with the highest expected chrF against some weighted references. The first wins a tie."""
    return candidates[int(expected_chrfs([candidate.text for candidate in candidates], references).argmax())]


def _voice_of(translations: Sequence[Translation], odds: float = 0.0) -> Voice:
    """Return one model's list of translations as a voice in the consensus."""
    texts = [translation.text for translation in translations]
    scores = [translation.score for translation in translations]
    return Voice(texts, scores, translations[0].confidence or _USUAL_CONFIDENCE, odds)


def _list_of(model: Model, source: str | Message, options: dict[str, Any]) -> list[Translation]:
    """Return a model's best translations of a source, if it has any that pass the checks."""
    (listed,) = model._message_translator(options)([source], nbest=_CANDIDATES)
    if not isinstance(listed, list):
        return []
    return [translation for translation in listed if not translation._is_untranslated]


def _has_terms(answer: str, text: str, glossary: Glossary | None) -> bool:
    """Tell whether an engine's answer to a text has the translation of each of the glossary's terms in it."""
    matches = glossary.matches(text) if glossary else ()
    return all(any(term in answer for term in match.translations) for match in matches)
