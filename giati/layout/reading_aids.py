"""Takes out of a text the markup that only helps to read or to wrap its own words.

Such a *reading aid* is a hint at which a word may be broken, as in `cama<wbr>rero`, or a ruby annotation, which shows
how a word is pronounced. The search must see the word whole. An aid says nothing true of the word's translation, so it
is not put back.
"""

import re

# What a ruby element holds besides its words: the pronunciation, and the brackets for browsers that cannot place it.
# Their end tags may be left out.
_ANNOTATION = r"<(?:rt|rp) (?:\s[^<>]{0,200})? > [^<>]{0,200}+ (?: </(?:rt|rp)> )?"
# The tags that only group the words or the annotations of a ruby element.
_GROUPING_TAG = r"</? (?:rb|rtc) (?:\s[^<>]{0,200})? >"
# The pattern of a whole ruby element. The group `ruby` is all that it holds. Like the next pattern, it switches its own
# flags on, so that it can be a part of any other.
RUBY_ELEMENT = rf"""(?xi:
    <ruby (?! [^<>]{{0,200}} translate ) (?:\s[^<>]{{0,200}})? >    # unless it is marked as not to be translated
    (?P<ruby> (?: [^<>]{{1,200}}+ | {_ANNOTATION} | {_GROUPING_TAG} ){{1,100}}+ )
    </ruby>
)"""
# The pattern of the tag that allows a line break.
WORD_BREAK_TAG = r"(?xi: <wbr (?:\s[^<>]{0,200})? /?> (?:</wbr>)? )"
# That tag, or the reference to a soft hyphen.
_BREAK_HINT = rf"(?: {WORD_BREAK_TAG} | &shy; | &\#173; | &\#x[aA][dD]; )"
# For character classes: the letters of Latin, Greek and Cyrillic. In other scripts a zero-width space may part words.
_ALPHABETIC = "A-Za-z\xc0-\u052f"

# Matches one reading aid.
_READING_AID = re.compile(
    rf"""
      {RUBY_ELEMENT}
    | (?<=\w) {_BREAK_HINT} (?=\S)                  # A hint that touches no word may be a tag that the text speaks of.
    | (?<=\S) {_BREAK_HINT} (?=\w)
    | (?<=[{_ALPHABETIC}]) [\u200b\u2060] (?=[{_ALPHABETIC}])       # a zero-width space or a word joiner
    """,
    re.VERBOSE,
)
# What is not a ruby element's words. Line breaks in it only lay the markup out.
_NOT_RUBY_WORDS = re.compile(rf"{_ANNOTATION} | {_GROUPING_TAG} | \n\s*", re.VERBOSE | re.IGNORECASE)
# A quick test that spares most texts the full search.
_MAY_HOLD_AN_AID = re.compile("[<&\u200b\u2060]")


def without_reading_aids(text: str) -> str:
    """Return a text without its hints for line breaks, and with only the words of each ruby element."""
    if not _MAY_HOLD_AN_AID.search(text):
        return text
    return _READING_AID.sub(_words_of, text)


def _words_of(aid: re.Match[str]) -> str:
    return _NOT_RUBY_WORDS.sub("", aid["ruby"] or "").strip()
