"""The fixed rules by which the default tokenizer cuts raw text. Nothing here is learnt.

A line is first cut at its spaces into *chunks*, such as `(see`, and each chunk into *pieces*, such as `(` and `see`.
Placeholders and addresses stay whole. `default_tokenizer.py` then makes tokens of the pieces.
"""

import re
import unicodedata

import regex

# The *glue* sign, ￭, on one side of a token says that no space stands there.
GLUE = "\uffed"
# ￮ stands for a space inside a token, or for one that joining the tokens would otherwise leave out.
SPACE = "\uffee"

# A *stand-in* is a private-use character that takes the place of something else in a sentence (see `layout/line.py`).
# This code plus k stands in for the sentence's k-th placeholder, name or quote...
FIRST_STAND_IN = 0xF0000
# ...and this code plus k for its k-th parenthesis.
FIRST_PARENTHESIS = 0xF8000
# For character classes in patterns: all stand-ins.
STAND_INS = "\U000f0000-\U000ffffd"
STAND_IN = re.compile(f"[{STAND_INS}]")

# The placeholders and tags that stay one token. The pattern is verbose by itself, so it can be embedded in any other.
PLACEHOLDER_PATTERN = r"""(?x:
      % (?: \d+\$ | \(\w+\) )? [-+#0]? \d{0,3} (?:\.\d+)? (?:ll?|h|z)? [sdifuxXeEgGcpr@]   # printf: %s, %2$5.1f
    | % \d \b                                                       # Qt: %1
    | \{\{ [^{}]{1,80} \}\}                                         # {{name}}
    | [%$#]? \{ [\w.:!,<>+#-]{0,80} \}                              # {0}, ${name}
    | </? [A-Za-z] [\w:.-]{0,80} (?: \uffee [^<>]{0,500} )? /?>     # a tag, with SPACE for its spaces
    | </? \d+ /?>                                                   # a numbered tag
)"""
# A URL or an e-mail address.
_ADDRESS = r"""
      (?: [A-Za-z] [A-Za-z+]{1,15} :// | www\. )
      (?: [^\s<>\"()\u3000-\u303f\uff01-\uffee] | \( [^\s()]{0,200} \) )+   # Brackets are a part of it only in pairs.
      (?<! [.,;:!?'’”»\]] )                                                 # A last mark belongs to the sentence.
    | [A-Za-z0-9] [A-Za-z0-9_.+-]{0,63} @ [A-Za-z0-9-]+ (?: \. [A-Za-z0-9-]+ )+
"""
# An entity of HTML, such as &amp;.
_ENTITY = r"& \#? \w{1,10} ;"
# The tokens that are never cut, and whose case is never changed.
PROTECTED = re.compile(rf"{PLACEHOLDER_PATTERN} | {_ADDRESS} | {_ENTITY}", re.VERBOSE)

# A letter of a script that is written without spaces between its words.
UNSPACED = regex.compile(
    r"[[\p{Han}\p{Hiragana}\p{Katakana}ー\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}]&&[\p{L}\p{M}\p{Nl}]]", regex.V1
)
# An apostrophe inside a word.
APOSTROPHE = regex.compile(r"(?<=[\p{L}\p{M}])['’](?=\p{L})")

# A tag or a placeholder that has spaces in it: <br />, <a href="x"> or {{ name }}.
# A tag needs a `/` or an `=`, so that prose such as "a <b and c> d" is not taken for one.
_SPACED_TAG = re.compile(r"<[A-Za-z][\w:.-]* +(?:/|[^<>=]{1,80}=[^<>]{1,400})>|\{\{ [^{}]{1,70}\}\}")
# A run without white space, other than a no-break space between two digits.
_CHUNK = re.compile(r"(?:\S|(?<=\d)[\xa0\u202f](?=\d))+")
# GLUE and SPACE are reserved, so in a text they become their full-width equivalents. Soft hyphens and byte-order marks
# are dropped.
_REPLACEMENTS = {GLUE: "■", SPACE: "○", "\xad": "", "\ufeff": ""}
_NEEDS_REPLACING = re.compile(f"[{''.join(_REPLACEMENTS)}]")


def piece_pattern(*, by_character: bool) -> regex.Pattern:
    """Compile the pattern that matches each piece of a chunk, in a group named `word`, `character` or `mark`.

    With `by_character`, each letter of a script without spaces is a `character`. Otherwise such letters form words.
    """
    letter = r"[\p{L}\p{M}\p{N}_\u200c\u200d]"
    if by_character:
        letter = rf"[{letter}--{UNSPACED.pattern}]"
    return regex.compile(
        rf"""
          (?P<mark> {PLACEHOLDER_PATTERN} | {_ENTITY} )
        | (?P<word>
              {_ADDRESS}
            | (?: \p{{L}} \. ){{2,8}} (?!{letter})              # initials: U.S.A.
            | (?: ^ (?: [@#] | --? (?=[0-9A-Za-z]) ) )?         # the start of a handle, a hashtag or an option
              {letter}+
              (?: (?: [-.‐‑·]                                   # marks inside a word,
                    | (?<=\d) [,:/\xa0\u202f] (?=\d)            # or inside a number
                    | {APOSTROPHE.pattern}
                  )
                  {letter}+
              )*
          )
        | (?P<character> (?={UNSPACED.pattern}) \X )            # \X is a character with its accents.
        | (?P<mark> \.{{2,}} | -{{2,}} | \X )
        """,
        regex.V1 | regex.VERBOSE,
    )


def chunks(text: str) -> list[str]:
    """Return the runs between spaces, in Unicode form NFC. A tag or a number stays whole despite its spaces."""
    if not text.isascii():
        text = _NEEDS_REPLACING.sub(lambda match: _REPLACEMENTS[match[0]], text)
        text = unicodedata.normalize("NFC", text)
    if "<" in text or "{{" in text:
        text = _SPACED_TAG.sub(lambda match: SPACE.join(match[0].split()), text)
    if "\xa0" in text or "\u202f" in text:
        return _CHUNK.findall(text)
    return text.split()


def without_glue(token: str) -> str:
    """Return a token of the default tokenizer without the GLUE and SPACE on its sides."""
    return token.strip(GLUE + SPACE)
