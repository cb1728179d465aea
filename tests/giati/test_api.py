"""The Python API answers ordinary slips and tiny corpora with a result or a message, and never with a traceback."""

import pytest

import giati
from giati.training.recipes import full
from giati.training.settings import RECIPES

PAIR = [("la casa", "the house")]


@pytest.mark.parametrize("recipe", RECIPES)
def test_one_pair_is_enough(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    model = giati.train(PAIR, recipe=recipe, dev=PAIR, threads=1)
    assert model.translate("la casa", recall=False).text == "the house"


@pytest.mark.parametrize("group", full.GROUPS)
def test_any_group_of_features_can_be_left_out(group):
    translation = giati.train(PAIR, without=[group], threads=1).translate("la casa", recall=False)
    assert translation.text
    assert not set(full.GROUPS[group]) & set(translation.features)


@pytest.mark.parametrize(
    "call",
    [
        lambda model: giati.load(None),
        lambda model: giati.load(0),
        lambda model: giati.train(PAIR, tune=PAIR),
        lambda model: giati.train(PAIR, lm_text=3),
        lambda model: giati.train(PAIR, work_dir=True),
        lambda model: giati.align(PAIR, aligner=len),
        lambda model: giati.read_corpus(bitext="pairs.tsv", columns=2),
        lambda model: giati.evaluate(["a"], ["a"], metrics=None),
        lambda model: model.save(None),
        lambda model: model.export("arpa", None),
        lambda model: model.translate_all(None),
        lambda model: model.with_weights([0.5]),
    ],
    ids=[
        "load None",
        "load a number",
        "tune as pairs",
        "lm_text as a number",
        "work_dir as a flag",
        "aligner as a function",
        "columns as a number",
        "metrics as None",
        "save to None",
        "export to None",
        "translate None",
        "weights as a list",
    ],
)
def test_an_argument_of_the_wrong_type_is_refused(call, phrase_model):
    with pytest.raises(giati.InputError):
        call(phrase_model)


@pytest.mark.parametrize("fixture", ["phrase_model", "full_model"])
def test_raw_text_comes_out_cased_and_spaced_as_typed(request, sample, fixture):
    sources, references = zip(*sample["test"], strict=True)
    model = request.getfixturevalue(fixture)
    texts = [translation.text for translation in model.translate_all(sources, threads=2)]
    exact_count = sum(text == reference for text, reference in zip(texts, references, strict=True))
    assert exact_count > len(texts) / 2
    for text in texts:
        assert text[0].isupper()
        assert not any(f" {mark}" in text for mark in ",.?'￭")
