"""What the templates recipe gains by word classes, and how it scores the words that fill a template."""

import math

import pytest

import giati


def test_a_template_learnt_with_one_town_applies_to_another():
    towns = {f"villa{k}": f"town{k}" for k in range(30)} | {"ginebra": "geneva", "londres": "london"}
    frames = [("voy a {}", "i-go to {}"), ("vivo en {}", "i-live in {}"), ("salgo de {}", "i-leave from {}")]
    pairs = [
        (source.format(spanish), target.format(english), "0-0 1-1 2-2")
        for spanish, english in towns.items()
        for source, target in frames
    ]
    # Other kinds of word, so that the towns are one class among several.
    pairs += [(f"{word}{k} ya", f"{word}-{k} now", "0-0 1-1") for word in ("ven", "sal") for k in range(4)]
    pairs += [(f"hoy es día{k}", f"today is day{k}", "0-0 1-1 2-2") for k in range(7)] * 4
    pairs += [(f"son las hora{k} horas", f"it is hour{k} o'clock", "0-0 1-1 2-2 3-3") for k in range(7)] * 4
    pairs += [("el tren para londres", "the london train", "0-0 1-2 3-1")]

    model = giati.train(pairs, recipe="templates", threads=1)
    translation = model.translate("el tren para ginebra", reordering="monotone")

    assert translation.text == "the geneva train"
    assert any({"tren", "ginebra"} <= set(segment.source) for segment in translation.segments)


def test_words_in_a_template_follow_the_mixture_over_its_links():
    pairs = [("a b", "x", "0-0 1-0"), ("a", "x", "0-0"), ("a", "y", "0-0"), ("b", "x", "0-0")]
    model = giati.train(pairs, recipe="templates", threads=1)
    translation = next(entry for entry in model.nbest("a b", 9, search="exact") if entry.text == "x")
    assert translation.features["lexical_ahead"] == pytest.approx(math.log((2 / 3 + 1) / 2), abs=0.01)
