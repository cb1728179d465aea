"""Ordinary slips and tiny corpora get an answer or a message, never a traceback."""

import os
import subprocess
import sys
from pathlib import Path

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
    assert translation.text and not set(full.GROUPS[group]) & set(translation.features)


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
)
def test_an_argument_of_the_wrong_type_is_refused(call, phrase_model):
    with pytest.raises(giati.InputError):
        call(phrase_model)


@pytest.mark.parametrize("folder_is_found", [False, True])
def test_a_kernel_cache_that_cannot_be_written_is_reported_once(folder_is_found, tmp_path):
    """Files stand where the cache folders would go, since permissions do not stop root."""
    (tmp_path / "blocked").touch()
    (tmp_path / "__pycache__").touch()
    (tmp_path / "script.py").write_text(f"""
import pathlib, shutil
from giati.arrays.jit import kernel
def double(x): return 2 * x
def triple(x): return 3 * x
kernels = kernel(double), kernel(triple)
if {folder_is_found}:
    shutil.rmtree("cache")
    pathlib.Path("cache").touch()
print(*(compiled(2) for compiled in kernels))
""")
    blocked, root = str(tmp_path / "blocked"), str(Path(__file__).parents[2])
    cache = str(tmp_path / "cache") if folder_is_found else blocked
    settings = {"NUMBA_CACHE_DIR": cache, "XDG_CACHE_HOME": blocked, "HOME": blocked, "PYTHONPATH": root}
    done = subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True
    )
    assert (done.stdout, done.stderr.count("Set NUMBA_CACHE_DIR")) == ("4 6\n", 1), done.stderr
