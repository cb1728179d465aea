"""A language's translator: a model of its reviewed strings, and perhaps a second one from a related language."""

import math
import random
import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..api import train
from ..decoding.translation import Translation
from ..formats.records import Pair
from ..layout.messages import Message
from ..layout.placeholders import different_placeholders
from ..model import Model
from ..training.tuning.objectives import CHRF, corpus_quality, statistics

Pairs = Sequence[tuple[str, str]]
Others = Mapping[str, Mapping[str, str]]  # by language, the reviewed translation of each source
MIN_STRINGS = 30
_TRIAL: dict[str, Any] = {"tune": False, "units": "words"}
_REMEDY = "Translate more, or give --bitext"
_MIN_HELD, _MAX_HELD = 10, 300
# With few strings, drafts under this chrF are mostly the source's own words.
_FEW_STRINGS, _MIN_CHRF = 500, 35.0
_OVER_A_COPY = 8.0  # chrF
_LISTED = 8
# A language is tried as a helper if a copy of it leads one of the source by this chrF, and is kept for this gain.
_RELATED, _MIN_GAIN = 15.0, 1.0
_SAMPLE = 200
# In the consensus: the log odds of the helper's model, and those added for its lead in confidence. They were chosen
# between Spanish and Galician, on other splits than the benchmark's.
_ODDS, _ODDS_BY_CONFIDENCE = 0.1, 6.0
_USUAL_CONFIDENCE = 0.7


class Unfit(Exception):
    """Why a language is not drafted."""


def chrf(texts: Sequence[str], references: Sequence[str]) -> float:
    written, wanted = ([unicodedata.normalize("NFC", text).split() for text in side] for side in (texts, references))
    counts = statistics("chrf", written, wanted, np.arange(len(texts)))
    return 100 * corpus_quality(CHRF, counts.sum(axis=0))


def _text(source: str | Message) -> str:
    return source if isinstance(source, str) else source.text


def _consensus(own: Sequence[Translation], others: Sequence[Translation], related: str) -> Translation:
    """The translation with the highest expected chrF, against those of both models and the `related` string.

    That string counts as much as its model is in doubt.
    """
    ours, theirs = (found[0].confidence or _USUAL_CONFIDENCE for found in (own, others))
    share = 1 / (1 + math.exp(-_ODDS - _ODDS_BY_CONFIDENCE * (theirs - ours)))
    odds = [np.exp([one.score - max(best.score for best in found) for one in found]) for found in (own, others)]
    weights = np.concatenate([(1 - share) * odds[0] / odds[0].sum(), share * odds[1] / odds[1].sum(), [1 - theirs]])
    texts = [one.text.split() for one in (*own, *others)]
    owners = np.repeat(np.arange(len(weights)), len(texts))
    counts = statistics("chrf", texts * len(weights), [*texts, related.split()], owners)
    likeness = np.array([corpus_quality(CHRF, row) for row in counts]).reshape(len(weights), -1)
    return [*own, *others][int(np.argmax(weights @ likeness))]


class Helper(NamedTuple):
    """A related `language`, its reviewed `translations` by their source, and a `model` that translates those."""

    language: str
    translations: Mapping[str, str]
    model: Model


class Drafter(NamedTuple):
    """`expected` is its chrF on strings that it had not learnt. `options` are those of `Model.translate`."""

    model: Model
    options: dict[str, Any]
    expected: float = 0.0
    helper: Helper | None = None

    def _through(self, helper: Helper, source: str | Message) -> list[Translation]:
        """Those of the helper's string that hold the real source's placeholders, as the file would spell them."""
        text, found = _text(source), []
        for one in helper.model.nbest(helper.translations[text], _LISTED):
            spelt = one.text if isinstance(source, str) else source.spelling(one.text)
            has_edges = (one.text[:1].isspace(), one.text[-1:].isspace()) == (text[:1].isspace(), text[-1:].isspace())
            if spelt and has_edges and not one._is_untranslated and not different_placeholders(text, one.text):
                found.append(one._changed(text=spelt))
        return found

    def run(self, sources: Sequence[str | Message]) -> list[Any]:
        """As `Translator.run`. What is remembered, or has a term of the glossary, needs no helper."""
        run = self.model._message_translator(self.options)
        results = run(sources)
        if self.helper:
            glossary = run.keywords["constraints"].glossary
            for row, source in enumerate(sources):
                is_free = isinstance(results[row], list) and type(results[row][0]) is Translation
                if (
                    is_free
                    and _text(source) in self.helper.translations
                    and not (glossary and glossary.places(_text(source)))
                ):
                    if others := self._through(self.helper, source):
                        own = [one for one in run([source], nbest=_LISTED)[0] if not one._is_untranslated]
                        results[row] = [_consensus(own or others, others, self.helper.translations[_text(source)])]
        return results

    def measured(self, held: Pairs) -> "Drafter":
        results = self._replace(options={}).run([source for source, _ in held])
        texts = [found[0].text if isinstance(found, list) else "" for found in results]
        return self._replace(expected=chrf(texts, [target for _, target in held]))


def _through_helper(pairs: Pairs, translations: Mapping[str, str]) -> Pairs:
    return [(translations[source], target) for source, target in pairs if source in translations]


def _likeliest_helper(pairs: Pairs, others: Others, wanted: Sequence[str]) -> str | None:
    """The language whose strings are most like these, by the share of the `wanted` strings that it has."""
    sample = pairs[:: len(pairs) // _SAMPLE + 1]
    merits: dict[str, float] = {}
    for language, translations in others.items():
        shared = [pair for pair in sample if pair[0] in translations]
        if len(shared) >= _MIN_HELD and (share := sum(map(translations.__contains__, wanted)) / len(wanted)):
            lead = chrf(*zip(*_through_helper(shared, translations), strict=True)) - chrf(*zip(*shared, strict=True))
            merits |= {language: lead * share} if lead >= _RELATED else {}
    return max(merits, key=merits.__getitem__, default=None)


def _held_out(pairs: Pairs) -> dict[str, str]:
    """A tenth of the sources, to measure on."""
    translations = dict(pairs)
    count = min(max(len(translations) // 10, _MIN_HELD), _MAX_HELD, len(translations) // 3)
    return {source: translations[source] for source in random.Random(0).sample(sorted(translations), count)}


class School(NamedTuple):
    """Makes drafters. `via` is the helper that was named, "none", or None for the likeliest."""

    options: dict[str, Any]
    via: str | None
    threads: int | None

    def _trained(self, pairs: Pairs, language: str, **settings: Any) -> Model:
        corpus = [Pair(*(" ".join(side.split()) for side in pair), written=pair) for pair in pairs]  # type: ignore[arg-type,misc]
        return train(corpus, target_lang=language, threads=self.threads, **settings)

    def _tried(self, pairs: Pairs, held: Pairs, language: str, name: str | None, others: Others) -> Drafter:
        """Untuned models are quick to make, and show what to expect and whether a helper helps."""
        drafter = Drafter(self._trained(pairs, language, **_TRIAL), self.options).measured(held)
        if name is None or name not in others or len(through := _through_helper(pairs, others[name])) < _MIN_HELD:
            return drafter
        helped = drafter._replace(helper=Helper(name, others[name], self._trained(through, language, **_TRIAL)))
        helped = helped.measured(held)
        return helped if self.via or helped.expected >= drafter.expected + _MIN_GAIN else drafter

    def drafter(self, language: str, own: Pairs, more: Pairs, others: Others, wanted: Sequence[str]) -> Drafter:
        """From a language's `own` pairs and `more` of other projects. The strings `wanted` are to be drafted."""
        if (count := len(dict(everything := [*own, *more]))) < MIN_STRINGS:
            raise Unfit(f"it has {count} reviewed strings, and needs {MIN_STRINGS}. {_REMEDY}")
        held = _held_out(own if len(dict(own)) >= MIN_STRINGS else everything)
        rest = [pair for pair in everything if pair[0] not in held]
        name = self.via or _likeliest_helper(own, others, wanted)
        trial = self._tried(rest, list(held.items()), language, name, others)
        copied = chrf(list(held), list(held.values()))
        least = max(copied + _OVER_A_COPY, _MIN_CHRF * (len(rest) < _FEW_STRINGS))
        if trial.expected < min(least, 2 * _MIN_CHRF):
            scores = f"chrF {trial.expected:.0f}, and {copied:.0f} for a copy of the source"
            raise Unfit(f"its {count} strings teach too little ({scores}). {_REMEDY}")
        if helper := trial.helper:
            helper = helper._replace(model=self._trained(_through_helper(everything, helper.translations), language))
        return trial._replace(model=self._trained(everything, language), helper=helper)
