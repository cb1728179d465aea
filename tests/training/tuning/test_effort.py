"""How hard a model searches: the effort that tuning chooses, and the distortion limit that training does."""

from pathlib import Path

import numpy as np
import pytest

import giati
from giati import migration, modelfile
from giati.decoding.results import Hypothesis
from giati.training.corpus.dev_sets import DevSet
from giati.training.labelling.unfolding import distortion_limit
from giati.training.runtime.workers import Workers
from giati.training.tuning.effort import EFFORT_LEVELS, cheapest_effort
from giati.training.tuning.judging import DevScorer

# Each word ends in the number of its sentence.
SENTENCES = [[f"{letter}{number}" for letter in "abcdefghi"] for number in range(300)]
MODEL_WITHOUT_EFFORT = Path(__file__).parents[2] / "models" / "v2" / "full.giati"


class ErringDecoder:
    """A `Decoder` that copies its source, but errs in `every` n-th sentence at efforts under the `level_needed`.

    An error loses `score_loss`, and if it `changes_words`, also the last word.
    """

    names = ["score"]
    weights = np.ones(1)

    def __init__(self, level_needed, every, score_loss, changes_words):
        self.level_needed = level_needed
        self.every = every
        self.score_loss = score_loss
        self.changes_words = changes_words

    def translate(self, words, level):
        sentence_number = int(words[0][1:])
        score = 0.0
        if level < self.level_needed and sentence_number % self.every == 0:
            score = -self.score_loss
            if self.changes_words:
                words = [*words[:-1], "x"]
        return Hypothesis(words, score, np.array([score]), list)

    def decode(self, sources, search, nbest):
        return [[self.translate(words, EFFORT_LEVELS.index(search.limits))] for words in sources]


@pytest.mark.parametrize(
    ("decoder", "level"),
    [
        pytest.param(ErringDecoder(0, every=1, score_loss=1.0, changes_words=True), 0, id="no errors"),
        pytest.param(ErringDecoder(3, every=2, score_loss=1.0, changes_words=False), 3, id="only the score shows"),
        pytest.param(ErringDecoder(2, every=2, score_loss=0.01, changes_words=True), 2, id="only the metric shows"),
        pytest.param(
            ErringDecoder(2, every=60, score_loss=0.01, changes_words=True), 0, id="five errors may be chance"
        ),
    ],
)
def test_the_cheapest_effort_without_a_real_loss_is_chosen(decoder, level):
    with Workers(threads=1) as workers:
        assert cheapest_effort(DevScorer(decoder, DevSet(SENTENCES, SENTENCES), workers)) == EFFORT_LEVELS[level]


def effort_of(model):
    return tuple(model.info()["effort"].values())


def test_a_tuned_model_searches_with_its_own_effort_after_saving(full_model, sample, tmp_path):
    full_model.save(tmp_path / "model")
    model = giati.load(tmp_path / "model")
    assert effort_of(model) in EFFORT_LEVELS

    def lattice_size(model):
        source, _ = sample["test"][0]
        return len(model.lattice(source, lattice_beam=99, recall=False).text)

    widest = giati.Model(model._contents.but(effort=EFFORT_LEVELS[-1]._asdict()))
    assert lattice_size(model) < lattice_size(widest)


def test_an_older_model_has_no_effort_until_it_is_tuned(sample):
    model = giati.load(MODEL_WITHOUT_EFFORT)
    assert "effort" not in model.info()
    assert effort_of(model.tune(sample["dev"][:120], threads=1)) in EFFORT_LEVELS


@pytest.mark.parametrize(("lm_weight", "screen"), [(1.0, 3.0), (0.01, None)], ids=["usual lm", "weak lm"])
def test_an_older_model_keeps_the_screening_of_its_search(lm_weight, screen):
    old = modelfile.read(MODEL_WITHOUT_EFFORT)
    old = old.but(screened=True, weights=old.settings.weights | {"lm": lm_weight})
    effort = migration.upgraded(old).settings.effort or {}
    assert effort.get("screen") == screen


@pytest.mark.parametrize(
    ("block_size", "preordered", "limit"),
    [
        pytest.param(1, False, 3, id="monotone"),
        pytest.param(1, True, 6, id="monotone after pre-ordering"),
        pytest.param(5, False, 5, id="short reversals"),
        pytest.param(12, False, 12, id="long reversals"),
    ],
)
def test_the_distortion_limit_follows_the_links(block_size, preordered, limit):
    each_block_reversed = np.arange(600).reshape(-1, block_size)[:, ::-1].ravel()
    assert distortion_limit(each_block_reversed, preordered=preordered) == limit


def test_a_narrow_effort_still_gives_lists_that_start_with_its_best(full_model, sample):
    effort = {"beam": 0.1, "pop_threshold": 0.1, "width": 1, "options": 1}
    model = giati.Model(full_model._contents.but(effort=effort))
    translation_count = 0
    for source, _ in sample["test"][:10]:
        nbest = model.nbest(source, 3, protect=False)
        scores = [translation.score for translation in nbest]
        assert nbest[0].text == model.translate(source, protect=False).text
        assert scores == sorted(scores, reverse=True)
        translation_count += len(nbest)
    assert translation_count > 20
