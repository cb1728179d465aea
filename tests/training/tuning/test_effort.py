"""The effort that tuning chooses for a model, and the length that it holds."""

from pathlib import Path

import numpy as np
import pytest

import giati
from giati import migration, modelfile
from giati.decoding.results import Hypothesis
from giati.training.corpus.dev_sets import DevSet
from giati.training.labelling.unfolding import distortion_limit
from giati.training.runtime.workers import Workers
from giati.training.tuning.effort import LADDER, cheapest_effort
from giati.training.tuning.judging import Judge

SENTENCES = [[f"{word}{number}" for word in "abcdefghi"] for number in range(300)]


class Narrow:
    """Below the step `enough` of the ladder, it loses `score` in every n-th sentence, and perhaps its last word."""

    names, weights = ["score"], np.ones(1)

    def __init__(self, enough, every, score, wrong):
        self.enough, self.every, self.score, self.wrong = enough, every, score, wrong

    def decode(self, sources, search, nbest):
        def best(words):
            errs = LADDER.index(search.limits) < self.enough and int(words[0][1:]) % self.every == 0
            written, score = [*words[:-1], "x"] if errs and self.wrong else words, -self.score * errs
            return [Hypothesis(written, score, np.array([score]), list)]

        return list(map(best, sources))


@pytest.mark.parametrize(
    ("decoder", "step"),
    [
        (Narrow(0, 1, 1.0, True), 0),
        (Narrow(3, 2, 1.0, False), 3),  # Only the score shows the errors.
        (Narrow(2, 2, 0.01, True), 2),  # Only the metric does.
        (Narrow(2, 60, 0.01, True), 0),  # Five sentences may be chance.
    ],
)
def test_the_cheapest_effort_without_a_real_loss_is_chosen(decoder, step):
    with Workers(threads=1) as workers:
        assert cheapest_effort(Judge(decoder, DevSet(SENTENCES, SENTENCES), workers)) == LADDER[step]


def test_a_tuned_model_searches_with_its_own_effort_after_saving(full_model, sample, tmp_path):
    full_model.save(tmp_path / "m")
    model, source = giati.load(tmp_path / "m"), sample["test"][0][0]
    assert tuple(model.info()["effort"].values()) in LADDER
    wider = giati.Model(model._contents.but(effort=LADDER[-1]._asdict()))
    narrow, wide = (len(one.lattice(source, lattice_beam=99, recall=False).text) for one in (model, wider))
    assert narrow < wide


def test_an_older_model_keeps_its_search_until_it_is_tuned(sample):
    path = Path(__file__).parents[2] / "models" / "v2" / "full.giati"
    assert "effort" not in giati.load(path).info()
    assert tuple(giati.load(path).tune(sample["dev"][:120], threads=1).info()["effort"].values()) in LADDER
    old = modelfile.read(path)
    screened = [old.but(screened=True, weights=old.settings.weights | {"lm": weight}) for weight in (1.0, 0.01)]
    assert [(migration.upgraded(one).settings.effort or {}).get("screen") for one in screened] == [3.0, None]


@pytest.mark.parametrize(
    ("block", "preordered", "limit"), [(1, False, 3), (1, True, 6), (5, False, 5), (12, False, 12)]
)
def test_the_distortion_limit_follows_the_links(block, preordered, limit):
    backwards = np.arange(600).reshape(-1, block)[:, ::-1].ravel()
    assert distortion_limit(backwards, preordered=preordered) == limit


def test_a_narrow_effort_still_gives_lists_that_start_with_its_best(full_model, sample):
    narrow = giati.Model(full_model._contents.but(effort={"beam": 0.1, "pop_threshold": 0.1, "width": 1, "options": 1}))
    for source, _ in sample["test"][:10]:
        listed = narrow.nbest(source, 3, protect=False)
        assert listed[0].text == narrow.translate(source, protect=False).text
        assert [one.score for one in listed] == sorted((one.score for one in listed), reverse=True)
    assert sum(len(narrow.nbest(source, 3, protect=False)) for source, _ in sample["test"][:10]) > 20
