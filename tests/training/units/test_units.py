"""Pieces and letters: cutting is lossless, merges are those of byte-pair encoding, and the data choose the unit."""

import itertools
import logging
import pickle
import random
from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.text.modes import learn_tokenizer, load_tokenizer
from giati.text.tokenization import BlankTokenizer
from giati.text.units import JOIN, PieceCutter, UnitTokenizer, merged_forms
from giati.training.units.pieces import learn_merges
from giati.vocabulary import Vocabulary

MERGES = [("^c", "a"), ("s", "a"), ("^ca", "sa")]


def merges_of(words, least):
    vocabulary = Vocabulary()
    return learn_merges(vocabulary, vocabulary.add([words]), least)


@given(st.text("casé́ ^A.'-1ж\U000f0000", max_size=30), st.sampled_from([None, [], MERGES]))
def test_units_join_to_what_the_words_do(text, merges):
    words = learn_tokenizer("default", ["La casa, l'eau.", "Una casa."])
    units = UnitTokenizer(words, merges)
    assert units.join(units.split(text), text) == words.join(words.split(text), text)
    for copy in (load_tokenizer(units.state()), pickle.loads(pickle.dumps(units))):
        assert copy.split(text) == units.split(text)


def test_case_plays_no_part_and_digits_and_stand_ins_keep_a_token_whole():
    split = UnitTokenizer(BlankTokenizer(), MERGES).split
    assert split("casas CASAS") == ["casa", JOIN + "s", "CASA", JOIN + "S"]
    assert split("casa2 ca\U00013000sa ca\U000f0000") == ["casa2", "ca\U00013000sa", "ca\U000f0000"]


@given(st.lists(st.text("abc", min_size=1, max_size=8), min_size=1, max_size=40))
def test_merging_starts_with_the_most_frequent_pair_and_shortens_the_text(words):
    def pairs(merges):
        cut = PieceCutter(merges).cut
        return Counter(pair for word in words for pair in itertools.pairwise(merged_forms(cut(word))))

    merges, before = merges_of(words, 3), pairs([])
    assert bool(merges) == (max(before.values(), default=0) >= 3)
    if merges:
        assert before[merges[0]] == max(before.values())
        assert sum(pairs(merges).values()) < sum(before.values())


def unspaced(count, seed):
    """Each source is one run of eight syllables, and its target has a word for each."""
    draw, words = random.Random(seed), "red blue green cat dog bird sees hears eats and but then".split()
    table = dict(zip(map("".join, itertools.product("ptkm", "aio")), words, strict=True))
    rows = [draw.choices(list(table), k=8) for _ in range(count)]
    return [("".join(row), " ".join(map(table.get, row))) for row in rows]


def test_words_that_never_recur_are_cut_and_the_choice_is_printed(caplog):
    with caplog.at_level(logging.INFO, "giati"):
        model = giati.train(unspaced(400, 0), threads=1)
    source, target = model.info()["units"]
    assert source != "words" and f"units: {source} to {target}" in caplog.text
    test = unspaced(30, 1)
    found = [translation.text for translation in model.translate_all(source for source, _ in test)]
    assert giati.evaluate(found, [target for _, target in test], metrics=["chrf"])["chrf"] > 70
    assert JOIN[0] not in "".join(found)


def test_frequent_words_stay_words(full_model):
    assert full_model.info()["units"] == ["words", "words"]


@pytest.mark.parametrize("units", ["letters", ("pieces", "words"), ["words", "pieces"]])
def test_given_units_are_used_saved_and_updated(sample, tmp_path, units):
    pairs = sample["train"][:150]
    giati.train(pairs, units=units, tune=False, keep_counts=True, threads=1).save(tmp_path / "model")
    model = giati.load(tmp_path / "model").update([("Un ornitorrinco.", "A platypus.")], threads=1)
    assert model.info()["units"] == ([units] * 2 if isinstance(units, str) else list(units))
    assert model.translate("Un ornitorrinco.").text == "A platypus."
    assert JOIN[0] not in model.translate("La doctora compró un жираф.").text
    assert "XX" in model.translate("La doctora compró.", glossary={"doctora": "XX"}).text
    assert "XX" not in model.translate("La doctoraza compró.", glossary={"doctora": "XX", "za": "XX"}).text


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"units": "syllables"}, "Choose one of"),
        ({"units": ["words"] * 3}, "units takes"),
        ({"units": ["auto", "words"]}, "units takes"),
        ({"units": 3}, "units takes"),
        ({"units": "pieces", "recipe": "phrase"}, "takes no --units"),
    ],
)
def test_bad_units_are_refused(options, message):
    with pytest.raises(giati.InputError, match=message):
        giati.train([("a", "x")], **options)


def test_given_links_keep_their_words():
    with pytest.raises(giati.InputError, match="--units must be words"):
        giati.train([("ab", "xy", [(0, 0)])], units="letters")


def test_a_rewriting_keeps_the_capitals_of_its_source(sample):
    pairs = [(source, source.replace("ó", "o")) for source, _ in sample["train"][:400]]
    model = giati.train(pairs, tune=False, threads=1)
    assert model.translate("el Camarero compró una MALETA.").text == "el Camarero compro una MALETA."


def test_a_script_without_spaces_needs_no_segmenter():
    nouns = dict(zip(["猫", "犬", "先生", "学生", "電車"], ["cat", "dog", "teacher", "student", "train"], strict=True))
    pairs = [(f"{a}が{b}を見た。", f"The {nouns[a]} saw the {nouns[b]}.") for a, b in itertools.permutations(nouns, 2)]
    (source, target), *rest = pairs
    assert giati.train(rest * 3, tune=False, threads=1).translate(source).text == target
    assert giati.train([pair[::-1] for pair in rest * 3], tune=False, threads=1).translate(target).text == source
