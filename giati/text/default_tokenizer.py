"""The default tokenizer, which takes text as people write it and gives the same back.

A line is cut at its spaces into *chunks*, and each chunk into *pieces*: words, marks, and the characters of scripts
without spaces (`pretokenizer.py`). A word is the same token whatever stands beside it. It is the marks that record
where there were no spaces, by their *glue*, which is the sides on which they touch their neighbours (`spacing.py`). A
mark's token shows its glue, with the sign GLUE, only if that differs from the mark's *habit* in the corpus. Last, words
take their usual case (`truecasing.py`). Which marks are letters, and which digits and look-alikes a text is read with,
is the corpus's *writing system* (`writing_system.py`, `look_alikes.py`).
"""

import functools
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .conventions import Conventions, learn_conventions
from .look_alikes import LookAlikes
from .pretokenizer import APOSTROPHE, GLUE, PROTECTED, SPACE, UNSPACED, chunks, piece_pattern, without_glue
from .spacing import Contact, GlueNeed, Spacing
from .truecasing import Casing
from .writing_evidence import learn_writing_system
from .writing_system import WritingSystem

# The most lines from which conventions and spacing are learnt. The forms of words come from all lines.
_MAX_SAMPLE_LINES = 50_000
# How many chunks, and how many tokens, a tokenizer remembers its work on.
_CACHE_SIZE = 1 << 17
# No script without spaces has a character before this one, where Thai begins.
_FIRST_UNSPACED = "\u0e00"
# A quick test for a full stop that a small letter may follow.
_STOP_BEFORE_WORD = re.compile(r"[^\W\d_]\. +[^\W\dA-Z_]")
_STANDS_ALONE = GlueNeed(Contact.STAND_APART, Contact.STAND_APART)


class _TokenShape(NamedTuple):
    """How a token is written out."""

    text: str
    touches_left: bool
    touches_right: bool
    # Whether it is a character of a script without spaces.
    is_character: bool


def _is_plain(letters: str) -> bool:
    """Tell whether there are only letters and digits of scripts that use spaces, and perhaps a last full stop."""
    return letters.removesuffix(".").isalnum() and (letters.isascii() or max(letters) < _FIRST_UNSPACED)


class RawTokenizer:
    """The `Tokenizer` for raw text. Make one with `learn` or `load`."""

    mode = "default"

    def __init__(
        self,
        conventions: Conventions,
        spacing: Spacing,
        casing: Casing,
        writing: WritingSystem,
        look_alikes: LookAlikes,
    ) -> None:
        self._writing = writing
        self._look_alikes = look_alikes
        self._conventions = conventions
        self._spacing = spacing
        self._casing = casing
        self._whole_chunks = frozenset(conventions.whole)
        self._knows_stop_and_comma = "." in spacing.habits and "," in spacing.habits
        self._piece_pattern = piece_pattern(by_character=conventions.by_character)
        self._tokens_of = functools.lru_cache(_CACHE_SIZE)(self._tokenize_chunk)
        self._shape_of = functools.lru_cache(_CACHE_SIZE)(self._read_token)

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle only the state, since the caches cannot be pickled."""
        return RawTokenizer.load, (self.state(),)

    @classmethod
    def learn(cls, lines: Sequence[str], writing_state: dict[str, str] | None = None) -> "RawTokenizer":
        """Learn the conventions, the spacing and the casing of a text. Each stage cuts it by what is known so far.

        The writing system is learnt too, unless its state is given.
        """
        writing = learn_writing_system(lines) if writing_state is None else WritingSystem.load(writing_state)
        step = len(lines) // _MAX_SAMPLE_LINES + 1
        sample = [chunks(writing.respelt(line)) for line in itertools.islice(lines, 0, None, step)]
        conventions = learn_conventions(sample)
        # Cutting must know whether sentences start with capitals, so that is estimated before the casing is learnt.
        capitalised_lines = sum(line[0].lstrip(writing.initial)[:1].isupper() for line in sample if line)
        rough_casing = Casing([], capitalised_lines / max(1, len(sample)))
        without_spacing = cls(conventions, Spacing({}), rough_casing, writing, LookAlikes())
        spacing = Spacing.learn(without_spacing._count_glue_needs(sample))
        without_casing = cls(conventions, spacing, rough_casing, writing, LookAlikes())
        casing = Casing.learn(map(writing.with_initial_marks_last, map(without_casing._cut, lines)))
        return cls(conventions, spacing, casing, writing, LookAlikes.learn(map(writing.respelt, lines)))

    def state(self) -> dict[str, Any]:
        optional = {"writing": self._writing.state(), "look_alikes": self._look_alikes.state()}
        return {
            "mode": self.mode,
            "conventions": self._conventions._asdict(),
            "spacing": self._spacing.habits,
            "casing": self._casing.state(),
            **{name: state for name, state in optional.items() if state},
        }

    @classmethod
    def load(cls, state: dict[str, Any]) -> "RawTokenizer":
        return cls(
            Conventions(**state["conventions"]),
            Spacing(state["spacing"]),
            Casing.load(state["casing"]),
            WritingSystem.load(state.get("writing")),
            LookAlikes(**state.get("look_alikes", {})),
        )

    def split(self, text: str) -> list[str]:
        """Return the tokens of a line, with each word in its usual case and with the letters of the corpus."""
        tokens = self._writing.with_initial_marks_last(self._cut(text))
        tokens = self._look_alikes.respell(tokens, self._casing.knows)
        return self._writing.with_initial_marks_first(self._casing.normalise(tokens))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        """Return the text of the tokens. It is cased as `source` is, and what was copied from there is spaced so too.

        Most lines are only words, commas and a last stop. Those take short cuts that give the same result.
        """
        source_is_plain = _is_plain(source.replace(", ", "").replace(" ", ""))
        if source_is_plain:
            source_tokens = source.replace(",", " ,").removesuffix(".").split()
        else:
            source_tokens = self._cut(source)
        tokens = self._restore_case(list(filter(None, tokens)), source_tokens)
        return self._writing.with_usual_digits(self._join_cased(tokens, source, source_is_plain))

    def _restore_case(self, tokens: list[str], source_tokens: list[str]) -> list[str]:
        marks_last = self._writing.with_initial_marks_last
        cased = self._casing.restore(marks_last(tokens), marks_last(source_tokens))
        return self._writing.with_initial_marks_first(cased)

    def _join_cased(self, tokens: Sequence[str], source: str, source_is_plain: bool) -> str:
        """Return the text of tokens that have their case. A plain source has only words, commas and a last stop."""
        # With only words and a last stop on both sides, spaces go everywhere but before that stop.
        if source_is_plain and _is_plain("".join(tokens)):
            stop = self._shape_of(".")
            if stop.touches_left and not stop.touches_right:
                return " ".join(tokens).replace(" .", ".")
        # A plain source has no marks that this language lacks, so none of its spacing needs copying.
        if source_is_plain and self._knows_stop_and_comma:
            return self._join_with_spaces(tokens, set())
        return self._join_with_spaces(tokens, self._touching_in_source(source))

    def _join_with_spaces(self, tokens: Sequence[str], touching: set[tuple[str, str]]) -> str:
        """Put a space between two tokens unless either has glue there, the script has none, or they are `touching`."""
        parts: list[str] = []
        previous_text = ""
        previous_touches = True  # No space comes before the first token.
        previous_is_character = False
        for token in tokens:
            text, touches_left, touches_right, is_character = self._shape_of(token)
            is_joined = previous_touches or touches_left or self._script_joins(previous_is_character, is_character)
            if not is_joined and (previous_text, text) not in touching:
                parts.append(" ")
            parts.append(text)
            previous_text = text
            previous_touches = touches_right
            previous_is_character = is_character
        return "".join(parts).strip(" ")

    def _cut(self, text: str) -> list[str]:
        """Return the tokens of a line, cased as written."""
        line_chunks = chunks(self._writing.respelt(text))
        groups = list(map(self._tokens_of, line_chunks))  # the tokens of each chunk
        sentences_start_with_capitals = self._casing.capitals >= 0.5
        # A small letter after a stop shows an abbreviation only if a new sentence would have had a capital.
        if sentences_start_with_capitals and _STOP_BEFORE_WORD.search(text):
            _rejoin_abbreviations(groups, line_chunks)
        if not text.isascii() and max(text) >= _FIRST_UNSPACED:
            self._mark_unusual_spaces(groups)
        return list(itertools.chain.from_iterable(groups))

    def _mark_unusual_spaces(self, groups: list[tuple[str, ...]]) -> None:
        """Add a SPACE token after each chunk that the script would otherwise join to the next."""
        for i in range(len(groups) - 1):
            last = self._shape_of(groups[i][-1])
            following = self._shape_of(groups[i + 1][0])
            if self._script_joins(last.is_character, following.is_character):
                groups[i] += (SPACE,)

    def _script_joins(self, left_is_character: bool, right_is_character: bool) -> bool:
        """Tell whether the script itself puts no space between two tokens."""
        if self._conventions.unspaced:
            return left_is_character or right_is_character
        return left_is_character and right_is_character

    def _pieces(self, chunk: str) -> Iterator[tuple[str, str, GlueNeed]]:
        """Yield each piece of a chunk: its text, its kind ("word", "mark" or "character") and the glue it needs."""
        if chunk in self._whole_chunks:
            kind = "word" if any(map(str.isalnum, chunk)) else "mark"
            yield chunk, kind, _STANDS_ALONE
            return
        matches = list(self._piece_pattern.finditer(self._writing.with_letters_masked(chunk)))
        kinds = ["", *(match.lastgroup for match in matches), ""]
        for i, match in enumerate(matches):
            kind_before, kind, kind_after = kinds[i : i + 3]
            yield chunk[match.start() : match.end()], kind, self._glue_need(kind_before, kind, kind_after)

    def _glue_need(self, kind_before: str, kind: str, kind_after: str) -> GlueNeed:
        """Return the glue that a piece needs, by its kind and those of its neighbours, which are "" at a space."""
        if kind == "word":
            # Two words touch only where an address or an abbreviation ends. Otherwise the marks carry the glue.
            return GlueNeed(Contact.TOUCH, Contact.STAND_APART) if kind_before == "word" else _STANDS_ALONE
        is_character = kind == "character"
        if not kind_before:
            left = Contact.STAND_APART
        elif self._script_joins(kind_before == "character", is_character):
            left = Contact.EITHER
        else:
            left = Contact.TOUCH
        if not kind_after:
            right = Contact.STAND_APART
        elif kind_after != "word" or self._script_joins(is_character, False):
            right = Contact.EITHER  # Any piece but a word can carry the glue on its own left.
        else:
            right = Contact.TOUCH
        return GlueNeed(left, right)

    def _count_glue_needs(self, sample: Sequence[list[str]]) -> dict[str, Counter[GlueNeed]]:
        """Count how each mark stands in the chunks of a sample."""
        needs: dict[str, Counter[GlueNeed]] = defaultdict(Counter)
        for chunk, count in Counter(itertools.chain.from_iterable(sample)).items():
            if chunk.isalnum():
                continue
            follows_a_mark = False
            for text, kind, need in self._pieces(chunk):
                if kind == "mark":
                    if follows_a_mark and need.right is Contact.TOUCH:
                        # As in ("word, the mark before it is an opening one, which has glue of its own.
                        need = GlueNeed(Contact.EITHER, need.right)
                    needs[text][need] += count
                follows_a_mark = kind == "mark"
        return needs

    def _tokenize_chunk(self, chunk: str) -> tuple[str, ...]:
        """Return the tokens of one chunk, cased as written."""
        if chunk.isascii() and chunk.isalnum():
            return (chunk,)
        tokens: list[str] = []
        previous_touches = False
        for text, kind, need in self._pieces(chunk):
            if kind == "word":
                word = GLUE + text if need.left is Contact.TOUCH else text
                tokens += self._split_at_apostrophes(word)
                previous_touches = False
            else:
                # The glue of the piece before already joins the two, so this one is free to keep its habit.
                if previous_touches:
                    need = GlueNeed(Contact.EITHER, need.right)
                token, glue = self._spacing.write(text, need)
                tokens.append(token)
                previous_touches = glue.right
        return tuple(tokens)

    def _split_at_apostrophes(self, word: str) -> list[str]:
        """Cut a word such as l'eau or it's into its parts, with the apostrophe in its usual shape.

        The part that keeps the apostrophe carries the glue. An address, a word that the corpus keeps whole, and one
        whose apostrophe is a letter are not cut.
        """
        apostrophe = APOSTROPHE.search(self._writing.with_letters_masked(word))
        if not apostrophe or PROTECTED.fullmatch(without_glue(word)) or word in self._whole_chunks:
            return [word]
        if self._conventions.tokenised:  # Cut only where the training text was cut.
            head = word[: apostrophe.start()]
            tail = word[apostrophe.end() :]
            if f"{head.lower()}'" in self._whole_chunks:
                return [f"{head}'", tail]
            if f"'{tail.lower()}" in self._whole_chunks:
                return [head, f"'{tail}"]
            return [word]
        shape = self._conventions.apostrophe
        if not shape:
            return [word]
        with_a_cut = f"{shape}{GLUE} " if self._conventions.elides else f" {GLUE}{shape}"
        return APOSTROPHE.sub(with_a_cut, word).split(" ")

    def _read_token(self, token: str) -> _TokenShape:
        """Return how a token is written out. In a tokenised corpus, a mark without a sign of glue stands alone."""
        if token == SPACE:
            return _TokenShape(" ", touches_left=True, touches_right=True, is_character=False)
        text, (touches_left, touches_right) = self._spacing.read(token)
        if self._conventions.tokenised and text == token:
            touches_left = touches_right = False
        is_character = self._conventions.by_character and bool(UNSPACED.match(text))
        return _TokenShape(text.replace(SPACE, " "), touches_left, touches_right, is_character)

    def _touching_in_source(self, source: str) -> set[tuple[str, str]]:
        """Return the pairs of pieces that touch in the source, and so must touch where a translation copies them.

        They are those between the words of one chunk, as in a::b(c), and those beside a mark that this language lacks.
        """
        touching: set[tuple[str, str]] = set()
        for chunk in chunks(source):
            tokens = self._tokens_of(chunk)
            if len(tokens) < 2:
                continue
            texts = [self._shape_of(token).text for token in tokens]
            word_indices = [i for i, text in enumerate(texts) if text[:1].isalnum()] or [0]
            for i, pair in enumerate(itertools.pairwise(texts)):
                is_between_words = word_indices[0] <= i < word_indices[-1]
                if is_between_words or any(map(self._is_foreign_mark, pair)):
                    touching.add(pair)
        return touching

    def _is_foreign_mark(self, text: str) -> bool:
        """Tell whether a piece is a mark that training never showed, so that it has no habit of spacing."""
        return not text[:1].isalnum() and text not in self._spacing.habits


def _rejoin_abbreviations(groups: list[tuple[str, ...]], line_chunks: Sequence[str]) -> None:
    """Join a stop to its word again if a small letter follows, since it then ends an abbreviation and no sentence.

    `groups` has the tokens of each chunk, and is changed in place.
    """
    for i, group in enumerate(groups[:-1]):
        ends_in_word_and_stop = len(group) > 1 and group[-1] == "." and group[-2].isalpha()
        if ends_in_word_and_stop and line_chunks[i + 1][0].islower():
            groups[i] = (*group[:-2], group[-2] + ".")
