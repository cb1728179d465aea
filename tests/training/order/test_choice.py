"""Training pre-ordered models, and deciding whether to, on the made-up languages of `preordering.py`."""

import logging

import pytest
from preordering import (
    REORDERED,
    SOURCE,
    TARGET,
    TEST,
    TRAIN,
    accuracy,
    fewer_steps,
    made_up_pairs,
    preordered_full_model,
    preordered_transducer,
    train,
    word_for_word,
)
from tiny_networks import score_one_string, tiny_networks

import giati
from giati.decoding.networks.symbol.encoder import load_networks
from giati.vocabulary import RESERVED, Vocabulary

SAME_ORDER = [(source, word_for_word(source.split())) for source, _ in TRAIN]


def test_it_learns_an_order_that_the_plain_transducer_cannot():
    assert accuracy(preordered_transducer()) > 0.95
    assert accuracy(train(preorder=None)) < 0.6


@pytest.mark.parametrize("recipe", ["word", "single-word", "templates"])
def test_other_recipes_take_it(recipe):
    assert accuracy(train(recipe=recipe, tune=False)) > 0.8


def test_the_networks_read_the_reordered_source():
    pytest.importorskip("torch")
    with tiny_networks(epochs=1):
        model = train(recipe="neural", tune=False)
    assert " ".join(model.explain(SOURCE).reordered) == REORDERED
    assert accuracy(model) > 0.9

    # The translation follows the reordered source word for word.
    arcs = [(place, RESERVED + place - 1) for place in (1, 2, 3, 4)]
    forward, _ = load_networks(model._contents)
    expected = score_one_string(forward, REORDERED.split(), Vocabulary(TARGET.split()), arcs)
    features = model.translate(SOURCE).features
    assert (features["neural"], features["neural_order"]) == pytest.approx(expected, abs=1e-4)


def test_full_turns_it_on_unasked():
    model = preordered_full_model()
    assert model.info()["preordered_by"] == "parser"
    assert accuracy(model) > 0.95


@pytest.mark.parametrize(
    ("pairs", "preorder", "is_preordered"),
    [
        pytest.param(TRAIN, None, True, id="where-it-helps"),
        pytest.param(TRAIN, False, False, id="not-when-forbidden"),
        pytest.param(SAME_ORDER, None, False, id="not-where-the-orders-agree"),
    ],
)
def test_full_says_so_when_it_turns_it_on(caplog, pairs, preorder, is_preordered):
    caplog.set_level(logging.INFO, "giati")
    model = train(pairs, recipe="full", preorder=preorder, dev=pairs[:20], units="words")
    assert ("preordered_by" in model.info()) == is_preordered
    assert ("so the source is pre-ordered" in caplog.text) == is_preordered


def test_threads_and_kept_stages_change_nothing(tmp_path):
    preordered_transducer().save(tmp_path / "first")
    for name in ("second", "resumed"):
        train(keep_counts=True, threads=2, work_dir=tmp_path / "work").save(tmp_path / name)
        assert (tmp_path / name).read_bytes() == (tmp_path / "first").read_bytes()


def test_a_preordered_model_can_be_tuned():
    assert accuracy(preordered_transducer().tune(TEST[:30], threads=1)) > 0.95


def test_a_preordered_model_can_be_pruned():
    model = preordered_transducer()
    assert accuracy(model.prune(model.info()["bytes"]["total"] // 2)) > 0.9


def test_a_preordered_model_can_be_updated():
    updated = preordered_transducer().update([("nouna nounz verbd", "xnouna xverbd xnounz")], threads=1)
    assert updated.translate("nounc nounz verba").text == "xnounc xverba xnounz"


@pytest.fixture
def distillation_text():
    return [source for source, _ in made_up_pairs(3, 1500)]


def test_the_student_of_a_preordered_model_learns_the_order(distillation_text):
    with fewer_steps():
        student = giati.distill(preordered_full_model(), distillation_text, threads=1)
    assert accuracy(student) > 0.9


def test_a_student_may_do_without_preordering(distillation_text):
    teacher = preordered_transducer()
    student = giati.distill(teacher, distillation_text, preorder=False, threads=1)
    assert not student.translate(SOURCE).reordered
    assert student.translate(distillation_text[0]).text == teacher.translate(distillation_text[0]).text


@pytest.mark.parametrize("recipe", ["g2p", "wfst", "cascade"])
def test_some_recipes_refuse_it(recipe):
    with pytest.raises(giati.InputError, match="takes no --preorder"):
        train(recipe=recipe)


def test_categories_refuse_it(tmp_path):
    (tmp_path / "patterns").write_text("NAME # Ana # Ana\n")
    with pytest.raises(giati.InputError, match="follow the source as typed"):
        train(categories=tmp_path / "patterns")
