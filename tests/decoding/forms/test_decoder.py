"""Guessing at unknown words, on a made-up language whose rules say what each unseen form must become.

Its nouns may take the suffix "gy" or the prefix "hy", which change nothing, and two nouns may be linked by "s". Its
names are written in Cyrillic letters in the target.
"""

import random

import pytest

import giati
from giati.decoding.requests import Search
from giati.lattice import Edge, Lattice

CYRILLIC = str.maketrans("abdeiklmnoprstuvzBDKLMNPRSTVZ", "абдеиклмнопрстувзБДКЛМНПРСТВЗ")
DRAW = random.Random(0)


def random_word(syllables, consonants="bdklmnprstvz", vowels="aeiou"):
    return "".join(DRAW.choice(consonants) + DRAW.choice(vowels) for _ in range(syllables))


# Each noun with its translation. The corpus has the last ten only in their plain form.
NOUNS = {random_word(3): random_word(3, "бгджфхцчш", "ыэюя") for _ in range(260)}
INFLECTED_NOUNS = list(NOUNS)[:250]
NOUN, OTHER_NOUN = list(NOUNS)[250:252]


def random_phrase():
    """Return a plain noun, a noun with an affix, a name or a compound, with its translation."""
    first, second = DRAW.sample(INFLECTED_NOUNS, 2)
    name = random_word(DRAW.randint(2, 4)).title()
    plain = DRAW.choice(list(NOUNS))
    phrases = [
        (plain, NOUNS[plain]),
        (first + "gy", NOUNS[first]),
        ("hy" + first, NOUNS[first]),
        (name, name.translate(CYRILLIC)),
        (f"{first}s{second}", f"{NOUNS[first]} {NOUNS[second]}"),
    ]
    return DRAW.choices(phrases, weights=[14, 1, 1, 2, 1])[0]


def random_pair():
    first, first_translation = random_phrase()
    second, second_translation = random_phrase()
    return f"wo {first} qi {second}", f"во {first_translation} и {second_translation}"


PAIRS = [random_pair() for _ in range(1500)]
# For each case: the kind of guess that it needs, the word that the corpus lacks, and its translation.
UNSEEN_FORMS = {
    "capitals": ("respelled", NOUN.upper(), NOUNS[NOUN]),
    "accents": ("respelled", NOUN.translate(str.maketrans("aeiou", "áéíóú")), NOUNS[NOUN]),
    "swapped-letters": ("respelled", NOUN[:2] + NOUN[3] + NOUN[2] + NOUN[4:], NOUNS[NOUN]),
    "suffix": ("stem", NOUN + "gy", NOUNS[NOUN]),
    "prefix": ("stem", "hy" + NOUN, NOUNS[NOUN]),
    "compound": ("compound", f"{NOUN}s{OTHER_NOUN}", f"{NOUNS[NOUN]} {NOUNS[OTHER_NOUN]}"),
    "name": ("transliterated", "Vuzodikapu", "Вузодикапу"),
}


@pytest.fixture(scope="module")
def model():
    return giati.train(PAIRS, tokenize="none", tune=False, threads=1)


@pytest.mark.parametrize(("kind", "unseen", "wanted"), UNSEEN_FORMS.values(), ids=UNSEEN_FORMS)
def test_an_unseen_form_is_translated_and_explained(model, kind, unseen, wanted):
    assert not any(unseen in source.split() for source, _ in PAIRS)
    explanation = model.explain(f"wo {unseen} qi {OTHER_NOUN}")
    assert explanation.text == f"во {wanted} и {NOUNS[OTHER_NOUN]}"
    (step,) = [step for step in explanation.steps if step.derivations]
    assert step.source == (unseen,)
    assert step.derivations[0].split(":")[0] == kind
    assert explanation.features[kind] == 1
    assert step.derivations[0] in str(explanation)
    assert sum(explanation.shares.values()) == pytest.approx(explanation.score, abs=1e-3)


@pytest.mark.parametrize(
    ("mode", "written"), [("copy", "x7 "), ("drop", ""), ("mark", "<unk:x7> ")], ids=["copy", "drop", "mark"]
)
def test_the_option_unknown_applies_only_to_words_without_a_guess(model, mode, written):
    assert model.translate(f"wo x7 qi {NOUN}gy", unknown=mode).text == f"во {written}и {NOUNS[NOUN]}"


def test_a_word_with_a_digit_is_never_guessed(model):
    assert model.translate(f"wo {NOUN}2").text == f"во {NOUN}2"


def test_low_weights_turn_guesses_off(model):
    wary = model.with_weights({"stem": -100, "transliterated": -100})
    assert wary.translate(f"wo {NOUN}gy").text == f"во {NOUN}gy"


def test_a_model_trained_without_forms_makes_no_guesses():
    model = giati.train(PAIRS[:300], tokenize="none", tune=False, without=["forms"], threads=1)
    assert model.translate("wo Vuzodikapu").text == "во Vuzodikapu"
    assert "stem" not in model.weights


def test_tuning_learns_that_a_dev_set_copies_its_names(model):
    names = [random_word(4).title() for _ in range(60)]
    dev = [(f"wo {name} qi {NOUN}", f"во {name} и {NOUNS[NOUN]}") for name in names]
    assert model.tune(dev, threads=1).translate("wo Vuzodikapu").text == "во Vuzodikapu"


def test_a_saved_model_guesses_alike_in_a_batch(model, tmp_path):
    model.save(tmp_path / "model")
    texts = [f"wo {OTHER_NOUN}", *(f"wo {unseen}" for _, unseen, _ in UNSEEN_FORMS.values()), f"wo {NOUN}"]
    one_by_one = [model.translate(text).text for text in texts]
    in_a_batch = giati.load(tmp_path / "model").translate_all(texts, threads=2)
    assert [translation.text for translation in in_a_batch] == one_by_one


def test_a_word_of_a_lattice_is_guessed(model):
    lattice = Lattice(2, (Edge(0, 1, "wo"), Edge(1, 2, NOUN + "gy", -0.1), Edge(1, 2, "x7", -9.0)))
    assert model.translate(lattice).text == f"во {NOUNS[NOUN]}"


def test_a_guess_in_a_graph_has_the_word_that_it_read(model):
    graph = model._translator.decoder.graph(["wo", NOUN + "gy"], Search())
    steps = [graph.step(arc) for arc, words in enumerate(graph.words) if words == (NOUNS[NOUN],)]
    assert {step.source for step in steps} == {(NOUN + "gy",)}


def test_a_glossary_goes_before_a_guess(model):
    assert model.translate(f"wo {NOUN}gy", glossary={NOUN + "gy": "термин"}).text == "во термин"
