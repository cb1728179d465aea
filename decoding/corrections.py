"""Pairs added to a trained model. Their sources are translated as given; the latest pair wins."""

from collections.abc import Sequence

from ..arrays.ragged import Ragged
from ..modelfile import Contents
from ..transducer import Symbols
from ..vocabulary import Vocabulary
from .requests import Source
from .results import Hypothesis, Step


def corrections_of(contents: Contents) -> Symbols:
    return (
        contents.get("corrections", Symbols) if contents.has("corrections") else Symbols(Ragged.of([]), Ragged.of([]))
    )


class Corrections:
    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        self._pairs, self._source, self._target = corrections_of(contents), source, target
        self._rows = {key: row for row, key in enumerate(self._pairs.source.hashes().tolist())}

    def holds(self, words: list[str]) -> bool:
        return int(self._source.encode([words]).hashes()[0]) in self._rows

    def apply(self, sources: Sequence[Source], lists: list[list[Hypothesis]]) -> None:
        """Put each known correction first in its list. One the search did not find takes the best one's score."""
        sentences = [source if isinstance(source, list) else [] for source in sources]
        for words, key, found in zip(sentences, self._source.encode(sentences).hashes().tolist(), lists, strict=True):
            if key in self._rows and found:
                wanted = self._target.spell(self._pairs.target.row(self._rows[key]))
                same = [hypothesis for hypothesis in found if hypothesis.words == wanted]
                others = [hypothesis for hypothesis in found if hypothesis.words != wanted]
                found[:] = [*(same or [whole(words, wanted, found[0])]), *others][: len(found)]


def whole(source: list[str], target: list[str], scored: Hypothesis) -> Hypothesis:
    """A translation that was looked up, as one step with the score of one that was searched for."""
    end = len(source)
    read = Step(0, end, tuple(source), tuple(target), scored.score, scored.features, edges=tuple(range(end)))
    return Hypothesis(
        target, scored.score, scored.features, lambda: [read, Step(end, end, (), (), 0.0, 0 * scored.features)]
    )
