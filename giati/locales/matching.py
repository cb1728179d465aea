"""Tells how well the language that a file or a model states fits the one that is wanted.

A *variety* of a language is the language in one region, script or spelling, as pt-BR is of pt. Every function here
takes any name that `tags.language_tag` reads.
"""

import enum
import functools
from collections.abc import Iterable
from typing import NamedTuple

from .tags import SCRIPT_LENGTH, language_code, language_tag, same_language, variety


class Fit(enum.IntEnum):
    """How close two languages are. A greater value is closer, and only NONE is false."""

    NONE = 0  # de and fr
    OTHER_SCRIPT = 1  # zh-CN and zh-TW; also sr and sr-Latn, since a tag without a script has its usual one
    OTHER_REGION = 2  # pt-BR and pt-PT
    RELATED = 3  # One is a variety of the other: pt and pt-BR, or ca and ca@valencia.
    SAME = 4  # pt_BR and pt-BR, no and nb, or zh and zh-Hans


class _Subtags(NamedTuple):
    """What a tag says besides its code."""

    script: str  # as stated, or else the usual one
    region: str  # as stated, or else ""
    usual_region: str  # where the tag is most used
    variants: frozenset[str]  # any others, and gettext's modifier

    @property
    def restrictions(self) -> frozenset[str]:
        """The stated subtags that make it narrower than its language and script."""
        return self.variants.union(filter(None, [self.region]))


def match(wanted: str, stated: str) -> Fit:
    """Return how well the `stated` language fits the `wanted` one. The result is the same if they change places."""
    if not same_language(wanted, stated):
        return Fit.NONE
    if variety(wanted) == variety(stated):
        return Fit.SAME  # This common case needs no locale data, which is slow to load.
    wanted_subtags = _subtags(wanted)
    stated_subtags = _subtags(stated)
    if wanted_subtags.script != stated_subtags.script:
        return Fit.OTHER_SCRIPT
    first = wanted_subtags.restrictions
    second = stated_subtags.restrictions
    if first == second:
        return Fit.SAME
    if first < second or second < first:
        return Fit.RELATED
    return Fit.OTHER_REGION


def best_matches(wanted: str, candidates: Iterable[str]) -> list[str]:
    """Return the candidates that a person who asks for the `wanted` language means, in their order.

    Those are the ones with its very tag, or else those that are the SAME, or else those that are RELATED. If there are
    none, a code alone also means its other scripts: "zh" finds zh-TW where there is no zh-CN.
    """
    fits = {candidate: match(wanted, candidate) for candidate in candidates}
    closest = max(fits.values(), default=Fit.NONE)
    least_accepted = Fit.OTHER_SCRIPT if _is_code_alone(wanted) else Fit.RELATED
    if closest < least_accepted:
        return []
    matches = [candidate for candidate, fit in fits.items() if fit == closest]
    identical = [candidate for candidate in matches if variety(candidate) == variety(wanted)]
    return identical or matches


def wider_tags(tag: str) -> list[str]:
    """Return a tag with its last subtags cut off one by one: ["zh-Hant", "zh"] for zh-Hant-TW, and [] for zh.

    A modifier of gettext's is cut off first. The script is not looked at, so use `match` to see if a result will do.
    """
    plain_tag, _, modifier = variety(tag).partition("@")
    subtags = plain_tag.split("-")
    wider = ["-".join(subtags[:length]) for length in range(len(subtags) - 1, 0, -1)]
    return [plain_tag, *wider] if modifier else wider


def same_variety(wanted: str, stated: str) -> bool:
    """Tell whether a text in the `stated` language can be taken as one in the `wanted` language.

    They must be RELATED at least. If only `stated` has a region, that must be the usual one: de-DE does for de, and
    de-AT does not.
    """
    fit = match(wanted, stated)
    if fit != Fit.RELATED:
        return fit == Fit.SAME
    wanted_subtags = _subtags(wanted)
    return _subtags(stated).region in ("", wanted_subtags.region or wanted_subtags.usual_region)


def can_stand_for(first: str, second: str) -> bool:
    """Tell whether the readers of one language can read the other, as with pt-PT and pt-BR but not zh-CN and zh-TW.

    A code alone, such as "sr", may stand for any of its language's scripts. But "zh" is always the simplified one.
    """
    fit = match(first, second)
    if fit != Fit.OTHER_SCRIPT:
        return bool(fit)
    return language_code(first) != "zh" and (_is_code_alone(first) or _is_code_alone(second))


def _is_code_alone(name: str) -> bool:
    return variety(name) == language_code(name)


@functools.lru_cache(1 << 12)
def _subtags(name: str) -> _Subtags:
    """Return the subtags of a name, completed from Unicode's likely subtags: the script of zh_TW is Hant."""
    from babel.core import get_global

    code, *stated = language_tag(name).split("-")
    likely_locales = get_global("likely_subtags")
    keys = ("_".join([code, *stated]), "_".join([code, *stated[:1]]), code)  # the most specific first
    likeliest = next(filter(None, map(likely_locales.get, keys)), "")
    usual = likeliest.split("_")[1:]
    modifiers = variety(name).lower().split("@")[1:]
    return _Subtags(
        script=_script_among([*stated, *usual]),
        region=_region_among(stated),
        usual_region=_region_among(usual),
        variants=frozenset([*modifiers, *(subtag for subtag in stated if len(subtag) > SCRIPT_LENGTH)]),
    )


def _script_among(subtags: list[str]) -> str:
    return next((subtag for subtag in subtags if len(subtag) == SCRIPT_LENGTH), "")


def _region_among(subtags: list[str]) -> str:
    return next((subtag for subtag in subtags if len(subtag) < SCRIPT_LENGTH), "")
