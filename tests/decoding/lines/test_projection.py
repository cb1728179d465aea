"""A pair of tags or of direction marks holds the translation of what it held."""

import pytest


@pytest.mark.parametrize(
    "source, target",
    [
        ('vio <a href="x">el coche</a> <em>negro</em>.', 'saw the <em>black</em> <a href="x">car</a>.'),
        ("vio [el coche](x) *negro*.", "saw the *black* [car](x)."),
        ("<b>compró una maleta</b> <i>blanca</i>.", "<b>bought a <i>white</i> suitcase</b>."),
        ("compró una \u202bmaleta\u202c blanca.", "bought a white \u202bsuitcase\u202c."),
        ("compró una maleta \u2066blanca\u2069 en el hotel.", "bought a \u2066white\u2069 suitcase at the hotel."),
        ("compró una \u202b\u2068maleta\u2069\u202c blanca.", "bought a white \u202b\u2068suitcase\u2069\u202c."),
    ],
)
def test_a_pair_holds_the_translation_of_its_content_words(full_model, source, target):
    assert full_model.translate(f"El camarero {source}").text == f"The waiter {target}"


@pytest.mark.parametrize(
    "first, second", [(("<0>", "</0>"), ("<1>", "</1>")), (('<a href="a">', "</a>"), ('<a href="b">', "</a>"))]
)
def test_pairs_that_may_not_nest_send_the_sentence_down_the_ladder(full_model, first, second):
    translation = full_model.translate("El camarero {}compró una maleta{} {}blanca{}.".format(*first, *second))
    assert "{}bought a suitcase{}".format(*first) in translation.text
    assert "only a part of its words" in translation.unmet[0]
