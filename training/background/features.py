"""The features that tell the search what the main corpus has, in a model that has learnt from a background too.

main_lm       an n-gram model of the main corpus's targets
main_letters  how many of a phrase pair's letters are likely to be right, by the main corpus alone
"""

from collections.abc import Sequence

from ...streams import WORDS, Stream
from ..bitext import Bitext
from ..job import TrainingJob
from ..phrases.overlap import LetterOverlap
from ..phrases.table import Entries

# The weights that the features start from. They were chosen on the new strings of programs outside the benchmark.
WEIGHTS = {"main_lm": 0.03, "main_letters": 0.5}
_ORDER = 3


def main_language_model(job: TrainingJob, main: Bitext) -> Stream:
    return Stream(job.infer(main.target, job.vocabulary_sizes[1], _ORDER), WORDS)


def add_main_column(job: TrainingJob, main: Bitext, parts: Sequence[Entries]) -> None:
    """Add the feature "main_letters" to each part of the phrase table."""
    overlap = LetterOverlap(job, main)
    for part in parts:
        part.columns["main_letters"] = overlap.columns(part.pairs)["shared_letters"]
