"""With no recipe named, a word list gets g2p, and nothing else does."""

import io
import itertools
import logging
from pathlib import Path

import pytest

import giati
from giati.formats.corpora.corpus import Corpus, Pair, as_corpus
from giati.training.recipe_choice import choose_recipe

DATA = Path(__file__).parents[2] / "data"
LEXICON = [tuple(line.split("\t")) for line in (DATA / "lexicon" / "train.tsv").read_text("utf-8").splitlines()]
SYLLABLES = {"カ": "ka", "ミ": "mi", "ト": "to", "ナ": "na"}
NAMES = [("".join(kana), "".join(map(SYLLABLES.get, kana))) for kana in itertools.product(SYLLABLES, repeat=3)]
GLOSSARY = [
    entry.split(":")
    for entry in """bed:cama bird:pájaro book:libro boy:niño bread:pan cat:gato chair:silla cheese:queso city:ciudad
    cow:vaca day:día dog:perro door:puerta dress:vestido duck:pato sea:mar shoe:zapato sky:cielo snow:nieve sun:sol
    wall:pared water:agua wind:viento window:ventana wolf:lobo""".split()
]


def sentences(*slots):
    """Return every way to fill the slots, with no spaces on either side."""
    choices = itertools.product(*(slot.split() for slot in slots))
    return [tuple(map("".join, zip(*(word.split(":") for word in words), strict=True))) for words in choices]


OTHER_CORPORA = {
    "three pairs": LEXICON[:3],
    "a glossary": GLOSSARY,
    "a short glossary with cognates": [("animal", "animal"), ("family", "familia"), ("dog", "perro")],
    "a glossary with parts of speech": [giati.TaggedPair(*entry, "noun") for entry in GLOSSARY],
    "phrases in short words": [(f"the {noun}", f"le {noun[:2]}") for noun, _ in GLOSSARY],
    "a catalogue": [Pair(source, target, written=(source, target)) for source, target in NAMES],
    "words and then sentences": NAMES + [("la casa", "the house")] * 20,
    "Chinese": sentences("我:私は 他:彼は 她:彼女は", "买了:買う 看见:見る", "书包:鞄 椅子:椅子 钥匙:鍵"),
    "Thai": sentences("ฉัน:我 หมอ:医生 เด็ก:孩子", "ซื้อ:买 ใช้:用", "กระเป๋าสีขาว:白包 กุญแจโรงแรม:钥匙 เก้าอี้สีแดง:红椅"),
}


@pytest.mark.parametrize(
    "pairs", [LEXICON, NAMES, [*NAMES, ("カミ ナト", "kami nato")]], ids=["phones", "kana", "a blank"]
)
def test_a_word_list_gets_g2p(pairs):
    assert choose_recipe(as_corpus(pairs), {"order": 5, "without": ["network"], "units": None}) == "g2p"


@pytest.mark.parametrize("name", OTHER_CORPORA)
def test_any_other_corpus_gets_full(name):
    assert choose_recipe(as_corpus(OTHER_CORPORA[name]), {}) == "full"


@pytest.mark.parametrize(
    "options",
    [
        {"units": "letters"},
        {"reordering": "monotone"},
        {"preorder": False},
        {"without": ["class_lm"]},
        {"tokenize": "none"},
        {"dictionary": GLOSSARY},
        {"background": GLOSSARY},
        {"lm_arpa": "words.arpa"},
    ],
    ids=lambda options: next(iter(options)),
)
def test_an_option_of_full_is_obeyed(options):
    assert choose_recipe(as_corpus(LEXICON), options) == "full"


@pytest.mark.parametrize(
    "pair", [Pair("la casa", "the house"), Pair("我买了白色的书包", "白い鞄を買った")], ids=["spaces", "none"]
)
def test_only_the_start_of_a_corpus_of_sentences_is_read_ahead(pair):
    pairs = iter([pair] * 5000)
    assert choose_recipe(Corpus(lambda reading: pairs), {}) == "full"
    assert len(list(pairs)) > 3000


def test_training_says_what_it_chose_and_obeys_a_name(caplog):
    with caplog.at_level(logging.INFO, "giati"):
        assert giati.train(NAMES, threads=1).translate("ナミカト").text == "namikato"
    assert "word list" in caplog.text
    assert giati.train(NAMES, recipe="word", threads=1).info()["recipe"] == "word"


def test_a_pipe_is_read_once_and_whole(tmp_path, command, monkeypatch):
    text = "".join(f"{source}\t{target}\n" for source, target in NAMES)
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(io.BytesIO(text.encode()))))
    assert command("train", "--bitext", "-", "--output", tmp_path / "model")[0] == 0
    info = giati.load(tmp_path / "model").info()
    assert info["recipe"] == "g2p"
    assert info["corpus"]["pairs"] == len(NAMES)


def test_a_short_list_of_respellings_gets_g2p():
    rows = [("das", "dass"), ("das", "das"), ("das", "das"), ("vnd", "und"), ("vns", "uns")]
    assert choose_recipe(as_corpus(rows), {}) == "g2p"


def test_a_lexicon_whose_words_have_blanks_gets_g2p():
    rows = [(f"{a} {b}", f"{first} {second}") for (a, first), (b, second) in itertools.product(LEXICON[::3], repeat=2)]
    assert choose_recipe(as_corpus(rows), {}) == "g2p"


def test_the_vietnamese_lexicon_gets_g2p(corpora):
    assert choose_recipe(giati.read_corpus(bitext=corpora / "sigmorphon" / "vie.train.tsv"), {}) == "g2p"


def test_forms_with_prefixes_and_single_tags_get_g2p():
    prefixes = {"1SG": "ni", "2SG": "u", "3SG": "a"}
    stems = ["soma", "sema", "pika", "penda"]
    rows = [giati.TaggedPair(stem, prefix + stem, tag) for stem in stems for tag, prefix in prefixes.items()]
    assert choose_recipe(as_corpus(rows), {}) == "g2p"
