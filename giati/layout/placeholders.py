"""The grammar of printf directives, and what a translation must respect about placeholders.

A *directive* is a placeholder of printf, such as %s or %2$d. A program fills most directives by their position, so a
translation may swap two only if it numbers them.

A *span* is a part of a line that is not language, such as a placeholder or a tag.
"""

import itertools
import re
from collections import Counter
from collections.abc import Sequence

import regex

from .reading_aids import without_reading_aids
from .spans import Kind, Span


def _compile_directive(flags: str, conversions: str) -> regex.Pattern:
    """Compile the pattern of a directive that allows these flag characters and these conversions.

    The pattern switches verbose mode on by itself, so that its text can be embedded in any other pattern.
    """
    return regex.compile(
        rf"""(?x:
            %%                                           # a percent sign
          | %
            (?: (?P<number> \d{{1,4}} ) \$               # which argument it takes: %2$s
              | (?P<name> \( [^()\n]{{1,80}} \) )        # or, in Python, %(count)d
            )?
            (?P<conversion>
                [{flags}]{{0,4}}
                (?: \* (?:\d+\$)? | \d{{1,4}} )?         # the width; a star takes it from an argument
                (?: \. (?: \* (?:\d+\$)? | \d{{0,4}} ) )?  # the precision
                (?: hh | ll | [hlLqjzZt] )?              # the size of the argument
                (?: <PRI\w{{1,20}}> | {conversions} )    # gettext writes C's macros as %<PRIu64>
            )
        )"""
    )


# A directive in text of unknown use. The blank is no flag here, or "100% sure" would hold one.
DIRECTIVE = _compile_directive("-+#0'", r"(?<!\.)[A-Za-z@]|f")
# A directive in a string that is known to go to printf, where every percent sign starts one.
FLAGGED_DIRECTIVE = _compile_directive("-+#0' I", r"[\s\S]|$")
# Weblate sends [X0X] in place of any syntax. It may hide a tag or a directive, so it must stay in its order.
WEBLATE_PLACEHOLDER = re.compile(r"\[X\d{1,6}X\]")

# A field of str.format that has no name or number: {}, {:>8} or {!r}.
_UNNAMED_FIELD = re.compile(r"[^{]*\{(?:[:!][^{}]*)?\}")
# A directive that comes first in brackets: {%u} or $(%s).
_DIRECTIVE_IN_BRACKETS = re.compile(r"\$?[{(]+%\S")
# The conversions that C can read with a number. ">" ends a macro such as <PRIu64>.
_NUMBERABLE_CONVERSIONS = "diouxXeEfFgGcsp@>"
# A name in braces, perhaps with a format: {count}, {{ user.name }} or {size:.1f}.
_NAMED_FIELD = re.compile(r"\{+\s*([\w.]+)\s*(?:[:!][^{}\s]*)?\}+", re.ASCII)
# What shows that a message is an ICU plural or select, in which braces also hold the words of a branch.
_ICU_BRANCHING = re.compile(r",\s*(?:plural|select|selectordinal)\s*,")


def is_filled_by_position(span: Span) -> bool:
    """Tell whether a program fills the span by its place among the others, so that it may not change places."""
    if span.kind is not Kind.PLACEHOLDER or span.from_document:
        return False
    if WEBLATE_PLACEHOLDER.search(span.text) or _UNNAMED_FIELD.match(span.text):
        return True
    return bool(_positional_directives(span.text))


def _positional_directives(placeholder: str) -> list[regex.Match]:
    """Return the directives in a placeholder's text that take the next argument.

    Inside another language's syntax, as in <%= a %>, a percent sign starts no directive unless it comes first.
    """
    is_bracketed = placeholder[0] in "<{$" and placeholder[-1] in ">})"
    if is_bracketed and not _DIRECTIVE_IN_BRACKETS.match(placeholder):
        return []
    return list(filter(_takes_next_argument, DIRECTIVE.finditer(placeholder)))


def _takes_next_argument(directive: regex.Match) -> bool:
    """Tell whether a directive takes an argument without saying which. glibc's %m, the last error, takes none."""
    return directive[0] not in ("%%", "%m") and not directive["number"] and not directive["name"]


def number_directives(spans: Sequence[Span]) -> list[str] | None:
    """Return the text of each span with its directives numbered in the order given: %s and %d become %1$s and %2$d.

    Return None if some span is filled by position but cannot take a number, such as {}.
    """
    numbers = itertools.count(1)

    def add_numbers(directive: regex.Match) -> str:
        if not _takes_next_argument(directive):
            return directive[0]
        # A star takes an argument too, which comes before the value's own.
        conversion = re.sub(r"\*", lambda _: f"*{next(numbers)}$", directive["conversion"])
        return f"%{next(numbers)}${conversion}"

    texts = []
    for span in spans:
        if not is_filled_by_position(span):
            texts.append(span.text)
            continue
        directives = _positional_directives(span.text)
        if not directives or any(directive[0][-1] not in _NUMBERABLE_CONVERSIONS for directive in directives):
            return None
        texts.append(DIRECTIVE.sub(add_numbers, span.text))
    return texts


def different_placeholders(source: str, target: str) -> list[str]:
    """Return the directives, names in braces and end tags that one side of a pair has and the other lacks.

    Start tags are not compared, since one such as <file> may be a word that is rightly translated.

    Nor are names in braces if the source is a plural or a select, whose braces also hold words.
    """
    has_branches = bool(_ICU_BRANCHING.search(source))
    in_source = _count_placeholders(source, with_names=not has_branches)
    in_target = _count_placeholders(target, with_names=not has_branches)
    return [*(in_source - in_target), *(in_target - in_source)]


def _count_placeholders(text: str, *, with_names: bool) -> Counter[str]:
    """Count the placeholders of a text, each in a form that a translation must keep: %1$s counts as %s."""
    placeholders = [re.sub(r"\d+\$", "", match[0]) for match in DIRECTIVE.finditer(text) if match[0] != "%%"]
    if with_names:
        placeholders += ["{" + name + "}" for name in _NAMED_FIELD.findall(text)]
    placeholders += re.findall(r"</\w+>", without_reading_aids(text))
    return Counter(placeholders)
