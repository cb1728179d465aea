"""Compounds are cut where the corpus's other words show a seam."""

import pytest

from giati.training.alignment.compounds import CompoundSplitter

SPLITTER = CompoundSplitter(["Arbeit", "Zimmer", "Benutzer", "Gruppe", "E-Mail", "Tür"])


@pytest.mark.parametrize(
    ("word", "stems"),
    [
        pytest.param("Benutzergruppen", ["benut", "grupp"], id="an ending"),
        pytest.param("Arbeitszimmer", ["arbei", "zimme"], id="a linking letter"),
        pytest.param("Benutzerkonto", ["benut", "konto"], id="one known part"),
        pytest.param("Mail-Tür", ["mail", "tur"], id="a hyphen"),
        pytest.param("Haustür", ["haust"], id="a part too short to trust"),
        pytest.param("-", ["-"], id="a mark"),
    ],
)
def test_a_word_becomes_the_stems_of_its_parts(word, stems):
    assert SPLITTER.stems(word) == stems
