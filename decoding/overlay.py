"""The pairs that a model has learnt since it was estimated, and the translations that they offer to its search."""

import bisect
import json
import math
import threading
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..modelfile import Contents
from ..text.units import JOIN

# A lesson is a new pair, one with the user's links, one that was counted before, or a term kept from pairs folded in.
PAIR, LINKED, REPEATED, TERM = range(4)
LONGEST = 8  # source tokens of a phrase
_RECALLED = 8  # the latest occurrences of a phrase, which alone count
_RIVALS = 3
_MAX_CACHED = 100_000
_PLACE_BITS = 16
Words = tuple[str, ...]

# An offer's bonus, in natural logs. The weights were fitted by replaying one project's Spanish strings in order.
_BASE, _FOR_LOG_COUNT, _FOR_LOOSE_END = -1.6, 0.3, -1.7
# For each source token: by itself, for the share of its phrase's occurrences that had this translation, and if recent.
_FOR_TOKEN, _FOR_SHARE, _FOR_RECENCY = 0.8, 1.0, 2.0
_FOR_CORRECTION, _FOR_NEW_WORD = 4.0, 8.0
_RECENT = 10.0  # lessons
# For a sentence that shares no word with the overlay, and less by the share of its words and bigrams that are there.
_FOR_STRANGENESS = -4.0
_LEAST_BONUS, _FOR_REPLACED = -0.5, 0.5
_SURE = 0.65  # the force and strength from which a correction is put in place of the old term
_FEWEST_LETTERS = 5  # of a spelling that is offered, unless they are new


class Lesson(NamedTuple):
    """An aligned pair. `source` is in the `order` that the search reads, if that is not the typed one.

    Each source token has its `links` to target places, the `trust` in them from 0 to 1, and if it is a letter its
    symbol in the model's alphabet. Its `force`, from 0 to 1, says that the model was sure of another translation, or
    had none. The words that it would have written are `replaced`, which is None for a new word.
    `own` is the model's translation of the sentence, with a blank round each token.
    The `texts` are lines and sentences as they were written, each with its translation.
    A new first word `may_be_small`: its capital, on both sides, may be only the sentence's.
    """

    source: Sequence[str]
    target: Sequence[str]
    links: Sequence[Sequence[int]]
    trust: Sequence[float] = ()
    force: Sequence[float] = ()
    replaced: Sequence[Sequence[str] | None] = ()
    own: str = ""
    symbols: Sequence[int] = ()
    order: Sequence[int] = ()
    kind: int = PAIR
    texts: Sequence[Sequence[str]] = ()
    may_be_small: bool = False

    @property
    def longest(self) -> int:
        """The most tokens of a phrase. Pieces are short."""
        return LONGEST + min(sum(token.startswith(JOIN) for token in self.source), 2 * LONGEST)

    @property
    def typed(self) -> Words:
        return tuple(word for _, word in sorted(zip(self.order, self.source, strict=False))) or tuple(self.source)

    def linked(self, place: int) -> Words:
        return tuple(self.target[j] for j in self.links[place])

    def translation(self, start: int, end: int) -> range | None:
        """The target places of a source phrase, unless it has no links or shares one with the rest."""
        own = [j for links in self.links[start:end] for j in links]
        others = [j for links in (*self.links[:start], *self.links[end:]) for j in links]
        if end - start == len(self.source):
            return range(len(self.target))
        if not own:
            return None
        first = min(own)
        last = max(own)
        return None if any(first <= j <= last for j in others) else range(first, last + 1)

    def around(self, place: int) -> list["Lesson"]:
        """The shortest phrase with this place and a translation, as a term, if there is one."""
        for size in range(1, min(self.longest, len(self.source)) + 1):
            for start in range(max(place - size + 1, 0), min(place, len(self.source) - size) + 1):
                if written := self.translation(start, start + size):
                    own = slice(start, start + size)
                    target = self.target[written.start : written.stop]
                    links = [[j - written.start for j in row] for row in self.links[own]]
                    return [
                        Lesson(
                            self.source[own],
                            target,
                            links,
                            self.trust[own],
                            self.force[own],
                            self.replaced[own],
                            kind=TERM,
                        )
                    ]
        return []


class Phrase(NamedTuple):
    """A translation that is offered, and its `bonus`: how far it is to be ahead of the model's own best."""

    bonus: float
    target: Words
    symbols: Sequence[int]
    may_be_small: bool

    def for_word(self, word: str) -> "Phrase":
        is_small = self.may_be_small and word.islower()
        return self._replace(target=(self.target[0].lower(), *self.target[1:])) if is_small else self


class Correction(NamedTuple):
    old: Words
    new: Words


class Rewording(NamedTuple):
    """A learnt pair in which a person gave the source word at `place` some `new_words` that the model did not write."""

    lesson: Lesson
    place: int
    new_words: frozenset[str]


def _strength(age: int, count: int, seen: int) -> float:
    """How far a correction holds, from 0 to 1: by its age, or by its `count` among the `seen` occurrences."""
    return max(math.exp(-age / _RECENT), count / (seen + 0.5))


class _Log:
    """Lessons in order, which are only ever added to. Each list in an index rises, so a reader can ignore its end."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.lessons = list[Lesson]()
        self.occurrences: dict[Words, list[int]] = {}  # of each source phrase: the lesson, and the place in it
        self.sentences: dict[Words, list[int]] = {}
        self.texts: dict[str, list[tuple[int, str]]] = {}
        self.terms = 0

    def extend(self, lessons: Iterable[Lesson]) -> None:
        for number, lesson in enumerate(lessons, len(self.lessons)):
            self.lessons.append(lesson)
            words = tuple(map(str.lower, lesson.source)) if lesson.trust else ()
            longest = lesson.longest
            for start in range(len(words)):
                for end in range(start + 1, min(start + longest, len(words)) + 1):
                    self.occurrences.setdefault(words[start:end], []).append(number << _PLACE_BITS | start)
            for source, target in lesson.texts:
                self.texts.setdefault(unicodedata.normalize("NFC", source), []).append((number, target))
            self.terms += lesson.kind == TERM
            if lesson.source and lesson.kind != TERM:
                self.sentences.setdefault(lesson.typed, []).append(number)


class Overlay:
    """The first `size` lessons of a log that later overlays share. So it never changes, and a new one costs little."""

    def __init__(self, log: _Log | None = None) -> None:
        self._log = log or _Log()
        self.size = len(self._log.lessons)
        self._offers = dict[Words, list[Phrase] | None]()
        self._corrections: dict[str, Correction | None] = {}

    def __bool__(self) -> bool:
        return bool(self.size)

    @property
    def lessons(self) -> list[Lesson]:
        return self._log.lessons[: self.size]

    @property
    def waiting(self) -> int:
        """How many lessons have not been folded in."""
        return self.size - self._log.terms

    def adding(self, lessons: Sequence[Lesson]) -> "Overlay":
        """One that is not the latest of its log starts another."""
        with self._log.lock:
            log = self._log if self.size == len(self._log.lessons) else _Log()
            log.extend(lessons if log is self._log else [*self.lessons, *lessons])
            return Overlay(log)

    def translations(self, typed: Sequence[str]) -> list[Sequence[str]]:
        """Those that were learnt for a whole sentence, the latest last."""
        numbers = self._log.sentences.get(tuple(typed), ())
        return [self._log.lessons[number].target for number in numbers if number < self.size]

    def text(self, source: str) -> str | None:
        found = self._log.texts.get(unicodedata.normalize("NFC", source), ())
        return next((target for number, target in reversed(found) if number < self.size), None)

    def _latest(self, phrase: Words) -> list[tuple[int, Lesson, int]]:
        """The age, the lesson and the place of a phrase's occurrences, the latest first."""
        found = self._log.occurrences.get(phrase, ())
        end = bisect.bisect_left(found, self.size << _PLACE_BITS)
        places = (divmod(code, 1 << _PLACE_BITS) for code in reversed(found[max(end - _RECALLED, 0) : end]))
        return [(self.size - 1 - number, self._log.lessons[number], place) for number, place in places]

    def __contains__(self, word: object) -> bool:
        found = self._log.occurrences.get((str(word).lower(),))
        return bool(found) and found[0] >> _PLACE_BITS < self.size  # type: ignore[index]

    def linked(self, word: str, as_words: Callable[[Words], Iterable[str]] = tuple) -> Counter[str]:
        """The target tokens that a word was lately linked to, or those `as_words`, with their shares of the times."""
        latest = self._latest((word.lower(),))
        shares = Counter[str]()
        for _, lesson, place in latest:
            shares.update(dict.fromkeys(as_words(lesson.linked(place)), lesson.trust[place] / len(latest)))
        return shares

    def rewordings(self, word: str) -> list[Rewording]:
        """Return the latest pairs in which `word` was given words that the model's own translation lacked."""
        found = []
        for _, lesson, place in self._latest((word.lower(),)):
            linked = [token for token in lesson.linked(place) if any(map(str.isalpha, token))]
            if new_words := frozenset(linked).difference(lesson.own.split()):
                found.append(Rewording(lesson, place, new_words))
        return found

    def _last_seen(self, word: str) -> tuple[Lesson, int]:
        """The latest lesson with a word of the overlay, and its place there."""
        return self._latest((word.lower(),))[0][1:]

    def _is_latest(self, lesson: Lesson, place: int) -> bool:
        """Whether a word is linked there as it was when it was last seen."""
        last, its_place = self._last_seen(lesson.source[place])
        return last.linked(its_place) == lesson.linked(place)

    def is_overruled(self, typed: Sequence[str]) -> bool:
        """Whether a word of a learnt sentence has been translated otherwise since, as a correction or its undoing."""
        lesson = self._log.lessons[max(k for k in self._log.sentences[tuple(typed)] if k < self.size)]
        for place, force in enumerate(lesson.force):
            last, its_place = self._last_seen(lesson.source[place])
            if (force or last.force[its_place]) and not self._is_latest(lesson, place):
                return True
        return False

    def correction(self, word: str) -> Correction | None:
        """What a word's last translation surely replaced, if that is recent, or is the word's usual one by now."""
        if word not in self:
            return None
        if word not in self._corrections:
            found = None
            latest = self._latest((word.lower(),))
            for age, lesson, place in latest[:1]:
                count = sum(other.linked(at) == lesson.linked(place) for _, other, at in latest)
                if lesson.replaced[place] and min(lesson.force[place], _strength(age, count, len(latest))) >= _SURE:
                    found = Correction(tuple(lesson.replaced[place] or ()), lesson.linked(place))
            self._corrections[word] = found
        return self._corrections[word]

    def terms(self) -> list[Lesson]:
        """For each word whose last translation was a correction, the shortest phrase that holds it."""
        terms = list[Lesson]()
        for lesson in self.lessons:
            for place, force in enumerate(lesson.force):
                if force and lesson.replaced[place] is not None and self._last_seen(lesson.source[place])[0] is lesson:
                    terms += [term for term in lesson.around(place) if term not in terms[-1:]]
        return terms

    def _bonus(self, age: int, lesson: Lesson, places: range, count: int, seen: int) -> float:
        """The latest lesson with a translation that `count` of the phrase's `seen` occurrences had."""
        recency = math.exp(-age / _RECENT)
        share = count / (seen + 0.5)
        forced = [k for k in places if lesson.force[k] and self._is_latest(lesson, k)]
        if any(lesson.force[k] >= _SURE and k not in forced for k in places):  # It was corrected again.
            recency = 0
        force = sum(
            lesson.force[k] * (_FOR_NEW_WORD if lesson.replaced[k] is None else _FOR_CORRECTION) for k in forced
        )
        return (
            _BASE
            + _FOR_LOG_COUNT * math.log(count)
            + _FOR_LOOSE_END * sum(not lesson.links[k] for k in (places[0], places[-1]))
            + len(places) * (_FOR_TOKEN + _FOR_SHARE * share + _FOR_RECENCY * recency)
            + force * _strength(age, count, seen)
        )

    def _phrases(self, phrase: Words) -> list[Phrase] | None:
        """None if no lesson has the phrase, nor so a longer one. What the model wrote by itself is left out."""
        latest = self._latest(phrase)
        found = dict[Words, list]()
        for age, lesson, start in latest:
            is_scrap = lesson.symbols and len(phrase) < _FEWEST_LETTERS and lesson.replaced[start] is not None
            if not is_scrap and (written := lesson.translation(start, start + len(phrase))):
                target = tuple(lesson.target[written.start : written.stop])
                found.setdefault(target, []).append((age, lesson, range(start, start + len(phrase))))
        phrases = []
        for target, own in found.items():
            age, lesson, places = own[0]
            was_needed = any(f" {' '.join(target)} " not in one.own for _, one, _ in own)
            if was_needed and (bonus := self._bonus(age, lesson, places, len(own), len(latest))) > _LEAST_BONUS:
                may_be_small = lesson.may_be_small and not places.start and target[0] == lesson.target[0]
                phrases.append(Phrase(bonus, target, lesson.symbols[places.start : places.stop], may_be_small))
        return sorted(phrases, reverse=True)[:_RIVALS] if latest else None

    def offers(self, words: Sequence[str]) -> list[tuple[int, int, Phrase]]:
        """The phrases for each stretch of whole words, with its start and end."""
        if len(cache := self._offers) > _MAX_CACHED:
            cache = self._offers = {}
        lowered = tuple(map(str.lower, words))
        found = list[tuple[int, int, Phrase]]()
        shared = 0
        is_edge = [not word.startswith(JOIN) for word in (*words, "")]
        for start in range(len(words)):
            for end in range(start + 1, len(words) + 1):
                if (phrase := lowered[start:end]) not in cache:
                    cache[phrase] = self._phrases(phrase)
                if (phrases := cache[phrase]) is None:
                    break
                shared += end - start <= 2
                if phrases and is_edge[start] and is_edge[end]:
                    found += ((start, end, one.for_word(words[start])) for one in phrases)
        change = _FOR_STRANGENESS * (1 - shared / max(2 * len(words) - 1, 1))
        kept = (offer for offer in found if offer[2].bonus + change > _LEAST_BONUS)
        return [(start, end, self._final(one, words[start:end], change)) for start, end, one in kept]

    def _final(self, phrase: Phrase, words: Sequence[str], change: float) -> Phrase:
        """A corrected term need not break up the model's longer phrases, in which it is replaced afterwards."""
        correction = self.correction(words[0]) if len(words) == 1 else None
        most = _FOR_REPLACED if correction and correction.new == phrase.target else math.inf
        return phrase._replace(bonus=min(phrase.bonus + change, most))


def _lessons(contents: Contents) -> list[Lesson]:
    rows = json.loads(contents.get("overlay", np.ndarray).tobytes()) if contents.has("overlay") else ()
    return [Lesson(*row) for row in rows]


def overlay_of(contents: Contents) -> Overlay:
    return Overlay().adding(_lessons(contents))


def corpus_size(contents: Contents) -> dict[str, int]:
    """With the new pairs of the overlay."""
    new = [lesson for lesson in _lessons(contents) if lesson.kind in (PAIR, LINKED)]
    sizes = len(new), sum(len(one.source) for one in new), sum(len(one.target) for one in new)
    names = "pairs", "source_words", "target_words"
    return {name: contents.settings.corpus[name] + size for name, size in zip(names, sizes, strict=True)}


def put_overlay(contents: Contents, lessons: Sequence[Lesson]) -> None:
    contents.drop("overlay")
    if lessons:
        contents.put("overlay", np.frombuffer(json.dumps(lessons, separators=(",", ":")).encode(), np.uint8))
