"""The g2p recipe from end to end."""

import json
import math
from pathlib import Path

import pytest

import giati
from giati.errors import InputError

DATA = Path(__file__).parents[3] / "data" / "lexicon"


def read_lexicon(name):
    return [tuple(line.split("\t")) for line in (DATA / name).read_text("utf-8").splitlines()]


TRAIN = read_lexicon("train.tsv")
TEST = read_lexicon("test.tsv")


def train(pairs, **options):
    return giati.train(pairs, **{"recipe": "g2p", "threads": 1, **options})


@pytest.fixture(scope="module")
def model():
    return train(TRAIN, keep_counts=True)


def test_the_commands_of_the_tutorial_work(tmp_path, command):
    model = tmp_path / "model"
    words = tmp_path / "words"
    output = tmp_path / "output"
    assert command("train", "--recipe", "g2p", "--bitext", DATA / "train.tsv", "--output", model)[0] == 0
    words.write_text("".join(word + "\n" for word, _ in TEST))
    assert command("decode", model, "--input", words, "--output", output)[0] == 0
    _, out, _ = command("evaluate", "--hypothesis", output, "--reference", DATA / "test.tsv", "--json")
    assert json.loads(out)["word_error_rate"] <= 10

    words.write_text("read\n\n")
    _, out, _ = command("decode", model, "--input", words, "--lookup", "--nbest", 5, "--mass", 0.9, "--json")
    assert [json.loads(line)["text"] for line in out.splitlines()] == ["R IY D", "R EH D", ""]
    assert command("decode", model, "--input", words, "--mass", 0.9)[0] == 2


@pytest.mark.parametrize("options", [{}, {"lookup": True}, {"search": "exact"}], ids=["default", "lookup", "exact"])
@pytest.mark.parametrize("word", ["lead", "shine9", ""], ids=["plain word", "unknown letter", "empty"])
def test_scores_are_log_posteriors_and_add_up(model, word, options):
    answers = model.nbest(word, 1000, **options)
    scores = [answer.score for answer in answers]
    assert sum(map(math.exp, scores)) == pytest.approx(1)
    assert scores == sorted(scores, reverse=True)
    for answer in answers[:5]:
        steps = answer._hypothesis.steps()
        weighted_sum = sum(model.weights[name] * value for name, value in answer.features.items())
        assert weighted_sum == pytest.approx(answer.score)
        assert sum(step.score for step in steps) == pytest.approx(answer.score)
        assert [phone for step in steps for phone in step.target] == answer.text.split()


def test_mass_keeps_the_fewest_answers_that_reach_it(model):
    probabilities = [math.exp(answer.score) for answer in model.nbest("bead", 16, mass=0.9)]
    assert sum(probabilities) >= 0.9
    assert sum(probabilities[:-1]) < 0.9


def test_a_score_does_not_depend_on_the_batch(model):
    words = [word for word, _ in TEST]
    assert [answer.score for answer in model.translate_all(words)] == [model.translate(word).score for word in words]


def test_unknown_letters_and_long_words(model):
    assert model.translate("SHÍP-").text == "SH IH P"
    assert model.translate("ship-", unknown="mark").text == "SH IH P <unk:->"
    assert model.translate("漢").text == ""
    assert model.translate("chip" * 500).text.split().count("P") == 500


def test_transliteration_writes_plain_characters():
    table = str.maketrans("абвгдеиклмнопрстуф", "abvgdeiklmnoprstuf") | str.maketrans({"ш": "sh", "щ": "shch", "ь": ""})
    text = "шапка,щука,мать,кошка,борщ,день,вода,груша,лес,фара,новое поле,пища,соль,шум,дом,утро,вещь,рука,миф,губа"
    model = train([(word, word.translate(table)) for word in text.split(",")])
    assert model.translate("каша").text == "kasha"
    assert model.translate("роща").text == "roshcha"
    assert model.translate("новое дело7").text == "novoe delo7"


def test_a_new_hangul_syllable_is_read_from_its_parts():
    model = train([("가", "k a"), ("나", "n a"), ("간", "k a n"), ("노", "n o"), ("논", "n o n"), ("난", "n a n")])
    assert model.translate("곤").text == "k o n"


@pytest.mark.parametrize("order", [1, 12], ids="order {}".format)
def test_one_entry_much_longer_than_its_word(order):
    assert train([("w", "D AH B AH L Y UW")], order=order).translate("w").text == "D AH B AH L Y UW"


def test_threads_give_the_same_bytes(tmp_path):
    for threads in (1, 2):
        train(TRAIN[:30], dev=TEST, threads=threads).save(tmp_path / str(threads))
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_tuning_repairs_spoilt_weights(model):
    def errors(model):
        return sum(model.translate(word).text != phones for word, phones in TEST)

    spoilt = model.with_weights({name: -weight for name, weight in model.weights.items() if "network" in name})
    tuned = spoilt.tune(TEST, threads=1)
    assert tuned.info()["tuning"]["pairs"] == len(TEST)
    assert errors(tuned) < errors(spoilt)


def test_an_update_learns_a_new_letter(model):
    assert model.update([("zip", "Z IH P")], threads=1).translate("zap").text == "Z AE P"


def test_a_pruned_model_fits_its_size_and_still_pronounces(model):
    size = model.info()["bytes"]["total"] - 4000
    pruned = model.prune(size)
    assert pruned.info()["bytes"]["total"] <= size
    assert pruned.translate("chip").text == "CH IH P"


@pytest.mark.parametrize(
    "settings",
    [{"reordering": "mj1"}, {"without": ["lm"]}, {"lm_arpa": "words.arpa"}],
    ids=["reordering", "a feature that it lacks", "an ARPA model"],
)
def test_a_setting_that_does_not_apply_is_refused(settings):
    with pytest.raises(InputError):
        train(TRAIN[:5], **settings)


def test_only_a_g2p_model_looks_words_up(phrase_model):
    with pytest.raises(InputError, match="g2p"):
        phrase_model.translate("hola", lookup=True)


def test_the_export_runs_in_openfst(tmp_path):
    fst = pytest.importorskip("pywrapfst")
    plain = train(TRAIN, without=["network", "network_reverse"])
    plain.export("openfst", tmp_path)
    letters = fst.SymbolTable.read_text(str(tmp_path / "source.syms"))
    phones = fst.SymbolTable.read_text(str(tmp_path / "target.syms"))

    def compile_fst(text, outputs):
        compiler = fst.Compiler(isymbols=letters, osymbols=outputs)
        compiler.write(text)
        return compiler.compile()

    transducer = compile_fst((tmp_path / "transducer.fst.txt").read_text("utf-8"), phones).arcsort()
    for word, _ in TEST:
        arcs = "".join(f"{k} {k + 1} {letter} {letter}\n" for k, letter in enumerate(word))
        acceptor = compile_fst(f"{arcs}{len(word)}\n", letters)
        path = fst.shortestpath(fst.compose(acceptor, transducer)).topsort()
        written = [phones.find(arc.olabel) for state in path.states() for arc in path.arcs(state) if arc.olabel]
        assert written == plain.translate(word, search="exact").text.split()
