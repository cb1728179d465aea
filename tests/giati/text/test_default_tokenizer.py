"""The default tokenizer, which must give raw text back as people write it."""

import subprocess
import sys
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.text.modes import learn_tokenizer

DATA = Path(__file__).parents[3] / "data"
ENGLISH = [
    "The man's dog isn't here, and the cat is in Paris.",
    'She said "hello" to the man (twice).',
    "Is the woman's hat red? It's the red one!",
    "We met Mr. Smith in Paris.",
] * 25
FRENCH = ["L'homme n'a pas d'eau, dit-elle.", "Où est l'école ?", "Il dit : « bonjour à l'enfant » !"] * 25
english = learn_tokenizer("default", ENGLISH)
french = learn_tokenizer("default", FRENCH)
untrained = learn_tokenizer("default", [])


@pytest.mark.parametrize(
    "text", ["the cat", "the cat.", "the (cat),", 'the "cat"', "The cat's", "the <b>cat</b>", "THE CAT"]
)
def test_a_word_is_one_token_whatever_is_beside_it(text):
    assert {"the", "cat"} <= set(english.split(text))


def test_clitics_are_cut_as_the_language_has_them():
    assert french.split("L’homme d'eau") == ["l'￭", "homme", "d'￭", "eau"]
    assert english.split("The man's hat") == ["the", "man", "￭'s", "hat"]


@pytest.mark.parametrize(
    "whole",
    "%s %1$d %(n)s %.2f {name} {0} %{x} ${x} {{user}} <br/> 3.14 1,000.50 12:30 well-known U.S. a@b.org "
    "@me #tag --help https://x.org/a_(b)?c=1&d=e www.X.com/Y नमस्ते 👩‍🔬 &amp; 1\xa0000".split(" "),
)
def test_spans_that_stay_whole(whole):
    text = f"The cat {whole}, red."
    assert english.split(text) == ["the", "cat", whole, ",", "red", "."]
    assert english.join(english.split(text), text) == text


@pytest.mark.parametrize(
    "text",
    [
        *ENGLISH[:4],
        'See <a href="x y">the cat</a> and <b>%s</b>.',
        "The cat costs $5 or 10% (approx. the same) and/or std::map[i].",
        "the cat is here",
        "THE CAT IS AT http://x.org/a NOW",
        '"Why?" the man said... the end — or not. "The cat." The man.',
        "The cat likes 寿司 and 刺身ok.",
        "The <s> and </s> and <unk> and | and ||| are words",
        "",
    ],
)
def test_text_comes_back(text):
    assert english.join(english.split(text), text) == text


def test_output_follows_the_habits_of_its_own_language():
    assert french.join(["où", "est", "l'￭", "école", "?"], "Where is it?") == "Où est l'école ?"
    assert english.join(["is", "it", "red", "?"], "Est-il rouge ?") == "Is it red?"
    assert english.join(["the", "<unk>", "cat"]) == "The <unk> cat"


def test_case_follows_the_source():
    tokens = ["the", "cat", "is", "in", "Paris", "."]
    assert english.join(tokens, "le chat") == "the cat is in Paris."
    assert english.join(tokens, "LE CHAT") == "THE CAT IS IN PARIS."
    assert english.join(tokens, "3 chats") == "The cat is in Paris."
    assert english.join(tokens, "猫") == "The cat is in Paris."


def test_copied_words_keep_their_form():
    source = "Où est McTavish, iPhone, Bonjour, a::b(c) et https://X.org/Y ?"
    copied = french.split(source)[2:]
    assert english.join(["see", *copied], source) == "See McTavish, iPhone, Bonjour, a::b(c) et https://X.org/Y?"


@pytest.mark.parametrize(
    "text",
    [
        pytest.param("un cafe\u0301 noir", id="decomposed accent"),
        pytest.param("Un Café Noir", id="title case"),
        pytest.param("UN CAFÉ NOIR", id="capitals"),
        pytest.param("un\xa0ca\xadfé  noir", id="odd blanks and a soft hyphen"),
    ],
)
def test_unicode_forms_and_capitals_give_the_trained_tokens(text):
    tokenizer = learn_tokenizer("default", ["un café noir"])
    assert tokenizer.split(text) == ["un", "café", "noir"]
    assert tokenizer.join(tokenizer.split(text), text) == "un café noir"


def test_tokenised_text_stays_as_it_is():
    lines = ["l' homme qu&apos; il voit , mr. smith ( 3 @-@ d ) .", "it 's here , is n't it ?"] * 20
    tokenizer = learn_tokenizer("default", lines)
    for line in lines[:2]:
        assert tokenizer.split(line) == line.split()
        assert tokenizer.join(line.split(), line) == line
    assert tokenizer.split("L'homme, it's here.") == "l' homme , it 's here .".split()


def test_tokenised_input_gives_the_tokens_of_raw_input():
    assert english.split("The cat , is here .") == english.split("The cat, is here.")


@pytest.mark.parametrize(
    "line",
    [
        pytest.param("我爱北京，你呢？", id="Chinese"),
        pytest.param("これはiPhoneです。 はい", id="Japanese with a Latin word"),
        pytest.param("สวัสดีครับ ยินดีที่ได้รู้จัก", id="Thai"),
        pytest.param("我有 3 个（苹果）。", id="Chinese with a digit"),
    ],
)
def test_a_script_without_spaces_is_cut_into_characters_and_comes_back(line):
    tokenizer = learn_tokenizer("default", [line] * 30)
    tokens = tokenizer.split(line)
    assert len(tokens) > 6
    assert tokenizer.join(tokens, line) == line


def test_segmented_chinese_keeps_its_words():
    assert learn_tokenizer("default", ["我们 喜欢 北京 。"]).split("喜欢 北京") == ["喜欢", "北京"]


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.text(st.sampled_from(list("aB é.,'\"<>/{}%s1-@&;:猫ก\u0301\xa0\t￭￮\u2028")) | st.characters(), max_size=20))
def test_tokens_are_never_empty_or_blank(text):
    for tokenizer in (english, french, learn_tokenizer("default", [text]), learn_tokenizer("chars", [])):
        tokens = tokenizer.split(text)
        assert "" not in tokens
        assert set("".join(tokens)).isdisjoint(" \t\r\n")
        assert "\n" not in tokenizer.join(tokens, text)


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.lists(st.sampled_from([*"aé  .,'\"()<>/{}%1-@&;:?猫ก\u0301", "%s", "<b>", "</b>", "www.", "u.s."])))
def test_any_spacing_is_reversible_until_habits_are_learnt(parts):
    text = unicodedata.normalize("NFC", " ".join("".join(parts).split()))
    assert untrained.join(untrained.split(text)) == text


def lines_by_file(folder):
    return {path.name: path.read_text("utf-8").splitlines() for path in folder.iterdir()}


def test_the_sample_is_what_its_generator_writes_and_repeats_no_sentence(tmp_path):
    subprocess.run([sys.executable, DATA / "make_sample.py", tmp_path], check=True)
    files = lines_by_file(tmp_path)
    assert files == lines_by_file(DATA / "sample")
    assert len({*files["train.es"], *files["dev.es"], *files["test.es"]}) == 4400


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_sample_comes_back(language):
    files = lines_by_file(DATA / "sample")
    tokenizer = learn_tokenizer("default", files[f"train.{language}"])
    lines = files[f"test.{language}"]
    assert [tokenizer.join(tokenizer.split(line)) for line in lines] == lines
