"""Back-off below the word, on a made-up language whose rules say what each unseen form must become."""

import random

import nltk
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.decoding.forms.relatives import Relatives
from giati.decoding.requests import Search
from giati.lattice import Edge, Lattice

CYRILLIC = str.maketrans("abdeiklmnoprstuvzBDKLMNPRSTVZ", "абдеиклмнопрстувзБДКЛМНПРСТВЗ")
DRAW = random.Random(0)


def word(syllables, consonants="bdklmnprstvz", vowels="aeiou"):
    return "".join(DRAW.choice(consonants) + DRAW.choice(vowels) for _ in range(syllables))


NOUNS = {word(3): word(3, "бгджфхцчш", "ыэюя") for _ in range(260)}
SEEN, FRESH = list(NOUNS)[:250], list(NOUNS)[250:]


def phrase():
    """A noun, perhaps with a suffix or a prefix that changes nothing; two nouns linked by "s"; or a name."""
    first, second, name = *DRAW.sample(SEEN, 2), word(DRAW.randint(2, 4)).title()
    forms = [(first + "gy", NOUNS[first]), ("hy" + first, NOUNS[first]), (name, name.translate(CYRILLIC))]
    forms.append((f"{first}s{second}", f"{NOUNS[first]} {NOUNS[second]}"))
    plain = DRAW.choice(list(NOUNS))
    return DRAW.choices([(plain, NOUNS[plain]), *forms], [14, 1, 1, 2, 1])[0]


def sentence():
    (a, x), (b, y) = phrase(), phrase()
    return f"wo {a} qi {b}", f"во {x} и {y}"


PAIRS = [sentence() for _ in range(1500)]
A, B = FRESH[:2]


@pytest.fixture(scope="module")
def model():
    return giati.train(PAIRS, tokenize="none", tune=False, threads=1)


CASES = [
    ("respelled", A.upper(), NOUNS[A]),
    ("respelled", A.translate(str.maketrans("aeiou", "áéíóú")), NOUNS[A]),
    ("respelled", A[:2] + A[3] + A[2] + A[4:], NOUNS[A]),
    ("stem", A + "gy", NOUNS[A]),
    ("stem", "hy" + A, NOUNS[A]),
    ("compound", f"{A}s{B}", f"{NOUNS[A]} {NOUNS[B]}"),
    ("transliterated", "Vuzodikapu", "Вузодикапу"),
]


@pytest.mark.parametrize(("kind", "unseen", "wanted"), CASES)
def test_an_unseen_form_is_translated_and_explained(model, kind, unseen, wanted):
    assert not any(unseen in source.split() for source, _ in PAIRS)
    explanation = model.explain(f"wo {unseen} qi {B}")
    assert explanation.text == f"во {wanted} и {NOUNS[B]}"
    (step,) = [step for step in explanation.steps if step.derivations]
    assert (step.source, step.derivations[0].split(":")[0], explanation.features[kind]) == ((unseen,), kind, 1)
    assert step.derivations[0] in str(explanation)
    assert sum(explanation.shares.values()) == pytest.approx(explanation.score, abs=1e-3)


@pytest.mark.parametrize(("mode", "left"), [("copy", "x7 "), ("drop", ""), ("mark", "<unk:x7> ")])
def test_unknown_decides_what_is_left(model, mode, left):
    assert model.translate(f"wo x7 qi {A}gy", unknown=mode).text == f"во {left}и {NOUNS[A]}"


def test_a_word_with_a_digit_is_never_guessed(model):
    assert model.translate(f"wo {A}2").text == f"во {A}2"


def test_weights_and_without_turn_guesses_off(model):
    assert model.with_weights({"stem": -100, "transliterated": -100}).translate(f"wo {A}gy").text == f"во {A}gy"
    plain = giati.train(PAIRS[:300], tokenize="none", tune=False, without=["forms"], threads=1)
    assert plain.translate("wo Vuzodikapu").text == "во Vuzodikapu" and "stem" not in plain.weights


def test_tuning_learns_that_a_dev_set_copies(model):
    dev = [(f"wo {name} qi {A}", f"во {name} и {NOUNS[A]}") for name in (word(4).title() for _ in range(60))]
    assert model.tune(dev, threads=1).translate("wo Vuzodikapu").text == "во Vuzodikapu"


def test_a_saved_model_a_batch_and_a_lattice_guess_alike(model, tmp_path):
    model.save(tmp_path / "model")
    texts = [f"wo {B}", *(f"wo {unseen}" for _, unseen, _ in CASES), f"wo {A}"]
    alone = [model.translate(text).text for text in texts]
    assert [t.text for t in giati.load(tmp_path / "model").translate_all(texts, threads=2)] == alone
    lattice = Lattice(2, (Edge(0, 1, "wo"), Edge(1, 2, A + "gy", -0.1), Edge(1, 2, "x7", -9.0)))
    assert model.translate(lattice).text == f"во {NOUNS[A]}"
    graph = model._translator.decoder.graph(["wo", A + "gy"], Search())
    steps = [graph.step(arc) for arc, words in enumerate(graph.words) if words == (NOUNS[A],)]
    assert steps and all(step.source == (A + "gy",) for step in steps)


def test_a_glossary_goes_before_a_guess(model):
    assert model.translate(f"wo {A}gy", glossary={A + "gy": "термин"}).text == "во термин"


def test_the_usual_letters_of_a_translation_count_for_more():
    forms = ["domakan", "domakin", "domakon", "zuzuzuz"]
    pairs = [("house", form) for form in forms] * 2
    model = giati.train(pairs, tokenize="none", tune=False, threads=1)
    shared = {t.text: t.features["shared_letters"] for t in model.nbest("house", 4, search="exact")}
    assert min(shared[form] for form in forms[:3]) > shared["zuzuzuz"] > 0
    assert np.allclose([t.features["letters"] for t in model.nbest("house", 4)], 7 / 5, atol=1 / 16)


@given(
    st.lists(st.text("abc", min_size=4, max_size=7), unique=True, max_size=60), st.text("abc", min_size=5, max_size=6)
)
def test_every_word_one_edit_away_is_found_and_no_other_is_a_misspelling(known, unseen):
    relations = list(Relatives(known).of(unseen))
    near = {other for other in known if nltk.edit_distance(unseen, other, transpositions=True) == 1}
    misspelt = {relation.words[0] for relation in relations if relation.kind == "respelled"}
    inside = {o for o in near if (o[0], o[-1]) == (unseen[0], unseen[-1]) and o not in unseen and unseen not in o}
    assert inside <= misspelt <= near
