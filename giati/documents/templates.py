"""The syntax that programs embed in HTML and Markdown: the tags of template languages, and JSX.

None of it is text. It is copied as it is, and must not be escaped.
"""

import re

from ..layout.messages import Piece
from ..layout.spans import Kind

# The pattern of one tag of a template. It switches its own flags on, so that it can be a part of any other pattern.
TEMPLATE_TAG = r"""(?xs:
      \{% .{0,2000}? %\}                            # a statement of Django, Jinja or Liquid
    | \{\# .{0,500}? \#\}                           # a comment of theirs
    | \{\{ \{? .{0,500}? \}\} \}?                   # a value of theirs, or any tag of Handlebars or Go
    | \{!! .{0,500}? !!\}                           # an unescaped value of Blade
    | \$\{ [^{}]{0,500} \}                          # an expression of JSP or JavaScript
    | <% .{0,2000}? %>                              # ERB or JSP
    | <\? (?: php\b | = ) (?: .{0,5000}? \?> | .{0,5000} \Z )       # PHP, which a file may leave open
    | (?<![\w@]) @                                  # a directive of Blade
      (?: end\w+
        | else\b
        | (?:if|elseif|unless|for|foreach|while|section|extends|include|yield|can|lang) [ ]?
          \( (?: [^()] | \( (?: [^()] | \([^()]*\) )* \) ){0,500} \)    # its arguments, with brackets three deep
      )
)"""
# The start of a template's tag that writes a value, and so stands for a word.
_WRITES_A_VALUE = re.compile(
    r"""
      \{\{ (?! [%<]                                 # not a shortcode of Hugo,
             | [-~ ]* (?: [#/^!]                    # a section or a comment,
                        | (?:if|else|end|range|with)\b ) )      # or an action of Go
    | \{!! | \$\{ | <[%?]= | <\?php \s+ echo\b | @lang
    """,
    re.VERBOSE,
)
# How deep braces may nest in an expression of JSX.
_MAX_BRACE_DEPTH = 6


def _braces_pattern(depth: int) -> str:
    """Return the pattern of a pair of braces, in which others may nest up to this depth."""
    inner = "" if depth == 1 else "|" + _braces_pattern(depth - 1)
    return rf"\{{(?:[^{{}}]++{inner})*+\}}"


# An expression of JavaScript in braces.
JSX_EXPRESSION = re.compile(_braces_pattern(_MAX_BRACE_DEPTH))
# The pattern of a tag of JSX or of a Vue template. It allows more names and values than HTML does.
JSX_TAG = rf"""(?x:
    </? [A-Za-z] [\w.:-]{{0,80}}+
    (?: \s++
        (?: {JSX_EXPRESSION.pattern}                # attributes that are spread out of an object
          | [^\s=<>{{}}"'/]++                       # an attribute's name, and perhaps its value
            (?: \s*+ = \s*+
                (?: "[^"]{{0,2000}}+" | '[^']{{0,2000}}+' | {JSX_EXPRESSION.pattern} | [^\s<>{{}}"']++ )
            )?
        )
    ){{0,100}}+
    \s*+ /?>
)"""


def template_piece(raw: str) -> Piece:
    """Return the piece for a template's tag. A value moves as a word does, and nothing moves across a statement."""
    if _WRITES_A_VALUE.match(raw):
        return Piece(Kind.PLACEHOLDER, raw)
    is_comment = raw.startswith("{#")
    return Piece(Kind.MARK if is_comment else Kind.BREAK, raw)
