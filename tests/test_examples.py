"""Each example prints what it should, and its model decodes after saving, without the example's functions."""

import runpy
from pathlib import Path

import pytest

import giati

EXAMPLES = Path(__file__).parent.parent / "examples"
# A part of what each example prints.
PRINTS = {
    "own_labelling": "el camarero -> the waiter\nusó -> used\nuna llave -> a key\n",
    "own_smoothing": "python:jelinek_mercer: The waiter used a key. log Pr(s, t) = -",
    "own_aligner": "The waiter used a key.\n",
    "own_inference": "The waiter used a key.\n",
    "own_feature": "weight 0: a room (glossary = 0)\nweight 10: a suite (glossary = 1)\n",
    "nltk_aligned_sentences": "a green house\n",
}


@pytest.mark.parametrize("name", PRINTS)
def test_an_example_prints_its_result_and_its_model_survives_saving(name, capsys, tmp_path):
    model = runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")["model"]
    assert PRINTS[name] in capsys.readouterr().out
    model.save(tmp_path / "model")
    before, after = (each.translate("una casa") for each in (model, giati.load(tmp_path / "model")))
    assert before.text == after.text
    assert before.features == after.features
