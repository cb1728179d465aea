"""Reads the pairs in whatever one argument of --bitext names: a file, a folder or a zip archive.

A folder or an archive is a *collection*. It may hold files that have both languages, and *groups* of files whose names
differ only in their language, such as train.en and train.fr. Anything else in it is passed over.
"""

import itertools
import os
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ...errors import InputError
from ...locales.tags import language_code, same_language, variety
from ...system.compression import without_compression_suffix
from ...system.files import files_under
from ...system.inputs import Path, ZipMember, display_name, open_bytes, signature
from ..records import CorpusFile, CorpusReading, OptionNeeded, Pair
from .bitext import FORMATS, is_surely_bitext, read_bitext
from .directions import check_direction
from .file_pairs import open_corpus_file, read_file_pair
from .gettext import MO_SIGNATURES, read_mo
from .languages import LANGUAGE_FLAGS, choose_sides, find_language, languages_of_file
from .spreadsheets import read_xlsx
from .string_files import STRING_FILE_FORMATS

_ZIP_SIGNATURE = b"PK\x03\x04"
# The members of an archive that are no data: folders, hidden files, and what macOS adds.
_IGNORED_MEMBER = re.compile(r"/$|(^|/)(\.[^./]|__MACOSX)")
# Two languages in the name of a group, such as the en-fr of Books.en-fr.fr.
_LANGUAGE_PAIR = re.compile(r"([a-z_A-Z]+)-([a-z_A-Z]+)")
# Android's strings in the application's own language. The groups are the folder and the file.
_ANDROID_DEFAULT = re.compile(r"((?:.*/)?values)(/[^/]+\.xml)")
# The endings of files that hold both languages.
_BITEXT_SUFFIXES = (".mo", ".xlsx", ".zip", *(suffix for format in FORMATS.values() for suffix in format.suffixes))
# The endings that other kinds of file have too, so that the content must decide.
_AMBIGUOUS_SUFFIXES = (".ts", ".json", ".txt", ".xml")
# The endings of files that may hold one language, which their path states somewhere before the ending.
_ONE_LANGUAGE_SUFFIXES = (
    ".txt",
    *(suffix for kind in STRING_FILE_FORMATS.values() for suffix in (*kind.suffixes, *kind.shared_suffixes)),
)
# The endings of files that hold the source language if their names state none. Such a JSON file is mostly settings.
_DEFAULT_FILE_SUFFIXES = (
    ".properties",
    *(suffix for kind in STRING_FILE_FORMATS.values() if not kind.may_be_data for suffix in kind.suffixes),
)
# The language of a file that a platform falls back on, whose name states none.
_DEFAULT_LANGUAGE = ""


class _Inventory(NamedTuple):
    """The files of a collection that are to be read."""

    # For the name of each group, which is its files' without the language, those files by language.
    groups: dict[str, dict[str, Path]]
    # The names of the files that hold both languages.
    bitexts: list[str]


def read_path(path: Path, reading: CorpusReading) -> Iterator[Pair]:
    """Return the pairs of a file, a folder or an archive."""
    if not isinstance(path, ZipMember) and os.path.isdir(path):
        return _read_collection(display_name(path), _files_in(path, reading), reading)
    first_bytes = signature(path)
    if first_bytes in MO_SIGNATURES:
        return read_mo(path, reading)
    if first_bytes == _ZIP_SIGNATURE:
        return _read_archive(path, reading)
    return read_bitext(open_corpus_file(path, reading))


def files_read(path: Path, reading: CorpusReading) -> list[Path]:
    """Return the files that `read_path` may read for a path."""
    if not os.path.isdir(path):
        return [path]
    files = _files_in(path, None)
    inventory = _take_inventory(files, reading)
    in_groups = [file for group in inventory.groups.values() for file in group.values()]
    return in_groups + [files[name] for name in inventory.bitexts]


def _files_in(folder: Path, reading: CorpusReading | None) -> dict[str, Path]:
    """Return the path of each file under a folder, by its name within that folder.

    An inner folder that cannot be read is passed over, and is counted in the `reading` if there is one.
    """

    def count_unreadable(name: str, reason: str) -> None:
        if reading:
            reading.skip("folders that cannot be read", os.path.join(folder, name))

    return {name: os.path.join(folder, name) for name in files_under(folder, count_unreadable)}


def _read_archive(path: Path, reading: CorpusReading) -> Iterator[Pair]:
    """Yield the pairs of a zip file, which is an Excel workbook or else a collection."""
    archive_name = display_name(path)
    with open_bytes(path) as file, zipfile.ZipFile(file) as archive:
        names = sorted(name for name in archive.namelist() if not _IGNORED_MEMBER.search(name))
        if "xl/workbook.xml" in names:
            yield from read_xlsx(path, reading)
        elif "[Content_Types].xml" in names or "mimetype" in names:  # Microsoft's formats, or OpenDocument
            raise InputError(f"{archive_name}: this Office document is not read. Save it as .xlsx or CSV.")
        else:
            members = {name: ZipMember(archive, name, f"{archive_name}/{name}") for name in names}
            yield from _read_collection(archive_name, members, reading)


def _read_collection(place: str, files: Mapping[str, Path], reading: CorpusReading) -> Iterator[Pair]:
    """Yield the pairs of a collection's `files`: its groups first, and then its bitexts. `place` is its name."""
    inventory = _take_inventory(files, reading)
    if not inventory.groups and not inventory.bitexts:
        raise InputError(f"{place} holds no corpus: no catalogue, memory or table, and no files such as a.en and a.fr.")
    unwanted = _in_other_varieties(inventory.bitexts, reading.options.target_lang)
    for name in sorted(unwanted):
        reading.skip("files in other languages", display_name(files[name]))
    named_earlier = set(reading.languages)
    for group_name, group in inventory.groups.items():
        yield from _read_group(place, group_name, group, reading)
        _check_one_target_language(place, reading, named_earlier)
    for name in inventory.bitexts:
        if name not in unwanted:
            yield from read_path(files[name], reading)
            _check_one_target_language(place, reading, named_earlier)


def _check_one_target_language(place: str, reading: CorpusReading, named_earlier: set[tuple[str, str]]) -> None:
    """Refuse a collection whose files so far translate into several languages, unless the user chose one.

    `named_earlier` are the pairs of languages that were known before this collection was begun.
    """
    target_places = {}
    for (source, target), first_place in reading.languages.items():
        if target and (source, target) not in named_earlier:
            target_places[language_code(target)] = first_place
    if len(target_places) > 1 and not reading.options.target_lang:
        listing = " and ".join(f"{code} ({first_place})" for code, first_place in target_places.items())
        raise InputError(f"{place}: it has translations into {listing}. Choose one with --target-lang.")


def _take_inventory(files: Mapping[str, Path], reading: CorpusReading) -> _Inventory:
    """Sort the files of a collection into groups and bitexts, and leave out the rest."""
    expected_codes = [language_code(language) for language in reading.options.languages]
    groups = _groups(files, expected_codes)
    in_groups = {path for group in groups.values() for path in group.values()}
    bitexts = [name for name, path in files.items() if path not in in_groups and _is_bitext(name, files, reading)]
    return _Inventory(groups, bitexts)


def _groups(files: Mapping[str, Path], expected_codes: list[str]) -> dict[str, dict[str, Path]]:
    """Return the groups of files that differ only in their language.

    A name may be read in several ways, as de/user-id.json can. The last reading that other files share counts.
    """
    splits = {name: _split_off_language(without_compression_suffix(name), expected_codes) for name in files}
    languages_of_group: defaultdict[str, set[str]] = defaultdict(set)
    for group_name, language in itertools.chain.from_iterable(splits.values()):
        languages_of_group[group_name].add(language)
    groups: defaultdict[str, dict[str, Path]] = defaultdict(dict)
    for name, path in files.items():
        for group_name, language in reversed(splits[name]):
            if len(languages_of_group[group_name]) > 1:
                groups[group_name][language] = path
                break
    return {group_name: group for group_name, group in groups.items() if len(group) > 1}


def _split_off_language(name: str, expected_codes: list[str]) -> list[tuple[str, str]]:
    """Return the ways to part a file's name into a group's name and a language; none if it cannot be a corpus's side.

    A platform's default file gets the name that its translations have without their languages.

    So values/strings.xml and values-fr/strings.xml both give "values-/strings.xml", and fall into one group.
    """
    android = _ANDROID_DEFAULT.fullmatch(name)
    if android:
        folder, file = android.groups()
        return [(f"{folder}-{file}", _DEFAULT_LANGUAGE)]
    if re.search(r"(?:^|/)Base\.lproj/", name):
        return [(name.replace("Base.lproj/", ".lproj/"), _DEFAULT_LANGUAGE)]
    splits = []
    if name.endswith(_DEFAULT_FILE_SUFFIXES):
        # messages.properties joins the group of messages_fr.properties, which is named without the language.
        stem, suffix = os.path.splitext(name)
        splits += [(stem + separator + suffix, _DEFAULT_LANGUAGE) for separator in "_."]
    for reading in languages_of_file(name, expected_codes):
        # A file such as fr.po states a language too, but holds both sides.
        if not reading.after or name.lower().endswith(_ONE_LANGUAGE_SUFFIXES):
            splits.append((reading.before + reading.after, reading.language))
    return splits


def _is_bitext(name: str, files: Mapping[str, Path], reading: CorpusReading) -> bool:
    """Tell whether the file with this name, among a collection's `files`, holds both languages and should be read."""
    plain_name = without_compression_suffix(name).lower()
    is_template = plain_name.endswith(".pot")
    repeats_a_po_file = name.endswith(".mo") and name.removesuffix(".mo") + ".po" in files
    is_office_lock_file = "~$" in name
    if is_template or repeats_a_po_file or is_office_lock_file:
        return False
    if reading.options.format:
        return plain_name.endswith((*FORMATS[reading.options.format].suffixes, ".txt"))
    if plain_name.endswith(_AMBIGUOUS_SUFFIXES):
        return is_surely_bitext(open_corpus_file(files[name], reading))
    return plain_name.endswith(_BITEXT_SUFFIXES)


def _in_other_varieties(names: list[str], wanted: str | None) -> set[str]:
    """Return the files in another variety of the wanted language: those of pt_BR, if "pt" is wanted and has files."""
    if not wanted:
        return set()
    tag_of_file = {}
    for name in names:
        readings = languages_of_file(name)
        if readings:
            sure_readings = [reading for reading in readings if reading.sure]
            tag_of_file[name] = (sure_readings or readings)[-1].language
    tags = list(set(tag_of_file.values()))
    chosen_tags = {tags[index] for index in find_language(wanted, tags)}
    if not chosen_tags:
        return set()
    return {name for name, tag in tag_of_file.items() if tag not in chosen_tags and same_language(tag, wanted)}


def _read_group(place: str, group_name: str, group: dict[str, Path], reading: CorpusReading) -> Iterator[Pair]:
    """Yield the pairs of the two wanted files of a group, which has its files by language.

    Unless the user says otherwise, the source is the platform's default file, or the first language in the name.
    """
    options = reading.options
    paths = dict(group)
    has_default = _DEFAULT_LANGUAGE in paths
    if has_default:
        # The default file is taken to be in the source language. If the user named none, it is filed under the name
        # "source", which `choose_sides` takes for that side, as it would the title of a column.
        paths[options.source_lang or "source"] = paths.pop(_DEFAULT_LANGUAGE)
    in_name = _LANGUAGE_PAIR.search(os.path.basename(group_name))
    stated_order = list(map(variety, in_name.groups())) if in_name else []
    name_gives_order = set(stated_order) == set(paths)
    languages = stated_order if name_gives_order else list(paths)

    # `options.languages` are those that the user named: none, one or two.
    if not all(find_language(wanted, languages) for wanted in options.languages):
        reading.skip("files in other languages", display_name(paths[languages[0]]))
        return
    if not (options.languages or has_default or name_gives_order):
        cause = f"{place}: it has files in {' and '.join(languages)}"
        raise OptionNeeded(cause, f"Say which is which with {LANGUAGE_FLAGS}.")
    source_index, target_index = choose_sides(languages, options, place, LANGUAGE_FLAGS)
    source = languages[source_index]
    target = languages[target_index]
    # This records the two languages, and refuses a group that runs the other way from an earlier file.
    check_direction(CorpusFile.without_text(display_name(paths[source]), reading), source, target, 1)  # at line 1
    yield from read_file_pair(paths[source], paths[target], reading)
