"""A source as an engine reads it, and the way back from the engine's answers to a translation that is checked.

An *engine* is another translator, which knows nothing of placeholders or file formats. So it gets only the sentences
that giati's own search would read. In those, each placeholder, tag or quote is a *mask* such as X1, which a neural
model takes for a name and copies. The answers are put together, and checked, by the code that does so for the search.
"""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from ..decoding.checks.placeholders import keeps_order
from ..decoding.checks.skeleton import check_skeleton
from ..decoding.lines.constraints import Constraints
from ..decoding.translator import Translator
from ..layout import writing
from ..layout.line import Enclosure, Line, Sentence
from ..layout.messages import Message
from ..layout.numbers import changed_numbers_in_texts
from ..layout.spans import HIDDEN
from ..layout.style import Style
from ..layout.wrapping import restore_gaps
from ..text.pretokenizer import STAND_IN

# A mask is this letter and a number. The letter is repeated if the sentence has such a name itself.
_MASK_LETTER = "X"
# Control characters, those of private use, and the sign of a lost character. No sound answer has one.
_UNWRITABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\uf8ff\ufffc\ufffd\U000f0000-\U0010ffff]")
# Marks that would be syntax in many formats, and that an answer may have only as often as its sentence.
_SYNTAX_MARKS = "<>{}\\"


class MaskedSentence:
    """One sentence of a source. Its `question` is the line that an engine gets."""

    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence
        self._letters = _MASK_LETTER
        while re.search(rf"{self._letters}\d", sentence.text, re.IGNORECASE):
            self._letters += _MASK_LETTER
        # For each mask, the character that it hides. For those of tags, also whether the tag opens its pair.
        self._hidden: dict[str, str] = {}
        self._is_opener: dict[str, bool] = {}
        pieces = []
        done = 0
        for position, pair, is_opener in _tags(sentence.enclosures):
            pieces.append(self._with_masks(sentence.text[done:position]))
            mask = self._new_mask(pair)
            self._is_opener[mask] = is_opener
            pieces.append(f" {mask} ")
            done = position
        pieces.append(self._with_masks(sentence.text[done:]))
        self.question = " ".join("".join(pieces).split())

    def _new_mask(self, character: str) -> str:
        mask = f"{self._letters}{len(self._hidden) + 1}"
        self._hidden[mask] = character
        return mask

    def _with_masks(self, text: str) -> str:
        return STAND_IN.sub(lambda match: self._new_mask(match[0]), text)

    def unmasked(self, answer: str) -> str | None:
        """Return an answer with what its masks hide, or None unless it has each mask once and no syntax of its own."""
        answer = answer.strip()
        mask_pattern = re.compile(rf"(?P<before> ?)(?P<mask>{self._letters}\d+)(?P<after> (?!{self._letters}\d))?")
        masks = Counter(match["mask"] for match in mask_pattern.finditer(answer))
        if masks != Counter(self._hidden.keys()) or _UNWRITABLE.search(answer):
            return None
        if any(answer.count(mark) > self.question.count(mark) for mark in _SYNTAX_MARKS):
            return None
        tags = [mask for mask in masks if mask in self._is_opener]
        if tags != list(self._is_opener):
            return None
        return mask_pattern.sub(self._unmask, answer)

    def with_placeholders(self, text: str) -> str:
        """Return the question, or an answer, with each mask as a placeholder that training takes for one."""
        return re.sub(rf"{self._letters}\d+", r"{\g<0>}", text)

    def _unmask(self, match: re.Match) -> str:
        """Return what a mask hides. A tag loses the blank on its inner side, and an end tag that before a mark."""
        mask = match["mask"]
        before = match["before"]
        after = match["after"] or ""
        if mask not in self._is_opener:
            return before + self._hidden[mask] + after
        if self._is_opener[mask]:
            return before + self._hidden[mask]
        is_before_a_mark = match.string.startswith((".", ","), match.end())
        return self._hidden[mask] + ("" if is_before_a_mark else after)


def _tags(enclosures: Sequence[Enclosure]) -> Iterator[tuple[int, str, bool]]:
    """Yield a sentence's tags from the left: the position of each, its pair, and whether it opens that."""
    for enclosure in enclosures:
        if enclosure.start is not None:
            yield enclosure.start, enclosure.pair, True
        yield from _tags(enclosure.inside)
        if enclosure.end is not None:
            yield enclosure.end, enclosure.pair, False


class MaskedSource:
    """A source, cut into `sentences` as the `translator` of a model cuts it. One that is too long raises InputError."""

    def __init__(self, source: str | Message, translator: Translator) -> None:
        self._translator = translator
        rules = translator.reader.rules(Constraints(), is_document=isinstance(source, Message))
        translator.parse(source, rules)
        self._line = Line(source, rules, always_parsed=True)
        self.sentences = [MaskedSentence(sentence) for sentence in self._line.sentences]

    def finished(self, answers: Sequence[str]) -> str | None:
        """Return the translation that an answer to each sentence makes, spelt for its file, if it passes the checks."""
        line = self._line
        texts = {}
        for masked, answer in zip(self.sentences, answers, strict=True):
            text = self._finished_sentence(masked, answer)
            if not text:
                return None
            texts[masked.sentence] = text
        outline = writing.with_accelerator(line, writing.outline(line, texts))
        if check_skeleton(line, outline):
            return None
        text = writing.finished_text(line, outline)
        if isinstance(line.source, Message) and not line.source.accepts(text):
            return None
        return text

    def pairs(self, answers: Mapping[str, str]) -> Iterator[tuple[str, str]]:
        """Yield each sentence with its answer, to be learnt from, if that passes the checks and is no copy."""
        for masked in self.sentences:
            answer = answers[masked.question].strip()
            if answer != masked.question and self._finished_sentence(masked, answer):
                yield masked.with_placeholders(masked.question), masked.with_placeholders(answer)

    def _finished_sentence(self, masked: MaskedSentence, answer: str) -> str | None:
        """Return an answer with the project's punctuation and the source's line breaks, if it passes the checks."""
        sentence = masked.sentence
        usage = self._line.rules.usage
        text = masked.unmasked(answer)
        if text is None or not any(map(str.isalnum, text)):
            return None
        if any(changed_numbers_in_texts(sentence.text, text, self._translator.tokenizers[0].split, usage)):
            return None
        if not keeps_order(text, self._line.ordered_stand_ins(sentence)):
            return None
        unclosed = text.rstrip("".join(HIDDEN.findall(text)))
        text = Style(usage).finish_sentence(unclosed, sentence.text, last_token="") + text[len(unclosed) :]
        return restore_gaps(text, sentence.gaps, self._line.spans) if sentence.gaps else text
