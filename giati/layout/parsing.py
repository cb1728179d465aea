"""The first step in taking a line apart: find all that is not language, and hide it.

Each such *span* is replaced by one private-use character (see `spans.py`). `Rules` says how a model reads its lines,
and `parse` applies them. `line.py` then cuts the result into sentences.

A *place* is where a span lies in the text before it is hidden. A line is *bare* if it is one sentence and nothing else.
An *accelerator* is the mark of a menu's key, as in _Copy.
"""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import regex

from ..settings import Usage
from ..text.writing_system import WritingSystem
from . import syntax
from .accelerators import Accelerator, find_accelerator
from .messages import Message
from .places import Place, demote_lone_tags, join_neighbours, merge_places, widen_placeholders
from .reading_aids import without_reading_aids
from .sentences import Splitter
from .spans import Kind, Span, Spans
from .superscripts import attach_superscripts
from .terms import protect_terms

# Any sign that a line may be more than one plain sentence.
_NOT_BARE = re.compile(
    r"""
      [^\w ,'’-]        # a mark other than a comma, an apostrophe or a hyphen
    | _
    | [ ][ '’-]         # a wide blank, or the start of a quote or an option
    | 0x                # a hexadecimal number
    | [a-z][A-Z]        # CamelCase
    """,
    re.VERBOSE,
)
# The private-use characters that giati uses. Those in a text itself are hidden, so as not to be taken for giati's.
_PRIVATE_USE = re.compile("[\U000f0000-\U0010ffff]")
_WORD = re.compile(r"[^\W_]+")

# A mark that is a part of a word or a number, as in re-run, don't and 3/4.
_MARK_IN_A_WORD = r"(?<=[\p{L}\p{M}\p{N}])(?:[-.‐‑·_'’](?=[\p{L}\p{N}])|(?<=\d)[,:/](?=\d))"
# The marks that end a sentence, or that open one in Spanish.
_MARK_AT_AN_EDGE = r"[\p{STerm}…¿¡,:;]{1,5}+$|^[¿¡]"
# Signs that are markup when doubled, as in ##name## or ==marked==, even if the model knows them singly.
_DOUBLED_SIGN = r"[#=^@$]{2,}+"

# A function that returns the start and the end of each thing that it finds in a text.
Finder = Callable[[str], Sequence[tuple[int, int]]]


@dataclass(frozen=True)
class Rules:
    """How the lines given to a model are read."""

    # How the training corpus is written.
    usage: Usage
    # Cuts raw text into sentences. It is None for tokenised text, which has no sentences, names or accelerators.
    splitter: Splitter | None = None
    # Whether placeholders, pairs of marks and wide blanks are looked for. Only tokenised text may do without.
    protect: bool = True
    # Finds the marks that a sentence is cut at, because nothing may move across them.
    separators: Finder | None = None
    # Whether quotes are taken off and put back round their words, as tags are. This is for a model that has not learnt
    # where the stand-in for a quote goes.
    inline_quotes: bool = False
    # The user's patterns for what must be left alone.
    keep: Sequence[re.Pattern] = ()
    # Finds a glossary's terms.
    terms: Finder | None = None
    # Which marks are letters, and which end a sentence, in the language of the lines.
    writing: WritingSystem = WritingSystem()

    def find_nothing(self, text: str) -> bool:
        """Tell, quickly, whether these rules are sure to leave a text as one sentence, so that it needs no parsing."""
        # A user's pattern may match any word.
        if self.keep:
            return False
        if not self.protect:
            return True
        return is_bare(text) and not (self.separators and self.separators(self.writing.masked(text)))


class Separators:
    """Finds the marks that a sentence is cut at, each with the blanks round it.

    They are the marks that are not among those that the model has `learnt`, and the bars and semicolons of lists.
    """

    def __init__(self, learnt: Collection[str]) -> None:
        # A bar parts the items of a list even if the model has learnt it.
        known = "".join(mark for mark in learnt if len(mark) == 1 and mark != "|")
        unknown_mark = rf"[[\p{{P}}\p{{S}}]--[._{regex.escape(known)}]]"
        self._pattern = regex.compile(
            rf"""
            (?: (?<!\s) \s++ )?
            (?: (?! {_MARK_IN_A_WORD} | {_MARK_AT_AN_EDGE} )
                (?: {_DOUBLED_SIGN} | {unknown_mark} | ;(?=\S) )
                [\p{{M}}\p{{Cf}}]*+         # what modifies a sign, such as the joiner in an emoji
                \s*+
            )++
            """,
            regex.V1 | regex.VERBOSE,
        )
        # This rules most texts out, ten times as quickly as the full pattern.
        self._quick_test = re.compile(rf"[^\w\s.{re.escape(known)}]|;\S|{_DOUBLED_SIGN}")

    def __call__(self, text: str) -> list[tuple[int, int]]:
        if not self._quick_test.search(text):
            return []
        return [match.span() for match in self._pattern.finditer(text)]


def is_bare(text: str) -> bool:
    """Tell whether a line is plainly one sentence and nothing else. Most are, and they need no parsing."""
    if not text:
        return True
    end = len(text) - 1 if text[-1] in ".?!" else len(text)
    return text[0].isalnum() and text[end - 1].isalnum() and not _NOT_BARE.search(text, 0, end)


def _is_bare_term(term: str) -> bool:
    """Tell whether a term has nothing that parsing acts on. A letter is added, so that a last stop counts too."""
    return is_bare(" ".join(term.split()) + "a")


class Parsed(NamedTuple):
    """What `parse` makes of a line."""

    # The text with its spans hidden, and without the accelerator's mark.
    hidden: str
    accelerator: Accelerator | None
    # Whether any of the user's patterns or terms applies to the line.
    is_demanded: bool
    # A note on each term that cannot be honoured.
    unmet: list[str]


def parse(source: str | Message, rules: Rules, spans: Spans) -> Parsed:
    """Hide all that is not language in a text or a document's message, and add what is hidden to `spans`.

    Where findings overlap, the document's own markup comes first, then the user's patterns, and then giati's guesses.
    A glossary's term wins over a guessed name inside it. Last, tags without a partner get another kind, and
    superscripts and runs such as %s:%d and %s.txt are tied to their neighbours.
    """
    if isinstance(source, str) and rules.splitter:
        source = without_reading_aids(source)
    text, markup, wraps = _text_and_markup(source)
    kept = list(_kept_places(text, markup, rules.keep)) if rules.keep else []
    masked = rules.writing.with_letters_masked(text)  # A mark that is a letter is no syntax.
    places = _add_syntax(masked, merge_places(markup, kept), rules)

    accelerator = None
    if rules.splitter and not kept:
        accelerator = find_accelerator(masked, places, rules.splitter.knows)
    if isinstance(source, Message):
        places = merge_places(places, _format_placeholders(source))
    terms = rules.terms(text) if rules.terms else ()
    unmet: list[str] = []
    if terms and rules.protect:
        places, unmet = protect_terms(text, terms, places, kept, _is_bare_term)
    # The accelerator's mark wins over the name that a word such as Co_py was taken for.
    if accelerator:
        places = merge_places([Place(accelerator.start, accelerator.end, Kind.MARK)], places)

    places = demote_lone_tags(places)
    escape = source.escape if isinstance(source, Message) else str
    places = attach_superscripts(text, places, escape, rules.splitter.knows if rules.splitter else None)
    if rules.splitter:
        places = widen_placeholders(text, places, escape)
    places = join_neighbours(text, places)
    places = merge_places(places, wraps)
    return Parsed(_hide_places(text, places, spans), accelerator, bool(kept or terms), unmet)


def _text_and_markup(source: str | Message) -> tuple[str, list[Place], list[Place]]:
    """Return the text to search, the places of a document's markup in it, and apart from those the places of its wraps.

    A *wrap* is a line break that reads as a blank. Patterns may match across it, so it is hidden only where none does.
    """
    if not isinstance(source, Message):
        return source, [], []
    places = list(_markup_places(source))
    wraps = [place for place in places if place.kind is Kind.WRAP]
    markup = [place for place in places if place.kind is not Kind.WRAP]
    return source.text, markup, wraps


def _markup_places(message: Message) -> Iterator[Place]:
    """Yield the place in `message.text` of each piece of markup.

    A `Kind.MARK` between words becomes a placeholder, which moves with them. Any other becomes a break, and stays.
    """
    # A text without words gets one start, so that no mark lies between the first and the last.
    word_starts = [match.start() for match in _WORD.finditer(message.text)] or [0]
    position = 0
    for piece in message.pieces:
        if piece.kind is Kind.TEXT:
            position += len(piece.text)
            continue
        kind = piece.kind
        if kind is Kind.MARK:
            kind = Kind.PLACEHOLDER if word_starts[0] < position < word_starts[-1] else Kind.BREAK
        yield Place(position, position + 1, kind, piece.text, piece.raw)
        position += 1


def _kept_places(text: str, markup: Sequence[Place], keep: Sequence[re.Pattern]) -> Iterator[Place]:
    """Yield the places that the user's patterns match. Each run of text between markup is searched by itself."""
    run_starts = [0, *(place.end for place in markup)]
    run_ends = [*(place.start for place in markup), len(text)]
    for start, end in zip(run_starts, run_ends, strict=True):
        for place in syntax.places_of_matches(text[start:end], keep, whole_words=True):
            yield place._replace(start=start + place.start, end=start + place.end)


def _add_syntax(text: str, places: list[Place], rules: Rules) -> list[Place]:
    """Return the places, together with the syntax that giati's patterns find between them.

    In tokenised text, literals such as paths and options are ordinary tokens, and are not hidden.
    """
    if rules.splitter:
        return syntax.add_corpus_names(text, syntax.find_syntax(text, places), rules.usage)
    if rules.protect:
        all_syntax = syntax.find_syntax(text, places)
        places = merge_places(places, (place for place in all_syntax if place.kind is not Kind.LITERAL))
    return merge_places(places, syntax.places_of_matches(text, [_PRIVATE_USE]))


def _format_placeholders(message: Message) -> list[Place]:
    """Return the places of what the message's format is sure is a placeholder."""
    if not message.placeholders:
        return []
    return [
        Place(match.start(), match.end(), Kind.PLACEHOLDER) for match in message.placeholders.finditer(message.text)
    ]


def _hide_places(text: str, places: Sequence[Place], spans: Spans) -> str:
    """Return the text with each place hidden as a span. The accelerator's, which is a `Kind.MARK`, is dropped."""
    parts = []
    copied_to = 0
    for place in places:
        parts.append(text[copied_to : place.start])
        copied_to = place.end
        if place.kind is Kind.MARK:
            continue
        if place.raw is None:
            span = Span(place.kind, text[place.start : place.end])
        else:
            span = Span(place.kind, place.raw, from_document=True)
        parts.append(spans.hide(span))
    parts.append(text[copied_to:])
    return "".join(parts)
