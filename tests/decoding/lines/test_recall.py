"""A person's translation of the very same source is taken as it is, if it has the source's numbers."""

import pytest

import giati
from giati.decoding.adaptation.memory import recall_of

SOURCE = "Ana compró 3 maletas."


@pytest.fixture(scope="module", params=["in the overlay", "after a fold"])
def learn(request, sample):
    model = giati.train(sample["train"][:600], recipe="phrase", keep_counts=True, threads=1)
    return lambda source, target: model.update([(source, target)], fold=request.param == "after a fold", threads=1)


def test_a_free_translation_is_not_checked_for_its_words(learn):
    translation = learn("Ana no compró 3 maletas.", "3 bags? Never.").translate("Ana no compró 3 maletas.")
    assert translation.text == "3 bags? Never."
    assert translation.unmet == ()


def test_a_number_that_may_be_spelt_out_is_reported(learn):
    translation = learn(SOURCE, "Ana bought three bags.").translate(SOURCE)
    assert translation.text == "Ana bought three bags."
    assert translation.unmet == ("the remembered translation lacks '3'",)


@pytest.mark.parametrize("recall", [True, False], ids=["by its text", "by its tokens"])
def test_a_learnt_pair_with_another_number_holds_and_is_reported(learn, recall):
    translation = learn(SOURCE, "Ana bought 4 bags.").translate(SOURCE, recall=recall)
    assert translation.text == "Ana bought 4 bags."
    assert "the remembered translation lacks '3'" in translation.unmet


def test_a_pair_of_the_corpus_with_another_number_is_not_taken(sample):
    contents = giati.train(sample["train"][:600], recipe="phrase", threads=1)._contents
    contents.put("recall", recall_of(contents).adding({SOURCE: "Ana bought 4 bags."}))  # Older models may have such.
    translation = giati.Model(contents).translate(SOURCE)
    assert "4" not in translation.text
    assert "the remembered translation was not taken, since it has '4' for '3'" in translation.unmet


def test_a_translation_with_other_placeholders_is_not_taken_where_they_are_protected():
    model = giati.train([("delete", "löschen")], tokenize="none", recipe="phrase").update([("delete", "%s löschen")])
    assert model.translate("delete").text == "%s löschen"
    protected = model.translate("delete", protect=True)
    assert protected.text == "löschen"
    assert "the remembered translation was not taken, since its placeholders differ" in protected.unmet
