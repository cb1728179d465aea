"""The pairs in what a path names: one file, two files side by side, or all the files of a folder or a zip archive."""

import itertools
import os
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping

from ...errors import InputError
from ...system.encodings import Packed, Path, bare_name, display_name, open_bytes, read_text, signature
from ...system.files import files_under
from ...text.languages import language_code
from ...text.locale_paths import language_in_path, suffix_of
from ..key_values import fallback_encoding
from ..records import Document, Pair, Reading, without_blank_end
from .bitext import FORMATS, read_bitext, surely_bitext
from .gettext import MO_SIGNATURES, read_mo
from .languages import LANGUAGE_FLAGS, check_direction, choose_sides, matching
from .spreadsheets import read_xlsx
from .string_files import is_string_file, paired_by_key

_OPUS_NAME = re.compile(r".*\.([a-z]{2,3}(?:_\w+)?)-([a-z]{2,3}(?:_\w+)?)\.(\1|\2)")
_SUFFIXES = (".mo", ".xlsx", ".zip", *(suffix for entry in FORMATS.values() for suffix in entry.suffixes))
_BY_CONTENT = (".ts", ".json", ".txt", ".xml")  # which other kinds of file have too
_ONE_SIDE = (".json", ".arb", ".xml", ".txt", ".properties", ".strings")


def _opened(path: Path, reading: Reading) -> Document:
    name = display_name(path)
    encoding = reading.encoding or fallback_encoding(bare_name(name))
    return Document(name, read_text(path, encoding=encoding), reading)


def _side_languages(names: list[str]) -> list[str] | None:
    """Beside train.es, train.bzd is in a language too, although no table has it."""
    found = [language_in_path("/".join(re.split(r"[/\\]", name)[-2:])) for name in names]
    codes = [match and match[0] for match in found]
    if len({os.path.splitext(name)[0] for name in names}) == 1 and any(codes):
        codes = [suffix_of(name) or code for name, code in zip(names, codes, strict=True)]
    return [codes[0], codes[1]] if codes[0] and codes[1] and codes[0] != codes[1] else None


def read_sides(source: Path, target: Path, reading: Reading) -> Iterator[Pair]:
    """Two files of strings are paired by key, and any others by line."""
    ours = _opened(source, reading)
    theirs = _opened(target, reading)
    if codes := _side_languages([bare_name(side.name) for side in (ours, theirs)]):
        ours.name_languages(codes, 1)
    if is_string_file(ours) or is_string_file(theirs):
        return paired_by_key(ours, theirs)
    return without_blank_end(_line_aligned(ours, theirs))


def _line_aligned(source: Document, target: Document) -> Iterator[Pair]:
    ended = 0
    rows = itertools.zip_longest(source.lines(), target.lines())
    for number, (ours, theirs) in enumerate(rows, 1):
        if ours is not None and theirs is not None:
            ended = number
            yield Pair(ours, theirs, None, None, source.name, number)
        elif (ours or theirs or "").strip():
            longer = number + sum(1 for _ in rows)
            counts = (ended, longer) if ours is None else (longer, ended)
            raise InputError(
                f"{source.name} has {counts[0]} lines but {target.name} has {counts[1]}. "
                "Line N of one must be the translation of line N of the other."
            )


def _files_in(folder: Path) -> dict[str, Path]:
    return {name: os.path.join(folder, name) for name in files_under(folder)}


def files_read(path: Path, reading: Reading) -> list[Path]:
    """The files that one argument of --bitext stands for."""
    if not os.path.isdir(path):
        return [path]
    paired, single = _corpora(files := _files_in(path), reading)
    return [*(file for sides in paired.values() for file in sides.values()), *(files[name] for name in single)]


def read_path(path: Path, reading: Reading) -> Iterator[Pair]:
    """The pairs of one argument of --bitext."""
    if not isinstance(path, Packed) and os.path.isdir(path):
        return _collection(display_name(path), _files_in(path), reading)
    if (start := signature(path)) in MO_SIGNATURES:
        return read_mo(path, reading)
    return _archive(path, reading) if start == b"PK\x03\x04" else read_bitext(_opened(path, reading))


def _archive(path: Path, reading: Reading) -> Iterator[Pair]:
    with open_bytes(path) as file, zipfile.ZipFile(file) as archive:
        names = sorted(name for name in archive.namelist() if not re.search(r"/$|(^|/)(\.[^./]|__MACOSX)", name))
        if "xl/workbook.xml" in names:
            yield from read_xlsx(path, reading)
        elif "[Content_Types].xml" in names or "mimetype" in names:
            raise InputError(f"{display_name(path)}: this Office document is not read. Save it as .xlsx or CSV.")
        else:
            members = {name: Packed(archive, name, f"{display_name(path)}/{name}") for name in names}
            yield from _collection(display_name(path), members, reading)


def _side_of(name: str, flags: list[str]) -> tuple[str, str] | None:
    """For a file that may hold one side of a corpus: its name without its language, and the language."""
    name = bare_name(name)
    if opus := _OPUS_NAME.fullmatch(name):
        return name[: opus.start(3)], opus[3]
    if default := re.fullmatch(r"((?:.*/)?values)(/[^/]+\.xml)", name):
        return f"{default[1]}-{default[2]}", ""
    if re.search(r"(?:^|/)Base\.lproj/", name):
        return name.replace("Base.lproj/", ".lproj/"), ""
    found = language_in_path(name, list(map(language_code, flags)))
    if not found and name.endswith(".properties"):
        return name.removesuffix(".properties") + "_.properties", ""
    if not found or not (found.end() == len(name) or name.lower().endswith(_ONE_SIDE)):
        return None
    return name[: found.start()] + name[found.end() :], re.sub("-r(?=[A-Z]{2})", "-", found[0])


def _read_group(place: str, key: str, sides: dict[str, Path], reading: Reading) -> Iterator[Pair]:
    """Files that differ only in their language. The source is the platform's default, or OPUS's first."""
    options = reading.options
    paths = dict(sides)
    if "" in paths:
        paths[options.source_lang or "source"] = paths.pop("")
    named = re.search(r"([a-z_A-Z]+)-([a-z_A-Z]+)", os.path.basename(key))
    names = list(named.groups()) if named and set(named.groups()) == set(paths) else list(paths)
    flags = [flag for flag in (options.source_lang, options.target_lang) if flag]
    if not all(matching(flag, names) for flag in flags):
        return reading.skip("files in other languages", display_name(paths[names[0]]))
    if not (flags or "" in sides or named and set(named.groups()) == set(paths)):
        raise InputError(f"{place}: it has files in {' and '.join(names)}. Say which is which with {LANGUAGE_FLAGS}.")
    source, target = (names[k] for k in choose_sides(names, options, place, LANGUAGE_FLAGS))
    check_direction(Document(display_name(paths[source]), iter(()), reading), source, target, 1)
    yield from read_sides(paths[source], paths[target], reading)


def _is_corpus(name: str, files: Mapping[str, Path], reading: Reading) -> bool:
    """A template has no translations, and a compiled catalogue repeats the PO file beside it."""
    bare = bare_name(name).lower()
    if bare.endswith(".pot") or name.endswith(".mo") and name[:-2] + "po" in files or "~$" in name:
        return False
    if reading.options.format:
        return bare.endswith((*FORMATS[reading.options.format].suffixes, ".txt"))
    if not bare.endswith(_BY_CONTENT):
        return bare.endswith(_SUFFIXES)
    return surely_bitext(_opened(files[name], reading))


def _in_other_varieties(names: list[str], wanted: str | None) -> set[str]:
    """Where "pt" is wanted and is there, the files of "pt_BR"."""
    found = {name: code[0] for name in names if wanted and (code := language_in_path(name))}
    codes = list(set(found.values()))
    chosen = {codes[k] for k in matching(wanted, codes)} if wanted else set()
    return {
        name for name, code in found.items() if code not in chosen and language_code(code) in map(language_code, chosen)
    }


def _corpora(files: Mapping[str, Path], reading: Reading) -> tuple[dict[str, dict[str, Path]], list[str]]:
    """The groups of files that differ only in their language, and the names of those that hold both sides."""
    options = reading.options
    groups = defaultdict[str, dict[str, Path]](dict)
    for name, path in files.items():
        if side := _side_of(name, [flag for flag in (options.source_lang, options.target_lang) if flag]):
            groups[side[0]][side[1]] = path
    paired = {key: sides for key, sides in groups.items() if len(sides) > 1}
    taken = {path for sides in paired.values() for path in sides.values()}
    return paired, [name for name, path in files.items() if path not in taken and _is_corpus(name, files, reading)]


def _collection(place: str, files: Mapping[str, Path], reading: Reading) -> Iterator[Pair]:
    options = reading.options
    paired, single = _corpora(files, reading)
    if not (single or paired):
        raise InputError(f"{place} holds no corpus: no catalogue, memory or table, and no files such as a.en and a.fr.")
    others = _in_other_varieties(single, options.target_lang)
    before = set(reading.languages)
    for name in sorted(others):
        reading.skip("files in other languages", display_name(files[name]))
    readers = itertools.chain(
        (_read_group(place, key, sides, reading) for key, sides in paired.items()),
        (read_path(files[name], reading) for name in single if name not in others),
    )
    for pairs in readers:
        yield from pairs
        targets = {
            language_code(pair[1]): at for pair, at in reading.languages.items() if pair[1] and pair not in before
        }
        if len(targets) > 1 and not options.target_lang:
            listing = " and ".join(f"{code} ({at})" for code, at in targets.items())
            raise InputError(f"{place}: it has translations into {listing}. Choose one with --target-lang.")
