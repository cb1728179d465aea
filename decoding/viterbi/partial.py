"""The `Decoder` of an automaton that may reject a sentence: one that a user built, or one without smoothing.

The search needs a path for every sentence. So each state backs off, in the end, to a state of *recovery* that knows
every symbol. That costs far more than any path of the automaton's own, so a sentence that has no such path leaves the
automaton as seldom as it can.
"""

import dataclasses
from collections.abc import Sequence

from ...modelfile import Contents
from ...vocabulary import Vocabulary
from ..requests import Search, Source
from ..results import NO_PATH, Graph, Hypothesis
from . import final_outputs
from .decoder import PlainDecoder
from .recording import Recording

# The cost of going through the state of recovery, as a negative natural log.
RECOVERY = 500.0
# A step that costs more than this is taken to be a recovery.
RECOVERY_THRESHOLD = RECOVERY / 2


def _widened(search: Search) -> Search:
    """Return a search whose beam is far wider than the usual ones, and still too narrow for a needless recovery.

    The effort "exact" lifts the limit on the number of paths, and the beam is then set again.
    """
    return dataclasses.replace(search, effort="exact", beam=RECOVERY_THRESHOLD, width=None, limits=None)


class PartialDecoder(PlainDecoder):
    """Translates by the automaton's own paths if it has any, and otherwise says in `unmet` that it had none."""

    def __init__(self, contents: Contents, source: Vocabulary, target: Vocabulary) -> None:
        super().__init__(contents, source, target)
        self._has_final_outputs = final_outputs.has_final_outputs(self.transducer.symbols)
        if self._has_final_outputs:
            self.source = final_outputs.knowing_end_mark(source)

    def _uses_recovery(self, hypothesis: Hypothesis) -> bool:
        """Return whether a translation leaves the automaton, which shows as a huge cost in one of its steps.

        The feature "joint" is the automaton's log probability. Its total is tested first, to spare building the steps,
        but cannot decide alone: a long sentence may cost as much without any recovery.
        """
        joint = self.names.index("joint")
        if not hypothesis.features[joint] < -RECOVERY_THRESHOLD:
            return False
        return any(step.features[joint] < -RECOVERY_THRESHOLD for step in hypothesis.steps())

    def _without_needless_recovery(self, hypotheses: list[Hypothesis]) -> list[Hypothesis]:
        """Return the translations that stay in the automaton. If none does, return all, each with a note of that."""
        accepted = [hypothesis for hypothesis in hypotheses if not self._uses_recovery(hypothesis)]
        return accepted or [hypothesis._replace(unmet=(NO_PATH,)) for hypothesis in hypotheses]

    def decode(self, sources: Sequence[Source], search: Search, nbest: int = 1) -> list[list[Hypothesis]]:
        """Return up to `nbest` different translations of each input, best first."""
        if not self._has_final_outputs:
            return self._decode_recovering(sources, search, nbest)
        nbest_lists = self._decode_recovering(list(map(final_outputs.with_end_mark, sources)), search, nbest)
        return [
            [final_outputs.hypothesis_without_end_mark(hypothesis, source) for hypothesis in hypotheses]
            for source, hypotheses in zip(sources, nbest_lists, strict=True)
        ]

    def graphs(self, sources: Sequence[Source], search: Search) -> list[Graph]:
        """Return the lattice of the translations of each input."""
        if not self._has_final_outputs:
            return super().graphs(sources, search)
        graphs = super().graphs(list(map(final_outputs.with_end_mark, sources)), search)
        return list(map(final_outputs.graph_without_end_mark, graphs, sources))

    def _decode_recovering(self, sources: Sequence[Source], search: Search, nbest: int) -> list[list[Hypothesis]]:
        """Do as `decode`, for inputs that have the end mark if they need it."""
        nbest_lists = super().decode(sources, search, nbest)
        # The beam may have kept only dead ends, so such inputs are searched again.
        rows = [row for row, hypotheses in enumerate(nbest_lists) if hypotheses and self._uses_recovery(hypotheses[0])]
        retried = super().decode([sources[row] for row in rows], _widened(search), nbest)
        for row, hypotheses in zip(rows, retried, strict=True):
            nbest_lists[row] = hypotheses
        return [self._without_needless_recovery(hypotheses) for hypotheses in nbest_lists]

    def record(self, sentence: list[str], search: Search) -> Recording:
        """Return all that the Viterbi search sees of a sentence: in the second, wider search if `decode` needs that."""
        words = [*sentence, final_outputs.END_MARK] if self._has_final_outputs else sentence
        ((hypothesis,),) = super().decode([words], search)
        recording = super().record(words, _widened(search) if self._uses_recovery(hypothesis) else search)
        return recording.without_end_mark() if self._has_final_outputs else recording
