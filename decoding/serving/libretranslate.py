"""Answering a request to translate in LibreTranslate's protocol, which many editors and localisation platforms speak.

A request names its languages, so a model has to be chosen for it. Some texts need none, and come back as they are.

A `Client` stands for the sender of the request, and runs its searches in turn with those of other requests.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import regex
from fastapi import HTTPException

from ...documents.document import Document
from ...documents.filling import Filler
from ...documents.units import FileText
from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from ...locales.matching import can_stand_for
from ...projects.formats import FORMATS
from . import limits
from .languages import UNKNOWN, DetectedLanguage, detect_languages, known_percentages, list_languages
from .libretranslate_schemas import MAX_ALTERNATIVES, LanguagePair, LibreRequest, LibreResponse
from .models import ServedModel
from .translating import TextResponse, translate_texts
from .work import Client

# A <br> that only wraps a sentence, as in "bought a<br />suitcase", but not "Yes.<br />No." or "- Who<br />- Me".
_SOFT_WRAP = regex.compile(
    r"""
    (?<!                                    # It does not come after
        [\p{Sentence_Terminal}…:♪\]]        #   the end of a sentence, of a song or of a [sound],
            [\p{Pf}"')]* (?:</\w+>)* \x20?  #   even with closing quotes, closing tags or a space between;
      | ^                                   #   nor at the start of the line;
      | /> | <br>                           #   nor after another break;
      | \x20                                #   nor after a space, which is part of the match.
    )
    ( \x20? <br \x20? /?> \x20? )           # This is the break, with a space on either side.
    (?!                                     # It does not come before,
        (?:<\w+>)*                          #   even with opening tags between,
        (?: [\p{Pd}♪\[\x20]                 #   a speaker's dash, a song, a [sound] or a further space;
          | <br                             #   nor another break;
          | $                               #   nor the end of the line.
        )
    )
    """,
    regex.VERBOSE,
)


class _TextOutcome(NamedTuple):
    """The translations of one text, the best first, and its language if that was to be detected."""

    versions: list[TextResponse]
    detected: DetectedLanguage | None


def choose_model(models: Sequence[ServedModel], languages: LanguagePair, text: str) -> int:
    """Return the number of the model that fits the languages best, or raise a 400 if none does.

    If the source language is "auto", the model that knows most of the `text` wins among those for the target.
    """
    source = None if languages.is_auto else languages.source
    fits = [model.fit(source, languages.target) for model in models]
    candidates = [number for number, fit in enumerate(fits) if fit]
    if not candidates:
        listing = ", ".join(f"{model.source or 'any'} to {model.target or 'any'}" for model in models)
        cause = f"{languages.source} to {languages.target} is not supported."
        raise HTTPException(400, f"{cause} The models translate {listing}.")
    if languages.is_auto:
        return max(candidates, key=lambda number: (known_percentages(models[number], text).source, fits[number]))
    return max(candidates, key=lambda number: fits[number])


def _mark_soft_wraps(line: str) -> str | Message:
    """Mark the breaks inside a sentence, so that it is translated whole. A line without any is returned as it is.

    Subtitle Edit sends the line break of a cue as a tag, even in plain text.
    """
    parts = _SOFT_WRAP.split(line)  # Text and breaks, in turn.
    if len(parts) == 1:
        return line
    pieces = []
    for index, part in enumerate(parts):
        is_break = index % 2 == 1
        pieces.append(Piece(Kind.WRAP, part) if is_break else Piece(Kind.TEXT, part, part))
    return Message(pieces)


def _translate_html(model: ServedModel, texts: Sequence[str], client: Client) -> Iterator[list[TextResponse]]:
    """Yield the one translation of each text, read as an HTML document.

    The limits on lines hold for the passages between block tags, counted over all the texts.
    """
    passages: list[str] = []

    def translate_passages(messages: list[Message]) -> Iterator[Any]:
        passages.extend(message.text for message in messages)
        limits.check_lines(passages)
        return client.translate(model.translator, messages)

    for text in texts:
        limits.split_lines(text)  # This refuses what is not text.
        translation, report = Document(FileText("q", text), FORMATS["html"]).translated(Filler(translate_passages))
        # The report gives a place as file:line, and here the file is "q".
        unmet = [entry.replace("q:", "line ", 1) for entry in report.unmet]
        yield [TextResponse(text=translation, unmet=unmet or None)]


def _needs_no_model(models: Sequence[ServedModel], request: LibreRequest) -> bool:
    """Return whether a request that no model fits is to be answered with its own texts, in place of an error.

    That is so for Weblate's test of its settings, and for a request from a served language into that same language.
    """
    if any(model.fit(request.source, request.target) for model in models):
        return False
    # Weblate asks this when its settings are saved, and refuses them on any error.
    is_weblate_probe = request.texts == ["test"] and request.source == "en" and request.target == "de"
    is_target_served = any(can_stand_for(language.code, request.target) for language in list_languages(models))
    is_into_itself = is_target_served and can_stand_for(request.source, request.target)
    return is_weblate_probe or is_into_itself


def _detect_target_language(models: Sequence[ServedModel], target: str, text: str) -> DetectedLanguage | None:
    """Return the language of a text if that is already the `target`, and likelier than any other. Otherwise None.

    A tie is no evidence, as when no model knows any of the words, so such a text is still translated.
    """
    best, *others = detect_languages(models, text)
    if not can_stand_for(best.language, target):
        return None
    is_tied = any(other.confidence >= best.confidence and not can_stand_for(other.language, target) for other in others)
    return None if is_tied else best


def _translate_with_one_model(
    models: Sequence[ServedModel], request: LibreRequest, texts: list[str], count: int, client: Client
) -> list[_TextOutcome]:
    """Choose one model for some texts of a request, and give up to `count` translations of each."""
    all_text = " ".join(texts)
    model = models[choose_model(models, request, all_text)]
    detected = None
    if request.is_auto:
        confidence = known_percentages(model, all_text).source
        detected = DetectedLanguage(confidence=confidence, language=model.source or UNKNOWN)
    if request.format == "html":
        versions_by_text = _translate_html(model, texts, client)
    else:
        versions_by_text = translate_texts(model, texts, count, client, _mark_soft_wraps)
    return [_TextOutcome(versions, detected) for versions in versions_by_text]


def _build_response(outcomes: list[_TextOutcome], is_single_text: bool, with_alternatives: bool) -> LibreResponse:
    """Put the outcomes in the protocol's form: a list in each field, or a single value if `q` was a single text."""

    def one_or_all(values: list[Any]) -> Any:
        return values[0] if is_single_text else values

    best_versions = [outcome.versions[0] for outcome in outcomes]
    detected = [outcome.detected for outcome in outcomes]
    alternatives = [[version.text for version in outcome.versions[1:]] for outcome in outcomes]
    unmet = [version.unmet or [] for version in best_versions]
    return LibreResponse(
        translatedText=one_or_all([version.text for version in best_versions]),
        detectedLanguage=one_or_all(detected) if all(detected) else None,
        alternatives=one_or_all(alternatives) if with_alternatives else None,
        unmet=one_or_all(unmet) if any(unmet) else None,
    )


def translate(models: Sequence[ServedModel], request: LibreRequest, client: Client) -> LibreResponse:
    """Answer a request to translate. A text that is already in the target language comes back as it is."""
    texts = request.texts
    limits.check_line_count(len(texts))
    alternative_count = min(max(request.alternatives, 0), MAX_ALTERNATIVES)

    # Each text starts out as its own translation.
    outcomes = []
    for text in texts:
        detected = _detect_target_language(models, request.target, text) if request.is_auto else None
        outcomes.append(_TextOutcome([TextResponse(text=text)], detected))

    rows_to_translate = [row for row, outcome in enumerate(outcomes) if outcome.detected is None]
    if rows_to_translate and not _needs_no_model(models, request):
        sources = [texts[row] for row in rows_to_translate]
        # The best translation comes on top of the alternatives.
        translated = _translate_with_one_model(models, request, sources, alternative_count + 1, client)
        for row, outcome in zip(rows_to_translate, translated, strict=True):
            outcomes[row] = outcome
    return _build_response(outcomes, isinstance(request.q, str), with_alternatives=alternative_count > 0)
