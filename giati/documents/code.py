"""Strings that are not for people, or have a syntax that giati does not know. They are left as they are."""

import re

import regex

from ..layout.messages import Message
from ..layout.syntax import find_syntax

CODE = "like code or unknown markup"
# What is left of a template or a markup when the parts that are understood have been taken out.
_REMNANT = re.compile(r"\{[%{]|[%}]\}|<[%?]|[%?]>|\$\{|\[%|%\]|\x1b")
_CODE = regex.compile(
    r"[{}]|=>|&&|\|\||[=!]==|\);|\(\?[:=!<]|\\[dwsb][+*]|\[\^?\w-\w"
    r"|\b(?:SELECT .{1,200} FROM|INSERT INTO \S+ (?:\(|VALUES)|UPDATE \S+ SET|DELETE FROM \S+ WHERE) ?\w"
    r"|^(?:[a-z-]+ ?: ?[^\s:;]+ ?; ?){2,}$|^[\w.-]+=[^\s=]+(?:[&;,][\w.-]+=[^\s=]*)+$"
    # A name, a colour, a type of media, a date's pattern, and a key with its modifier.
    r"|^(?:[a-z]+(?:[A-Z][a-z\d]+)+|#[\da-fA-F]{3,8}|[a-z]+/[a-z]+[-+.][\w.+-]+|true|false|null)$"
    r"|^(?=.*(?:[yY]{2}|MM|dd|DD|mm|HH))[yYMdDEHhmsSaAzZ\W]++$|^(?:(?:Ctrl|Alt|Shift|Meta|Cmd)\+)+\w+$"
)
_SUSPECT = re.compile(r"[{}%<>$\x1b]")


def _without_syntax(text: str) -> str:
    places = find_syntax(text)
    ends, starts = [0, *(place.end for place in places)], [*(place.start for place in places), len(text)]
    return "\ufffc".join(text[end:start] for end, start in zip(ends, starts, strict=True))


def is_code(message: Message, *, in_a_program: bool) -> bool:
    """In prose only a torn template counts. A program's strings may be many things besides text."""
    text = message.placeholders.sub("\ufffc", message.text) if message.placeholders else message.text
    if not (_SUSPECT.search(text) or in_a_program and _CODE.search(text)):
        return False
    return bool(_REMNANT.search(rest := _without_syntax(text)) or in_a_program and _CODE.search(rest))
