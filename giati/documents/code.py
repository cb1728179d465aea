"""Strings that are not for people, or have a syntax that giati does not know. They are left as they are."""

import re

from ..layout.messages import Message
from ..layout.syntax import find_syntax

CODE = "like code or unknown markup"
# What is left of a template or a markup when the parts that are understood have been taken out.
_REMNANT = re.compile(r"""(?<!["'`%])(?:\{[%{]|[%}]\}|<[%?]|[%?]>|\$\{|\[%|%\]|\x1b)""")
# Statements and regular expressions. A sentence may quote such signs, so these count only where there is none.
_CODE = re.compile(
    r"\A(?!.*, ?(?:plural|select)).*[\w)] ?\{ ?\w.*[;:=].*\}|\) ?=>|=> ?\{|\w\);|[\w)] (?:&&|\|\||[=!]==) [\w(!]"
    r"|\(\?[:=!<]|\\[dwsb][+*]|\[\^?\w-\w.*\][+*]"
    r"|\A(?:[a-z-]+ ?: ?[^\s:;]+ ?; ?){2,}\Z|\A[\w.-]+=[^\s=]+(?:[&;][\w.-]+=[^\s=]*)+\Z"
)
_SENTENCE = re.compile(r"(?:(?<!\S)[^\W\d_]+,? ){3}[^\W\d_]{2}")
# A query, a name, a colour, a type of media, and a date's pattern.
_VALUE = re.compile(
    r"(?:SELECT .{1,200} FROM|INSERT INTO|UPDATE \S+ SET|DELETE FROM) [a-z].*|[a-z]{2,}(?:[A-Z][a-z\d]+)+"
    r"|#[\da-fA-F]{3,8}|[a-z]+/[a-z]+[-+.][\w.+-]+"
    r"|(?=.*(?:yy|YY|MM|dd|DD|mm|HH))(?:(?P<field>[yYMdDEHhmsSaAzZ])(?P=field)*+(?: ?'[^']*' ?|\W{1,3}|\Z)){2,}"
)
_CHOICE = re.compile(r"\{\s*\d+\s*,\s*choice\s*,")  # Java's, whose branches would stay untranslated
_SUSPECT = re.compile(r"[{}%<>$\x1b]")
_MAX_CODE = 500  # characters


def _without_syntax(text: str) -> str:
    places = find_syntax(text)
    ends, starts = [0, *(place.end for place in places)], [*(place.start for place in places), len(text)]
    return "\ufffc".join(text[end:start] for end, start in zip(ends, starts, strict=True))


def is_code(message: Message, *, in_a_program: bool) -> bool:
    """In prose only a torn template counts. A program's strings may be many things besides text."""
    text = message.placeholders.sub("\ufffc", message.text) if message.placeholders else message.text
    if "choice" in message.text and _CHOICE.search(message.text):
        return True
    if in_a_program and len(text) <= _MAX_CODE:
        if _VALUE.fullmatch(text) or (_CODE.search(text) and not _SENTENCE.search(text)):
            return True
    return bool(_SUSPECT.search(text) and _REMNANT.search(text) and _REMNANT.search(_without_syntax(text)))
