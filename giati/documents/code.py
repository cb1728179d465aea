"""Recognises the texts that are not meant for people, or have a syntax that giati does not know.

They are left as they are, since a translation would break the program that reads them.
"""

import re

from ..layout.messages import Message
from ..layout.syntax import find_syntax

# The reason for which such a unit is skipped.
CODE = "like code or unknown markup"

# Stands for a placeholder or a tag that has been understood. It is Unicode's object replacement character.
_KNOWN_SYNTAX = "\ufffc"
# A delimiter of a template, or the start of a terminal's escape sequence. One that is quoted is only spoken of.
_TEMPLATE_DELIMITER = re.compile(
    r"""
    (?<! ["'`%] )
    (?: \{[%{] | [%}]\} | <[%?] | [%?]> | \$\{ | \[% | %\] | \x1b )
    """,
    re.VERBOSE,
)
# A quick test: a text in which this finds nothing has no such delimiter.
_MAY_HOLD_A_DELIMITER = re.compile(r"[{}%<>$\x1b]")
# A placeholder in braces, perhaps with the format of its value, as .NET and Python write it. It is no block of code.
_FIELD = re.compile(
    r"""
    \{
    (?: \d+ (?: ,-?\d+ )? : [^{}]*                      # After a number, any format: {0:#,##0;(#)}
      | [\w.]+ (?: ,-?\d+ | ![rsa] )?                   # After a name, only what CSS would not have as a value:
        (?: : (?: [<>^+\#\d,_.]* [A-Za-z] \d*           # one letter, as in {count:L}, {size:N2} or {size:.1f}
                | [<>^] \d+ | [,_] | \.\d+%             # a width, a separator of thousands, or a percentage
                | [0\#]+ [.,] [0\#.,]+                  # a picture of a number: {price:0.00}
                | (?: %[A-Za-z] | yy | MM | dd | HH | hh | mm ) [^{};]*     # a date or a time
              )
        )?
    )
    \}
    """,
    re.VERBOSE,
)
# A block of code in braces, in a text that has no plural or select of ICU's.
_BLOCK = re.compile(r"\A (?! .* , [ ]? (?:plural|select) ) .* [\w)] [ ]? \{ [ ]? \w .* [;:=] .* \}", re.VERBOSE)
# The other signs of a statement or a regular expression.
_SIGN_OF_CODE = re.compile(
    r"""
      \) [ ]? => | => [ ]? \{                                       # an arrow function
    | \w \);                                                        # the end of a call
    | [\w)] [ ] (?: && | \|\| | [=!]== ) [ ] [\w(!]                 # an operator
    | \(\? [:=!<]                                                   # a group of a regular expression
    | \\ [dwsb] [+*] | \[ \^? \w-\w .* \] [+*]                      # a repeated class of characters
    | \A (?: [a-z-]+ [ ]? : [ ]? [^\s:;]+ [ ]? ; [ ]? ){2,} \Z      # declarations of CSS
    | \A [\w.-]+ = [^\s=]+ (?: [&;] [\w.-]+ = [^\s=]* )+ \Z         # the parameters of an address
    """,
    re.VERBOSE,
)
# Four words in a row. They show a sentence, which may quote the signs of code.
_SENTENCE = re.compile(r"(?: (?<!\S) [^\W\d_]+ ,? [ ] ){3} [^\W\d_]{2}", re.VERBOSE)
# A whole string that a program reads as a value.
_VALUE = re.compile(
    r"""
      (?: SELECT[ ].{1,200}[ ]FROM | INSERT[ ]INTO | UPDATE[ ]\S+[ ]SET | DELETE[ ]FROM ) [ ] [a-z] .*      # SQL
    | [a-z]{2,} (?: [A-Z] [a-z\d]+ )+                   # a name in camelCase
    | \# [\da-fA-F]{3,8}                                # a colour
    | [a-z]+ / [a-z]+ [-+.] [\w.+-]+                    # a type of media
    | (?= .* (?:yy|YY|MM|dd|DD|mm|HH) )                 # the pattern of a date:
      (?: (?P<field> [yYMdDEHhmsSaAzZ] ) (?P=field)*+   # fields of one repeated letter,
          (?: [ ]? '[^']*' [ ]? | \W{1,3} | \Z )        # with quoted text or marks between them
      ){2,}
    """,
    re.VERBOSE,
)
# A longer string is not searched for values and statements, since those patterns would be slow.
_MAX_CODE_LENGTH = 500
# The start of a choice in Java's MessageFormat, whose branches would stay untranslated.
_JAVA_CHOICE = re.compile(r"\{\s*\d+\s*,\s*choice\s*,")


def is_code(message: Message, *, in_a_program: bool) -> bool:
    """Tell whether a message must be left as it is.

    In prose, only syntax that is torn or not understood counts. A program's strings may also be values or statements.
    """
    if _JAVA_CHOICE.search(message.text):
        return True
    text = message.text
    if message.placeholders:
        text = message.placeholders.sub(_KNOWN_SYNTAX, text)
    if in_a_program and _is_value_or_statement(text):
        return True
    return _has_unknown_template(text)


def _is_value_or_statement(text: str) -> bool:
    if len(text) > _MAX_CODE_LENGTH:
        return False
    if _VALUE.fullmatch(text):
        return True
    has_sign_of_code = _SIGN_OF_CODE.search(text) or _BLOCK.search(_FIELD.sub(_KNOWN_SYNTAX, text))
    return bool(has_sign_of_code) and not _SENTENCE.search(text)


def _has_unknown_template(text: str) -> bool:
    """Tell whether a template's delimiter is left in a text once the syntax that is understood has been taken out."""
    if not _MAY_HOLD_A_DELIMITER.search(text) or not _TEMPLATE_DELIMITER.search(text):
        return False
    between_syntax = []
    position = 0
    for place in find_syntax(text):
        between_syntax.append(text[position : place.start])
        position = place.end
    between_syntax.append(text[position:])
    return bool(_TEMPLATE_DELIMITER.search(_KNOWN_SYNTAX.join(between_syntax)))
