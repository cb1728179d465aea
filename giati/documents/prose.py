"""The formats of running text, and how each is recognised."""

from . import html, markdown, markdown_anchors, plain, subtitles
from .document import EQUALS_LANGUAGE_TAG, LANGUAGE_TAG, Format

# The attribute lang, or xml:lang, of an element that holds the whole text.
_HTML_LANGUAGE = rf"(?i)(?<=<(?:html|body|main)\b[^<>]{{0,500}}[\s:])lang{EQUALS_LANGUAGE_TAG}"
# A field for the language in the front matter, which lies between two lines of --- or +++.
_MARKDOWN_LANGUAGE = (
    r"\A[-+]{3}\s"  # the first line
    r"(?:(?![-+]{3}).*\n){0,99}?"  # other fields
    rf"""(?:lang|language|locale) ?[:=] *["']?{LANGUAGE_TAG}"""
)
# A line "Language: en" in the header.
_VTT_LANGUAGE = rf"\A(?:.+\n){{1,9}}?Language: *{LANGUAGE_TAG}"

PROSE_FORMATS = (
    Format(
        name="vtt",
        read=subtitles.read_vtt,
        outline=subtitles.outline,
        suffixes=(".vtt",),
        start=r"WEBVTT\s",
        source_language=_VTT_LANGUAGE,
        is_prose=True,
    ),
    Format(
        name="srt",
        read=subtitles.read_srt,
        outline=subtitles.outline,
        suffixes=(".srt",),
        start=r"\s*\d+\s+[\d:,.]+ *-->",
        is_prose=True,
    ),
    Format(
        name="html",
        read=html.read,
        outline=html.outline,
        suffixes=(".html", ".htm", ".xhtml"),
        start=r"(?i)\s*<(!doctype )?html[\s>]",
        encode=html.encode,
        source_language=_HTML_LANGUAGE,
        finish=html.with_direction,
        is_prose=True,
    ),
    Format(
        name="markdown",
        read=markdown.read,
        outline=markdown.outline,
        suffixes=(".md", ".markdown", ".mdown", ".mkd", ".mdx"),
        source_language=_MARKDOWN_LANGUAGE,
        finish=markdown_anchors.with_anchors,
        is_prose=True,
    ),
    Format(name="text", read=plain.read, outline=lambda file: [], suffixes=(".txt", ".text"), is_prose=True),
)
