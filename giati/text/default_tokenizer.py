"""The default tokenisation: text as people write it in, and the same back."""

import functools
import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from .pretokenizer import APOSTROPHE, GLUE, PROTECTED, SPACE, UNSPACED, bare, chunks, piece_pattern
from .spacing import Need, Spacing
from .truecasing import Casing

_SAMPLE = 50_000  # lines from which conventions are learnt; the forms of words come from all lines
_CACHE = 1 << 17  # chunks
_LETTERS_AND_STOP = re.compile(r"[^\W\d_]+\.")
_ELIDED = re.compile(r"(?<![^\W\d_])([^\W\d_]+)(['’])([^\W\d_]+)")
_STOP_BEFORE_WORD = re.compile(r"[^\W\d_]\. +[^\W\dA-Z_]")


class Conventions(NamedTuple):
    """What the training text shows about how it is written."""

    tokenised: bool  # punctuation already stands apart
    whole: list[str]  # chunks never cut: abbreviations, or the tokens of tokenised text
    apostrophe: str  # its usual shape inside a word, or "" if there was none
    elides: bool  # the apostrophe belongs to the left part (l'|eau), not to the right (it|'s)
    by_character: bool  # scripts such as Han and Thai have not been cut into words already
    unspaced: bool  # most of the text is in such a script


def _learn_conventions(sample: Sequence[list[str]]) -> Conventions:
    counts = Counter(itertools.chain.from_iterable(sample))
    attached = sum(n for chunk, n in counts.items() if chunk[-1] == "," and len(chunk) > 1)
    attached += sum(line[-1][-1] == "." and line[-1][:-1].isalnum() for line in sample if line)
    tokenised = counts["."] + counts[","] > 4 * attached
    elided = [(match, n) for chunk, n in counts.items() if (match := _ELIDED.search(chunk.lower()))]
    shapes = {shape: sum(n for match, n in elided if match[2] == shape) for shape in "'’"}
    left, right = ({match[side] for match, _ in elided} for side in (1, 3))
    runs = [(len(found), n) for c, n in counts.items() if not c.isascii() and (found := UNSPACED.findall(c))]
    characters = sum(length * n for length, n in runs)
    run_count = sum(n for _, n in runs)
    segmented = run_count > 2 * len(sample) and characters < 4.5 * run_count
    return Conventions(
        tokenised=tokenised,
        whole=sorted(c for c in counts if not c.isalnum()) if tokenised else _abbreviations(sample, counts),
        apostrophe=max(shapes, key=shapes.__getitem__) if elided else "",
        elides=sum(map(len, left)) < sum(map(len, right)),
        by_character=not segmented,
        unspaced=not segmented and 2 * run_count > counts.total(),
    )


def _abbreviations(sample: Sequence[list[str]], counts: Counter[str]) -> list[str]:
    """Short words that nearly always have a full stop, and seldom at the end of a line."""
    last = Counter(line[-1] for line in sample if line)
    return sorted(
        chunk
        for chunk, n in counts.items()
        if n >= 3
        and len(chunk) <= 5
        and _LETTERS_AND_STOP.fullmatch(chunk)
        and 4 * (counts[chunk[:-1]] + last[chunk]) < n
    )


def _is_plain(letters: str) -> bool:
    """Whether there are only letters and digits of scripts that use spaces, and perhaps a last full stop."""
    return letters.removesuffix(".").isalnum() and (letters.isascii() or max(letters) < "\u0e00")


class RawTokenizer:
    """Words are the same token whatever stands beside them; spacing marks go on the punctuation."""

    mode = "default"

    def __init__(self, conventions: Conventions, spacing: Spacing, casing: Casing) -> None:
        self._conventions, self._spacing, self._casing = conventions, spacing, casing
        self._whole = frozenset(conventions.whole)
        self._knows_stops = "." in spacing.habits and "," in spacing.habits
        self._pattern = piece_pattern(by_character=conventions.by_character)
        self._tokens = functools.lru_cache(_CACHE)(self._chunk_tokens)
        self._read = functools.lru_cache(_CACHE)(self._read_token)

    def __reduce__(self) -> tuple[Any, ...]:
        return RawTokenizer.load, (self.state(),)

    @classmethod
    def learn(cls, lines: Sequence[str]) -> "RawTokenizer":
        sample = [chunks(line) for line in itertools.islice(lines, 0, None, len(lines) // _SAMPLE + 1)]
        conventions = _learn_conventions(sample)
        capitals = sum(line[0][0].isupper() for line in sample if line) / max(1, len(sample))
        draft = cls(conventions, Spacing({}), Casing([], capitals))
        spacing = Spacing.learn(draft._count_spacings(sample))
        draft = cls(conventions, spacing, draft._casing)
        return cls(conventions, spacing, Casing.learn(map(draft._cut, lines)))

    def state(self) -> dict[str, Any]:
        return {
            "mode": self.mode,
            "conventions": self._conventions._asdict(),
            "spacing": self._spacing.habits,
            "casing": self._casing.state(),
        }

    @classmethod
    def load(cls, state: dict[str, Any]) -> "RawTokenizer":
        return cls(Conventions(**state["conventions"]), Spacing(state["spacing"]), Casing.load(state["casing"]))

    def split(self, text: str) -> list[str]:
        return self._casing.normalise(self._cut(text))

    def join(self, tokens: Sequence[str], source: str = "") -> str:
        is_plain = _is_plain(source.replace(", ", "").replace(" ", ""))
        written = source.replace(",", " ,").removesuffix(".").split() if is_plain else self._cut(source)
        tokens = self._casing.restore(list(filter(None, tokens)), written)
        if is_plain and _is_plain("".join(tokens)) and self._read(".")[1:3] == (True, False):
            return " ".join(tokens).replace(" .", ".")
        copied = set() if is_plain and self._knows_stops else self._source_junctions(source)
        parts: list[str] = []
        previous, joined, after_character = "", True, False
        for token in tokens:
            text, left, right, character = self._read(token)
            joined = joined or left or self._touch(after_character, character)
            if not joined and (previous, text) not in copied:
                parts.append(" ")
            parts.append(text)
            previous, joined, after_character = text, right, character
        return "".join(parts).strip(" ")

    def _cut(self, text: str) -> list[str]:
        """The tokens of a line, cased as written."""
        parts = chunks(text)
        groups = list(map(self._tokens, parts))
        if self._casing.capitals >= 0.5 and _STOP_BEFORE_WORD.search(text):
            for i, group in enumerate(groups[:-1]):  # a stop before a small letter ends an abbreviation
                if len(group) > 1 and group[-1] == "." and group[-2].isalpha() and parts[i + 1][0].islower():
                    groups[i] = (*group[:-2], group[-2] + ".")
        if not text.isascii() and max(text) >= "\u0e00":
            for i in range(len(groups) - 1):
                if self._touch(self._read(groups[i][-1])[3], self._read(groups[i + 1][0])[3]):
                    groups[i] += (SPACE,)
        return list(itertools.chain.from_iterable(groups))

    def _touch(self, left_is_character: bool, right_is_character: bool) -> bool:
        """Whether the script itself puts no space between two tokens."""
        if self._conventions.unspaced:
            return left_is_character or right_is_character
        return left_is_character and right_is_character

    def _pieces(self, chunk: str) -> Iterator[tuple[str, str, Need]]:
        """Each piece of a chunk, its kind, and the glue it must carry to touch its neighbours."""
        if chunk in self._whole:
            yield chunk, "word" if any(map(str.isalnum, chunk)) else "mark", (False, False)
            return
        found = [(match[0], match.lastgroup) for match in self._pattern.finditer(chunk)]
        for i, (text, kind) in enumerate(found):
            before = found[i - 1][1] if i else None
            after = found[i + 1][1] if i + 1 < len(found) else None
            left: bool | None = before is not None
            if before and self._touch(before == "character", kind == "character"):
                left = None
            right: bool | None = after is not None
            if after and (after != "word" or self._touch(kind == "character", False)):
                right = None
            if kind == "word":  # two words touch only where an address or an abbreviation ends
                left, right = before == "word", False
            yield text, kind, (left, right)

    def _count_spacings(self, sample: Sequence[list[str]]) -> dict[str, Counter[Need]]:
        seen: dict[str, Counter[Need]] = defaultdict(Counter)
        for chunk, count in Counter(itertools.chain.from_iterable(sample)).items():
            if not chunk.isalnum():
                after_mark = False
                for text, kind, (left, right) in self._pieces(chunk):
                    if kind == "mark":  # an opening bracket or quote before it has glue of its own
                        seen[text][None if after_mark and right else left, right] += count
                    after_mark = kind == "mark"
        return seen

    def _chunk_tokens(self, chunk: str) -> tuple[str, ...]:
        if chunk.isascii() and chunk.isalnum():
            return (chunk,)
        tokens: list[str] = []
        glued = False
        for text, kind, (left, right) in self._pieces(chunk):
            if kind == "word":
                tokens += self._split_clitics(GLUE * bool(left) + text)
                glued = False
            else:
                token, (_, glued) = self._spacing.write(text, (None if glued else left, right))
                tokens.append(token)
        return tuple(tokens)

    def _split_clitics(self, word: str) -> list[str]:
        shape = self._conventions.apostrophe
        found = APOSTROPHE.search(word)
        if not found or PROTECTED.fullmatch(bare(word)) or word in self._whole:
            return [word]
        if self._conventions.tokenised:  # cut where the training text was cut
            head = word[: found.start()]
            tail = word[found.end() :]
            if f"{head.lower()}'" in self._whole:
                return [f"{head}'", tail]
            return [head, f"'{tail}"] if f"'{tail.lower()}" in self._whole else [word]
        if not shape:
            return [word]
        cut = f"{shape}{GLUE} " if self._conventions.elides else f" {GLUE}{shape}"
        return APOSTROPHE.sub(cut, word).split(" ")

    def _read_token(self, token: str) -> tuple[str, bool, bool, bool]:
        """Its text, its glue on each side, and whether it is a character of an unspaced script."""
        if token == SPACE:
            return " ", True, True, False
        text, (left, right) = self._spacing.read(token)
        if self._conventions.tokenised and text == token:
            left = right = False
        character = self._conventions.by_character and bool(UNSPACED.match(text))
        return text.replace(SPACE, " "), left, right, character

    def _source_junctions(self, source: str) -> set[tuple[str, str]]:
        """Pieces that touch in the source, and so in a copy: inside a::b(c), or beside a foreign mark."""
        junctions: set[tuple[str, str]] = set()
        for chunk in chunks(source):
            if len(tokens := self._tokens(chunk)) > 1:
                texts = [self._read(token)[0] for token in tokens]
                words = [i for i, text in enumerate(texts) if text[:1].isalnum()] or [0]
                for i, pair in enumerate(itertools.pairwise(texts)):
                    foreign = any(not t[:1].isalnum() and t not in self._spacing.habits for t in pair)
                    if foreign or words[0] <= i < words[-1]:
                        junctions.add(pair)
        return junctions
