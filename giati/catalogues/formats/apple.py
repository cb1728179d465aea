"""Apple's platform, which reads .strings, .stringsdict and .xcstrings files, and what those formats have in common.

A *bundle* is an application or a framework with its resources. It has a folder for each language, such as de.lproj.
"""

from .. import dialects
from ..platforms import Fallback, Platform

_BUNDLE_SOURCES = "https://github.com/apple/swift-corelibs-foundation, CoreFoundation/PlugIn.subproj"

APPLE = Platform(
    "Apple",
    references=(
        f"{_BUNDLE_SOURCES}/CFBundle_Locale.c",
        f"{_BUNDLE_SOURCES}/CFBundle_Resources.c",
        f"{_BUNDLE_SOURCES}/CFBundle_Strings.c",
        "https://developer.apple.com/library/archive/documentation/MacOSX/Conceptual/BPInternational/"
        "StringsdictFileFormat/StringsdictFileFormat.html",
    ),
    keys_are_source=True,
    # A bundle reads each file from one folder: the user's language's, else Base.lproj, else the next language's. So a
    # key that the file in pt-PT.lproj lacks is not looked for in pt.lproj.
    fallback=Fallback.NONE,
    dialect=dialects.APPLE,
    # That Xcode compiles a string in the state needs_review could not be checked, and is the safe assumption.
    shows_drafts=True,
)
