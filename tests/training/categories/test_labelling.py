"""Labelling a corpus with the matches of patterns, and training on the labels."""

import pytest
from category_samples import SPANISH_PATTERNS, train_with_patterns

import giati
from giati.training.categories.bilingual_labelling import replace_spans

pytestmark = pytest.mark.kernels


def test_replacing_spans_gives_the_new_place_of_each_word():
    words, places = replace_spans([10, 11, 12, 13, 14], [(3, 4, 77), (0, 2, 99)])
    assert words == [99, 12, 77, 14]
    assert places == [0, 0, 1, 2, 3]


@pytest.mark.parametrize("recipe", ["phrase", "full", "cascade"])
def test_given_links_move_with_their_words_and_equal_labels_may_change_places(recipe, tmp_path):
    patterns = "N # ana maría # Ann\nN # luis # Lewis\nN # eva # Eve\nN # juan pablo # John Paul"
    pairs = [("a ana maría ve luis", "Lewis sees Ann", [(1, 2), (2, 2), (3, 1), (4, 0)])] * 3
    model = train_with_patterns(tmp_path, pairs, patterns, recipe)
    assert model.translate("a eva ve juan pablo").text == "John Paul sees Eve"


def label_by_position(source, target, links):
    """A user's labelling that ignores the links, and so pairs a label with a word."""
    return zip(source, target, strict=True)


@pytest.mark.parametrize(
    "options",
    [{"recipe": "word"}, {"recipe": "phrase", "labelling": label_by_position}],
    ids=["word by word", "a user's labelling"],
)
def test_a_label_is_never_written_apart_from_its_words(options, tmp_path):
    crossed = [(0, 1), (1, 0)]
    pairs = [("uno grande", "big one", crossed), ("uno dos", "two one", crossed)]
    model = train_with_patterns(tmp_path, pairs, "N # uno # one\nN # dos # two\nN # tres # three", **options)
    for text in ("tres", "tres grande", "grande tres", "grande"):
        assert model.translate(text).text.count("three") == text.count("tres")
        for translation in model.nbest(text, 5):
            assert translation.text.count("three") + translation.text.count("tres") == text.count("tres")
            assert "\t" not in translation.text  # A tab marks a label.


def test_the_corpus_chooses_among_the_translations_of_a_pattern():
    pairs = [("el tres de mayo", "on the third of May"), ("el dos de abril", "on the second of April")]
    model = giati.train(pairs, recipe="phrase", categories=SPANISH_PATTERNS, threads=1)
    assert model.translate("el doce de julio").text == "on the twelfth of July"
