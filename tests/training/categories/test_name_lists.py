"""`giati categories draft`."""

import json

import pytest
from category_samples import DATA

import giati

pytestmark = pytest.mark.kernels

CORPUS = ["--source", DATA / "sample" / "train.es", "--target", DATA / "sample" / "train.en", "--threads", 1]


def test_names_are_drafted_and_then_used(command, tmp_path):
    draft = tmp_path / "names"
    status, _, _ = command("categories", "draft", *CORPUS, "--output", draft)
    assert status == 0
    lines = draft.read_text("utf-8").splitlines()
    assert "NAME # Lisboa # Lisbon" in lines
    assert "NAME # Lucía # Lucía" in lines
    assert "# NAME # euros # euros" in lines
    assert not any("Wednesday" in line for line in lines)  # It has a capital on one side only.

    more_names = tmp_path / "more"
    more_names.write_text("NAME # Ginebra # Geneva\n", "utf-8")
    model = tmp_path / "model"
    status, _, _ = command("train", *CORPUS, "--recipe", "phrase", "--categories", draft, more_names, "--output", model)
    assert status == 0
    assert "train to Geneva" in giati.load(model).translate("El tren a Ginebra sale el lunes a las diez.").text
    _, description, _ = command("inspect", model, "--json")
    assert json.loads(description)["categories"]["labels"] == 1
