"""Reading an uploaded file as a document, without writing it to disk.

Its sender has no flags to name an encoding or a format. So those are worked out here, and a file that cannot be read is
refused with a remedy that needs no command line.

A *unit* of a document is one thing to translate, such as a paragraph or an entry of a catalogue.
"""

import io
import re
import zipfile

from ...catalogues.formats.registry import fallback_encoding
from ...documents.document import Document
from ...documents.html import DECLARED_ENCODING
from ...documents.units import FileText, OtherLanguage, Unit
from ...errors import InputError
from ...formats.records import OptionNeeded
from ...locales.tags import language_code, language_name
from ...projects.files import read_document
from ...projects.formats import format_named, format_shown
from ...system.compression import without_compression_suffix
from ...system.encodings import UNDECODABLE, read_whole
from ...system.inputs import ZipMember
from .limits import MAX_FILE_BYTES
from .multipart_forms import Upload

# How many units of a document are read to tell its language.
_SAMPLE_UNITS = 50
# Of a longer file name, only the end is kept.
_MAX_NAME_LENGTH = 200
# The encoding in which Windows saves each language, where that is not the Western one.
_WESTERN_CODE_PAGE = "cp1252"
_LANGUAGES_BY_CODE_PAGE = {
    "cp1250": "bs cs hr hu pl ro sk sl sq",
    "cp1251": "be bg mk ru sr uk",
    "cp1253": "el",
    "cp1254": "az tr",
    "cp1255": "he",
    "cp1256": "ar fa ur",
    "cp1257": "et lt lv",
    "cp1258": "vi",
    "cp874": "th",
    "cp932": "ja",
    "cp949": "ko",
    "gb18030": "zh",
}
# The formats whose files must begin in a certain way, by which `format_shown` knows them.
_FORMATS_WITH_A_FIXED_START = ("android", "vtt", "xliff")
_SEND_TEXT = "Save it as plain text (.txt) in UTF-8, or paste its text."


def _safe_name(client_name: str) -> str:
    """Return a client's name for a file without folders, control characters, a compression suffix or leading dots."""
    name = re.split(r"[/\\]", client_name)[-1]
    name = re.sub(r"[\0-\x1f\x7f]", "", name)
    name = without_compression_suffix(name)[-_MAX_NAME_LENGTH:]
    return name.lstrip(".") or "file"


def _code_page(language: str) -> str:
    """Return the encoding in which Windows saves a language."""
    for code_page, languages in _LANGUAGES_BY_CODE_PAGE.items():
        if language_code(language) in languages.split():
            return code_page
    return _WESTERN_CODE_PAGE


def _is_in_another_encoding(text: str) -> bool:
    """Return whether most of a text beyond ASCII could not be decoded. If only a little could not, it is damaged."""
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    return 2 * text.count(UNDECODABLE) > beyond_ascii


def _find_encoding(path: ZipMember, file_format: str | None, language: str) -> str:
    """Return the encoding that a file shows or states, or else the one in which Windows saves its language."""
    declaration = DECLARED_ENCODING if file_format == "html" else None
    not_text = InputError(f"{path.name} is not a text file, or it unpacks to one that is too large. {_SEND_TEXT}")
    try:
        text, encoding = read_whole(path, fallback_encoding(path.name), MAX_FILE_BYTES, declaration)
        if _is_in_another_encoding(text):
            text, encoding = read_whole(path, _code_page(language), MAX_FILE_BYTES)
    except InputError:
        raise not_text from None
    if "\0" in text:
        raise not_text
    if UNDECODABLE in text:
        line = text.count("\n", 0, text.index(UNDECODABLE)) + 1
        remedy = "Open the file in an editor, check that line, and save it as UTF-8."
        raise InputError(f"{path.name}: line {line} has a character that cannot be read. {remedy}")
    return encoding


def _find_units(document: Document) -> None:
    """Make a document find its units now, so that a fault in it can be reported in words that suit an upload."""
    name = document.source.name
    language = document.source.language
    if document.format.name == "xcstrings" and not language:
        raise InputError(f"{name} holds many languages, and this model does not say which it writes. Choose another.")
    try:
        _ = document.units
    except OtherLanguage:
        cause = f"{name} is a catalogue for another language than {language_name(language or '')}."
        raise InputError(f"{cause} Choose a direction into its language.") from None
    except InputError as error:
        has_wrong_start = format_shown(document.source.text) != document.format.name
        if isinstance(error, OptionNeeded) or (has_wrong_start and document.format.name in _FORMATS_WITH_A_FIXED_START):
            cause = f"{name} is not the kind of file that its name says."
            raise InputError(f"{cause} Correct the ending of its name, or export it again.") from None
        raise


def open_upload(upload: Upload, source_language: str, target_language: str | None) -> tuple[Document, str]:
    """Return an upload as a document, and its encoding. Its name says only its format, and what to call the result."""
    name = _safe_name(upload.name)
    file_format = format_named(name)
    # Documents are read from paths. A member of a zip archive counts as one, and that archive can be in memory.
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("upload", upload.data)
        path = ZipMember(archive, "upload", name)
        encoding = _find_encoding(path, file_format, source_language)
        try:
            document, encoding = read_document(
                path, file_format, encoding, FileText("", "", target_language), MAX_FILE_BYTES
            )
        except InputError:  # The text could be read, so only its format is left to refuse.
            raise InputError(f"{name}: giati does not translate this kind of file. {_SEND_TEXT}") from None
    _find_units(document)
    return document, encoding


def sample_text(document: Document) -> str:
    """Return the beginning of a document's translatable text, to tell its language by."""
    units = [unit for unit in document.units if isinstance(unit, Unit)]
    return " ".join(message.text for unit in units[:_SAMPLE_UNITS] for message in unit.messages)
