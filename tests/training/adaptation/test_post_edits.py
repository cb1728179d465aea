"""Telling a replaced term from the rest of an edited translation, and whole words in scripts without spaces."""

import itertools

import pytest

import giati
from giati.training.adaptation.affinities import affinities
from giati.training.adaptation.post_edits import find_edited_terms
from giati.training.adaptation.whole_words import WordGrouper

KNOWN = {"close": {"schliessen": 0.9}, "the": {"die": 0.6}, "file": {"datei": 0.9}, "now": {"jetzt": 0.5, "nun": 0.3}}
NOUNS = {
    "file": "ファイル",
    "directory": "ディレクトリ",
    "user": "ユーザー",
    "name": "名前",
    "line": "行",
    "key": "キー",
}
VERBS = {"delete": "削除", "create": "作成", "check": "確認", "show": "表示", "save": "保存", "select": "選択"}


@pytest.mark.parametrize(
    ("edited", "wanted"),
    [
        ("die akte jetzt schliessen", [("file", "datei", "akte")]),
        ("die digitale akte jetzt schliessen", [("file", "datei", "digitale akte")]),
        ("die datei jetzt beenden", [("close", "schliessen", "beenden")]),
        ("die datei jetzt schliessen", []),
        ("die jetzt schliessen", []),
        ("die offene jetzt schliessen datei", []),  # The old word has only moved.
        ("die nun jetzt schliessen", []),  # The new word is another's.
        ("das dokument jetzt schliessen", []),  # Two neighbours changed, so neither has a sure place.
        ("mach bitte die akte jetzt gleich ganz zu", []),
    ],
)
def test_a_term_is_what_stands_between_two_kept_words(edited, wanted):
    source, own, edited = list(KNOWN), "die datei jetzt schliessen".split(), edited.split()
    grids = (affinities(source, side, list(KNOWN.values())) for side in (own, edited))
    assert wanted == [
        (source[k], " ".join(own[j] for j in old), " ".join(edited[j] for j in new))
        for k, old, new in find_edited_terms(own, edited, *grids)
    ]


def test_katakana_and_loose_characters_make_words_only_in_a_text_that_was_cut_by_character():
    tokens = list("新しいユーザーの下書きを削除")
    assert WordGrouper().group(tokens).words == tokens
    assert WordGrouper(by_character=True).group(tokens, unexplained={8, 9, 10}).words == [
        *"新しい",
        "ユーザー",
        "の",
        "下書",
        *"きを削除",
    ]


@pytest.fixture(scope="module")
def japanese():
    frames = [("{} the {}", "{1}を{0}"), ("cannot {} the {}", "{1}を{0}できません"), ("{} a new {}", "新しい{1}を{0}")]
    pairs = [
        (source.format(verb, noun), target.format(VERBS[verb], NOUNS[noun]))
        for (source, target), verb, noun in itertools.product(frames, VERBS, NOUNS)
    ]
    return giati.train(pairs * 3, tune=False, threads=1)


@pytest.mark.parametrize(("noun", "term"), [("workflow", "ワークフロー"), ("file", "書類"), ("name", "ラベル")])
def test_a_japanese_term_is_learnt_whole(japanese, noun, term):
    updated = japanese.update([(f"cannot delete the {noun}", f"{term}を削除できません")])
    assert updated.translate(f"create a new {noun}", recall=False).text == f"新しい{term}を作成"


def test_one_edited_word_changes_a_real_catalogue_s_term(corpora):
    model = giati.train(giati.read_corpus(bitext=corpora / "catalogues/de/test.po"), tune=False, threads=1)
    sources = ["unable to close file '%s'", "could not lock the file %s now", "failed to read the new file"]
    own = [found.text for found in model.translate_all(sources, recall=False)]
    assert all("Datei" in text for text in own)
    for source, text in zip(sources, own, strict=True):
        updated = model.update([(source, text.replace("Datei", "Akte"))])
        assert all("Akte" in found.text for found in updated.translate_all(sources, recall=False))
