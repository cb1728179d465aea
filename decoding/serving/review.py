"""A text's translation as the server's page shows it: sentence by sentence, with the words to check marked.

Those are the words that the model did not know, and so copied or guessed a translation for.
"""

import functools
import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel, Field

from ...errors import InputError
from ...layout.spans import HIDDEN, Spans
from ...text.pretokenizer import without_glue
from ...text.units import whole_words
from ..forms.decoder import Guessed
from ..forms.guesses import is_guessable
from ..lines.constraints import Constraints
from ..requests import DEFAULT_LIST_SIZE
from ..translation import Recalled, Translation
from . import limits
from .models import ServedModel
from .work import Client

# A sentence whose confidence is under this is shown as doubtful.
_MIN_CONFIDENCE = 0.5

_WordMark = Literal["copied", "guessed"]


class MarkedText(BaseModel):
    """A stretch of a translation: one word with a mark, or the text between such words."""

    text: str
    mark: _WordMark | None = None


class ReviewedSentence(BaseModel):
    """A sentence of the source, and its translation."""

    source: str
    parts: list[MarkedText] = Field(description="The translation, in pieces.")
    after: str = Field("", description="The blanks that follow it.")
    confidence: float | None
    doubtful: bool
    unmet: list[str]


class ReviewResponse(BaseModel):
    """The sentences of each line of a text."""

    lines: list[list[ReviewedSentence]]


class AlternativesResponse(BaseModel):
    """Some translations of one sentence, the best first."""

    alternatives: list[ReviewedSentence]


def _written_words(translation: Translation) -> Iterator[tuple[str, _WordMark | None]]:
    """Yield each word that the search wrote, with its mark. A remembered translation was not searched for.

    A *step* of the search translates one source phrase. Its words are tokens, so words that were cut into pieces are
    joined again, and the signs that record spacing (the *glue*) are taken off.
    """
    if isinstance(translation, Recalled):
        return
    for step in translation._hypothesis.steps():
        is_guess = any(isinstance(derivation, Guessed) for derivation in step.derivations)
        for word in map(without_glue, whole_words(step.target)):
            if is_guess:
                yield word, "guessed"
            elif step.unknown and is_guessable(word):  # That leaves out numbers and the like, which are rightly copied.
                yield word, "copied"
            else:
                yield word, None


def _mark_words(translation: Translation) -> list[MarkedText]:
    """Cut the finished text of a translation at its marked words.

    Every word is looked for after the one before it, so that an equal word elsewhere does not get the mark.
    """
    text = translation.text
    parts = []
    parts_end = 0
    search_start = 0
    for word, mark in _written_words(translation):
        match = re.compile(re.escape(word), re.IGNORECASE).search(text, search_start)
        if not match:
            continue
        search_start = match.end()
        if mark:
            parts.append(MarkedText(text=text[parts_end : match.start()]))
            parts.append(MarkedText(text=match[0], mark=mark))
            parts_end = match.end()
    parts.append(MarkedText(text=text[parts_end:]))
    return [part for part in parts if part.text]


def _review_sentence(source: str, translation: Translation, blanks_after: str = "") -> ReviewedSentence:
    confidence = translation.confidence if source.strip() else None
    has_low_confidence = confidence is not None and confidence < _MIN_CONFIDENCE
    return ReviewedSentence(
        source=source,
        parts=_mark_words(translation),
        after=blanks_after,
        confidence=confidence,
        doubtful=bool(translation.unmet) or has_low_confidence,
        unmet=list(translation.unmet),
    )


def _review_line(
    line: str, line_translation: Translation, sentences: Sequence[str], sentence_translations: Sequence[Translation]
) -> list[ReviewedSentence]:
    """Return a line as its sentences, if their translations with blanks between them make up that of the whole line.

    Otherwise, as when a tag spans two sentences, the line is shown as one.
    """
    if sentences:
        pattern = "".join(re.escape(translation.text) + r"(\s*)" for translation in sentence_translations)
        match = re.fullmatch(pattern, line_translation.text)
        if match:
            return list(map(_review_sentence, sentences, sentence_translations, match.groups()))
    return [_review_sentence(line, line_translation)]


def _split_sentences(model: ServedModel, lines: Sequence[str]) -> list[list[str]]:
    """Return the sentences of each line that has several, and an empty list for any other.

    A line with a private-use character that the splitter would take for a hidden placeholder counts as one sentence.
    """
    splitter = model.translator.reader.rules(Constraints()).splitter
    sentences_by_line = []
    for line in lines:
        sentences = []
        if splitter and not HIDDEN.search(line):
            sentences = [sentence.rstrip() for sentence in splitter.split(line, Spans(()))]
        sentences_by_line.append(sentences if len(sentences) > 1 else [])
    return sentences_by_line


def review_text(model: ServedModel, text: str, client: Client) -> ReviewResponse:
    """Translate each line of a text, both whole and sentence by sentence, and mark what is doubtful.

    The whole line gives the text that `/translate` would, and its sentences give a confidence for each. `client` runs
    the searches in turn with those of other requests.
    """
    lines = limits.split_lines(text + "\n")  # The page shows an empty last line too.
    limits.check_lines(lines)
    sentences_by_line = _split_sentences(model, lines)
    inputs = []
    for line, sentences in zip(lines, sentences_by_line, strict=True):
        inputs += [line, *sentences]
    results = client.translate(model.translator, inputs)

    reviewed_lines = []
    for number, (line, sentences) in enumerate(zip(lines, sentences_by_line, strict=True), 1):
        line_result, *sentence_results = itertools.islice(results, 1 + len(sentences))
        if isinstance(line_result, InputError):
            raise InputError(f"Line {number}: {line_result}")
        if any(isinstance(result, InputError) for result in sentence_results):
            # The line was translated although a part of it alone is refused, so it is shown as one sentence.
            sentences = []
            sentence_results = []
        sentence_translations = [nbest[0] for nbest in sentence_results]
        # Reading a confidence may run a search, so this too waits for its turn.
        review = functools.partial(_review_line, line, line_result[0], sentences, sentence_translations)
        reviewed_lines.append(client.run_in_turn(review))
    return ReviewResponse(lines=reviewed_lines)


def review_alternatives(model: ServedModel, text: str, client: Client) -> AlternativesResponse:
    """Return the best few translations of one line, each with its own marks."""
    lines = limits.split_lines(text)
    limits.check_lines(lines, max_lines=1)
    line = lines[0] if lines else ""
    by_text: dict[str, Translation] = {}
    # The best is searched for by itself, since a list may need another search, which may find another best.
    for count in (1, DEFAULT_LIST_SIZE):
        (result,) = client.translate(model.translator, [line], count)
        if isinstance(result, InputError):
            raise result
        for translation in result:
            by_text.setdefault(translation.text, translation)
    translations = list(by_text.values())[:DEFAULT_LIST_SIZE]
    alternatives = client.run_in_turn(lambda: [_review_sentence(line, translation) for translation in translations])
    return AlternativesResponse(alternatives=alternatives)
