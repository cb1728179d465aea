"""Reads the older kind of record: a `.giati-drafts.json` in each folder of catalogues.

It is a JSON object that maps a file's name to the keys that were drafted, each with its text. People approved a draft
by deleting its line, and git may have merged it. So it is read by its tokens, which forgives a comma too many or too
few, and gives both sides of a conflict.
"""

import json
import os
import re

from ..errors import InputError
from .folders import read_lines
from .texts import DraftState, RecordedText

OLDER_RECORD = ".giati-drafts.json"

_STRING = r'"(?:[^"\\]|\\.)*+"'
_TOKEN = re.compile(
    rf"""
      (?P<file> {_STRING} ) \s* : \s* \{{                           # the start of a file's drafts
    | (?P<key> {_STRING} ) \s* : \s* (?P<text> {_STRING} )          # a draft
    | [\s,{{}}]+                                                    # what lies between those
    """,
    re.VERBOSE,
)


def read_older_record(path: str) -> list[RecordedText]:
    """Return the drafts in an older record. It does not say what their sources were."""
    lines = list(read_lines(path))
    text = "\n".join(line for _, line in lines)
    drafts = []
    file_path = ""
    position = 0
    try:
        while position < len(text):
            token = _TOKEN.match(text, position)
            if token is None or (token["key"] and not file_path):
                raise ValueError(position)
            if token["file"]:
                file_path = os.path.join(os.path.dirname(path), json.loads(token["file"]))
            elif token["key"]:
                key = json.loads(token["key"])
                draft = json.loads(token["text"])
                drafts.append(RecordedText(file_path, key, None, draft, DraftState.DRAFT))
            position = token.end()
    except ValueError:
        number, _ = lines[text.count("\n", 0, position)]
        raise _damaged(path, number) from None
    if not (text.startswith("{") and text.endswith("}")):  # It was cut short, so drafts may be lacking.
        raise _damaged(path, lines[-1][0] if lines else 1)
    return drafts


def _damaged(path: str, line: int) -> InputError:
    return InputError(f"{path}:{line}: the record of drafts is damaged. Mend it, or delete it if all are reviewed.")
