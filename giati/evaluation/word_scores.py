"""Scores a system's answers against a word list: accuracy, and the error rate of characters or phones.

`word_lists.py` says what the readings of a list are. An *item* is what counts once under a reading: a word of a
lexicon, a row of running tokens, or a lemma with a set of tags.
"""

import logging
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..errors import InputError
from ..formats.records import Pair
from ..text.letters import is_spaced
from .error_rates import ErrorCount, multi_reference_word_errors, percent_of_sums
from .sampling import Measurement, summarize
from .word_lists import Output, Question, Row, find_answers, guess_reading, has_tags, read_rows

_log = logging.getLogger("giati")

# A list whose sources have more words than this, on average, is more likely a corpus of sentences.
_MAX_MEAN_WORDS = 4


class _Item(NamedTuple):
    """What counts once, with its right forms. `row` is the index of the row whose answer is judged."""

    question: Question
    forms: list[str]
    row: int


class _Judgement(NamedTuple):
    """An item, and how far a system's answer is from its closest form."""

    item: _Item
    edits: ErrorCount

    @property
    def is_right(self) -> bool:
        return self.edits.errors == 0


def score_word_list(
    output: Output,
    references: Iterable[Pair],
    *,
    reading: str | None = None,
    training: Iterable[Pair] | None = None,
    baseline: Output | None = None,
    lowercase: bool = False,
    confidence: bool = False,
) -> dict[str, Any]:
    """Score an output against a word list. `giati.evaluate` describes the options and the result."""
    all_rows = read_rows(references)
    rows = [row for row in all_rows if row.question.word]
    _check_rows(rows, reading)
    guess = guess_reading(rows)
    scorer = _WordScorer(rows, reading or guess.reading, lowercase)
    answers = find_answers(output, all_rows)
    judged = scorer.judge(answers)
    baseline_judged = None if baseline is None else scorer.judge(find_answers(baseline, all_rows))

    def score_items(indices: Sequence[int]) -> dict[str, Any]:
        """Return the scores of some of the items, and their number."""
        if not indices:
            return {"words": 0}
        system = scorer.measure([judged[index] for index in indices])
        other = None if baseline_judged is None else scorer.measure([baseline_judged[index] for index in indices])
        return {**summarize(system, other, confidence=confidence), "words": len(indices)}

    scores = score_items(range(len(judged)))
    scores["reading"] = scorer.reading
    if training is not None:
        groups = _group_items(scorer.items, read_rows(training))
        scores["groups"] = {name: score_items(indices) for name, indices in groups.items()}
    if reading is None and not guess.is_sure:
        other_reading = "lexicon" if scorer.reading == "tokens" else "tokens"
        _warn_if_readings_differ(scores, _WordScorer(rows, other_reading, lowercase), answers)
    return scores


def _check_rows(rows: Sequence[Row], reading: str | None) -> None:
    """Raise InputError if the rows cannot be read as asked, and warn if they seem to hold sentences."""
    if not rows:
        raise InputError("The reference has no words, so there is nothing to score.")
    if reading == "unimorph" and not has_tags(rows):
        raise InputError("--reading unimorph needs rows of a lemma, a form and tags, but the reference has no tags.")
    source_words = sum(len(row.question.word.split()) for row in rows)
    if reading is None and source_words > _MAX_MEAN_WORDS * len(rows):
        _log.warning(
            "warning: the reference has two columns, so it is scored as a word list, but it seems to hold sentences. "
            "For BLEU and the like, give only its column of translations."
        )


class _WordScorer:
    """The items of a word list under one reading, against which any system's answers can be measured."""

    def __init__(self, rows: Sequence[Row], reading: str, lowercase: bool) -> None:
        self.reading = reading
        self.items = [_Item(row.question, row.forms, index) for index, row in enumerate(rows)]
        if reading != "tokens":
            self.items = _merge_variants(self.items)
        self._lowercase = lowercase
        # With `closed`, long units between blanks count as phones too if they come from a small set, as syllables do.
        self._has_phones = is_spaced([form for row in rows for form in row.forms], closed=reading != "unimorph")

    def _units(self, form: str) -> list[str]:
        """Cut a form into its phones or, if the list is not written so, into its characters."""
        if self._lowercase:
            form = form.lower()
        return form.split() if self._has_phones else list(form)

    def judge(self, answers: Sequence[str]) -> list[_Judgement]:
        """Compare each item with its answer, given the answer for each row."""
        judged = []
        for item in self.items:
            edits = multi_reference_word_errors(self._units(answers[item.row]), list(map(self._units, item.forms)))
            judged.append(_Judgement(item, edits))
        return judged

    def measure(self, judged: Sequence[_Judgement]) -> dict[str, Measurement]:
        """Return the statistics of each score that suits the list, by the score's name."""
        is_right = [judgement.is_right for judgement in judged]
        unit_errors = Measurement([judgement.edits for judgement in judged], percent_of_sums)
        measurements = {
            "word_error_rate": Measurement([(int(not right), 1) for right in is_right], percent_of_sums, is_right)
        }
        # Scripts read "phone_error_rate" from any list of two columns, even if its units are characters.
        if self._has_phones or self.reading != "unimorph":
            measurements["phone_error_rate"] = unit_errors
        if not self._has_phones:
            measurements["character_error_rate"] = unit_errors
        measurements["accuracy"] = Measurement([(int(right), 1) for right in is_right], percent_of_sums, is_right)
        if self.reading == "tokens":
            measurements["type_accuracy"] = _accuracy_by_type(judged)
        return measurements


def _merge_variants(items: Iterable[_Item]) -> list[_Item]:
    """Return one item for each question, with the forms of all its rows. The answer for its first row is judged."""
    merged: dict[Question, _Item] = {}
    for item in items:
        merged.setdefault(item.question, item._replace(forms=[])).forms.extend(item.forms)
    return list(merged.values())


def _accuracy_by_type(judged: Iterable[_Judgement]) -> Measurement:
    """Count each *type*, which is a distinct row, once. It earns the share of its tokens that are right."""
    outcomes_by_type: dict[tuple[Question, tuple[str, ...]], list[bool]] = {}
    for judgement in judged:
        row = (judgement.item.question, tuple(judgement.item.forms))
        outcomes_by_type.setdefault(row, []).append(judgement.is_right)
    shares = [(sum(outcomes) / len(outcomes), 1) for outcomes in outcomes_by_type.values()]
    return Measurement(shares, percent_of_sums)


def _group_items(items: Sequence[_Item], training: Sequence[Row]) -> dict[str, list[int]]:
    """Return the indices of the items in each group, by what training saw of them.

    With tags, a lemma and a set of tags each count as seen if any row of training has it, as in SIGMORPHON 2022.
    """
    known_words = {row.question.word for row in training}
    seen = {index for index, item in enumerate(items) if item.question.word in known_words}
    everything = set(range(len(items)))
    if not any(item.question.tags for item in items):
        return {"seen": sorted(seen), "unseen": sorted(everything - seen)}

    known_tags = {row.question.tags for row in training}
    if not any(known_tags):
        raise InputError("The reference has tags, but --training has none. Give the rows that the model learnt from.")
    seen_tags = {index for index, item in enumerate(items) if item.question.tags in known_tags}
    groups = {
        "seen_lemma": seen,
        "unseen_lemma": everything - seen,
        "seen_tags": seen_tags,
        "unseen_tags": everything - seen_tags,
        "both_seen": seen & seen_tags,
        "only_lemma_seen": seen - seen_tags,
        "only_tags_seen": seen_tags - seen,
        "neither_seen": everything - seen - seen_tags,
    }
    return {name: sorted(indices) for name, indices in groups.items()}


def _warn_if_readings_differ(scores: dict[str, Any], other: _WordScorer, answers: Sequence[str]) -> None:
    """Give the accuracy under both readings, if the choice between them changes it."""
    other_accuracy = other.measure(other.judge(answers))["accuracy"].score()
    if other_accuracy == scores["accuracy"]:
        return
    _log.warning(
        "warning: some words have several rows, which may be variants or running tokens. Accuracy is %.2f with "
        "--reading %s, which was taken, and %.2f with --reading %s. Name the one that you mean.",
        scores["accuracy"],
        scores["reading"],
        other_accuracy,
        other.reading,
    )
