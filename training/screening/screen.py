"""Passing a corpus through the screen, and saying what was left out."""

import itertools
import logging
import re
from collections.abc import Iterable, Iterator, Sequence

from ...formats.corpora.corpus import Corpus
from ...formats.records import Pair
from .reasons import Reason, find_reasons

_log = logging.getLogger("giati")

# The pairs are judged in blocks of this many, so that a large corpus is never in memory as strings.
_BLOCK_PAIRS = 50_000
# A warning names at most this many stretches.
_NAMED_STRETCHES = 10
# What Moses's tokenizer writes for an apostrophe, a bar and square brackets. No person does.
_MOSES_ESCAPE = re.compile(r"&(?:apos|#124|#91|#93);")
# So many pairs with one show that a corpus is escaped, and does not just speak of such things.
_ESCAPED_SHARE = 0.01


class Screen:
    """Takes the pairs that are no translations out of a `corpus`, which counts them among what it has skipped."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus
        # The first and the last pair of each stretch that is out of step.
        self._stretches: list[tuple[Pair, Pair]] = []
        self._is_in_stretch = False
        self._escaped: Pair | None = None

    def sound_pairs(self) -> Iterator[Pair]:
        """Read the corpus, and yield the pairs that are kept. Then warn of what needs mending in the files."""
        pairs = iter(self._corpus)
        while block := list(itertools.islice(pairs, _BLOCK_PAIRS)):
            yield from self._sound_pairs_of(block)
        self._warn()

    def _sound_pairs_of(self, block: Sequence[Pair]) -> Iterator[Pair]:
        """Yield the pairs of one block that are kept, and note the others."""
        escaped = [pair for pair in block if "&" in pair.target and _MOSES_ESCAPE.search(pair.target)]
        # Whoever has cut the marks off the words has run that tokenizer on purpose.
        is_tokenised = 2 * sum(pair.target.endswith((" .", " ?", " !")) for pair in escaped) > len(escaped)
        if len(escaped) > _ESCAPED_SHARE * len(block) and not is_tokenised:
            self._escaped = self._escaped or escaped[0]
        reasons = find_reasons([pair.source for pair in block], [pair.target for pair in block])
        for row, pair in enumerate(block):
            reason = reasons.get(row)
            if reason is None:
                self._is_in_stretch = False
                yield pair
                continue
            self._corpus.skip(pair, reason.value)
            if reason is Reason.OUT_OF_STEP:
                first = self._stretches.pop()[0] if self._is_in_stretch else pair
                self._stretches.append((first, pair))
                self._is_in_stretch = True

    def _warn(self) -> None:
        """Name the stretches that are out of step, and the first escaped pair."""
        for first, last in self._stretches[:_NAMED_STRETCHES]:
            _log.warning(
                "warning: %s: from about here to line %d the two sides are out of step, as when one has lost a line. "
                "Those pairs are left out. Mend the files, or give --no-screen.",
                first.place,
                last.line,
            )
        if self._escaped:
            _log.warning(
                "warning: the target of %s and of other pairs has the escapes of Moses's tokeniser. "
                "Translations will have "
                "escapes such as &apos; too, unless you undo them first.",
                self._escaped.place,
            )


def screened(pairs: Iterable[tuple[str, str]]) -> list[tuple[str, str]]:
    """Return those of some pairs of texts that pass the screen."""
    pairs = list(pairs)
    reasons = find_reasons([source for source, _ in pairs], [target for _, target in pairs])
    return [pair for row, pair in enumerate(pairs) if row not in reasons]
