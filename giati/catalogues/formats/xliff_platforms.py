"""The platforms that use XLIFF. Those that build a program from it ship a draft, whatever its state."""

import re

from .. import dialects
from ..platforms import Fallback, Platform, Sign

# Placeholders such as %name%, and the validator's {{ limit }}.
_SYMFONY_DIALECT = dialects.Dialect(re.compile(r"%\w+%|\{\{ ?\w+ ?\}\}"))
_SYMFONY_REFERENCES = (
    "https://github.com/symfony/translation/blob/7.3/Loader/XliffFileLoader.php",
    "https://github.com/symfony/translation/blob/7.3/Translator.php",
)

# It finds a message by its id alone, and reads one file for each language.
ANGULAR = Platform(
    "Angular",
    references=(
        "https://github.com/angular/angular/blob/main/packages/localize/tools/src/translate/translation_files/"
        "translation_parsers/xliff1_translation_parser.ts",
    ),
    signs=(Sign(text=r"""\soriginal=["']ng2?\.template["']""", strength=3),),
    keys_are_source=True,
    fallback=Fallback.NONE,
)
# It finds a message by its name, or else by its source, and never by its id.
SYMFONY = Platform(
    "Symfony",
    references=_SYMFONY_REFERENCES,
    signs=(
        Sign(text=r"""\soriginal=["']file\.ext["']|\stool-id=["']symfony["']"""),
        Sign(path=r"/translations/[^/.]+\.[^/.]+\.xli?ff?$"),
        Sign(settings_file="composer.json", settings_text=r'"symfony/(?:translation|framework-bundle)"'),
    ),
    keys_are_source=True,
    fallback=Fallback.WIDER,
    dialect=_SYMFONY_DIALECT,
)
SYMFONY_WITH_ICU = Platform(
    "Symfony with ICU",
    references=_SYMFONY_REFERENCES,
    signs=(Sign(path=r"\+intl-icu\.[^/]+$", strength=2),),
    keys_are_source=True,
    fallback=Fallback.WIDER,
    dialect=dialects.ICU,
)
# What Xcode exports for translators. Its source is closed, so the safe values are taken.
XCODE = Platform(
    "Xcode's export",
    signs=(Sign(text=r"""\stool-id=["']com\.apple\.dt\.xcode["']""", strength=3),),
    keys_are_source=True,
    fallback=Fallback.NONE,
    dialect=dialects.APPLE,
    # No program reads the export, which goes to a translator and is then imported.
    shows_drafts=False,
)
# Any other tool's file. A message may be found by its id or by its source. It is taken to be a file for
# translators, whose tools show a draft's state.
PLAIN_XLIFF = Platform("XLIFF", keys_are_source=True, fallback=Fallback.NONE, shows_drafts=False)

# The platforms to which a unit's id means nothing.
FOUND_BY_NAME = (SYMFONY, SYMFONY_WITH_ICU)
