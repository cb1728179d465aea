"""Translating documents with a function in place of a model."""

from types import SimpleNamespace
from typing import NamedTuple

from hypothesis import strategies as st

from giati.documents.counts import Report
from giati.documents.document import Document
from giati.documents.filling import Filler
from giati.documents.prose import PROSE_FORMATS
from giati.documents.units import FileText
from giati.layout import writing
from giati.layout.line import Line
from giati.layout.parsing import Rules
from giati.layout.sentences import Splitter
from giati.layout.wrapping import restore_gaps
from giati.settings import Usage
from giati.text.pretokenizer import STAND_IN

RULES = Rules(Usage(), Splitter((), bool))
# Parts of a translation that some format could take for markup.
AWKWARD = [*"<b> </p> &amp; ]]> --> 1. a é \\n [a](b) ~~ --- <!--".split(), *" \"'\\*_`#&<>|@?-+=!"]
# A few of those in a row, with single blanks. The text may be empty.
AWKWARD_TEXTS = st.lists(st.sampled_from(AWKWARD), min_size=1, max_size=6).map(
    lambda parts: " ".join("".join(parts).split())
)


def _tags(enclosures):
    """Yield the offset and the character of each tag, from the left."""
    for pair, start, end, inside in enclosures:
        if start is not None:
            yield start, pair
        yield from _tags(inside)
        if end is not None:
            yield end, pair


def scripted(message, function, sources):
    """Answer as a translator does, and add the message's sentences to `sources`.

    Each sentence's translation is `function` of its text, with the tags after as many characters as before.
    """
    line = Line(message, RULES, always_parsed=True)
    translations = {}
    for sentence in line.sentences:
        sources.append(STAND_IN.sub("{}", sentence.text))
        text = function(sentence.text)
        for offset, pair in reversed(list(_tags(sentence.enclosures))):
            text = text[:offset] + pair + text[offset:]
        translations[sentence] = restore_gaps(text, sentence.gaps, line.spans)
    outline = writing.with_accelerator(line, writing.outline(line, translations))
    return [SimpleNamespace(text=writing.finished_text(line, outline), unmet=(), _is_untranslated=False)]


class ScriptedResult(NamedTuple):
    text: str
    # The sentences that the function was given, with {} for each placeholder.
    sources: list[str]
    report: Report


def translate_prose(format_name, text, function=str.upper):
    """Translate the text of a file in one of the formats of running text."""
    (format,) = (format for format in PROSE_FORMATS if format.name == format_name)
    sources = []
    filler = Filler(lambda messages: [scripted(message, function, sources) for message in messages])
    translation, report = Document(FileText(f"a.{format_name}", text), format).translated(filler)
    return ScriptedResult(translation, sources, report)


def with_replacements(text, replacements):
    """Return a text with the first use of each key of a mapping replaced. Each must be there."""
    for old, new in replacements.items():
        assert old in text
        text = text.replace(old, new, 1)
    return text


def with_capitals(text, passages):
    """Return a text with each of these passages in capitals."""
    return with_replacements(text, {passage: passage.upper() for passage in passages})


def page_text(html5lib, page, tags):
    """Return the text of a page as another parser reads it. Its body must have just these elements."""
    body = html5lib.parse(page, namespaceHTMLElements=False).find("body")
    assert [element.tag for element in body.iter()] == ["body", *tags]
    return "".join(body.itertext()).strip()
