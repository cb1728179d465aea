"""`giati compile` leaves nothing for a recipe's later runs to compile."""

import ast
import functools
import json
import subprocess
import sys

import pytest
from subprocesses import ROOT

from giati.arrays import kernel_cache
from giati.cli import compile_rehearsal
from giati.training.settings import RECIPES

# The kernels that no recipe calls unless the user gives an option, by module or by name. docs/command-line.md lists
# these options. Any other kernel must be reached by `giati/cli/compile_rehearsal.py`.
LEFT_FOR_LATER = {
    "decoding.rescoring.": "a second pass",
    "training.alignment.model1.": "a second pass",
    "training.inference.count_trie.": "a second pass",
    "decoding.viterbi.recording.": "--trellis",
    "training.labelling.all_segmentations.": "--segmentation all",
    "training.tuning.optimizers._fill_objectives": "--optimizer mert",
    "training.tuning.optimizers._find_corners": "--optimizer mert",
}


@pytest.fixture(scope="module")
def kernels_of(tmp_path_factory):
    """Give a function that returns what `compile_check.py` finds for a recipe, in a process of its own."""

    @functools.cache
    def check(recipe):
        folder = tmp_path_factory.mktemp(recipe)
        command = [sys.executable, "-m", "tests.compile_check", recipe, folder]
        done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return json.loads((folder / "kernels.json").read_text())

    return check


def all_kernels():
    """Yield the name of each function in the source that is marked as a kernel."""
    for folder in ("giati", "decoding", "training"):
        for path in (ROOT / folder).rglob("*.py"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts).removeprefix("giati.")
            for node in ast.parse(path.read_text("utf-8")).body:
                if "kernel" in map(ast.unparse, getattr(node, "decorator_list", ())):
                    yield f"{module}.{node.name}"


@pytest.mark.parametrize("recipe", RECIPES)
def test_real_work_calls_no_other_kernel_or_signature(recipe, kernels_of):
    assert kernels_of(recipe)["missed"] == []


def test_every_kernel_is_compiled_for_some_recipe_or_is_known_to_need_an_option(kernels_of):
    compiled = {name for recipe in RECIPES for name, _ in kernels_of(recipe)["compiled"]}
    others = sorted(set(all_kernels()) - compiled)
    assert [name for name in others if not name.startswith(tuple(LEFT_FOR_LATER))] == []
    assert [prefix for prefix in LEFT_FOR_LATER if not any(name.startswith(prefix) for name in others)] == []


def test_an_unknown_recipe_is_refused(command):
    status, _, errors = command("compile", "phrase", "ful")
    assert status == 2
    assert "ful" in errors


def test_a_kernel_that_cannot_be_saved_is_an_error(command, monkeypatch):
    monkeypatch.setattr(kernel_cache, "unsaved_names", [])
    monkeypatch.setattr(compile_rehearsal.Rehearsal, "run", lambda *_: kernel_cache.unsaved_names.append("a kernel"))
    status, _, errors = command("compile", "phrase")
    assert status == 2
    assert "Set NUMBA_CACHE_DIR" in errors
