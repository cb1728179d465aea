"""Open classes: regular expressions over the text that one token, or several in a row, stand for."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence

import regex

from ...formats.patterns import fill
from ...text.tokenization import Tokenizer

MAX_TOKENS = 48
_MAX_PATHS = 512
_CACHE = 1 << 16
Found = list[tuple[int, list[str]]]


def split_inside(tokenizer: Tokenizer, text: str) -> list[str]:
    """The tokens that a text has in the middle of a sentence, where capitals are taken as meant."""
    return tokenizer.split(f"x {text}")[len(tokenizer.split("x x")) - 1 :]


class OpenClasses:
    """`classes` are pairs of an expression and the template of its translation."""

    def __init__(self, classes: Sequence[Sequence[str]], tokenizers: Sequence[Tokenizer]) -> None:
        self._classes = [(regex.compile(expression), template) for expression, template in classes]
        self._tokenizers = tokenizers
        self.test = functools.lru_cache(_CACHE)(self._test)

    def _test(self, tokens: tuple[str, ...]) -> tuple[Found, bool]:
        """The classes that these tokens spell, with their translations, and whether more tokens might spell one."""
        text = self._tokenizers[0].join(tokens, " ".join(tokens))
        found = []
        promising = False
        for index, (expression, template) in enumerate(self._classes):
            if match := expression.fullmatch(text, partial=True):
                # Tokens between blanks are always joined by one.
                promising |= self._tokenizers[0].mode != "none" or bool(expression.fullmatch(text + " ", partial=True))
                if not match.partial:
                    found.append((index, split_inside(self._tokenizers[1], fill(template, match))))
        return found, promising

    def along(
        self, first: int, words: Sequence[str], after: Callable[[int], Iterable[int]]
    ) -> Iterator[tuple[tuple[int, ...], int, list[str]]]:
        """(edges, class, translation) for each match that begins with edge `first`."""
        paths: list[tuple[int, ...]] = [(first,)]
        for path in paths:
            found, promising = self.test(tuple([words[edge] for edge in path]))
            for index, translation in found:
                yield path, index, translation
            if promising and len(path) < MAX_TOKENS and len(paths) < _MAX_PATHS:
                paths += [(*path, edge) for edge in after(path[-1])]
