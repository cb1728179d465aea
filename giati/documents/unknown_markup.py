"""Recognises lines of markup languages that giati does not read, in a file that was taken for plain text.

Translated as text, their commands would move or become words. Most such languages put a command at the start of a line,
so the table lists the shapes that commands have there, and not the languages.
"""

import re

from ..formats.records import quote_value
from .units import FileText

# A line that has a command.
_LINE_WITH_A_COMMAND = re.compile(
    r"""
    ^ [ \t]*+
    (?: \\ \+? [a-z]++ [\d*-]*+ (?= [\s{\[] | $ )               # a backslash and a name: USFM, TeX, RTF
      | [^\n]*? (?<![\w\\:]) [\\@] [a-z]++ \*? \{               # a command with an argument: TeX, Texinfo, BibTeX
      | [^\n]*? \\ (?P<marker> \+?[a-z]{1,8}+ ) [ ] [^\n]{0,500}? \\ (?P=marker) \*     # a pair of markers: USFM
      | @ (?: node | chapter | (?:sub)*section | item | end | c ) (?= \s | $ )          # Texinfo
      | \#\+ [A-Za-z_]++ (?= [:\s] | $ )                        # a keyword of Org
      | : [\w-]++ : (?= [ ] | $ )                               # a field: AsciiDoc, Org, reStructuredText
      | \.\. [ ] (?: [\w:-]+ :: | _ [^\n:]++ : )                # a directive or a label of reStructuredText
      | [a-z]++ :: [^\s\[]*+ \[                                 # a macro of AsciiDoc
      | \[ [a-z]++ , [^\]\n]*+ \] $ | \|===                     # its attributes of a block, and its table
      | \{\| (?= [ ] | $ ) | \|\} $                             # a table of MediaWiki
      | \[ \d++ : \d\d (?: [.:] \d++ )? \] (?=\S)               # the time of a line of lyrics: LRC
      | \{ \d++ \} \{ \d*+ \}                                   # the frames of a subtitle: MicroDVD
      | \d++ (?: :\d\d ){2} [.:,] \d++ [ ]?,[ ]? \d++ :\d\d     # its times: SubViewer, Spruce
      | (?: Dialogue | Style ) : [ ] [^\s,]*+ ,\S               # a record of ASS
    )
    | ^ \. (?: [A-Z][A-Za-z] | [BIP] | br | sp | nf | fi | \\" ) (?= [ ] | $ )        # a request of roff
    | ^ = (?: head\d | item | over | back | pod | cut | begin | end ) \b                # a command of POD
    | ^ (?: h[1-6] | bq ) \. [ ]                                # a block of Textile
    | ^ [a-z] [\w.-]{2,}+ [ ] = [ ] \S                          # a key with its value: INI and its like
    | ^ [A-Za-z_] [\w.-]*+ (?: \[ [\w@]++ \] )? = [^\s=]        # the same without blanks
    """,
    re.VERBOSE | re.MULTILINE,
)
# A line that is not blank.
_FILLED_LINE = re.compile(r"^[^\S\n]*+\S", re.MULTILINE)
# A file is in a markup language if at least so many of its lines have a command...
_MIN_COMMAND_LINES = 2
# ...and they are at least this share of those that are not blank. Prose may quote a few.
_MIN_COMMAND_SHARE = 0.05


def has_command(text: str) -> bool:
    """Tell whether any line of a text has a command of a markup language."""
    return bool(_LINE_WITH_A_COMMAND.search(text))


def refuse_markup(file: FileText) -> None:
    """Raise an error if a file is written in a markup language, and not in plain text."""
    commands = list(_LINE_WITH_A_COMMAND.finditer(file.text))
    line_count = len(_FILLED_LINE.findall(file.text))
    if len(commands) < max(_MIN_COMMAND_LINES, _MIN_COMMAND_SHARE * line_count):
        return
    start = commands[0].start()
    line = file.text[start:].partition("\n")[0].strip()
    raise file.error(
        start,
        f"{quote_value(line)} is markup that giati does not know, and translating the file would break it. "
        "Convert it to PO or XLIFF, or end its name with .txt to translate only the lines without markup.",
    )
