"""Finding tokens in the text that they came from."""

from giati.text.offsets import token_places


def test_tokens_are_found_whatever_their_case_and_accents():
    text = "STRASSE, cafe\u0301 l’eau"
    places = token_places(["straße", ",", "café", "l'￭", "eau"], text)
    assert [text[start:end] for start, end in places] == ["STRASSE", ",", "cafe\u0301", "l’", "eau"]
