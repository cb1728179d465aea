"""Reads a word list that serves as a reference, and finds the answer that a system's output gives for each row.

A word may stand in several rows, and what that means depends on the *reading* of the list:

    lexicon    The rows are variants. The word counts once, and any of them is right.
    tokens     The rows are the words of a running text. Each counts, and only its own form is right.
    unimorph   The rows are lemma, form and tags. A lemma counts once with each set of tags.
"""

import itertools
import logging
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..errors import InputError
from ..formats.corpora.pronunciations import is_cmudict
from ..formats.records import Pair, quote_value
from ..system.wording import counted
from ..text.letters import VARIANT
from ..text.tags import answer_and_tags, parse_tags
from ..text.tokenization import split_blanks

_log = logging.getLogger("giati")

WORD_READINGS = ("lexicon", "tokens", "unimorph")

# A file is a word list if, of so many lines at its start...
_SAMPLE_LINES = 200
# ...at least this share have a tab. The others may be a title or comments.
_MIN_SHARE_WITH_TABS = 0.75
# A list is taken for running tokens if at least this share of its rows are copies of earlier ones...
_MIN_SHARE_OF_COPIES = 0.02
# ...and if it has at most so many variants for each copy.
_MAX_VARIANTS_A_COPY = 3
# A guess is sure if at least so many rows speak for it...
_MIN_EVIDENCE = 20
# ...and they are at least so many times as many as speak against it.
_MIN_ODDS = 10
# What may stand between a word and its answer in place of a tab: as in Moses's files, in CSV and in CMUdict.
_OTHER_SEPARATORS = ("|||", ",", ";", " ")


class Question(NamedTuple):
    """What a system is asked: a word, and its tags if it has any."""

    word: str
    tags: frozenset[str]


class Row(NamedTuple):
    """A line of a word list. It has several forms if the line gives variants, as `/a/, /b/` does."""

    question: Question
    forms: list[str]
    line: int  # its number in the file, from 1


class Output(NamedTuple):
    """The lines that a system wrote, and the name by which messages call them."""

    name: str
    lines: Sequence[str]


class Guess(NamedTuple):
    """The reading that a list seems to ask for."""

    reading: str
    is_sure: bool


def is_word_list(lines: Sequence[str]) -> bool:
    """Tell whether a file has words with their forms, and not sentences: tabs in its lines, or CMUdict's layout."""
    sample = [line.strip() for line in lines[:_SAMPLE_LINES] if line.strip()]
    lines_with_tabs = sum("\t" in line for line in sample)
    return bool(sample) and (lines_with_tabs >= _MIN_SHARE_WITH_TABS * len(sample) or is_cmudict(lines))


def plain_form(text: str) -> str:
    """Return a text in composed Unicode, with single spaces for its blanks."""
    return " ".join(split_blanks(unicodedata.normalize("NFC", text)))


def _question(word: str, tags: str) -> Question:
    """Return a word and its tags as they are compared. The number of a variant, as in "read(2)", is dropped."""
    return Question(VARIANT.sub("", plain_form(word)), frozenset(parse_tags(plain_form(tags))))


def read_rows(pairs: Iterable[Pair]) -> list[Row]:
    """Return the rows of a word list. A blank line gives a row whose word is empty."""
    rows: list[Row] = []
    last_place = None
    for pair in pairs:
        question = _question(pair.source, pair.tags)
        form = plain_form(pair.target)
        place = (pair.origin, pair.line, question)
        if pair.origin and place == last_place:
            rows[-1].forms.append(form)
        else:
            rows.append(Row(question, [form], pair.line))
        last_place = place
    return rows


def has_tags(rows: Iterable[Row]) -> bool:
    return any(row.question.tags for row in rows)


def guess_reading(rows: Sequence[Row]) -> Guess:
    """Guess the reading from the rows that repeat a word.

    Such a row is a *copy* if an earlier row has its form too, and else a *variant*. Running text is full of copies,
    and a lexicon has no use for them.
    """
    distinct_rows = {(row.question, tuple(row.forms)) for row in rows}
    copies = len(rows) - len(distinct_rows)
    variants = len(distinct_rows) - len({row.question for row in rows})
    if copies >= _MIN_SHARE_OF_COPIES * len(rows) and variants <= _MAX_VARIANTS_A_COPY * copies:
        return Guess("tokens", is_sure=copies >= max(_MIN_EVIDENCE, _MIN_ODDS * variants))
    reading = "unimorph" if has_tags(rows) else "lexicon"
    return Guess(reading, is_sure=variants >= max(_MIN_EVIDENCE, _MIN_ODDS * copies))


def find_answers(output: Output, rows: Sequence[Row]) -> list[str]:
    """Return the output's answer for each row that has a word.

    The output either has the reference's layout, or has only answers, in the reference's order.
    """
    word_rows = [row for row in rows if row.question.word]
    separator = _find_separator(output.lines, word_rows)
    if separator:
        answered = _answers_beside_words(output.lines, separator, has_tags(rows))
    else:
        answered = _answers_by_position(output, rows)
    questions = [row.question for row in word_rows]
    if [question for question, _ in answered] == questions:
        return [answer for _, answer in answered]  # A word may then have another answer in each of its rows.

    first_answers: dict[Question, str] = {}
    for question, answer in answered:
        first_answers.setdefault(question, answer)
    _report_unanswered(output.name, set(questions), first_answers)
    return [first_answers.get(question, "") for question in questions]


def _find_separator(lines: Sequence[str], rows: Sequence[Row]) -> str | None:
    """Return what stands between a word and its answer in an output's lines, or None if they have only answers.

    A tab always does. Another separator does if most of the words stand before it, unless that is so in the right
    answers too.
    """
    if any("\t" in line.strip() for line in lines):
        return "\t"
    if has_tags(rows):  # An inflected form often begins with its lemma.
        return None
    words = {row.question.word for row in rows}
    forms = [row.forms[0] for row in rows]

    def follows_most_words(separator: str, texts: Iterable[str]) -> bool:
        first_fields = {text.partition(separator)[0] for text in texts if separator in text.strip()}
        return len(words.intersection(map(plain_form, first_fields))) > len(words) / 2

    for separator in _OTHER_SEPARATORS:
        if follows_most_words(separator, lines) and not follows_most_words(separator, forms):
            return separator
    return None


def _answers_beside_words(lines: Sequence[str], separator: str, with_tags: bool) -> list[tuple[Question, str]]:
    """Return the question and the answer of each line that has a word, its answer and perhaps its tags."""
    answered = []
    for line in lines:
        word, _, answer = line.lstrip(" ").partition(separator)
        tags = ""
        if with_tags and separator in answer:
            answer, tags = answer_and_tags(answer.split(separator))
        if word.strip():
            answered.append((_question(word, tags), plain_form(answer)))
    return answered


def _answers_by_position(output: Output, rows: Sequence[Row]) -> list[tuple[Question, str]]:
    """Return each line's question and answer, where the number of lines tells which question a line answers.

    There may be a line for each row, with or without the blank ones, for each form, or for each distinct question.
    Failing those, there may be one for each line of the reference's file. Blank lines may follow the last.
    """
    word_rows = [row for row in rows if row.question.word]
    by_row = [row.question for row in word_rows]
    with_blank_rows = [row.question for row in rows]
    by_form = [row.question for row in word_rows for _ in row.forms]
    distinct = list(dict.fromkeys(by_row))
    answers = list(map(plain_form, output.lines))
    # The closest fit is the longest order that the lines fill.
    for questions in sorted((by_row, with_blank_rows, by_form, distinct), key=len, reverse=True):
        if _fits(answers, questions):
            return [(question, answer) for question, answer in zip(questions, answers, strict=False) if question.word]
    if _fits_the_files_lines(answers, word_rows):
        return [(row.question, answers[row.line - 1]) for row in word_rows]
    raise InputError(
        f"{output.name} has {counted(len(answers), 'line')}, but the lexicon has "
        f"{counted(len(distinct), 'word')} in {len(by_row)} entries. "
        "Give a line for each word or each entry, in the reference's order, or lines laid out as the reference's are."
    )


def _fits(answers: Sequence[str], questions: Sequence[Question]) -> bool:
    """Tell whether there is a line for each question, and no answer beside a blank row or after the last."""
    if len(answers) < len(questions) or any(answers[len(questions) :]):
        return False
    return not any(answer and not question.word for question, answer in zip(questions, answers, strict=False))


def _fits_the_files_lines(answers: Sequence[str], rows: Sequence[Row]) -> bool:
    """Tell whether the answers are those that `decode` gives for a whole file, with its header and its blank lines."""
    lines = [row.line for row in rows]
    if not all(earlier < later for earlier, later in itertools.pairwise([0, *lines])):  # They are of several files.
        return False
    answered_lines = {number for number, answer in enumerate(answers, 1) if answer and number >= lines[0]}
    return len(answers) >= lines[-1] and answered_lines.issubset(lines)


def _report_unanswered(name: str, questions: set[Question], answers: dict[Question, str]) -> None:
    """Warn of the words that an output leaves out, and raise InputError if that is all of them."""
    missing = sorted(question.word for question in questions if question not in answers)
    if len(missing) == len(questions):
        raise InputError(
            f"{name} has none of the reference's words, such as {quote_value(missing[0])}. Give one answer a line, "
            "or the reference's columns: the word, the answer, and the tags if the reference has them."
        )
    if missing:
        _log.warning(
            "warning: %s has no answer for %d of the %d words, such as %s. They count as wrong.",
            name,
            len(missing),
            len(questions),
            quote_value(missing[0]),
        )
