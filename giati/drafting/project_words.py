"""Finding the words that an engine writes and a project does not, and what the project writes in their place.

An *engine* is another translator. Its answers to strings that people have translated show which of its words the
project *avoids*: a term for which the project has another, or a form of address that it does not use.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import regex

from .evidence import stem_of, words_of

# A word as it is spelt.
_SPELT_WORD = regex.compile(r"[\p{L}\p{M}]+")
# A word is avoided if the engine wrote it for this many of the strings, and people for at most this share of those...
_MIN_SIGHTINGS = 2
_MAX_KEPT_SHARE = 0.2
# ...and if in all the reviewed strings people write it at most this many times as often as the engine does.
_MAX_RELATIVE_USE = 0.3
# It is replaced only if this share of those strings have one source word, and people's translations one other word.
_MIN_REGULARITY = 0.75
# Two words are forms of one if they have all but a last letter in common, and that is at least this many.
_MIN_ROOT_LETTERS = 4


class ComparedAnswer(NamedTuple):
    """A reviewed `source`, an engine's `answer` to it, and a person's `translation`."""

    source: str
    answer: str
    translation: str


class _Term(NamedTuple):
    """The stem of a source word, and how the project spells its translation inside a sentence."""

    source_stem: str
    spelling: str


class ProjectWords(NamedTuple):
    """The words of one engine that a project has `avoided`, without their case, and the project's `terms` for some."""

    avoided: frozenset[str] = frozenset()
    terms: Mapping[str, _Term] = {}

    def corrected(self, source: str, answer: str) -> str:
        """Return an engine's answer to a source with the project's terms in place of the engine's."""
        source_stems = _stems(source)

        def replace(match: regex.Match) -> str:
            term = self.terms.get(match[0].casefold())
            if term is None or term.source_stem not in source_stems:
                return match[0]
            if match.start() == 0 and match[0].istitle():
                return term.spelling[0].title() + term.spelling[1:]
            return term.spelling

        return _SPELT_WORD.sub(replace, answer)


def find_project_words(
    compared: Sequence[ComparedAnswer], translations: Sequence[str], answers: Iterable[str]
) -> ProjectWords:
    """Return what some compared answers show, given all the reviewed `translations` and all the engine's `answers`."""
    uses = Counter(word for translation in translations for word in set(words_of(translation)))
    # How often the engine would write a word in all the reviewed strings, for each time that it did in these.
    scale = len(translations) / len(compared)
    spelt_uses = Counter(word for translation in translations for word in _inner_words(translation))
    avoided = {}
    for word, strings in _sightings(compared).items():
        # Inside a sentence a capital may make another word, as it makes the polite `Sie` of `sie`.
        capitalised = [string for string in strings if word.title() in _inner_words(string.answer)]
        if 2 * len(capitalised) > len(strings):
            kept = sum(word.title() in _inner_words(string.translation) for string in strings)
            kept += sum(_has_other_form(word, string.translation) for string in strings)
            use_count = spelt_uses[word.title()]
        else:
            kept = sum(stem_of(word) in _stems(string.translation) for string in strings)
            use_count = uses[word]
        is_seldom_kept = len(strings) >= _MIN_SIGHTINGS and kept <= _MAX_KEPT_SHARE * len(strings)
        if is_seldom_kept and use_count < _MAX_RELATIVE_USE * len(strings) * scale:
            avoided[word] = strings
    unused = {word for answer in answers for word in words_of(answer)}.difference(uses)
    return ProjectWords(frozenset(avoided).union(_other_forms(set(avoided), unused)), _terms_for(avoided, compared))


def _sightings(compared: Sequence[ComparedAnswer]) -> dict[str, list[ComparedAnswer]]:
    """Return the strings in which the engine wrote each word. A word that it copied does not count."""
    sightings = defaultdict(list)
    for string in compared:
        for word in set(words_of(string.answer)).difference(words_of(string.source)):
            sightings[word].append(string)
    return sightings


def _inner_words(text: str) -> set[str]:
    """Return a text's words as they are spelt, without the first, which may have a capital for its place alone."""
    return set(_SPELT_WORD.findall(text)[1:])


def _has_other_form(word: str, text: str) -> bool:
    """Tell whether a text has a word as its first, or has another form of it."""
    first, *others = words_of(text) or [""]
    return first == word or any(other != word and stem_of(other) == stem_of(word) for other in (first, *others))


def _terms_for(avoided: Mapping[str, Sequence[ComparedAnswer]], compared: Sequence[ComparedAnswer]) -> dict[str, _Term]:
    """Return the project's term for each avoided word that has one, from the strings in which the engine wrote it."""
    targets_by_source_stem = defaultdict(list)
    target_counts = Counter[str]()
    for string in compared:
        target_stems = _stems(string.translation)
        target_counts.update(target_stems)
        for stem in _stems(string.source):
            targets_by_source_stem[stem].append(target_stems)
    source_counts = Counter({stem: len(targets) for stem, targets in targets_by_source_stem.items()})
    terms = {}
    for word, strings in avoided.items():
        source_stem = _regular_stem([_stems(string.source) for string in strings], source_counts)
        instead = [_stems(string.translation) - _stems(string.answer) for string in strings]
        target_stem = _regular_stem(instead, target_counts)
        if source_stem is None or target_stem is None:
            continue
        # A word that only goes along with the engine's, as "du" does with "können", is not the source word's term.
        is_term = target_stem == _regular_stem(targets_by_source_stem[source_stem], target_counts)
        spelling = _usual_spelling(target_stem, [string.translation for string in strings])
        if is_term and spelling:
            terms[word] = _Term(source_stem, spelling)
    return terms


def _other_forms(words: set[str], candidates: set[str]) -> set[str]:
    """Return the candidates that differ from one of the words only in a last letter."""
    roots = {root for word in words for root in (word, word[:-1]) if len(root) >= _MIN_ROOT_LETTERS}
    return {candidate for candidate in candidates if candidate in roots or candidate[:-1] in roots}


def _stems(text: str) -> set[str]:
    return set(map(stem_of, words_of(text)))


def _regular_stem(stem_sets: Sequence[set[str]], overall_counts: Counter[str]) -> str | None:
    """Return the stem that nearly all the sets have and that is rarest elsewhere, unless two are alike in that."""
    counts = Counter(stem for stems in stem_sets for stem in stems)
    regular = [stem for stem, count in counts.items() if count >= _MIN_REGULARITY * len(stem_sets)]
    dice = {stem: counts[stem] / (len(stem_sets) + overall_counts[stem]) for stem in regular}
    highest = max(dice.values(), default=0.0)
    best = [stem for stem in regular if dice[stem] == highest]
    return best[0] if len(best) == 1 else None


def _usual_spelling(stem: str, texts: Sequence[str]) -> str | None:
    """Return the commonest word with a stem. The first word of a text is the last resort, as it may have a capital."""
    matches = [match for text in texts for match in _SPELT_WORD.finditer(text) if stem_of(match[0].casefold()) == stem]
    inner_matches = [match for match in matches if match.start()]
    spellings = Counter(match[0] for match in inner_matches or matches)
    return max(spellings, key=spellings.__getitem__, default=None)
