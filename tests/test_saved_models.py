"""Models of every released format version open whole, and translate as they did. saved_models.py wrote them."""

import json
from pathlib import Path

import pytest

import giati
from giati.modelfile import VERSION
from giati.training.settings import RECIPES

MODELS = Path(__file__).parent / "models"
FOLDERS = [MODELS / f"v{version}" for version in range(1, VERSION + 1)]
each_version = pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)


def expected(folder):
    return json.loads((folder / "expected.json").read_text("utf-8"))


@pytest.mark.parametrize("path", sorted(MODELS.glob("v*/*.giati")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_model_opens_whole_and_translates_as_recorded(path, tmp_path):
    if path.stem == "wfst":
        pytest.importorskip("pynini")
    # A network's layers round their inputs, and so enlarge the differences between processors.
    model, margin = giati.load(path), 0.02 if "neural" in path.stem else 1e-3
    for source, (text, score) in expected(path.parent)["translations"][path.stem].items():
        translation = model.translate(source)
        assert (translation.text, translation.score) == (text, pytest.approx(score, abs=margin))
        assert model.explain(source).text == text
    model.save(tmp_path / "again")
    assert giati.load(tmp_path / "again").info() == model.info()
    if path.parent == FOLDERS[-1]:
        assert (tmp_path / "again").read_bytes() == path.read_bytes()


def test_every_recipe_has_a_model_of_the_current_version():
    assert set(RECIPES) <= {path.stem for path in FOLDERS[-1].glob("*.giati")}


@each_version
def test_kept_counts_take_new_pairs(folder):
    model = giati.load(folder / "kept-counts.giati").update([("Ana compró pan.", "Ana bought bread.")], threads=1)
    assert model.translate("Ana compró pan.").text == "Ana bought bread."
    assert model.translate("Elena lo vio ayer.").text == "Elena saw it yesterday."


@each_version
def test_aligner_links_as_recorded(folder):
    rows = expected(folder)["links"]
    found = giati.align([row[:2] for row in rows], aligner=folder / "es-en.aligner", threads=1)
    assert [" ".join(f"{i}-{j}" for i, j in links) for links in found] == [row[2] for row in rows]
