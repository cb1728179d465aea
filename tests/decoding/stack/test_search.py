"""With pruning off, the stack search must agree with a list of every path through a small model."""

import numpy as np
import pytest
from enumeration import assert_equals_enumeration, reweighted
from small_models import random_model, random_sentences

import giati
from giati.model import Model
from giati.training.rounding import round_networks, round_streams, round_table

pytestmark = pytest.mark.kernels


@pytest.mark.parametrize("seed", range(3), ids="seed-{}".format)
@pytest.mark.parametrize(
    ("reordering", "limit"),
    [
        pytest.param("monotone", 0, id="monotone"),
        pytest.param("mj1", 4, id="neighbours-swap"),
        pytest.param("distortion", 2, id="within-two-words"),
        pytest.param("distortion", 3, id="within-three-words"),
        pytest.param("distortion", 9, id="any-order"),
    ],
)
def test_the_full_recipe_with_every_feature(seed, reordering, limit):
    features = {"longer": lambda source, target: len(target) > len(source)}
    model = random_model(seed, 6, recipe="full", phrase_length=3, features=features, lm_text=["x y z", "w x", "y y"])
    model = reweighted(model, seed, model.weights)
    sentences = [*random_sentences(seed, 2, 3), list("aqbq")]
    if seed:
        sentences.append(list("qcqqq"))
    for sentence in sentences:
        assert_equals_enumeration(
            model, sentence, limit, mj1=reordering == "mj1", reordering=reordering, distortion_limit=limit
        )


@pytest.mark.parametrize("seed", range(2), ids="seed-{}".format)
def test_a_rounded_model_is_searched_exactly_and_scores_about_the_same(seed):
    unrounded = random_model(seed, 6, recipe="full", phrase_length=3)
    contents = unrounded._contents.copy()
    for round_part in (round_streams, round_table, round_networks):
        round_part(contents)
    assert contents.file_size() < unrounded._contents.file_size() / 2
    rounded = Model(contents)
    for sentence in random_sentences(seed, 3, 3):
        assert_equals_enumeration(rounded, sentence, 3, distortion_limit=3)
        text = " ".join(sentence)
        rounded_score = rounded.translate(text, search="exact").score
        assert unrounded.translate(text, search="exact").score == pytest.approx(rounded_score, abs=0.5)


def test_a_plain_transducer_with_more_features_takes_the_stack_search():
    features = {"one": lambda source, target: len(target) == 1}
    model = random_model(0, 14, recipe="phrase", lm_text=["x y z", "w x"], features=features)
    for sentence in random_sentences(0, 5, 4):
        assert_equals_enumeration(model.with_weights({"one": 0.7, "joint": 0.5}), sentence)


def test_screening_keeps_nearly_every_best_path_in_a_smaller_graph(sample):
    screened = giati.train(sample["train"], tune=False, threads=1)
    unscreened = Model(screened._contents.but(effort=screened.info()["effort"] | {"screen": 99.0}))
    sources = [source for source, _ in sample["test"][:60]]

    def best_scores(model):
        return np.array([translation.score for translation in model.translate_all(sources, protect=False)])

    def graph_size(model):
        return len(model.lattice(sources[0], lattice_beam=99).text)

    scores = best_scores(screened)
    assert np.mean(scores > best_scores(unscreened) - 1e-6) >= 0.95
    assert [screened.nbest(source, 5, protect=False)[0].score for source in sources] == pytest.approx(scores)
    assert graph_size(screened) < graph_size(unscreened)
