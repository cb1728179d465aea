"""A text's translation as the page shows it: line by line and sentence by sentence, with its doubts marked."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel, Field

from ...errors import InputError
from ...layout.spans import Spans
from ...text.pretokenizer import bare
from ...text.units import whole_words
from ..forms.decoder import Guessed
from ..forms.guesses import has_guesses
from ..lines.constraints import Constraints
from ..translation import Recalled, Translation
from . import bodies
from .models import Served
from .work import Client

_DOUBTFUL = 0.5  # confidence


class Part(BaseModel):
    text: str
    mark: Literal["copied", "guessed"] | None = None


class Sentence(BaseModel):
    source: str
    parts: list[Part] = Field(description="The translation, in pieces.")
    after: str = Field("", description="The blanks that follow it.")
    confidence: float | None
    doubtful: bool
    unmet: list[str]


class Review(BaseModel):
    lines: list[list[Sentence]]


def _parts(found: Translation) -> Iterator[Part]:
    """Each word is looked for after the one before it, so that only the one that was copied or guessed is marked."""
    done = at = 0
    for step in () if isinstance(found, Recalled) else found._hypothesis.steps():
        is_guess = any(isinstance(one, Guessed) for one in step.derivations)
        for word in map(bare, whole_words(step.target)):
            if match := re.compile(re.escape(word), re.IGNORECASE).search(found.text, at):
                at = match.end()
                if is_guess or (step.unknown and has_guesses(word)):
                    yield Part(text=found.text[done : match.start()])
                    yield Part(text=match[0], mark="guessed" if is_guess else "copied")
                    done = at
    yield Part(text=found.text[done:])


def _sentence(source: str, found: Translation, after: str = "") -> Sentence:
    confidence = found.confidence if source.strip() else None
    doubtful = bool(found.unmet) or (confidence is not None and confidence < _DOUBTFUL)
    parts = [part for part in _parts(found) if part.text]
    return Sentence(
        source=source, parts=parts, after=after, confidence=confidence, doubtful=doubtful, unmet=list(found.unmet)
    )


def _sentences(line: str, whole: Translation, pieces: Sequence[str], found: Sequence[Translation]) -> list[Sentence]:
    """The line is shown whole if its sentences, each by itself, translate otherwise: a tag may span them."""
    pattern = "".join(f"{re.escape(one.text)}(\\s*)" for one in found)
    if found and (gaps := re.fullmatch(pattern, whole.text)):
        return list(map(_sentence, pieces, found, gaps.groups()))
    return [_sentence(line, whole)]


def reviewed(model: Served, text: str, client: Client) -> Review:
    bodies.check_sizes(lines := bodies.lines_of(text + "\n"))
    splitter = model.translator.reader.rules(Constraints()).splitter
    shown = []
    cuts = [
        [piece.rstrip() for piece in splitter.split(line, Spans(()))] if splitter and line.isprintable() else []
        for line in lines
    ]
    groups = [[line, *(pieces if len(pieces) > 1 else ())] for line, pieces in zip(lines, cuts, strict=True)]
    results = client.results(model.translator, list(itertools.chain(*groups)))
    for number, group in enumerate(groups, 1):
        own = list(itertools.islice(results, len(group)))
        if isinstance(own[0], InputError):
            raise InputError(f"Line {number}: {own[0]}")
        whole, *found = (result[0] for result in own)
        shown.append(client.in_turn(lambda g=group, w=whole, f=found: _sentences(g[0], w, g[1:], f)))  # type: ignore[misc]
    return Review(lines=shown)
