"""Training cuts a corpus into the units that suit it, or into those that the user asks for."""

import itertools
import logging
import random

import pytest

import giati
from giati.text.units import JOIN


def unspaced_pairs(count, seed):
    """Return pairs whose source is one run of eight syllables, and whose target has a word for each."""
    rng = random.Random(seed)
    syllables = map("".join, itertools.product("ptkm", "aio"))
    word_of = dict(zip(syllables, "red blue green cat dog bird sees hears eats and but then".split(), strict=True))
    rows = [rng.choices(list(word_of), k=8) for _ in range(count)]
    return [("".join(row), " ".join(map(word_of.get, row))) for row in rows]


def test_words_that_never_recur_are_cut_and_the_choice_is_printed(caplog):
    with caplog.at_level(logging.INFO, "giati"):
        model = giati.train(unspaced_pairs(400, 0), threads=1)
    source_unit, target_unit = model.info()["units"]
    assert source_unit != "words"
    assert f"units: {source_unit} to {target_unit}" in caplog.text
    sources, references = zip(*unspaced_pairs(30, 1), strict=True)
    texts = [translation.text for translation in model.translate_all(sources)]
    assert giati.evaluate(texts, references, metrics=["chrf"])["chrf"] > 70
    assert JOIN[0] not in "".join(texts)


def test_frequent_words_stay_words(full_model):
    assert full_model.info()["units"] == ["words", "words"]


@pytest.mark.parametrize(
    ("units", "expected"),
    [
        pytest.param("letters", ["letters", "letters"], id="one for both sides"),
        pytest.param(("pieces", "words"), ["pieces", "words"], id="a tuple"),
        pytest.param(["words", "pieces"], ["words", "pieces"], id="a list"),
    ],
)
def test_given_units_are_used_saved_and_updated(sample, tmp_path, units, expected):
    giati.train(sample["train"][:150], units=units, tune=False, keep_counts=True, threads=1).save(tmp_path / "model")
    model = giati.load(tmp_path / "model").update([("Un ornitorrinco.", "A platypus.")], threads=1)
    assert model.info()["units"] == expected
    assert model.translate("Un ornitorrinco.").text == "A platypus."
    assert JOIN[0] not in model.translate("La doctora compró un жираф.").text
    assert "XX" in model.translate("La doctora compró.", glossary={"doctora": "XX"}).text
    assert "XX" not in model.translate("La doctoraza compró.", glossary={"doctora": "XX", "za": "XX"}).text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        pytest.param({"units": "syllables"}, "Choose one of", id="unknown unit"),
        pytest.param({"units": ["words"] * 3}, "units takes", id="three units"),
        pytest.param({"units": ["auto", "words"]}, "units takes", id="auto for one side"),
        pytest.param({"units": 3}, "units takes", id="a number"),
        pytest.param({"units": "pieces", "recipe": "phrase"}, "takes no --units", id="recipe without units"),
    ],
)
def test_bad_units_are_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        giati.train([("a", "x")], **options)


def test_given_links_keep_their_words():
    with pytest.raises(giati.InputError, match="--units must be words"):
        giati.train([("ab", "xy", [(0, 0)])], units="letters")


def test_a_script_without_spaces_needs_no_segmenter():
    nouns = {"猫": "cat", "犬": "dog", "先生": "teacher", "学生": "student", "電車": "train"}
    pairs = [
        (f"{subject}が{thing}を見た。", f"The {nouns[subject]} saw the {nouns[thing]}.")
        for subject, thing in itertools.permutations(nouns, 2)
    ]
    (japanese, english), *training_pairs = pairs
    reversed_pairs = [(target, source) for source, target in training_pairs]
    assert giati.train(training_pairs * 3, tune=False, threads=1).translate(japanese).text == english
    assert giati.train(reversed_pairs * 3, tune=False, threads=1).translate(english).text == japanese
