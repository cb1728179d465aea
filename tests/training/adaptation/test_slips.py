"""A pair changes other sentences in proportion to its evidence, so a slip changes few."""

import pytest

import giati

SOURCE = "El camarero compró una maleta blanca."
FAR = "it is used only for this exact source, since it is far from what the model would write"


@pytest.fixture(scope="module", params=["phrase_model", "full_model"])
def model(request):
    return request.getfixturevalue(request.param)


def translate(model, pairs):
    return [translation.text for translation in model.translate_all(source for source, _ in pairs)]


def count_changed(model, updated, pairs):
    return sum(old != new for old, new in zip(translate(model, pairs), translate(updated, pairs), strict=True))


@pytest.mark.parametrize(
    "slip",
    [
        pytest.param("Teh waiter bought a white suitcase.", id="a mistyped article"),
        pytest.param("The waiter bought a white siutcase.", id="a mistyped noun"),
        pytest.param(SOURCE, id="the source pasted"),
        pytest.param("The waiter did not buy a white suitcase.", id="a negation added"),
        pytest.param("Ana lost the key.", id="the wrong row"),
        pytest.param("The waiter bought a", id="cut short"),
        pytest.param("Der Kellner kaufte einen weißen Koffer.", id="another language"),
        pytest.param("Waiter bought white suitcase", id="no articles and no stop"),
    ],
)
def test_a_slip_holds_for_its_own_source_and_changes_few_others(model, sample, slip):
    updated = model.update([(SOURCE, slip)])
    assert updated.translate(SOURCE).text == slip
    assert count_changed(model, updated, sample["test"]) <= 2


def test_a_slip_does_not_outlive_a_fold(sample):
    model = giati.train(sample["train"][:1500], recipe="phrase", keep_counts=True, threads=1)
    slips = [(SOURCE, "Teh waiter bought a white suitcase."), ("Ana perdió la llave.", "Ana perdió la llave.")]
    folded = model.update(slips, fold=True)
    assert [text for text in translate(folded, sample["test"]) if "teh" in text.lower() or "perdió" in text] == []
    assert translate(folded, slips) == [target for _, target in slips]


def test_a_replaced_term_takes_the_old_word_s_place(model):
    updated = model.update([("Ana perdió la maleta.", "Ana lost the valise.")])
    assert updated.translate("la maleta verde").text.endswith("green valise")


def test_a_function_word_changes_once_enough_pairs_agree(full_model):
    nouns = {"llave": "key", "silla": "chair", "mesa": "table"}
    pairs = [(f"Ana vio una {source}.", f"Ana saw one {target}.") for source, target in nouns.items()]
    assert full_model.update(pairs[:2]).translate("Luis compró una toalla.").text == "Luis bought a towel."
    assert full_model.update(pairs).translate("Luis compró una toalla.").text == "Luis bought one towel."


def test_another_spelling_carries_over_with_a_second_pair(full_model):
    pairs = [
        ("Ana vio la silla gris.", "Ana saw the gray chair."),
        ("Ana vio la mesa gris.", "Ana saw the gray table."),
    ]
    assert "grey" in full_model.update(pairs[:1]).translate("Luis compró una toalla gris.").text
    assert "gray" in full_model.update(pairs).translate("Luis compró una toalla gris.").text


@pytest.mark.parametrize(
    ("target", "notes"),
    [
        ("The waiter bought a white suitcase.", ()),
        ("The waiter bought a white valise.", ("maleta is now valise",)),
        ("The server bought a white valise.", ("camarero is now server", "maleta is now valise")),
        ("The waiter bought a white siutcase.", ("maleta becomes siutcase elsewhere only if more pairs agree",)),
        (SOURCE, (FAR,)),
    ],
)
def test_the_teacher_is_told_what_carries_over(full_model, target, notes):
    (learnt,) = full_model.update([(SOURCE, target)]).learnt()
    assert learnt.notes == notes
