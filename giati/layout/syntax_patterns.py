"""The table of everything that giati takes for syntax: placeholders, tags, paths, options and code.

`syntax.py` joins the rows into one pattern. Where two rows match at the same place, the earlier one wins. Repeats are
bounded, so that a long line cannot make a search slow.

Patterns are verbose, and are written for version 1 of the `regex` module, in which `++` and `*+` never backtrack. A dot
matches a line break too. A test runs the examples of every row.
"""

from collections.abc import Sequence
from typing import NamedTuple

from .placeholders import DIRECTIVE, WEBLATE_PLACEHOLDER


class SyntaxPattern(NamedTuple):
    """One form of syntax, with examples of it."""

    name: str
    pattern: str
    # Texts that the pattern matches. Where it matches only a part of one, ⟦ and ⟧ stand round that part.
    matches: Sequence[str]
    # Texts in which it finds nothing, although they look alike.
    non_matches: Sequence[str]


# For character classes: what a name is made of. Letters without case are left out, since their scripts are often
# written without spaces, and a name would then run on into the words beside it.
_NAME_CHARS = r"\p{Lu}\p{Ll}\p{N}_"
# The place where a name may start.
_NAME_START = rf"(?<![{_NAME_CHARS}])"
# The place where a name may end.
_NAME_END = rf"(?![{_NAME_CHARS}])"
# An identifier of a programming language.
_IDENTIFIER = rf"[\p{{Lu}}\p{{Ll}}_][{_NAME_CHARS}]*+"
# One character of the name of a file or a folder.
_FILE_CHAR = rf"[{_NAME_CHARS}.~*+@-]"

_ICU_SELECTS = [
    SyntaxPattern(
        "ICU plural or select, up to the start of its first branch",
        r"""
        \{ \s* [\w.]+ \s* ,                             # the variable
        \s* (?:plural|select|selectordinal) \s* ,
        (?: \s* offset: \s* \d+ )?
        \s* =? [\w-]+ \s* \{                            # the first branch's key
        """,
        matches=["⟦{n, plural, one {⟧a cat} other {# cats}}", "{n,plural,offset:1 =0{"],
        non_matches=["{n, number}"],
    )
]

_FLUENT_SELECTS = [
    SyntaxPattern(
        "Fluent selector, up to its arrow",
        r"\{ \s* [$-]? [\w.-]+ (?: \( [^()]{0,80} \) )? \s* ->",
        matches=["{ $count ->", "{ NUMBER($n) ->"],
        non_matches=["{ $count }"],
    )
]

_COLOURS = [
    SyntaxPattern(
        "ANSI escape sequence", r"\x1b \[ [\d;]{0,40} [A-Za-z]", matches=["\x1b[1;31m"], non_matches=["[1;31m"]
    )
]

_DIRECTIONS = [
    SyntaxPattern(
        "mark that opens or closes a run of text in one writing direction",
        r"[\u202a-\u202e\u2066-\u2069]",
        matches=["\u202b", "\u2069"],
        non_matches=["\u200f"],
    )
]

_TEMPLATE_BLOCKS = [
    SyntaxPattern(
        "statement of Django, Jinja or Liquid", r"\{% .{0,500}? %\}", matches=["{% if user %}"], non_matches=["{%u}"]
    ),
    SyntaxPattern(
        "section of Mustache or Handlebars",
        r"\{\{ ~? [#/^] [^{}]{1,200} \}\}  |  \{\{else\}\}",
        matches=["{{#items}}", "{{/items}}", "{{else}}"],
        non_matches=["{{items}}"],
    ),
]

_BREAKS = [
    SyntaxPattern("style of an ASS subtitle", r"\{ \\ [^{}]{1,200} \}", matches=[r"{\an8}"], non_matches=["{an8}"]),
    SyntaxPattern("escaped line break or tab", r"\\ [nNrt]", matches=[r"one⟦\n⟧two"], non_matches=[r"\d"]),
    SyntaxPattern("HTML comment", r"<!-- .{0,2000}? -->", matches=["<!-- note -->"], non_matches=["<!-- note"]),
    SyntaxPattern("Jinja comment", r"\{\# [^{}]{0,300} \#\}", matches=["{# note #}"], non_matches=["{# cats}"]),
    SyntaxPattern("HTML declaration", r"<! [A-Za-z] [^<>]{0,200} >", matches=["<!DOCTYPE html>"], non_matches=["<!>"]),
    SyntaxPattern(
        "embedded code that prints nothing",
        r"""
        < (?: % (?! [=(s] | [\d.]*[a-z]> )      # ERB or JSP, but not a directive in angle brackets
            | \?php (?! \s+ echo )
          )
        .{0,500}? [%?]>
        """,
        matches=["<% end %>", "<?php endif; ?>"],
        non_matches=["<%= name %>", "<?php echo $name ?>", "<%d> and 5%>"],
    ),
    SyntaxPattern(
        "count or interval before a plural form of Symfony or Laravel",
        r"""
        (?<= ^ | \| ) [ ]?
        (?: \{\d+\}                                     # one count
          | [\[\]] \d+ , [ ]? (?:\d+|\*|Inf) [\[\]]     # an interval
        )
        (?: (?<= \| .{0,20} )                           # It follows a bar,
          | (?= [^|]{0,500} \| [ ]? [{\[\]] )           # or a bar and another count follow it.
        )
        """,
        matches=["⟦{0}⟧ None|[1,*] Some", "None|⟦]1,Inf[⟧ Some"],
        non_matches=["{0} files"],
    ),
]

_TAGS = [
    SyntaxPattern(
        "tag of HTML or XML",
        r"""
        </?
        (?: [A-Za-z] [\w:.-]{0,80}                              # the name
            (?: \s (?: "[^"<]{0,2000}" | [^<>] ){0,500}+ )?     # attributes, which may hold ">" in quotes
          | \d+                                                 # react-i18next numbers its tags
        )
        \s* /?>
        """,
        matches=["<b>", "</b>", "<br/>", '<a title="a > b">', "<0>"],
        non_matches=["a < b > c"],
    ),
    SyntaxPattern(
        "start tag of BBCode, if its end tag follows",
        r"\[ (?P<bb> [a-z]{1,8} ) (?: = [^\]\s]{1,500} )? \] (?= .{0,2000}? \[/ (?P=bb) \] )",
        matches=["⟦[color=red]⟧hot[/color]"],
        non_matches=["[options]"],
    ),
    SyntaxPattern("end tag of BBCode", r"\[/ [a-z]{1,8} \]", matches=["[/b]"], non_matches=["[/]"]),
    SyntaxPattern(
        "start of a Markdown link or image",
        r"!? \[ (?= [^\[\]\n]{1,500} \] \( [^()\s]{1,2000} \) )",
        matches=["⟦[⟧the manual](manual.md)", "⟦![⟧a cat](cat.png)"],
        non_matches=["[optional] (see below)"],
    ),
    SyntaxPattern(
        "end of a Markdown link or image",
        r"\] \( [^()\s]{1,2000} \)",
        matches=["[the manual⟦](manual.md)⟧"],
        non_matches=["[a](see below)"],
    ),
    SyntaxPattern(
        "start of a wiki link, up to its label",
        r"\[\[ [^\[\]|\n]{1,200} \| (?= [^\[\]|\n]{1,300} \]\] )",
        matches=["⟦[[Help:Contents|⟧the manual]]"],
        non_matches=["[[Help:Contents]]"],
    ),
    SyntaxPattern(
        "end of a wiki link that has a label",
        r"\]\] (?<= \[\[ [^\[\]|\n]{1,200} \| [^\[\]|\n]{1,300} \]\] )",
        matches=["[[Help:Contents|the manual⟦]]⟧"],
        non_matches=["[[Help:Contents]]"],
    ),
]

_PLACEHOLDERS = [
    SyntaxPattern(
        "value in double or triple braces",
        r"\{\{ \{? [^{}]{1,200} \}\} \}?",
        matches=["{{ user.name }}", "{{{html}}}"],
        non_matches=["{{}}"],
    ),
    SyntaxPattern(
        "value in single braces, perhaps after a sign",
        r"[%$#]? \{ (?: [^{}\n] | \{\w*\} ){0,120} \}",
        matches=["{}", "{0}", "${name}", "%{count}", "{value:{width}}"],
        non_matches=["{ never closed"],
    ),
    SyntaxPattern(
        "embedded code that prints a value",
        r"< [%?] (?: [^<>]{0,300} | (?:=|php) .{0,500}? ) [%?]>",
        matches=["<%= name %>", "<?= $user->name ?>"],
        non_matches=["<%s>"],
    ),
    SyntaxPattern(
        "linked message of Vue I18n",
        r"""
        @ (?: \.\w+ )? :                        # perhaps with a modifier
        (?: \( [\w.-]+ \)
          | \{ [^{}]{1,80} \}
          | [\w-] [^\s@|(){}]{0,200}
        )
        """,
        matches=["@:common.save", "@.lower:(common.save)"],
        non_matches=["@: save"],
    ),
    SyntaxPattern(
        "variable of Apple's stringsdict", r"% (?:\d+\$)? \#@ \w+ @", matches=["%#@files@"], non_matches=["%@"]
    ),
    SyntaxPattern(
        "byte of a URL, escaped for printf",
        r"%% [0-9A-F]{2} (?![a-z])",
        matches=["%%20"],
        non_matches=["100%%", "%%20s"],
    ),
    SyntaxPattern(
        "name between percent signs",
        rf"""
        % (?! [hlz]{{1,2}} [diuxXf] % | \d )    # not a directive that another follows
        [{_NAME_CHARS}.-]{{2,60}} % (?! [%{_NAME_CHARS}] )
        """,
        matches=["%PATH%", "%user.name%"],
        non_matches=["%lu% done", "%ld%s"],
    ),
    SyntaxPattern(
        "printf directive",
        rf"""
        (?: (?<!\d) | (?= %[%sd] (?![a-z]) ) )                  # After a digit, only the commonest count.
        (?: {DIRECTIVE.pattern} )
        (?: [a-z_]{{2,40}} | [A-Z]{{1,4}} {_NAME_END} )?        # the rest of a name, or a unit
        """,
        matches=["%s", "%-10lu", "%(count)d", "%username", "%dKB", "100⟦%%⟧"],
        non_matches=["100% sure", "a 10%ige Lösung"],
    ),
    SyntaxPattern(
        "name between double underscores",
        r"(?<!\w) __ [a-z] \w{0,40} __ (?!\w)",
        matches=["__count__"],
        non_matches=["__Bold__"],
    ),
    SyntaxPattern(
        "name in double square brackets", r"\[\[ [^\[\]\n]{1,300} \]\]", matches=["[[name]]"], non_matches=["[name]"]
    ),
    SyntaxPattern("merge tag of Mailchimp", r"\*\| \w{1,40} \|\*", matches=["*|FNAME|*"], non_matches=["|FNAME|"]),
    SyntaxPattern("digit after a caret", r"(?<!\S) \^ \d (?!\w)", matches=["Delete ⟦^1⟧?"], non_matches=["x^2"]),
    SyntaxPattern("placeholder of Weblate", WEBLATE_PLACEHOLDER.pattern, matches=["[X12X]"], non_matches=["[X]"]),
    SyntaxPattern(
        "name between double hashes", r"\#\# \w{1,40} \#\#", matches=["##name##"], non_matches=["## Heading ##"]
    ),
    SyntaxPattern(
        "name between hashes or at signs",
        r"(?<![\w#@]) (?: \# [A-Za-z] \w{0,40} \# | @ [A-Za-z] \w{0,40} @ ) (?![\w#@])",
        matches=["#name#", "@VERSION@"],
        non_matches=["#one#two"],
    ),
    SyntaxPattern("numbered argument of Qt", r"% L? \d+", matches=["Open ⟦%1⟧"], non_matches=["% 1"]),
    SyntaxPattern(
        "printf directive with a blank as its flag",
        rf"(?<![\d ]) (?<!\d[ ]) %[ ] \d* [df] {_NAME_END}",
        matches=["size=⟦% 5d⟧"],
        non_matches=["50% d'eau", "50 % d'eau"],
    ),
    SyntaxPattern(
        "variable of make, or nested message of i18next",
        r"\$ t? \( [^()\n]{1,80} \)",
        matches=["$(CC)", "$t(common.save)"],
        non_matches=["$ (US)"],
    ),
    SyntaxPattern(
        "name after a dollar sign",
        rf"{_NAME_START} \$ {_IDENTIFIER} (?: \. {_IDENTIFIER} )* \$?",
        matches=["$name", "$user.name", "$COUNT$"],
        non_matches=["US$dollar"],
    ),
    SyntaxPattern("digit after a dollar sign", r"\$ \d (?! [.,]? \d )", matches=["$1"], non_matches=["$10", "$1.50"]),
    SyntaxPattern(
        "name after a colon, as in Laravel",
        rf"""
        (?<! [{_NAME_CHARS}:] ) : [a-z] [a-z0-9_]*+
        (?! : [\w:]* ` )                        # not a role of reStructuredText
        :? (?!\w)
        """,
        matches=["The ⟦:attribute⟧ is missing", ":smile:"],
        non_matches=["key:value", ":ref:`install`"],
    ),
]

_LITERALS = [
    SyntaxPattern(
        "private-use character, which must not be taken for one of giati's",
        r"[\U000f0000-\U0010ffff]",
        matches=["\U00100000"],
        non_matches=["\ue000"],
    ),
    SyntaxPattern(
        "code in several backticks",
        r"(?<!`) (?P<ticks> `{2,9}+ ) [^\n]{1,500}? (?P=ticks)",
        matches=["``a ` b``"],
        non_matches=["``quoted''"],
    ),
    SyntaxPattern(
        "code in single backticks, or a role or link of reStructuredText",
        r"""
        (?: : [\w:+-]{1,30} : )?                # the role
        ` [^`\n]{1,500} (?<![\s(]) `            # A backtick after a blank opens a quote, and closes nothing.
        _{0,2}                                  # what makes it a link
        (?! [%\w&&\p{ASCII}] )
        """,
        matches=["`make test`", ":ref:`install`", "`the manual`_"],
        non_matches=["`one' and `two'"],
    ),
    SyntaxPattern(
        "footnote of reStructuredText", r"\[ [\w#*-]{1,30} \]_ (?!\w)", matches=["[#note]_"], non_matches=["[1]"]
    ),
    SyntaxPattern(
        "address in angle brackets",
        r"< [\w+.-]{1,64} (?: :// | @ ) [^\s<>]{1,2000} >",
        matches=["<https://example.org>", "<me@example.org>"],
        non_matches=["<file>"],
    ),
    SyntaxPattern(
        "URL",
        r"""
        (?<![A-Za-z]) (?: [A-Za-z] [A-Za-z+]{1,15} :// | www\. | mailto: )
        (?: [^\s<>\"'()«»“”\u3000-\u30ff\uff01-\uffee]      # It ends at a quote, at kana or at a full-width mark.
          | \( [^\s()]{0,200} \)                            # Brackets are a part of it only in pairs.
        )+
        (?<! [.,;:!?’\]*_] )                                # A last mark belongs to the sentence.
        """,
        matches=["See ⟦https://example.org/a_(b)⟧.", "(⟦www.example.org⟧)"],
        non_matches=["https:// alone"],
    ),
    SyntaxPattern(
        "e-mail address",
        rf"{_NAME_START} [A-Za-z0-9] [A-Za-z0-9_.+-]{{0,63}} @ [A-Za-z0-9-]+ (?: \. [A-Za-z0-9-]+ )+",
        matches=["Write to ⟦first.last@example.org⟧."],
        non_matches=["user@host"],
    ),
    SyntaxPattern(
        "Windows path",
        rf"{_NAME_START} (?: [A-Za-z]: | \\ ) \\ [{_NAME_CHARS}.\\$*-]* (?<!\.)",
        matches=[r"in ⟦C:\Windows\System32⟧.", r"\\server\share"],
        non_matches=[r"yes\no"],
    ),
    SyntaxPattern(
        "Unix path from the root, the home folder or the current one",
        rf"(?<! [\w/<)\]] ) (?: ~ | \.\.? )? / {_FILE_CHAR}+ (?: / {_FILE_CHAR}* )* (?<!\.)",
        matches=["in ⟦/usr/bin⟧.", "~/.config/", "../build"],
        non_matches=["and/or", "a / b"],
    ),
    SyntaxPattern(
        "name of a file or a host",
        rf"""
        (?<! [{_NAME_CHARS}./-] )
        (?: {_FILE_CHAR}{{1,80}} / ){{0,20}}                    # folders
        (?: [{_NAME_CHARS}-]{{3,80}}+ (?: \. [{_NAME_CHARS}-]{{1,40}} )* \. [a-z] [a-z0-9]{{0,3}}   # setup.cfg
          | (?: \* | (?= \.[a-z] ) ) (?: \. [{_NAME_CHARS}-]++ ){{1,9}}                          # .bashrc, *.tar.gz
          | [{_NAME_CHARS}-]{{1,80}}+ (?: \. [{_NAME_CHARS}-]{{2,40}}+ ){{2,9}} (?<=[a-z])        # org.gnome.desktop
        )
        {_NAME_END}
        (?: / [{_NAME_CHARS}.~*+@/?=&#%-]* (?<![.?]) )?         # a path or a query after a host
        """,
        matches=[
            "docs/setup.cfg",
            ".bashrc",
            "*.txt",
            "*.example.org",
            "*.7z",
            "org.gnome.desktop",
            "example.org/help?page=2",
        ],
        non_matches=["e.g. this", "Done.Next", "3.14"],
    ),
    SyntaxPattern(
        "long option",
        rf"""
        (?<! [{_NAME_CHARS}-] ) -- (?: \[no-\] )? [a-z] [{_NAME_CHARS}-]*+
        (?: \[= [^\s\]]+ \]                     # a value that may be left out
          | = [^\s,;)'\"»”]* (?<![.:])          # a value
        )?
        """,
        matches=["--dry-run", "--[no-]color", "--color[=WHEN]", "Use ⟦--jobs=4⟧."],
        non_matches=["wait--no"],
    ),
    SyntaxPattern(
        "short option",
        r"""
        (?<! [\w)\]'\"’”»-] ) -
        (?: [a-z]{1,2}
          | (?<= \s- ) [A-Z]                    # A capital counts after a blank,
          | [A-Z?] (?=,)                        # or before a comma: at the start of a line it may open a dialogue.
        )
        (?! [\w'’-] )
        """,
        matches=["-v", "rm ⟦-rf⟧", "use ⟦-R⟧", "⟦-?⟧, --help"],
        non_matches=["-I know.", "check-in", "(file)-s"],
    ),
    SyntaxPattern(
        "number with a sign, which a translation must not part from it",
        r"""
        (?<! [^\s(\["'“‘«„=:\ufffc] ) [-+−] \d++ (?: [.,] \d++ )*+
        (?! [\w-] ) (?: % (?! [\w%(] ) )?
        """,
        matches=["⟦-1⟧: no limit", "from ⟦+0.5⟧.", "(⟦-10%⟧)"],
        non_matches=["1-5", "UTF-8", "- 1", "-3dB"],
    ),
    SyntaxPattern("HTML entity", r"& \#? \w{1,10} ;", matches=["&nbsp;", "&#160;"], non_matches=["R&D"]),
    SyntaxPattern("command after a backslash", r"\\ [A-Za-z]+", matches=[r"\copy"], non_matches=["a \\ b"]),
    SyntaxPattern(
        "name after an at sign, or hexadecimal number",
        rf"{_NAME_START} (?: @ {_IDENTIFIER} (?: \. {_IDENTIFIER} )* | 0x [0-9a-fA-F]+ {_NAME_END} )",
        matches=["@alice", "0xFF"],
        non_matches=["user@host", "1920x1080"],
    ),
    SyntaxPattern(
        "keyboard shortcut",
        rf"{_NAME_START} (?: (?:Ctrl|Alt|Shift|Meta|Cmd) \+ )+ (?: Page[ ](?:Up|Down) | [{_NAME_CHARS}]+ | \S )",
        matches=["Ctrl+Shift+F5", "Alt+Page Up", "Ctrl++"],
        non_matches=["Ctrl + C"],
    ),
    SyntaxPattern(
        "identifier in code",
        rf"""
        {_NAME_START}
        (?: {_IDENTIFIER} (?: (?: :: | -> ) {_IDENTIFIER} )+ (?: \(\) )?        # qualified
          | {_IDENTIFIER} \(\)                                                  # called
          | _*+ [\p{{Lu}}\p{{Ll}}\p{{N}}]++ (?: _++ [\p{{Lu}}\p{{Ll}}\p{{N}}]++ )+ _*   # with an underscore inside
        )
        """,
        matches=["std::vector", "user->save()", "main()", "user_name"],
        non_matches=["_Open", "file(s)"],
    ),
]

# The rows by the name of the group that captures them. From that name `syntax.py` knows the kind of span.
SYNTAX_PATTERNS = {
    "select": _ICU_SELECTS,
    "fluent": _FLUENT_SELECTS,
    "colour": _COLOURS,
    "direction": _DIRECTIONS,
    "block": _TEMPLATE_BLOCKS,
    "break": _BREAKS,
    "tag": _TAGS,
    "placeholder": _PLACEHOLDERS,
    "literal": _LITERALS,
}

# What is also syntax after a match of the group "select" or "fluent", up to the end of its last branch.
BRANCH_PATTERNS = {
    "select": r"""
        (?P<next> \} \s* =? [\w-]+ \s* \{ )     # between two branches: } other {
      | (?P<end> \} \s* \} )
      | (?P<count> \# )                         # the number that chose the branch
    """,
    "fluent": r"""
        (?P<next> \*? \[ [\w.-]+ \] )           # before a branch: [one] or *[other]
      | (?P<end> \} )
    """,
}
