"""The platforms that keep their messages in JSON, and the signs by which each is known.

On all of them an empty string counts as no translation, since that is what their tools write for a new key.
"""

from dataclasses import dataclass, replace

from .. import dialects
from ..platforms import Fallback, Platform, Sign

# The strengths of signs, from the weakest. What a project's settings say beats what one of its strings suggests, but
# some syntax can only be one platform's.
(
    _HINT,
    _PLACEHOLDER,
    _DOUBLE_BRACES,
    _PLURAL_KEYS,
    _ICU_QUOTING,
    _LINK,
    _DEPENDENCY,
    _FRAMEWORK,
    _SURE_SYNTAX,
    _FILE_NAME,
    _ESCAPED_ARB,
    _SETTINGS,
    _ESCAPING_SETTING,
) = range(1, 14)

_ARB_FILE = r"(?i)\.arb(?:\.\w+)?$"
# An ARB file of any name has notes such as "@@locale".
_ARB_NOTE = r'"@@\w+"\s*:'
_LARAVEL_FILE = r"(?:^|/)lang/(?:vendor/[^/]+/)?[^/]+\.json$"


@dataclass(frozen=True)
class JsonPlatform(Platform):
    """A platform with what only those of JSON differ in."""

    # In an object that is one message, the key of its text. All its other keys, but for plural forms, are notes.
    message_key: str = ""
    # Whether keys that differ only in capitals are the same.
    ignores_case: bool = False


def _depends_on(packages: str, strength: int = _DEPENDENCY) -> Sign:
    """Return the sign that the nearest package.json names a package that fits this pattern."""
    return Sign(settings_file="package.json", settings_text=rf'"(?:{packages})"\s*:', strength=strength)


FLUTTER = JsonPlatform(
    "Flutter",
    references=(
        "flutter/flutter: packages/flutter_tools/lib/src/localizations/message_parser.dart (apostrophes)",
        "flutter/flutter: packages/flutter_tools/lib/src/localizations/gen_l10n.dart (=1, and regions as subclasses)",
        "Dart's intl package: Intl.pluralLogic",
    ),
    signs=(
        Sign(path=_ARB_FILE, strength=_FILE_NAME),
        Sign(text=_ARB_NOTE, strength=_FILE_NAME),
        Sign(path=_ARB_FILE, settings_file="l10n.yaml", strength=_SETTINGS),
    ),
    fallback=Fallback.WIDER,
    falls_back_to_other=True,
    dialect=dialects.FLUTTER,
)
FLUTTER_WITH_ESCAPING = replace(
    FLUTTER,
    name="Flutter with use-escaping",
    signs=(
        Sign(
            path=_ARB_FILE,
            settings_file="l10n.yaml",
            settings_text=r"""^["']?use-escaping["']?[ \t]*:[ \t]*(?:true|True|TRUE)\b""",
            strength=_ESCAPING_SETTING,
        ),
        # Where no l10n.yaml is to be seen, a file that doubles its apostrophes shows what its reader does.
        Sign(path=_ARB_FILE, text=r"\w''\w|''\{\w", strength=_ESCAPED_ARB),
    ),
    dialect=dialects.FLUTTER_WITH_ESCAPING,
)
WEB_EXTENSION = JsonPlatform(
    "a browser extension",
    # The order of its fallback was not checked, so it is left in doubt.
    references=("https://developer.chrome.com/docs/extensions/mv2/reference/i18n",),
    signs=(Sign(path=r"(?:^|/)_locales/[^/]+/messages\.json$", strength=_FILE_NAME),),
    dialect=dialects.WEB_EXTENSION,
    message_key="message",
    ignores_case=True,
)
FORMATJS = JsonPlatform(
    "FormatJS, or another reader of ICU's messages",
    # The program itself chooses the messages that it loads, so the fallback is in doubt.
    references=("npm @formatjs/intl 6: formatMessage",),
    signs=(
        Sign(text=dialects.ICU_BRANCHES, strength=_SURE_SYNTAX),
        Sign(text=dialects.ICU_SYNTAX, strength=_ICU_QUOTING),
        _depends_on("i18next-icu", _FRAMEWORK),
        _depends_on("react-intl|next-intl|svelte-i18n|ember-intl|intl-messageformat|@formatjs/intl"),
    ),
    falls_back_to_other=True,
    dialect=dialects.ICU,
)
GO_I18N = JsonPlatform(
    "go-i18n",
    references=("nicksnyder/go-i18n: v2/i18n/localizer.go",),
    signs=(Sign(text=r'\{\{-?\s*\.[A-Z]|"hash"\s*:\s*"sha1-', strength=_SURE_SYNTAX),),
    fallback=Fallback.NONE,
    falls_back_to_other=True,
    dialect=dialects.I18NEXT,
    message_key="other",
)
LARAVEL = JsonPlatform(
    "Laravel",
    references=("illuminate/translation 8.83: Translator.php (get) and MessageSelector.php",),
    signs=(
        Sign(path=_LARAVEL_FILE, strength=_HINT),
        Sign(text=dialects.LARAVEL_SYNTAX, strength=_PLACEHOLDER),
        Sign(
            _LARAVEL_FILE, settings_file="composer.json", settings_text='"(?:laravel|illuminate)/', strength=_FRAMEWORK
        ),
    ),
    keys_are_source=True,
    fallback=Fallback.NONE,
    dialect=dialects.LARAVEL,
)
VUE_I18N = JsonPlatform(
    "Vue I18n",
    # Its fallback was not checked, so it is left in doubt.
    references=("npm @intlify/core-base 11: pluralDefault and resolveValue",),
    signs=(
        Sign(text=dialects.VUE_PLURAL, strength=_PLACEHOLDER),
        Sign(text=dialects.VUE_SYNTAX, strength=_LINK),
        _depends_on("vue-i18n|petite-vue-i18n|@nuxtjs/i18n"),
    ),
    keys_are_source=True,
    dialect=dialects.VUE,
)
I18NEXT = JsonPlatform(
    "i18next",
    references=(
        "npm i18next 26: Translator.resolve, deepFind, toResolveHierarchy and PluralResolver",
        "npm i18next 21: PluralResolver, for version 3 of its JSON",
    ),
    signs=(
        Sign(path=r"/locales/[^/]+/translation\.json$", strength=_HINT),
        Sign(text=r'_(?:other|plural|0)"\s*:\s*"[^"\n]{0,200}\{\{\s*count\b', strength=_PLURAL_KEYS),
        Sign(text=r"\$t\(|\{\{\s*[\w.]+\s*,\s*\w", strength=_LINK),
        _depends_on(r"(?:[a-z]+-)?i18next"),
    ),
    keys_are_source=True,
    fallback=Fallback.WIDER,
    dialect=dialects.I18NEXT,
)
# Many libraries write {{name}} as i18next does, and differ from it in the rest.
DOUBLE_BRACES = JsonPlatform(
    "a library with {{placeholders}}",
    signs=(Sign(text=dialects.I18NEXT_SYNTAX, strength=_DOUBLE_BRACES),),
    keys_are_source=True,
    falls_back_to_other=True,
    dialect=dialects.I18NEXT,
)
# If a nested plural lacks a form, some show "other". A draft of that form would hide a person's text, so none is made.
UNKNOWN = JsonPlatform("an unknown reader of JSON", keys_are_source=True, falls_back_to_other=True)

JSON_PLATFORMS = (
    FLUTTER,
    FLUTTER_WITH_ESCAPING,
    WEB_EXTENSION,
    FORMATJS,
    GO_I18N,
    LARAVEL,
    VUE_I18N,
    I18NEXT,
    DOUBLE_BRACES,
    UNKNOWN,
)
