"""Takes off a borrowed pair what only its own toolkit reads: the mark of an accelerator, and a context.

Training finds an accelerator in one line, and must leave the doubtful ones, such as be~arbeiten. Here both sides are at
hand, which tells more: a name such as user_name is the same in both, and a marked word is not.
"""

import re

# An accelerator in brackets after the text, as in コピー(_C).
_APPENDED = re.compile(r" ?[(（][_&~][A-Za-z0-9][)）]")
# A word with the mark of an accelerator in it or before it.
_MARKED_WORD = re.compile(
    r"""
    (?<! [\w&~$%{/.=?@\\:`] )       # not the end of a name, a path or a query
    (?P<head> [^\W\d_]*+ )
    (?P<mark> [_&~] )
    (?P<tail> [^\W\d_]++ )
    (?! [\w;=(@] | \.\w )           # not the start of one, or an entity such as &amp;
    """,
    re.VERBOSE,
)
_MARK = re.compile("[_&~]")
# GLib's older way to give a context, as in "keyboard label|Home". The translation lacks it.
_CONTEXT = re.compile(r"\w[\w -]*(?<! )\|(?=[^\s|][^|]*$)")


def plain_pair(source: str, target: str) -> tuple[str, str]:
    """Return a pair without its accelerators and its context."""
    if "|" in source and "|" not in target:
        context = _CONTEXT.match(source)
        if context:
            source = source[context.end() :]
    return _without_accelerator(source, target), _without_accelerator(target, source)


def _without_accelerator(text: str, other_side: str) -> str:
    if not _MARK.search(text):
        return text
    text = _APPENDED.sub("", text)
    words = [word for word in _MARKED_WORD.finditer(text) if not _is_name(word, other_side)]
    if len(words) != 1:  # A label has only one key.
        return text
    start, end = words[0].span("mark")
    may_be_emphasis = words[0]["mark"] == "_" and "_" in text[end:]
    return text if may_be_emphasis else text[:start] + text[end:]


def _is_name(word: re.Match[str], other_side: str) -> bool:
    """Tell whether a word's mark belongs to it, as in R&D, FILE_NAME, or a user_name that the other side has too."""
    if word["mark"] == "~":
        return False
    letters = word["head"] + word["tail"]
    if word["head"] and letters.isupper():
        return True
    return word[0] in other_side and not letters.istitle()
