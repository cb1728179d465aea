r"""Open classes: patterns whose source is a regular expression, such as `CODE # /([A-Z]{2})-([0-9]+)/ # \1\2`.

An expression is written for text, but the input is tokens. So a row of tokens is joined back into text and tested, and
it is extended for as long as the expression says that a longer text might match.
"""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import regex

from ...formats.patterns import fill_template
from ...text.tokenization import Tokenizer

# The most tokens in one match.
_MAX_TOKENS = 48
# A lattice has many paths from one edge. No more are started once there are this many.
_MAX_PATHS = 512
# How many rows of tokens the outcome of the test is remembered for.
_CACHE_SIZE = 1 << 16


class ClassMatch(NamedTuple):
    """A row of input edges that matches the open class of some number, and the tokens of its translation."""

    edges: tuple[int, ...]
    class_index: int
    translation: list[str]


class ClassTest(NamedTuple):
    """The (class, translation) of each class that some tokens match, and whether more tokens might match one."""

    matches: list[tuple[int, list[str]]]
    may_continue: bool


def split_inside(tokenizer: Tokenizer, text: str) -> list[str]:
    """Return the tokens that a text has in the middle of a sentence, where its capitals are taken as meant.

    The text is put after a dummy word, whose tokens (with that of the space, if spaces are tokens) are dropped.
    """
    dummy_length = len(tokenizer.split("x x")) - 1
    return tokenizer.split(f"x {text}")[dummy_length:]


class OpenClasses:
    """Matches the open `classes`, each a pair of an expression and the template of its translation.

    `test(tokens)` returns the `ClassTest` of a tuple of tokens, from a cache where it can.
    """

    def __init__(self, classes: Sequence[Sequence[str]], tokenizers: Sequence[Tokenizer]) -> None:
        self._classes = [(regex.compile(expression), template) for expression, template in classes]
        self._source_tokenizer, self._target_tokenizer = tokenizers
        self.test = functools.lru_cache(_CACHE_SIZE)(self._test)

    def _may_continue(self, expression: regex.Pattern, text: str) -> bool:
        """Return whether a further token might extend a text that matches all or the start of an expression."""
        if self._source_tokenizer.mode != "none":
            return True
        # Tokens that were only split at blanks are always joined by one.
        return bool(expression.fullmatch(text + " ", partial=True))

    def _test(self, tokens: tuple[str, ...]) -> ClassTest:
        """Join tokens into text, and try the expression of each class on it."""
        text = self._source_tokenizer.join(tokens, " ".join(tokens))
        matches = []
        may_continue = False
        for index, (expression, template) in enumerate(self._classes):
            # A partial match is a text that is only the start of one that the expression might match.
            match = expression.fullmatch(text, partial=True)
            if not match:
                continue
            if self._may_continue(expression, text):
                may_continue = True
            if not match.partial:
                matches.append((index, split_inside(self._target_tokenizer, fill_template(template, match))))
        return ClassTest(matches, may_continue)

    def matches_from(
        self, first_edge: int, words: Sequence[str], edges_after: Callable[[int], Iterable[int]]
    ) -> Iterator[ClassMatch]:
        """Yield each match that begins with `first_edge` of a lattice. `words` has the word of each edge."""
        paths: list[tuple[int, ...]] = [(first_edge,)]
        for path in paths:  # The list grows as it is read.
            matches, may_continue = self.test(tuple([words[edge] for edge in path]))
            for index, translation in matches:
                yield ClassMatch(path, index, translation)
            if may_continue and len(path) < _MAX_TOKENS and len(paths) < _MAX_PATHS:
                paths += [(*path, edge) for edge in edges_after(path[-1])]
