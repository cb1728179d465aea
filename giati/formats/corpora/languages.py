"""Choosing the source and the target among the named columns, keys or languages of a file."""

import re
from collections.abc import Sequence

from ...errors import InputError
from ..records import Document, Options, shown

# Each language's code, then other names that head its column.
_LANGUAGES = """
af afr afrikaans, am amh amharic, ar ara arabic, be bel belarusian, bg bul bulgarian,
bn ben bengali, ca cat catalan català, cs ces czech, cy cym welsh, da dan danish dansk,
de deu ger german deutsch alemán allemand, el ell greek, en eng english inglés anglais englisch,
eo epo esperanto, es spa spanish español castellano espagnol spanisch, et est estonian,
eu eus basque euskara, fa fas pes persian, fi fin finnish suomi,
fr fra fre french français francés französisch, ga gle irish, gl glg galician, ha hau hausa,
he heb hebrew, hi hin hindi, hr hrv croatian, hu hun hungarian magyar, hy hye armenian,
id ind indonesian, is isl icelandic, it ita italian italiano, ja jpn japanese 日本語, ka kat georgian,
kk kaz kazakh, km khm khmer, ko kor korean 한국어, la lat latin, lt lit lithuanian, lv lav latvian,
mk mkd macedonian, ms msa malay, mt mlt maltese, nb nob, ne nep nepali, nl nld dutch nederlands,
no nor norwegian norsk, pl pol polish polski, pt por portuguese português, ro ron romanian,
ru rus russian русский, sk slk slovak, sl slv slovenian, sq sqi albanian, sr srp serbian,
sv swe swedish svenska, sw swa swahili, ta tam tamil, te tel telugu, th tha thai, tl tgl tagalog,
tr tur turkish türkçe, uk ukr ukrainian, ur urd urdu, vi vie vietnamese, yo yor yoruba,
zh zho cmn chinese 中文, zu zul zulu
"""
_CODES = {name: entry.split()[0] for entry in _LANGUAGES.split(",") for name in entry.split()}
_SOURCE = frozenset("source src original input origen fuente quelle msgid word grapheme graphemes".split())
_TARGET = frozenset(
    "target tgt trg translation translated output destino traducción traduction cible ziel übersetzung "
    "msgstr reference pronunciation phones phonemes".split()
)
_FILLERS = frozenset("text texts sentence sentences segment string phrase term texto frase".split())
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
    return _CODES.get(words[0]) if len(words) == 1 or regional else None


def _side(name: str) -> int | None:
    words = _words(name)
    for side, labels in enumerate((_SOURCE, _TARGET)):
        if labels.intersection(words) and (len(words) == 1 or language_of(name)):
            return side
    return None


def is_label(name: str) -> bool:
    """Whether a cell reads as the title of a column of sentences."""
    if len(name) > 40 or name.rstrip()[-1:] in tuple(".!?"):
        return False
    filler = not _words(name) and any(word in name.lower() for word in _FILLERS)
    return filler or _side(name) is not None or language_of(name) is not None


def is_metadata(name: str) -> bool:
    """Whether a title announces something other than sentences."""
    words = _words(name)
    return 0 < len(words) <= 2 and words[-1] in _METADATA and not (len(words) == 2 and language_of(name))


def matching(wanted: str, names: Sequence[str]) -> list[int]:
    """Where a language is among `names`: exactly, or else as "en" is in "en-GB" and "English"."""
    key, *keys = (name.strip().lower().replace("_", "-") for name in (wanted, *names))
    if exact := [i for i, name in enumerate(keys) if name == key]:
        return exact
    if related := [i for i, name in enumerate(keys) if name.startswith(key + "-") or key.startswith(name + "-")]:
        return related
    code = _CODES.get(key)
    return [i for i, name in enumerate(names) if code and language_of(name) == code]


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


def check_direction(document: Document, source: str, target: str, line: int) -> None:
    """Refuse a file that runs the other way from an earlier one: together they would teach both ways."""
    ours, theirs = language_of(source), language_of(target)
    if ours and theirs and ours != theirs:
        if earlier := document.directions.get((theirs, ours)):
            raise document.error(
                line,
                f"this runs from {source} to {target}, but {earlier} runs the other way. "
                "Give --source-lang and --target-lang.",
            )
        document.directions.setdefault((ours, theirs), f"{document.name}:{line}")
