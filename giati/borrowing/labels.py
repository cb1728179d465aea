"""Takes off a borrowed pair what only its own toolkit reads: the mark of an accelerator, and a context.

Training finds an accelerator in one line, and must leave the doubtful ones, such as be~arbeiten. Here both sides are at
hand, which tells more: a name such as user_name is the same in both, and a marked word is not. So is the
whole catalogue: a mark is taken off only if several of its pairs show that it is used so.
"""

import re
from collections import Counter
from collections.abc import Sequence

# An accelerator in brackets after the text, as in コピー(_C).
_APPENDED = re.compile(r" ?[(（](?P<mark>[_&~])[A-Za-z0-9][)）]")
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
# A catalogue uses a mark if at least this many of its pairs show it.
_MIN_SHOWING_PAIRS = 3


def plain_pairs(pairs: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    """Return a catalogue's pairs without the accelerators and the contexts that it clearly uses."""
    counts = Counter(mark for source, target in pairs for mark in _sure_marks(source) | _sure_marks(target))
    marks = {mark for mark, count in counts.items() if count >= _MIN_SHOWING_PAIRS}
    if _uses_contexts(pairs):
        pairs = [(_without_context(source, target), target) for source, target in pairs]
    return [
        (_without_accelerator(source, target, marks), _without_accelerator(target, source, marks))
        for source, target in pairs
    ]


def _sure_marks(text: str) -> set[str]:
    """Return the marks that stand where little but an accelerator does: in brackets, or before a capitalised word."""
    if len(_MARK.findall(text)) != 1:
        return set()
    marks = {word["mark"] for word in _MARKED_WORD.finditer(text) if not word["head"] and word["tail"].istitle()}
    return marks | set(_APPENDED.findall(text))


def _uses_contexts(pairs: Sequence[tuple[str, str]]) -> bool:
    """Tell whether several sources seem to have a context, and most of their translations lack the bar."""
    targets = [target for source, target in pairs if "|" in source and _CONTEXT.match(source)]
    without_bar = sum("|" not in target for target in targets)
    return without_bar >= _MIN_SHOWING_PAIRS and without_bar > len(targets) / 2


def _without_context(source: str, target: str) -> str:
    context = _CONTEXT.match(source)
    if not context or "|" in target:
        return source
    return source[context.end() :]


def _without_accelerator(text: str, other_side: str, marks: set[str]) -> str:
    if not any(mark in text for mark in marks):
        return text
    text = _APPENDED.sub(lambda appended: "" if appended["mark"] in marks else appended[0], text)
    words = [word for word in _MARKED_WORD.finditer(text) if word["mark"] in marks and not _is_name(word, other_side)]
    if len(words) != 1:  # A label has only one key.
        return text
    start, end = words[0].span("mark")
    may_be_emphasis = words[0]["mark"] == "_" and "_" in text[end:]
    return text if may_be_emphasis else text[:start] + text[end:]


def _is_name(word: re.Match[str], other_side: str) -> bool:
    """Tell whether a word's mark belongs to it, as in R&D, Drag&Drop, my_file, or a _name that both sides have."""
    if word["mark"] == "~":
        return False
    letters = word["head"] + word["tail"]
    if word["head"] and word["tail"][0].isupper():
        return True
    if word["head"] and word["mark"] == "_" and letters.islower():
        return True
    return word[0] in other_side and not letters.istitle()
