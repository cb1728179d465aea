"""Gives a translated sentence the punctuation that its source calls for, written as the target language writes it.

What the target language does is recorded in a `Usage`, which training learns from the corpus.
"""

import re
from collections.abc import Sequence

from ..settings import Usage
from ..text.pretokenizer import without_glue
from ..text.writing_system import WritingSystem
from .edges import OPENERS, ending_in, ending_of
from .pairs import QUOTES


def guess_usage(source_words: Sequence[str], target_words: Sequence[str]) -> Usage:
    """Guess a usage from the two vocabularies alone, for a model that recorded none.

    A token may carry *glue*, which is a sign that no space stands beside it. That is taken off before comparing.
    """
    source_tokens = {without_glue(word) for word in source_words if not word.isalpha()}
    target_tokens = {without_glue(word) for word in target_words if not word.isalpha()}
    only_in_source = source_tokens - target_tokens
    only_in_target = target_tokens - source_tokens
    target_endings = sorted(filter(_is_ending, target_tokens))
    return Usage(
        abbreviations=[token[:-1].lower() for token in source_tokens if _is_abbreviation(token)],
        pairs=_quotes_to_replace(only_in_source, target_tokens),
        # Where the target lacks a mark or a number, nothing is known of what it writes instead, so anything will do.
        endings={mark: [mark, *target_endings] for mark in only_in_source if _is_ending(mark)},
        spelled=[token for token in only_in_source if token.isdecimal()],
        number_words={token: source_words for token in only_in_target if token.isdecimal()},
    )


def _is_abbreviation(token: str) -> bool:
    return token.endswith(".") and token[:-1].isalpha()


def _is_ending(token: str) -> bool:
    return token != "" and ending_of(token) == token


def _quotes_to_replace(only_in_source: set[str], target_tokens: set[str]) -> dict[str, Sequence[str]]:
    """Return the target's opening and closing quote for each pair of quotes that only the source uses.

    If the target has several kinds of quote, the first in `QUOTES` is taken.
    """
    all_quotes = [(opener, closer) for opener, closers in QUOTES.items() for closer in closers]
    target_quotes = [quotes for quotes in all_quotes if target_tokens.issuperset(quotes)]
    if not target_quotes:
        return {}
    return {opener + closer: target_quotes[0] for opener, closer in all_quotes if opener in only_in_source}


class Style:
    """Corrects the punctuation of translated sentences by the target language's `usage`."""

    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self._source_writing = WritingSystem.load(usage.source_writing)
        self._target_writing = WritingSystem.load(usage.target_writing)
        # Matches a plain space before a mark that takes a no-break one, as "?" does in French.
        self._space_before_mark = None
        if usage.spaces:
            marks = re.escape("".join(usage.spaces))
            self._space_before_mark = re.compile(f" ([{marks}])")

    def finish_sentence(self, text: str, source: str, last_token: str) -> str:
        """Return a sentence's translation, ended as its `source` is, and with the right spaces before its marks.

        `last_token` is the translation's last token. A full stop inside it belongs to an abbreviation, and is kept.
        """
        if not _plainly_end_alike(text, source):
            text = self._correct_ending(text, source, last_token)
            text = self._correct_openers(text, source)
        if self._space_before_mark:
            text = self._space_before_mark.sub(self._with_no_break_space, text)
        return text

    def _with_no_break_space(self, match: re.Match) -> str:
        mark = match[1]
        return self._usage.spaces[mark] + mark

    def _correct_ending(self, text: str, source: str, last_token: str) -> str:
        """Replace the translation's last marks, unless they are the source's or a known way to translate those.

        A translation that is nothing but marks is left alone. The stop of an abbreviation stays, as in "etc.?".
        """
        source_ending = ending_in(self._source_writing.respelt(source), self._source_writing).strip()
        ending = ending_in(text, self._target_writing)
        known_endings = self._usage.endings.get(source_ending) or [source_ending]
        is_acceptable = ending.strip() in (source_ending, *map(str.strip, known_endings))
        if is_acceptable or ending == text:
            return text
        usual_ending = known_endings[0]
        ends_in_abbreviation = ending == "." and last_token[-2:-1].isalpha()
        if ends_in_abbreviation and not usual_ending.startswith("."):
            return text + usual_ending
        return text[: len(text) - len(ending)] + usual_ending

    def _correct_openers(self, text: str, source: str) -> str:
        """Remove a ¿ or ¡ that nothing closes, and add one that the language needs.

        An unclosed one stays if the source has it unclosed too.
        """
        for mark, opener in OPENERS.items():
            if opener in text:
                is_unclosed_in_source = opener in source and mark not in source
                if mark not in text and not is_unclosed_in_source:
                    text = text.replace(opener, "")
            elif opener in self._usage.openers and mark in ending_of(text):
                text = opener + text
        return text


def _plainly_end_alike(text: str, source: str) -> bool:
    """Tell whether both end in a word, or both in a word and a full stop. Most do, and need no closer look."""
    if text[-1:].isalnum() and source[-1:].isalnum():
        return True
    return text[-2:-1].isalnum() and text[-1] == source[-1] == "." and source[-2:-1].isalnum()
