"""Completing a line from what a translator has typed."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st


@pytest.mark.parametrize(
    "source, prefix, target",
    [
        ("El camarero compró una maleta (blanca).", "The steward ", "The steward bought a suitcase (white)."),
        ("El camarero compró una maleta\tuna llave", "The steward ", "The steward bought a suitcase\ta key"),
        ("El camarero usó una _llave.", "The steward ", "The steward _used a key."),
        ("El camarero usó %(llave)s.", "The steward used %(ll", "The steward used %(llave)s."),
        ("1. El camarero usó una llave.", "1. The steward ", "1. The steward used a key."),
        ("El <b>camarero</b> usó una llave.", "The <b>steward</b> ", "The <b>steward</b> used a key."),
        ("El <b>camarero</b> usó una llave.", "The <b>steward", "The <b>steward</b> used a key."),
        ("(El camarero usó una llave.)", "The steward ", "The steward (used a key.)"),
        ("El camarero usó una **llave**.", "The waiter used a **", "The waiter used a **key**."),
        ("Usó una [llave](http://a.b)", "Used a [key](", "Used a [key](http://a.b)"),
        ("(El camarero usó una llave.)", "(The steward ", "(The steward used a key.)"),
        ("Ana lo vio ayer. El camarero usó una llave.", "Ana left. The steward ", "Ana left. The steward used a key."),
        ("El camarero usó una llave. Ana lo vio ayer.", "He left. ", "He left. Ana saw it yesterday."),
    ],
)
def test_a_prefix_goes_to_the_sentence_in_which_it_ends(full_model, source, prefix, target):
    assert full_model.translate(source, prefix=prefix).text == target


def test_a_placeholder_that_only_the_prefix_has_is_reported(full_model):
    assert "'%2$s'" in full_model.translate("Ana usó %s y %s", prefix="The %2$s ").unmet[-1]


@pytest.mark.parametrize("name", ["phrase_model", "full_model"])
def test_every_start_of_the_best_translation_is_completed_to_it(name, request):
    model, text = request.getfixturevalue(name), "El camarero usó una llave."
    best = model.translate(text).text
    assert {model.translate(text, prefix=best[:k]).text for k in range(len(best) + 1)} == {best}


@settings(max_examples=30)
@given(st.text("The wairyz.,'\"é(<%s  ", max_size=25))
def test_any_prefix_is_met(full_model, prefix):
    assert full_model.translate("El camarero usó una llave.", prefix=prefix).text.startswith(prefix)


def test_a_typed_word_that_the_model_lacks_loses_no_other(full_model):
    for prefix in ("The steward ", "Yesterday the waiter "):
        assert full_model.translate("El camarero usó una llave.", prefix=prefix).text == prefix + "used a key."
