"""What the builders of the log-linear recipes share."""

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import check_choice
from ...modelfile import Contents
from ...streams import WORDS, Stream
from ..bitext import LINK_BITS, LINK_MASK, Bitext
from ..corpus.dictionary import dictionary_of
from ..job import Job
from ..phrases.building import phrase_limits


def begin(
    job: Job, bitext: Bitext, decoder: str, groups: dict[str, dict[str, float]], distortion_limit: int
) -> tuple[Contents, dict[str, Stream]]:
    """A model with its weights and reordering, and its language models over target words.

    `distortion_limit` is the recipe's own, for when the user sets none.
    """
    recipe = job.recipe
    weights = starting_weights(job, groups)
    contents = job.contents(decoder, weights)
    limit = distortion_limit if recipe.distortion_limit is None else recipe.distortion_limit
    contents.settings.reordering = recipe.reordering if "distortion" in weights else "monotone"
    contents.settings.distortion_limit = limit
    own = {"lm": Stream(job.infer(bitext.target, job.sizes[1], recipe.order), WORDS)} if "lm" in weights else {}
    return contents, own | job.language_models


def translation_pairs(job: Job, bitext: Bitext) -> Bitext:
    """What the translation model learns from: the corpus, and then the dictionary."""
    return Bitext.join(
        [bitext.with_unlinked_pairs_joined(phrase_limits(job, bitext).length), dictionary_of(job, bitext)]
    )


def matrices(phrases: Bitext) -> Ragged:
    """The links of each pair, as source position * target length + target position."""
    links = phrases.links
    cells = (links.values >> LINK_BITS) * phrases.target.lengths[links.owners()] + (links.values & LINK_MASK)
    return Ragged(cells.astype(np.int32), links.offsets)


def starting_weights(job: Job, groups: dict[str, dict[str, float]]) -> dict[str, float]:
    """The weights of the groups that the recipe does not leave out, with the extra language models."""
    for name in job.recipe.without:
        check_choice("feature", name, tuple(groups))
    weights = {
        name: w for group, members in groups.items() if group not in job.recipe.without for name, w in members.items()
    }
    if job.language_models and "lm" in weights:
        weights["lm"] /= 1 + len(job.language_models)
    return weights | dict.fromkeys(job.language_models, weights.get("lm", 0.2)) | {"input": 1.0}
