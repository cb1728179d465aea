"""The steps down the ladder: what giati tries, in this order, when the best translation fails a check.

`sentence_ladder.py` takes the first two steps, and `ladder.py` the others. The user is told which step gave the
translation, unless the best one had only slight faults.
"""

import enum

from ..checks.faults import Fault


class StepDown(enum.Enum):
    """What was done in place of taking the best translation, in the words of its message."""

    LATER = "a later translation was taken"
    FORCED = "the search was forced"
    IN_PIECES = "it was translated in pieces"
    AFTER_THE_PREFIX = "the whole translation follows the prefix"

    def notes(self, failure: Fault | None) -> tuple[str, ...]:
        """Return the message for this step, or none if the best translation had only slight faults."""
        if failure is None:
            return ()
        return (f"{self.value}, since the best-scoring translation failed a check: {failure.message}",)
