"""What the keys of a tree of strings mean, whether the file is JSON or YAML.

Here a *key* is the names and the indices that lead to a value, such as ("menu", "items", 0). `plural_keys.py` has the
keys that make up a plural.
"""

import os
import re
from collections.abc import Collection, Mapping

from ..documents.units import FileText
from ..locales.tags import TAG, is_language, language_code, same_language
from .entry import Key

# The codes of languages that are also words for which a program may well have a group of strings.
_CODES_THAT_ARE_WORDS = frozenset("am an as be id is it my no or os so to".split())

# The name and the value of a setting that some files keep among their strings, as in "locale": "pt-BR" or "dir": "rtl".
_LANGUAGE_SETTING = re.compile(r"_?locale|lang(?:uage)?|dir(?:ection)?")
_LANGUAGE_SETTING_VALUE = re.compile(r"[a-z]{2,3}(?:[-_]\w+)*")
# A value that may be meant for a program: one word that starts with no capital, such as "folder" or "/docs/a.html".
_IDENTIFIER = re.compile(r"(?![A-Z])[\w./#:@?=&%+-]+", re.ASCII)
# The last word of a field's name, as in "icon", "icon_name" and "iconName".
_LAST_WORD = re.compile(r"(?:[A-Z]?[a-z]+|[A-Z]+)$")
# Only the end of a name is searched for that word.
_MAX_WORD_LENGTH = 30
# The names of fields that a program uses, and of those that it shows.
_STORED_FIELDS = frozenset("id uuid slug icon href src url route class classname".split())
_SHOWN_FIELDS = frozenset(
    "title subtitle heading label text description message caption content body question answer hint tooltip "
    "placeholder translation unit one other".split()
)

# A key that is one word, as a text may be and a programmer's name such as "saveAs" or "step2" is not.
_ONE_WORD = re.compile(r"[A-Z]?[a-z]+(?:['-][A-Za-z]+)*[.:!?]*|[A-Z]+")
# A file's keys are taken for its source texts if at least this share of them surely are texts.
_MIN_SHARE_OF_TEXTS = 1 / 3


def dotted(key: Key) -> str:
    """Return a key as a program asks for it. It is the same for ("print", "folder") and ("print.folder",)."""
    return ".".join(map(str, key))


def is_language_root(name: str, file: FileText) -> bool:
    """Tell whether the only key at the top of a file is its language, under which Rails and others put all strings."""
    if not TAG.fullmatch(name):
        return False
    if file.language and same_language(name, file.language):
        return True
    code = language_code(name)
    # The code of Navajo is not taken for a language here, since "nav" has three letters.
    if len(re.split("[-_]", name)[0]) > 2 or not is_language(code):
        return False
    return code not in _CODES_THAT_ARE_WORDS or code in re.split(r"[\W_]", os.path.basename(file.name))


def is_language_setting(name: str | int, text: str) -> bool:
    """Tell whether a string says which language its file is in, or in which direction that is written."""
    return bool(_LANGUAGE_SETTING.fullmatch(str(name)) and _LANGUAGE_SETTING_VALUE.fullmatch(text))


def stored_fields(record: Mapping[str, str], *, in_list: bool) -> set[str]:
    """Return the names of those strings of one mapping that a program uses and no user reads, such as an icon's name.

    Where the mapping is an item `in_list`, it is surely a record, so any lone identifier beside prose is taken for one.
    Elsewhere it may be a group of labels, in which "icon": "icon" is a text.
    """
    identifiers = {name for name, text in record.items() if _IDENTIFIER.fullmatch(text)}
    has_prose = any(text for name, text in record.items() if name not in identifiers)
    if not in_list:
        stored = {name for name in identifiers if name.lower() in _STORED_FIELDS and record[name] != name}
        return stored if has_prose else set()
    suspects = identifiers if has_prose else set()
    return {name for name, text in record.items() if _is_stored_in_record(name, text, is_suspect=name in suspects)}


def _is_stored_in_record(name: str, text: str, *, is_suspect: bool) -> bool:
    """Tell by its name whether a field of a record is stored. If that says nothing, it is if its value `is_suspect`."""
    match = _LAST_WORD.search(name[-_MAX_WORD_LENGTH:])
    last_word = match[0].lower() if match else ""
    if last_word in _STORED_FIELDS or name.lower() in _STORED_FIELDS:
        return " " not in text or name == "id"
    return is_suspect and last_word not in _SHOWN_FIELDS


def is_surely_text(name: str) -> bool:
    """Tell whether a key is itself a text for users. It is if it has several words, or letters beyond ASCII."""
    return " " in name.strip() or not name.isascii()


def keys_are_texts(names: Collection[str]) -> bool:
    """Tell whether a file with these keys has its source texts for keys."""
    texts = sum(map(is_surely_text, names))
    return texts > 0 and texts >= _MIN_SHARE_OF_TEXTS * len(names)


def text_of_key(name: str, *, among_texts: bool) -> str:
    """Return a key if it is a text for users, and else "". One word alone counts only `among_texts`."""
    is_text = is_surely_text(name) or (among_texts and _ONE_WORD.fullmatch(name))
    return name if is_text else ""
