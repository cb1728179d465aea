"""The features "letters" and "shared_letters" of a phrase pair."""

import numpy as np

import giati


def test_the_usual_letters_of_a_translation_count_for_more():
    alike = ["domakan", "domakin", "domakon"]
    pairs = [("house", form) for form in [*alike, "zuzuzuz"]] * 2
    model = giati.train(pairs, tokenize="none", tune=False, threads=1)
    translations = model.nbest("house", 4, search="exact")
    shared = {translation.text: translation.features["shared_letters"] for translation in translations}
    assert min(shared[form] for form in alike) > shared["zuzuzuz"]
    assert shared["zuzuzuz"] > 0
    letters = [translation.features["letters"] for translation in model.nbest("house", 4)]
    assert np.allclose(letters, 7 / 5, atol=1 / 16)
