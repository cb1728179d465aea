"""What the builders of the log-linear recipes share: those whose score is a weighted sum of many features.

Each builder lists its features' starting weights in *groups*. A user leaves a group out by naming it in `--without`.

A *stream* (`Stream`) is a feature that is an n-gram automaton, together with what it reads of a translation. With
`WORDS` it reads the target words, and so is a language model. A *link* joins a source word to a target word that
translates it.
"""

from collections.abc import Mapping

import numpy as np

from ...arrays.ragged import Ragged
from ...errors import check_choice
from ...modelfile import Contents
from ...streams import WORDS, Stream
from ..bitext import LINK_BITS, LINK_MASK, Bitext
from ..corpus.dictionary import dictionary_of
from ..job import TrainingJob
from ..phrases.building import phrase_limits

# By the name of each group, the starting weight of each of its features.
FeatureGroups = dict[str, dict[str, float]]
# The starting weight of a user's language model, if the recipe's own is left out.
_LANGUAGE_MODEL_WEIGHT = 0.2


def start_model(
    job: TrainingJob, bitext: Bitext, decoder: str, groups: FeatureGroups, default_distortion_limit: int
) -> tuple[Contents, dict[str, Stream]]:
    """Return a model that has its weights and reordering so far, and the target language models to add to it.

    Those are streams by feature name: "lm", which is estimated here from the corpus's targets unless it is left out,
    and the user's own. `decoder` names the kind of search that will read the model.
    """
    weights = starting_weights(job, groups)
    contents = job.start_contents(decoder, weights)
    set_reordering(job, contents, weights, default_distortion_limit)
    streams = {}
    if "lm" in weights:
        streams["lm"] = Stream(job.infer(bitext.target, job.vocabulary_sizes[1], job.recipe.order), WORDS)
    return contents, streams | job.language_models


def starting_weights(job: TrainingJob, groups: FeatureGroups) -> dict[str, float]:
    """Return the weights of the groups that the recipe does not leave out, and those of the user's language models.

    The language models share the weight of "lm" equally. The feature "input" is the score of a lattice's path.
    """
    for name in job.recipe.without:
        check_choice("feature", name, tuple(groups))
    weights: dict[str, float] = {}
    for name, group in groups.items():
        if name not in job.recipe.without:
            weights |= group
    if job.language_models and "lm" in weights:
        weights["lm"] /= 1 + len(job.language_models)
    language_model_weights = dict.fromkeys(job.language_models, weights.get("lm", _LANGUAGE_MODEL_WEIGHT))
    return weights | language_model_weights | {"input": 1.0}


def set_reordering(
    job: TrainingJob, contents: Contents, weights: Mapping[str, float], default_distortion_limit: int
) -> None:
    """Record in a model how its search may reorder: as the recipe says, or not at all if "distortion" is left out.

    The distortion limit is how far, in words, the search may read ahead of an unread word.
    """
    recipe = job.recipe
    contents.settings.reordering = recipe.reordering if "distortion" in weights else "monotone"
    limit = recipe.distortion_limit
    contents.settings.distortion_limit = default_distortion_limit if limit is None else limit


def translation_pairs(job: TrainingJob, bitext: Bitext) -> Bitext:
    """Return the pairs that translations are learnt from: the corpus, and then the user's dictionary.

    Phrase pairs are found by their links, so a sentence pair that has no link would teach no translation. If
    it is short enough to be one phrase pair, `with_unlinked_pairs_joined` links each of its source words to each of its
    target words, and it is then learnt whole.
    """
    corpus = bitext.with_unlinked_pairs_joined(phrase_limits(job, bitext).length)
    return Bitext.join([corpus, dictionary_of(job, bitext)])


def alignment_matrices(phrases: Bitext) -> Ragged:
    """Return each phrase pair's links as cells of its matrix: source position * target length + target position."""
    links = phrases.links
    # A link is stored as one number, with the source position in its upper bits and the target position in its lower.
    source_positions = links.values >> LINK_BITS
    target_positions = links.values & LINK_MASK
    cells = source_positions * phrases.target.lengths[links.row_of_values()] + target_positions
    return Ragged(cells.astype(np.int32), links.offsets)
