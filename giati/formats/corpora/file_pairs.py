"""Reads a corpus that lies in two files, one for each language."""

import itertools
import os
import re
from collections.abc import Iterator

from ...catalogues.formats.registry import fallback_encoding
from ...errors import InputError
from ...locales.paths import suffix_of
from ...system.compression import without_compression_suffix
from ...system.encodings import read_text
from ...system.inputs import Path, display_name
from ...system.wording import counted
from ..records import CorpusFile, CorpusReading, Pair, without_blank_end
from .languages import languages_of_file
from .string_files import is_string_file, pair_by_key


def open_corpus_file(path: Path, reading: CorpusReading) -> CorpusFile:
    name = display_name(path)
    encoding = reading.encoding or fallback_encoding(without_compression_suffix(name))
    return CorpusFile(name, read_text(path, encoding=encoding), reading)


def read_file_pair(source_path: Path, target_path: Path, reading: CorpusReading) -> Iterator[Pair]:
    """Return the pairs of two files. Files of an application's strings are paired by key, and any others by line."""
    source = open_corpus_file(source_path, reading)
    target = open_corpus_file(target_path, reading)
    source_language, target_language = _languages_in_names(
        without_compression_suffix(source.name), without_compression_suffix(target.name)
    )
    if source_language and target_language and source_language != target_language:
        source.name_languages(source_language, target_language, 1)
    if is_string_file(source) or is_string_file(target):
        return pair_by_key(source, target, target_language)
    return without_blank_end(_pair_by_line(source, target))


def _languages_in_names(source_name: str, target_name: str) -> tuple[str | None, str | None]:
    """Return the languages that the paths of two files state.

    Beside train.es, train.bzd is in a language too, although no table has that code.
    """
    in_source = _languages_near_end(source_name)
    in_target = _languages_near_end(target_name)
    # What both paths end in tells nothing, as with en/user-id.json and de/user-id.json.
    while len(in_source) > 1 and len(in_target) > 1 and in_source[-1] == in_target[-1]:
        in_source.pop()
        in_target.pop()
    source_language = in_source[-1] if in_source else None
    target_language = in_target[-1] if in_target else None
    differ_only_in_suffix = os.path.splitext(source_name)[0] == os.path.splitext(target_name)[0]
    if differ_only_in_suffix and (source_language or target_language):
        return suffix_of(source_name) or source_language, suffix_of(target_name) or target_language
    return source_language, target_language


def _languages_near_end(path: str) -> list[str]:
    """Return the languages in the names of a file's own folder and of the file."""
    folder_and_file = re.split(r"[/\\]", path)[-2:]
    return [reading.language for reading in languages_of_file("/".join(folder_and_file))]


def _pair_by_line(source: CorpusFile, target: CorpusFile) -> Iterator[Pair]:
    """Yield line N of one file with line N of the other. Only blank lines may be left over."""
    pair_count = 0
    rows = itertools.zip_longest(source.lines(), target.lines())
    for number, (source_line, target_line) in enumerate(rows, 1):
        if source_line is not None and target_line is not None:
            pair_count = number
            yield Pair(source_line, target_line, None, None, source.name, number)
        elif (source_line or target_line or "").strip():
            # One file has ended. The rest of the other is counted only for the message.
            longer_count = number + sum(1 for _ in rows)
            source_count = pair_count if source_line is None else longer_count
            target_count = pair_count if target_line is None else longer_count
            raise InputError(
                f"{source.name} has {counted(source_count, 'line')} but {target.name} has {target_count}. "
                "Line N of one must be the translation of line N of the other."
            )
