"""Each example prints what it should, and its model decodes after saving, without the example's functions."""

import io
import runpy
import sys
from pathlib import Path
from unittest import mock

import numpy as np
import pytest

import giati

EXAMPLES = Path(__file__).parent.parent / "examples"
# A part of what each example prints.
PRINTS = {
    "own_labelling": "el camarero -> the waiter\nusó -> used\nuna llave -> a key\n",
    "own_smoothing": "python:jelinek_mercer: The waiter used a key. log Pr(s, t) = -",
    "own_aligner": "The waiter used a key.\n",
    "own_inference": "The waiter used a key.\n",
    "ostia": "una mesa -> a table\nuna mesa verde -> a green table\n",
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


@pytest.mark.parametrize(
    ("tasks", "expected"),
    [
        (None, "ONE X1\nTWO\n"),
        ({"translation_en_to_de": {"prefix": "into German: "}}, "INTO GERMAN: ONE X1\nINTO GERMAN: TWO\n"),
    ],
)
def test_the_engine_answers_each_line_and_gives_a_model_its_prefix(tasks, expected, monkeypatch, capsys):
    transformers = mock.Mock()
    tokenizer = transformers.AutoTokenizer.from_pretrained.return_value
    tokenizer.model_max_length = 512
    tokenizer.side_effect = lambda lines, **_: {"input_ids": np.array([lines])}
    tokenizer.batch_decode = lambda outputs, **_: map(str.upper, outputs)
    model = transformers.AutoModelForSeq2SeqLM.from_pretrained.return_value
    model.config.task_specific_params = tasks
    model.generate = lambda input_ids, **_: input_ids[0]
    monkeypatch.setitem(sys.modules, "transformers", transformers)
    monkeypatch.setenv("GIATI_SOURCE_LANG", "en")
    monkeypatch.setenv("GIATI_TARGET_LANG", "de-AT")
    monkeypatch.setattr(sys, "stdin", io.StringIO("one X1\ntwo\n"))
    runpy.run_path(str(EXAMPLES / "hugging_face_engine.py"))["main"]("a model")
    assert capsys.readouterr().out == expected
