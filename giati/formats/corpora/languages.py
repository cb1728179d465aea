"""Choosing the source and the target among the named columns, keys or languages of a file."""

import re
from collections.abc import Sequence

from ...errors import InputError
from ...text.languages import CODES, TAG, language_code, language_tag
from ..records import Document, Options, shown

LANGUAGE_FLAGS = "--source-lang and --target-lang"
_SOURCE = frozenset("source src original input origen fuente quelle msgid word grapheme graphemes".split())
_TARGET = frozenset(
    "target tgt trg translation translated output destino traducción traduction cible ziel übersetzung "
    "msgstr reference pronunciation phones phonemes".split()
)
_FILLERS = frozenset("text texts sentence sentences segment string phrase term texto frase".split())
_NEVER_WORDS = frozenset("eng deu ger fra fre spa rus zho cmn jpn nld ces ukr".split())
_METADATA = frozenset(
    "id ids index idx key no nr n row line score url date note notes comment comments context attribution "
    "license licence author domain split status lang language location unnamed".split()
)


def _words(name: str) -> list[str]:
    return [word for word in re.findall(r"[^\W\d_]+", name.lower()) if word not in _FILLERS]


def language_of(name: str) -> str | None:
    """The language that a label such as "en-GB", "English" or "text_en" names."""
    words = [word for word in _words(name) if word not in _SOURCE | _TARGET]
    regional = len(words) == 2 and re.search(r"[-_][A-Za-z]{2,4}$|\(.*\)$", name.strip())
    return CODES.get(words[0]) if len(words) == 1 or regional else None


def _side(name: str) -> int | None:
    words = _words(name)
    for side, labels in enumerate((_SOURCE, _TARGET)):
        if labels.intersection(words) and (len(words) == 1 or language_of(name)):
            return side
    return None


def is_label(name: str) -> bool:
    """Whether a cell reads as the title of a column of sentences."""
    if len(name) > 40 or name.rstrip()[-1:] in tuple(".!?/]"):
        return False
    filler = not _words(name) and any(word in name.lower() for word in _FILLERS)
    return filler or _side(name) is not None or language_of(name) is not None


def are_titles(names: Sequence[str], *, above_words: bool) -> bool:
    """Whether cells name two sides. "English" beside "inglés" is an entry, as is "cat", "kat" in a word list."""
    labels = [name for name in names if is_label(name)]
    meanings = {(_side(name), language_of(name)) for name in labels}
    if len(meanings) == 1 and not any(re.search(r"[-_(\d]", name) for name in labels):
        return False
    codes = [name for name in labels if len(name) < 4 and name.islower() and name in CODES]
    if above_words and codes == labels and any(len(code) == 3 for code in codes):
        return len(codes) > 1 and not _NEVER_WORDS.isdisjoint(codes)
    return len({name.lower() for name in labels}) >= 2


def is_metadata(name: str) -> bool:
    """Whether a title announces something other than sentences."""
    words = _words(name)
    return 0 < len(words) <= 2 and words[-1] in _METADATA and not (len(words) == 2 and language_of(name))


def _key(name: str) -> str:
    return (language_tag(name) if TAG.fullmatch(name.strip()) else name.strip()).lower().replace("_", "-")


def matching(wanted: str, names: Sequence[str]) -> list[int]:
    """Where a language is among `names`: exactly, or else as "en" is in "en-GB" and "English"."""
    key, *keys = (_key(name) for name in (wanted, *names))
    if exact := [i for i, name in enumerate(keys) if name == key]:
        return exact
    if related := [i for i, name in enumerate(keys) if name.startswith(key + "-") or key.startswith(name + "-")]:
        return related
    code = language_tag(wanted)
    return [i for i, name in enumerate(names) if code in (language_of(name), language_tag(name))]


def choose_sides(names: Sequence[str], options: Options, place: str, flags: str) -> tuple[int, int]:
    """The positions of the source and the target in `names`; `flags` is the remedy when it is unclear."""
    listing = ", ".join(shown(name) for name in names[:12]) or "none"
    sides: list[int | None] = []
    for side, wanted in enumerate((options.source_lang, options.target_lang)):
        found = matching(wanted, names) if wanted else []
        if wanted and len(found) != 1 and (found or any(map(language_of, names))):
            flag = ("--source-lang", "--target-lang")[side]
            raise InputError(f"{place}: {flag} {wanted} must match exactly one of: {listing}.")
        found = found or [i for i, name in enumerate(names) if _side(name) == side]
        sides.append(found[0] if len(found) == 1 else None)
    rest = [i for i in range(len(names)) if i not in sides]
    if len(rest) > sides.count(None):
        rest = [i for i in rest if not is_metadata(names[i])]
    if len(rest) > sides.count(None):
        rest = [i for i in rest if language_of(names[i])]
    if len(rest) == sides.count(None):
        sides = [rest.pop(0) if side is None else side for side in sides]
    source, target = sides
    if source is None or target is None or source == target:
        raise InputError(f"{place}: which are the source and the target? Found {listing}. Choose with {flags}.")
    return source, target


def _stated_language(label: str) -> str:
    """The language that a title names, with its region. It may be a code that is not in the table."""
    is_code = TAG.fullmatch(label) and _side(label) is None and not _FILLERS.intersection(re.split("[-_]", label))
    return label if is_code and (language_of(label) or label.islower()) else language_of(label) or ""


def check_direction(document: Document, source: str, target: str, line: int) -> None:
    """Refuse a file that runs the other way from an earlier one: together they would teach both ways."""
    ours = language_of(source)
    theirs = language_of(target)
    document.name_languages((_stated_language(source), _stated_language(target)), line)
    if ours and theirs and ours != theirs:
        if earlier := document.reading.directions.get((theirs, ours)):
            raise document.error(
                line,
                f"this runs from {source} to {target}, but {earlier} runs the other way. "
                "Give --source-lang and --target-lang.",
            )
        document.reading.directions.setdefault((ours, theirs), f"{document.name}:{line}")


def stated_direction(document: Document, source: str, target: str) -> int:
    """1 if a file from `source` to `target` is what the flags ask for, -1 if its reverse is, else 0."""
    wanted = (document.options.source_lang, document.options.target_lang)
    directions = {1: (source, target), -1: (target, source)}
    agreement = {}
    for direction, stated in directions.items():
        tests = [bool(matching(flag, [code])) for flag, code in zip(wanted, stated, strict=True) if flag and code]
        # A file that names no source is taken to be from English, unless it is into English.
        is_possible = tests or direction == 1 or "en" in map(language_code, (wanted[1] or "", target))
        if all(tests) and is_possible:
            agreement[direction] = len(tests)
    return max(agreement, key=agreement.__getitem__, default=0)


class RowLanguages:
    """For a file in which each row names its languages. Without flags, the first row's are the ones wanted."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._known = dict[tuple[str, str], int]()

    def _judged(self, source: str, target: str, line: int) -> int:
        direction = stated_direction(self._document, source, target)
        if first := next((pair[::way] for pair, way in self._known.items() if way), None):
            wanted = list(map(language_code, first))
            codes = list(map(language_code, (source, target)))
            return direction and next((way for way in (direction, -direction) if codes[::way] == wanted), 0)
        if direction:
            ours, theirs = (source, target)[::direction]
            check_direction(self._document, ours, theirs, line)
        return direction

    def direction(self, source: str, target: str, line: int) -> int:
        """As `stated_direction`. A row in other languages is counted as skipped."""
        if (source, target) not in self._known:
            self._known[source, target] = self._judged(source.strip(), target.strip(), line)
        if not self._known[source, target]:
            self._document.skip("in other languages (see --target-lang)", line)
        return self._known[source, target]
