"""The platforms that keep their messages in YAML, and the syntax within those messages."""

import dataclasses
import re

from ...layout.messages import Message, Piece
from ...layout.spans import Kind
from ..dialects import ICU, PLAIN, Dialect
from ..platforms import Fallback, Platform, Sign
from ..plurals import between_bars

# The pattern of a file with one key at its top, which has the shape of a language's tag and is group 1.
SOLE_ROOT = r"""(?x)
    \A (?: (?: [#%].* | ---.* | [ \t]*+ (?:\#.*)? ) \r?\n )*+      # comments, directives and empty lines
    ["':]? ( [a-z]{2,3} (?: [-_] [A-Za-z0-9]{2,8} ){0,3} ) ["']? :
    (?= [ \t]*+ (?: [\#&{].* )? \r? $ )                             # It holds no text of its own,
    (?! [\s\S]*? \n [\w"':] )                                       # and no other key follows.
"""

# Ruby's %{name} and %<name>d, and the percent sign.
_RUBY = PLAIN._replace(placeholders=re.compile(r"%%|%\{[\w|]+\}|%<\w+>[-+ #\d.]*[A-Za-z]"))
# Symfony's %name%, and its validator's {{ limit }}.
_SYMFONY_PLACEHOLDER = re.compile(r"%[A-Za-z_][\w.-]*%|\{\{ ?\w+ ?\}\}")
# The counts that one of Symfony's plural forms may name for itself: {0}, [2,5] or ]1,Inf[.
_INTERVAL = r"\s*+(?:\{[-\d.,\s]++\}|[\[\]][-+\d.\sInf]++,[-+\d.\sInf]++[\[\]])"
# The bar between two such forms. A doubled one stands for itself.
_BAR = r"(?<!\|)\|(?!\|)"
# What begins a form and is no text. The group makes `split` return it too.
_FORM_START = re.compile(rf"(\A{_INTERVAL}|{_BAR}(?:{_INTERVAL})?)")

RAILS = Platform(
    "Rails",
    references=(
        "ruby-i18n/i18n: lib/i18n/backend/{base,simple,fallbacks,pluralization}.rb, lib/i18n/interpolate/ruby.rb",
        "svenfuchs/rails-i18n: rails/locale/en.yml",
    ),
    signs=(
        Sign(path=r"(?:^|/)config/locales/", text=SOLE_ROOT, strength=3),
        Sign(path=r"(?:^|/)config/locales/", settings_file="Gemfile", strength=3),
        Sign(text=SOLE_ROOT, settings_file="Gemfile", settings_text=r"\b(?:rails|i18n)\b"),
    ),
    merges_folder=True,
    # pt-BR falls back to pt only if the application sets `config.i18n.fallbacks`, which it may do anywhere.
    fallback=Fallback.IN_DOUBT,
    empty_is_missing=False,
    # Without a rule for the language, a missing form raises InvalidPluralizationData.
    falls_back_to_other=False,
    dialect=_RUBY,
)
SYMFONY = Platform(
    "Symfony",
    references=(
        "symfony/translation: Translator.php, MessageCatalogue.php, Loader/ArrayLoader.php",
        "symfony/translation-contracts: TranslatorTrait.php",
    ),
    signs=(
        Sign(path=r"(?:^|/)translations/(?:.*/)?[^/]+\.[a-z]{2,3}(?:[-_]\w+)*\.ya?ml$", strength=2),
        Sign(path=r"\.[a-z]{2,3}(?:[-_]\w+)*\.ya?ml$", settings_file="composer.json", settings_text="symfony/"),
    ),
    keys_are_source=True,
    fallback=Fallback.WIDER_IN_SAME_SCRIPT,
    empty_is_missing=False,
    dialect=Dialect(_SYMFONY_PLACEHOLDER),
)
# What Symfony adds to the name of a file whose messages are ICU's.
ICU_MARK = "+intl-icu"
SYMFONY_ICU = dataclasses.replace(
    SYMFONY, name="Symfony with ICU", signs=(Sign(path=r"\+intl-icu\.[^/]*$", strength=4),), dialect=ICU
)
# Hugo, vue-i18n and many others read YAML too. Each file's own strings show their dialect.
OTHER_YAML = Platform("YAML", dialect=_RUBY)


def symfony_message(text: str, language: str | None) -> Message:
    """Return a text of Symfony's own syntax for the translator, with the plural forms that a language needs."""
    source = _with_plural_forms(text, language)
    pieces = []
    for index, part in enumerate(_FORM_START.split(source)):
        is_syntax = index % 2 == 1
        pieces.append(Piece(Kind.BREAK, part) if is_syntax else Piece(Kind.TEXT, part, part))
    wanted = _syntax_of(source)
    return Message(
        pieces,
        raw=text,
        accepts=lambda translation: translation == text or _syntax_of(translation) == wanted,
        placeholders=_SYMFONY_PLACEHOLDER,
    )


def _syntax_of(text: str) -> tuple[list[str], list[str]]:
    """Return what a translation must keep: the starts of the forms in their order, and the placeholders in any."""
    return _FORM_START.findall(text), sorted(_SYMFONY_PLACEHOLDER.findall(text))


def _with_plural_forms(text: str, language: str | None) -> str:
    """Return "One note|%count% notes" with as many forms as a language has. Forms that name their counts stay.

    Symfony numbers the forms of each language as Laravel does.
    """
    forms = re.split(_BAR, text)
    with_counts = [form for form in forms if re.match(_INTERVAL, form)]
    numbered = [form.strip() for form in forms if not re.match(_INTERVAL, form)]
    if "%count%" not in text or len(numbered) != 2:
        return text
    wanted = between_bars("|".join(numbered), language)
    if wanted == "|".join(numbered):
        return text
    return "|".join([*with_counts, wanted])
