"""Cutting raw text into words, punctuation and spans that stay whole. Nothing here is learnt."""

import re
import unicodedata

import regex

GLUE = "\uffed"  # ￭ on one side of a token: no space there
SPACE = "\uffee"  # ￮ a space where the habits of the language would put none
# In a sentence, these characters of private use stand for its k-th piece of syntax and its k-th parenthesis.
FIRST_STAND_IN, FIRST_PARENTHESIS = 0xF0000, 0xF8000
STAND_INS = "\U000f0000-\U000ffffd"
STAND_IN = re.compile(f"[{STAND_INS}]")

PLACEHOLDER_PATTERN = (
    r"%(?:\d+\$|\(\w+\))?[-+#0]?\d{0,3}(?:\.\d+)?(?:ll?|h|z)?[sdifuxXeEgGcpr@]|%\d\b"
    r"|\{\{[^{}]{1,80}\}\}|[%$#]?\{[\w.:!,<>+#-]{0,80}\}"
    r"|</?[A-Za-z][\w:.-]{0,80}(?:\uffee[^<>]{0,500})?/?>|</?\d+/?>"
)
_ADDRESS = (
    r"(?:[A-Za-z][A-Za-z+]{1,15}://|www\.)(?:[^\s<>\"()\u3000-\u303f\uff01-\uffee]|\([^\s()]{0,200}\))+"
    r"(?<![.,;:!?'’”»\]])|[A-Za-z0-9][A-Za-z0-9_.+-]{0,63}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+"
)
PROTECTED = re.compile(rf"{PLACEHOLDER_PATTERN}|{_ADDRESS}|&#?\w{{1,10}};")

_UNSPACED = r"[[\p{Han}\p{Hiragana}\p{Katakana}ー\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}\p{Tibetan}]&&[\p{L}\p{M}\p{Nl}]]"
UNSPACED = regex.compile(_UNSPACED, regex.V1)
APOSTROPHE = regex.compile(r"(?<=[\p{L}\p{M}])['’](?=\p{L})")

_SPACED_TAG = re.compile(r"<[A-Za-z][\w:.-]* +(?:/|[^<>=]{1,80}=[^<>]{1,400})>|\{\{ [^{}]{1,70}\}\}")
_CHUNK = re.compile(r"(?:\S|(?<=\d)[\xa0\u202f](?=\d))+")
# The two marks are reserved: in text they become their full-width equivalents.
_REPLACED = {GLUE: "■", SPACE: "○", "\xad": "", "\ufeff": ""}
_NEEDS_REPLACING = re.compile(f"[{''.join(_REPLACED)}]")


def piece_pattern(*, by_character: bool) -> regex.Pattern:
    """Matches each piece of a chunk as a `word`, a `character` of an unspaced script or a `mark`."""
    letter = r"[\p{L}\p{M}\p{N}_\u200c\u200d]"
    if by_character:
        letter = rf"[{letter}--{_UNSPACED}]"
    inner = r"[-.‐‑·]|(?<=\d)[,:/\xa0\u202f](?=\d)|(?<=[\p{L}\p{M}])['’](?=\p{L})"
    prefix = r"^(?:[@#]|--?(?=[0-9A-Za-z]))"
    return regex.compile(
        rf"(?P<mark>{PLACEHOLDER_PATTERN}|&#?\w{{1,10}};)"
        rf"|(?P<word>{_ADDRESS}|(?:\p{{L}}\.){{2,8}}(?!{letter})"
        rf"|(?:{prefix})?{letter}+(?:(?:{inner}){letter}+)*)"
        rf"|(?P<character>(?={_UNSPACED})\X)"
        r"|(?P<mark>\.{2,}|-{2,}|\X)",
        regex.V1,
    )


def chunks(text: str) -> list[str]:
    """The runs between spaces, in Unicode form NFC. A tag or a number stays whole despite its spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _NEEDS_REPLACING.sub(lambda match: _REPLACED[match[0]], text))
    if "<" in text or "{{" in text:
        text = _SPACED_TAG.sub(lambda match: SPACE.join(match[0].split()), text)
    return _CHUNK.findall(text) if "\xa0" in text or "\u202f" in text else text.split()


def bare(token: str) -> str:
    """A token of the default mode without its spacing marks."""
    return token.strip(GLUE + SPACE)
