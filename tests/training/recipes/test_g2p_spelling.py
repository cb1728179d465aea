"""The g2p recipe on lists of spellings: counts, whole characters, target words, and the user's own functions."""

import itertools
import math
import random
from pathlib import Path

import pytest

import giati
from giati.errors import InputError

DATA = Path(__file__).parents[3] / "data" / "spelling"
TRAIN = [(pair.source, pair.target) for pair in giati.read_corpus(bitext=DATA / "train.tsv")]
TEST = [(pair.source, pair.target) for pair in giati.read_corpus(bitext=DATA / "test.tsv")]
KOREAN_NAMES = """
Anna:안나 Maria:마리아 Peter:피터 Daniel:다니엘 Laura:라우라 Martin:마틴 Sofia:소피아 Thomas:토마스
Nina:니나 Lisa:리사 Marco:마르코 Helena:헬레나 Simon:시몬 Diana:디아나 Oscar:오스카 Paris:파리 London:런던
Berlin:베를린 Madrid:마드리드 Roma:로마 Lima:리마 Oslo:오슬로 Dublin:더블린 Boston:보스턴 Toronto:토론토
Manila:마닐라 Ankara:앙카라 Milano:밀라노 Canada:캐나다 Panama:파나마 Peru:페루 Chile:칠레 Cuba:쿠바
Mali:말리 Togo:토고 Ghana:가나 Kenya:케냐 Nepal:네팔 Iran:이란 Brazil:브라질 Bolivia:볼리비아 Uganda:우간다
Samoa:사모아 Tonga:통가 Monaco:모나코 Malta:몰타 Dakar:다카르 Bamako:바마코 Nairobi:나이로비 Havana:아바나
Denver:덴버 Dallas:댈러스 Napoli:나폴리 Torino:토리노 Verona:베로나 Porto:포르투 Riga:리가
"""
NO_NETWORKS = ["network", "network_reverse"]


def train(pairs, **options):
    return giati.train(pairs, **{"recipe": "g2p", "threads": 1, "tryout": False, **options})


def count_right(model, pairs):
    return sum(model.translate(source).text == target for source, target in pairs)


@pytest.fixture(scope="module")
def model():
    return train(TRAIN, keep_counts=True, lm_text=DATA / "words.txt")


def test_a_word_that_training_saw_gets_its_usual_form(model):
    assert count_right(model, dict(TRAIN).items()) == len(dict(TRAIN))
    answers = model.nbest("bee", 1000)
    assert [answer.text for answer in answers[:2]] == ["be", "bee"]
    assert 4 / 5.5 <= math.exp(answers[0].score) <= 4.5 / 5.5
    assert sum(math.exp(answer.score) for answer in answers) == pytest.approx(1)


def test_an_exception_is_recalled_unless_that_is_turned_off():
    model = train([*TRAIN, ("ye", "the"), ("oue", "zzz"), ("oue", "zzz")], order=1, without=[*NO_NETWORKS, "spelling"])
    assert model.translate("oue").text == "zzz"
    assert model.translate("oue", recall=False).text != "zzz"


def test_lookup_gives_the_commoner_form_first(model):
    answers = model.nbest("bee", 5, lookup=True)
    assert [answer.text for answer in answers] == ["be", "bee"]
    assert [math.exp(answer.score) for answer in answers] == pytest.approx([0.8, 0.2])


@pytest.mark.parametrize("text", ["bee", "saue", "Wee saue, 2 bookes."])
def test_a_score_is_the_sum_of_its_features_and_of_its_steps(model, text):
    for answer in model.nbest(text, 4):
        assert sum(model.weights[name] * value for name, value in answer.features.items()) == pytest.approx(
            answer.score
        )
        assert sum(step.score for step in answer._hypothesis.steps()) == pytest.approx(answer.score)


@pytest.mark.parametrize("fold", [False, True])
def test_a_correction_wins_over_the_counts(model, fold):
    updated = model.update([("bee", "bee"), ("Olde Towne", "Oldtown")], fold=fold, threads=1)
    assert updated.translate("a bee").text == "a bee"
    assert updated.translate("Olde Towne").text == "Oldtown"
    assert updated.translate("saue").features["text_word"] == 1


def test_only_whole_syllables_are_written():
    model = train([entry.split(":") for entry in KOREAN_NAMES.split()])
    for name in ("Bruno", "Victor", "Sandra", "Albert", "Kabul", "Lagos", "Bristol", "Selma"):
        for answer in model.nbest(name, 3):
            assert answer.text
            assert all("가" <= character <= "힣" for character in answer.text)


def ambiguous_list():
    """Return words whose x is an s or a z at random, so that only a list of the targets can tell which."""
    choose = random.Random(0).choice
    stems = ["".join(letters) for letters in itertools.product("bdgklmnp", "aeiou", "bdgklmnp", "aei")]
    random.Random(1).shuffle(stems)
    return [(stem + "x", stem + choose("sz")) for stem in stems]


@pytest.mark.parametrize("layout", ["{}", "A {}, 12 of them."], ids=["a list", "running text"])
def test_target_words_settle_what_the_letters_cannot(layout):
    pairs = ambiguous_list()
    text = [layout.format(target.title()) for _, target in pairs[300:]]
    assert count_right(train(pairs[:900], without=NO_NETWORKS), pairs[900:]) < 45
    assert count_right(train(pairs[:900], without=NO_NETWORKS, lm_text=text), pairs[900:]) == 60


def test_a_text_that_repeats_the_targets_is_not_trusted_more_for_that():
    pairs = ambiguous_list()
    fitted = train(pairs, without=NO_NETWORKS, lm_text=[target for _, target in pairs])
    unfitted = train(pairs, without=NO_NETWORKS, lm_text=["a"], tune=False)
    assert fitted.weights["text_word"] == unfitted.weights["text_word"]
    assert fitted.weights["joint"] != unfitted.weights["joint"]


def test_a_text_without_words_is_refused():
    with pytest.raises(InputError, match="no word"):
        train(TRAIN, lm_text=["1 2 3"])


def in_twos(source, target, links):
    """Make a symbol of every two letters."""
    return [(source[k : k + 2], [target[j] for i, j in links if i // 2 == k // 2]) for k in range(0, len(source), 2)]


def test_a_labelling_may_read_several_letters(tmp_path):
    train(TRAIN, labelling=in_twos).save(tmp_path / "model")
    answer = giati.load(tmp_path / "model").translate("looke", recall=False)
    assert answer.text == "look"
    assert answer.segments[0].source == ("l", "o")
    assert answer.features["network"] < 0


def test_a_feature_of_the_symbols_counts():
    model = train(TRAIN, features={"writes_v": lambda source, target: target.count("v")})
    assert model.translate("saue").features["writes_v"] == 1
    assert "v" not in model.with_weights({"writes_v": -50}).translate("saue").text


def test_a_rescorer_sees_whole_words_and_is_tuned():
    pairs = ambiguous_list()
    targets = {target for _, target in pairs}

    def is_known(source, texts):
        return [text in targets for text in texts]

    model = train(pairs[:200], dev=pairs[200:260], rescorers=["kneser-ney", is_known])
    assert count_right(model, pairs[900:]) >= 55
    assert model.translate(pairs[900][0]).features["network"] < 0
