"""Telling the texts that only stand in for a translation: a tool's marker, the key, or a copy of the source."""

import re
from collections.abc import Sequence

from ..catalogues.entry import Entry, EntryState, key_name

# What extractors and people write where a translation is still to come. Only capitals count, since `todo` is a word.
_MARKER = re.compile(
    r"""
      __ [A-Z][A-Z_]* __                                # __STRING_NOT_TRANSLATED__
    | \W{0,3} (?: TODO | FIXME | TBD | MISSING | UNTRANSLATED | NOT[ _]TRANSLATED | TRANSLATE[ _]?ME ) (?![^\W_])
    """,
    re.VERBOSE,
)
# A key such as open_file or openFile, which no language would have as a word.
_IDENTIFIER = re.compile(r"\w+(?:[_./-]\w+)+|[a-z]+(?:[A-Z][a-z]*)+")
# Two words, the second in small letters, as a sentence has and a name does not.
_RUNNING_TEXT = re.compile(r"[^\W\d_]{2}\W? [a-z]{2,}(?![\w/]|\.\w)")
# Some sentences are rightly the same in two languages. Copies are suspect if they are this many, and this share.
_MANY_COPIES = 3
_COPIED_SHARE = 0.1


def find_false_translations(translated: Sequence[tuple[Entry, Entry]]) -> list[str]:
    """Return for each (original, entry) of one language why it is no translation, or "" if it is one."""
    with_running_text = [(original, entry) for original, entry in translated if _has_running_text(original)]
    copies = sum(_is_copy(original, entry) for original, entry in with_running_text)
    has_many_copies = copies >= max(_MANY_COPIES, _COPIED_SHARE * len(with_running_text))
    reasons = []
    for original, entry in translated:
        if entry.state is not EntryState.UNMARKED:  # The file marks it already.
            reasons.append("")
        elif _has_marker(original, entry):
            reasons.append("it has only a marker")
        elif _has_key(original, entry):
            reasons.append("it has only its key")
        elif has_many_copies and _has_running_text(original) and _is_copy(original, entry):
            reasons.append("it is a copy of the source, as many others are")
        else:
            reasons.append("")
    return reasons


def _has_running_text(original: Entry) -> bool:
    return any(map(_RUNNING_TEXT.search, original.source.values()))


def _is_copy(original: Entry, entry: Entry) -> bool:
    return set(entry.target.values()) <= set(original.source.values())


def _has_marker(original: Entry, entry: Entry) -> bool:
    if not any(map(_MARKER.match, entry.target.values())):
        return False
    # A source in capitals may well become TODO, which is Spanish for ALL.
    # And one that has the marker's word, in any case, may rightly keep it.
    return not any(
        text.isupper() or _MARKER.match(text.upper()) or _MARKER.search(text) for text in original.source.values()
    )


def _has_key(original: Entry, entry: Entry) -> bool:
    texts = [text for text in entry.target.values() if _IDENTIFIER.fullmatch(text)]
    if not texts:
        return False
    spellings = {*map(str, entry.key), key_name(entry.key), key_name(entry.key).replace("/", ".")}
    return any(text in spellings and text not in original.source.values() for text in texts)
