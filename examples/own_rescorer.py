"""A rescorer of your own: the place to plug in a neural model.

It is called once a sentence, with the source and its 100 best translations as text, and returns a score for each.
A model's file holds only the function's name and weight, so `giati.load` is given the function again.
"""

import tempfile
from pathlib import Path

import giati

PAIRS = [
    ("una habitación", "a room", "0-0 1-1"),
    ("la habitación", "the room", "0-0 1-1"),
    ("una habitación doble", "a double room", "0-0 1-2 2-1"),
    ("otra habitación", "another suite", "0-0 1-1"),
]
DEV = [("la habitación doble", "the double suite"), ("una habitación", "a suite")] * 20


def luxury(source, translations):
    """A network would score the whole batch here."""
    return [10.0 * translation.count("suite") for translation in translations]


trained = giati.train(PAIRS, dev=DEV, rescorers=[luxury], optimizer="mert")
with tempfile.TemporaryDirectory() as folder:
    trained.save(Path(folder) / "hotel.giati")
    model = giati.load(Path(folder) / "hotel.giati", rescorers=[luxury])
translation = model.translate("la habitación doble")
print(f"{translation.text} (luxury = {translation.features['luxury']:g})")
