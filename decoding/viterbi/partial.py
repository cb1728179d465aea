"""The decoder of an automaton that a user built, which may have no path for a sentence.

Every state backs off, in the end, to a state of recovery that knows every symbol. That costs `RECOVERY`, far more
than any path of the automaton's own, so a sentence that has none leaves the automaton as seldom as it can.
"""

import dataclasses
from collections.abc import Sequence

from ..requests import Search, Source
from ..results import Hypothesis
from ..stack.decoder import UNLIMITED
from .decoder import PlainDecoder

RECOVERY = 500.0  # a negative natural log
_UNREAD = "the automaton has no path for the sentence, so it was left and entered again"


class PartialDecoder(PlainDecoder):
    def _recovers(self, hypothesis: Hypothesis) -> bool:
        joint = self.names.index("joint")
        return hypothesis.features[joint] < -RECOVERY / 2 and any(
            step.features[joint] < -RECOVERY / 2 for step in hypothesis.steps()
        )

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        lists = super().decode(sources, search, nbest)
        # The beam may have kept only dead ends, so those sentences are searched again with all their own paths.
        doubtful = [row for row, found in enumerate(lists) if found and self._recovers(found[0])]
        wide = dataclasses.replace(search, beam=RECOVERY / 2, width=UNLIMITED)
        for row, found in zip(doubtful, super().decode([sources[row] for row in doubtful], wide, nbest), strict=True):
            lists[row] = found
        return [
            [h for h in found if not self._recovers(h)] or [h._replace(unmet=(_UNREAD,)) for h in found]
            for found in lists
        ]
