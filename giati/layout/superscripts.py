"""Keeps a power, an index or the mark of a footnote with what it is attached to.

Here a *superscript* is a pair of tags, with any tags inside it, that holds no word. Any pair may hold a few digits or
signs, and `sup` and `sub` may hold a few letters too. Treated as other tags are, its content would run into the word
beside it. What it becomes depends on what stands before it:

    H<sub>2</sub>O          After a symbol of a few letters, the whole is one name, which is copied.
    evidence<sup>3</sup>    After a word, it becomes the end tag of a pair round that word, and so follows the word.
    <i>so</i><sup>3</sup>   After an end tag, a placeholder or another superscript, it becomes a part of that.
    It is so.<sup>3</sup>   After punctuation, it is taken for a footnote, and the line is cut there as between
                            sentences. That keeps it in its place, also after a comma.
    <sup>3</sup>It is so.   Before a sentence, as the number of a verse is, the line is cut there too.

A *place* is the range of the text that will be hidden from the search as one tag or name. Its `raw` is how the
document's file spells it, or None if it was found in the text itself.
"""

import re
from collections.abc import Callable, Sequence

from .pairs import tag_partners
from .places import Place, cover_places
from .spans import Kind

# The tags that raise or lower their text.
_SCRIPT_TAGS = ("sup", "sub")
# What any pair of tags may hold to be a superscript.
_DIGITS_OR_SIGNS = re.compile(r"[\d+−*†‡,\[\]-]{1,8}")
# A footnote's mark in letters. Outside `sup` it counts only where it cannot be the end of a word.
_LETTER_MARK = re.compile(r"[a-z]|[ivx]{2,4}")
# The names of the tags of a link, in HTML and in Markdown.
_LINK_TAGS = ("a", "link", "[")
# Other content with so many letters in a row has a word to translate.
_WORD = re.compile(r"[^\W\d_]{4}")
# The most characters that a superscript takes, the tags inside it included.
_MAX_LENGTH = 1000
# The word at the end of a text.
_LAST_WORD = re.compile(r"\w+\Z")
# The punctuation at the end of a text, with any closing quotes or brackets. The group `blank` is a blank after those.
_LAST_PUNCTUATION = re.compile(r"""[.,;:!?…。，、！？] ["'”’»)\]」』）]{0,3} (?P<blank>\s)? \Z""", re.VERBOSE)
# The end of a sentence, at the end of a text.
_LAST_STOP = re.compile(r"[^\W\d_]{2}[.!?]\Z")
# The start of an abbreviation that raised letters finish, as in 1<sup>st</sup>, M<sup>me</sup> and n.<sup>o</sup>
_START_OF_ABBREVIATION = re.compile(r"(?: \d | (?<!\w) \w{1,2} ) \.? \Z", re.VERBOSE)
# How many characters before a superscript are searched for what it is attached to.
_LOOK_BACK = 40
# A word of at most so many characters may be a symbol.
_MAX_SYMBOL_LENGTH = 3
# The rest of a symbol after a superscript: the O of H<sub>2</sub>O.
_REST_OF_SYMBOL = re.compile(r"[A-Za-z0-9]{0,4}")


def attach_superscripts(
    text: str, places: list[Place], escape: Callable[[str], str], knows: Callable[[str], bool] | None
) -> list[Place]:
    """Return the places with the tags of each superscript replaced as the module describes.

    `escape` spells text as the document's format does, for text that becomes a part of the document's markup. `knows`
    says whether the training corpus has a word, and is None for tokenised text.
    """
    closers = tag_partners([(place.kind, f"{place.raw is None} {place.name}") for place in places])
    if not closers:
        return places
    attacher = _Attacher(text, escape, knows)
    index = 0
    while index < len(places):
        last = closers.get(index)
        is_short_pair = last is not None and places[last].start - places[index].end <= _MAX_LENGTH
        if last is not None and is_short_pair and attacher.attach(places[index : last + 1]):
            index = last + 1
        else:
            attacher.places.append(places[index])
            index += 1
    return attacher.places


def _is_script_tag(place: Place) -> bool:
    """Tell whether a place is `sup` or `sub`. Markdown's reader puts a sign before the name of an HTML tag."""
    return place.name.lstrip("<") in _SCRIPT_TAGS


class _Attacher:
    """Collects the `places` of a text from left to right, and attaches each superscript to what came before it."""

    def __init__(self, text: str, escape: Callable[[str], str], knows: Callable[[str], bool] | None) -> None:
        self._text = text
        self._escape = escape
        self._knows = knows
        self.places: list[Place] = []

    def attach(self, pair: Sequence[Place]) -> bool:
        """Add a pair of tags and the places inside it as a superscript. Return False if it is none."""
        content = "".join(self._text[left.end : right.start] for left, right in zip(pair, pair[1:], strict=False))
        start = pair[0].start
        previous_end = self.places[-1].end if self.places else 0
        before = self._text[max(previous_end, start - _LOOK_BACK) : start]
        is_script = self._is_script(pair)
        if _DIGITS_OR_SIGNS.fullmatch(content):
            return self._attach_mark(pair, before, is_script)
        if not is_script:
            return self._attach_letters(pair, before, content)
        if not content.strip():
            return False
        if _WORD.search(content):
            return self._set_apart(pair, before)
        if content.isalpha() and _START_OF_ABBREVIATION.search(before):
            return False
        return self._attach_mark(pair, before, is_script)

    def _attach_letters(self, pair: Sequence[Place], before: str, content: str) -> bool:
        """Add a pair that is not raised as a footnote's mark, if it holds a letter and is a link or follows a stop.

        If a pair starts a sentence right after a stop, add only a break, so that two words do not run together.
        """
        follows_a_stop = bool(_LAST_STOP.search(before))
        if _LETTER_MARK.fullmatch(content):
            is_link = pair[0].name.lstrip("<") in _LINK_TAGS
            return (follows_a_stop or is_link) and self._attach_mark(pair, before, is_script=False)
        if follows_a_stop and content[:1].isupper():
            start = pair[0].start
            self.places.append(Place(start, start, Kind.BREAK, raw=None if pair[0].raw is None else ""))
        return False

    def _is_script(self, pair: Sequence[Place]) -> bool:
        """Tell whether a pair starts with `sup` or `sub`, perhaps inside other tags such as a link's."""
        position = pair[0].start
        for place in pair:
            if place.kind is not Kind.OPEN or place.start != position:
                break
            if _is_script_tag(place):
                return True
            position = place.end
        return False

    def _set_apart(self, pair: Sequence[Place], before: str) -> bool:
        """Make breaks of the tags of a raised remark that touches the text, so that it is translated by itself."""
        if not before[-1:].strip() or not _is_script_tag(pair[0]):
            return False
        opener, *inside, closer = pair
        self.places += [opener._replace(kind=Kind.BREAK), *inside, closer._replace(kind=Kind.BREAK)]
        return True

    def _attach_mark(self, pair: Sequence[Place], before: str, is_script: bool) -> bool:
        """Add a superscript that holds no word. `before` is the text between it and the last place."""
        word = _LAST_WORD.search(before)
        punctuation = _LAST_PUNCTUATION.search(before)
        if word:
            self._attach_to_word(pair, word[0])
        elif punctuation and (is_script or not punctuation["blank"]):
            self._add(pair, Kind.BREAK)
        elif not is_script:
            return False
        elif not before and self.places and self.places[-1].kind is not Kind.OPEN:
            return self._join_to_last_place(pair)
        elif not before.strip() and self._starts_the_text():
            self._add(pair, Kind.BREAK)
        else:
            return False
        return True

    def _starts_the_text(self) -> bool:
        """Tell whether the last place is none, a break or a start tag, so that no word need stand before this."""
        return not self.places or self.places[-1].kind in (Kind.OPEN, Kind.BREAK)

    def _attach_to_word(self, pair: Sequence[Place], word: str) -> None:
        word_start = pair[0].start - len(word)
        rest = _REST_OF_SYMBOL.findall(self._text[pair[-1].end : pair[-1].end + _LOOK_BACK])[0]
        if self._is_symbol(word, pair, rest):
            end = pair[-1].end + len(rest)
            self.places.append(cover_places(self._text, word_start, end, pair, Kind.LITERAL, self._escape))
            return
        # The pair round the word needs a start tag, so it gets one that writes nothing.
        self.places.append(Place(word_start, word_start, Kind.OPEN, raw=None if pair[0].raw is None else ""))
        self._add(pair, Kind.CLOSE)

    def _is_symbol(self, word: str, pair: Sequence[Place], rest: str) -> bool:
        """Tell a symbol such as CO or km from a short word with a footnote, which the corpus has or a link follows."""
        if len(word) > _MAX_SYMBOL_LENGTH:
            return False
        if rest or len(word) == 1 or not word.isalpha() or not word[1:].islower():
            return True
        has_inner_tags = len(pair) > 2
        is_known = self._knows is not None and self._knows(word)
        return not (has_inner_tags or is_known)

    def _join_to_last_place(self, pair: Sequence[Place]) -> bool:
        """Make a superscript a part of the place that it touches, unless only one of them is a document's markup."""
        last = self.places[-1]
        if last.kind is Kind.TEXT or (last.raw is None) != (pair[0].raw is None):
            return False
        self.places[-1] = cover_places(self._text, last.start, pair[-1].end, [last, *pair], last.kind, self._escape)
        return True

    def _add(self, pair: Sequence[Place], kind: Kind) -> None:
        self.places.append(cover_places(self._text, pair[0].start, pair[-1].end, pair, kind, self._escape))
