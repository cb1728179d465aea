"""Translating and explaining the text of a request, line by line. This runs on a thread of the work queue.

A `Client` stands for the sender of the request, and runs its searches in turn with those of other requests.
"""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from pydantic import BaseModel, Field

from ...errors import InputError
from ..explaining.explanation import explain
from ..explaining.html_view import explanation_html
from ..requests import Search
from ..translation import Translation
from . import limits
from .models import ServedModel
from .work import Client


class TextResponse(BaseModel):
    """The translation of a text, with a line for each of its lines."""

    text: str
    confidence: float | None = Field(
        default=None, description="From 0 to 1: the lowest of the lines', if the model gives any."
    )
    unmet: list[str] | None = Field(default=None, description="How each line falls short, if any does.")


class ExplainResponse(BaseModel):
    """The translation of one line, and why it was chosen."""

    text: str
    explanation: dict[str, Any] = Field(description="What `giati decode --explain --json` prints.")
    html: str = Field(description="The explanation and the lattice as an HTML fragment, with all text escaped.")


def _join_lines(lines: Sequence[Translation], ends_in_newline: bool) -> TextResponse:
    """Put the translations of a text's lines together. The text is as sure as its least sure line that is not empty."""
    text = "\n".join(line.text for line in lines)
    if ends_in_newline:
        text += "\n"
    confidences = [line.confidence for line in lines if line.text and line.confidence is not None]
    unmet = [f"line {number}: {reason}" for number, line in enumerate(lines, 1) for reason in line.unmet]
    return TextResponse(text=text, confidence=min(confidences, default=None), unmet=unmet or None)


def _distinct_versions(
    nbest_lists: Sequence[Sequence[Translation]], count: int, ends_in_newline: bool
) -> list[TextResponse]:
    """Return up to `count` different translations of a text, given a list for each of its lines.

    The k-th takes the k-th translation of every line, or a line's last if it has fewer.
    """
    versions: dict[str, TextResponse] = {}
    for rank in range(count):
        lines = [nbest[min(rank, len(nbest) - 1)] for nbest in nbest_lists]
        version = _join_lines(lines, ends_in_newline)
        versions.setdefault(version.text, version)
    return list(versions.values())


def translate_texts(
    model: ServedModel, texts: Sequence[str], count: int, client: Client, prepare_line: Callable[[str], Any] = str
) -> Iterator[list[TextResponse]]:
    """Yield up to `count` different translations of each text, the best first.

    `prepare_line` makes the translator's input of a line.
    """
    lines_by_text = [limits.split_lines(text) for text in texts]
    # A text without lines counts as one against the limit.
    limits.check_lines([line for lines in lines_by_text for line in lines or [""]])
    inputs = [prepare_line(line) for lines in lines_by_text for line in lines]
    results = client.translate(model.translator, inputs, count)
    for text, lines in zip(texts, lines_by_text, strict=True):
        nbest_lists = []
        for number, result in enumerate(itertools.islice(results, len(lines)), 1):
            if isinstance(result, InputError):
                raise InputError(f"Line {number}: {result}")
            nbest_lists.append(result)
        yield _distinct_versions(nbest_lists, count, ends_in_newline=text.endswith("\n"))


def translate_text(model: ServedModel, text: str, client: Client) -> TextResponse:
    """Return the best translation of a text."""
    versions = next(translate_texts(model, [text], 1, client))
    return versions[0]


def explain_text(model: ServedModel, text: str, client: Client) -> ExplainResponse:
    """Translate a text of one line, and explain the translation with a drawing of its lattice."""
    lines = limits.split_lines(text)
    limits.check_lines(lines, max_lines=1, max_length=limits.MAX_EXPLAINED_LENGTH)
    line = lines[0] if lines else ""
    explanation = client.run_in_turn(lambda: explain(model.translator, line, Search()))
    graph = client.run_in_turn(lambda: model.translator.graph(line, Search(), math.inf))
    html = explanation_html(explanation, graph)
    return ExplainResponse(text=explanation.text, explanation=explanation.as_dict(), html=html)
