"""Learning from each correction at once."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import giati

TESTS = Path(__file__).parents[2]
TERM = ("El camarero compró una maleta blanca.", "The waiter bought a white valise.")


@pytest.fixture(scope="module", params=["word", "phrase", "full"])
def model(request, sample):
    return giati.train(sample["train"], recipe=request.param, tune=False, threads=1)


def with_word(sample, word):
    return [pair for pair in sample["test"] + sample["dev"] if f" {word} " in pair[0].replace(".", " .")]


def texts(model, pairs):
    return [found.text for found in model.translate_all(source for source, _ in pairs)]


def test_a_corrected_term_beats_the_corpus_at_once_and_the_latest_wins(model, sample):
    assert sum("suitcase" in target for _, target in sample["train"]) > 100
    pairs, first = with_word(sample, "maleta"), model.update([TERM])
    second, before = first.update([("Ana perdió la maleta.", "Ana lost the trunk.")]), texts(model, pairs)
    assert len(pairs) > 5 and sum("suitcase" in text for text in before) > 5
    for updated, word in ((first, "valise"), (second, "trunk")):
        found = texts(updated, pairs)
        assert all(
            word in text and "suitcase" not in text
            for text, old in zip(found, before, strict=True)
            if "suitcase" in old
        )
        right = sum(text == target.replace("suitcase", word) for text, (_, target) in zip(found, pairs, strict=True))
        assert right >= 0.6 * sum(text == target for text, (_, target) in zip(before, pairs, strict=True))
    assert texts(model, pairs) == before and "valise" in texts(first, pairs)[1]


def test_a_term_lasts_through_later_pairs_and_other_sentences_keep_their_quality(model, sample):
    others = [pair for pair in sample["dev"] if "maleta" not in pair[0]]
    updated, pairs = model.update([TERM, *others]), with_word(sample, "maleta")
    assert sum("valise" in text for text in texts(updated, pairs)) >= sum(
        "suitcase" in text for text in texts(model, pairs)
    )
    rest = [pair for pair in sample["test"] if "maleta" not in pair[0]]
    before, after = (giati.evaluate(texts(m, rest), [t for _, t in rest], metrics=["chrf"]) for m in (model, updated))
    assert after["chrf"] > before["chrf"] - 1


def test_new_words_placeholders_and_tags_are_learnt(model):
    updated = model.update([("%s compró una <b>zanahoria</b> blanca.", "%s bought a white <b>carrot</b>.")])
    found = updated.translate("{name} perdió la <i>zanahoria</i>.")
    assert (found.text, found.unmet) == ("{name} lost the <i>carrot</i>.", ())


CHAIR, SEAT = (("Ana perdió la silla.", f"Ana lost the {word}.") for word in ("chair", "seat"))


@pytest.mark.parametrize(
    ("pairs", "word"),
    [
        ([(CHAIR[0], "Ana lost the armchair.")], "armchair"),
        ([(CHAIR[0], "Ana lost the chairlift.")], "chairlift"),
        ([(CHAIR[0], "Ana lost the chairs.")], "chair"),
        ([SEAT, ("Luis compró la silla.", "Luis bought the stool."), SEAT], "seat"),
        ([SEAT, CHAIR], "chair"),
        ([("Silla", "Seat")], "seat"),
        ([("SILLA", "SEAT")], "seat"),
    ],
)
def test_the_term_that_was_last_meant_is_used(model, pairs, word):
    for pair in pairs:
        model = model.update([pair])
    assert model.translate("El camarero vendió una silla blanca.").text.split()[-1] == f"{word}."


def test_a_new_label_loses_its_capital_in_a_sentence_and_a_name_keeps_it(model):
    updated = model.update([("Zanahoria", "Carrot"), ("Londres", "London")])
    found = [updated.translate(f"Luis vio {text}.").text.split()[-1] for text in ("la zanahoria", "Londres")]
    assert found == ["carrot.", "London."]


def test_a_model_of_pieces_learns_a_long_word_whole(sample):
    model = giati.train(sample["train"][:1000], units="pieces", tune=False, threads=1)
    updated = model.update([("Ana perdió la zanahoria.", "Ana lost the carrot.")])
    assert updated.translate("Luis compró una zanahoria.").text == "Luis bought a carrot."


def test_the_steps_of_a_learnt_phrase_add_up_and_say_so(model):
    explained = model.update([TERM]).explain("Ana perdió la maleta.")
    (step,) = [step for step in explained.steps if "valise" in step.target]
    assert "maleta" in step.source and step.derivations == ["learnt from a pair that was added"]
    assert sum(explained.shares.values()) == pytest.approx(explained.score, abs=1e-3)
    assert sum(step.score for step in explained.steps) == pytest.approx(explained.score, abs=1e-3)


def test_a_saved_or_pickled_model_holds_its_overlay_and_branches_stay_apart(model, sample, tmp_path):
    first, pairs = model.update([TERM]), with_word(sample, "maleta")
    left, right = (first.update([("Ana perdió la maleta.", f"Ana lost the {word}.")]) for word in ("trunk", "bag"))
    left.save(tmp_path / "m")
    assert (
        texts(giati.load(tmp_path / "m"), pairs) == texts(pickle.loads(pickle.dumps(left)), pairs) == texts(left, pairs)
    )
    assert [m.translate("Ana perdió la maleta.").text.split()[3].strip(".") for m in (first, left, right)] == [
        "valise",
        "trunk",
        "bag",
    ]
    assert (left.info()["overlay_pairs"], left.info()["corpus"]["pairs"]) == (2, 4002)


def test_threads_that_translate_during_updates_see_their_own_model(full_model, sample):
    latest, pairs = full_model.update([TERM]), with_word(sample, "maleta")
    first, wanted = latest, texts(full_model.update([TERM]), pairs)
    with ThreadPoolExecutor(2) as pool:
        running = [pool.submit(texts, first, pairs) for _ in range(12)]
        for source, target in pairs * 3:
            latest = latest.update([(source, target.replace("suitcase", "trunk"))])
    assert all(job.result() == wanted for job in running)


@pytest.mark.parametrize(
    ("pair", "cause"),
    [
        (("Hola.", " "), "'Hola.' has an empty side"),
        (("uno " * 200, "one " * 200), "is too long"),
        (("Abrir %s", "Open %d"), "'Abrir %s' has placeholders that differ: '%s', '%d'"),
        (("Abrir <b>ya</b>", "Open now"), "placeholders that differ"),
    ],
)
def test_a_bad_pair_is_refused_by_name(phrase_model, command, tmp_path, pair, cause):
    with pytest.raises(giati.InputError, match=f"pair 2: .*{cause}"):
        phrase_model.update([TERM, pair])
    phrase_model.save(path := tmp_path / "m")
    before, files = path.read_bytes(), [tmp_path / "new.es", tmp_path / "new.en"]
    for file, lines in zip(files, zip(pair, TERM, strict=True), strict=True):
        file.write_text("\n".join(lines), "utf-8")
    status, _, err = command("update", path, "--source", files[0], "--target", files[1])
    assert (status, path.read_bytes() == before, "new.es:1: the pair" in err) == (2, True, True)
    assert command("update", path, "--source", files[0], "--target", files[1], "--skip-bad")[0] == 0
    assert giati.load(path).translate(TERM[0]).text == TERM[1]


def test_a_pronouncer_learns_a_word_for_its_other_forms():
    lexicon = TESTS.parent / "data" / "lexicon"
    model = giati.train(giati.read_corpus(bitext=lexicon / "train.tsv"), recipe="g2p", threads=1)
    updated = model.update([("chablis", "SH AH B L IY")])
    assert updated.translate("chablis").text == "SH AH B L IY"
    assert [m.translate("chablist").text.startswith("SH AH B L IY") for m in (model, updated)] == [False, True]
    words = [pair.source for pair in giati.read_corpus(bitext=lexicon / "test.tsv")]
    assert [t.text for t in updated.translate_all(words)] == [t.text for t in model.translate_all(words)]


@pytest.mark.parametrize("name", ["neural", "preordered", "single-word"])
def test_a_released_model_without_counts_learns_a_term(name):
    model = giati.load(TESTS / "models" / "v2" / f"{name}.giati")
    updated = model.update([("Ana perdió la llave.", "Ana lost the latchkey.")])
    assert "latchkey" in updated.translate("Luis no encontró la llave.").text


def test_a_dictionary_gives_full_new_words_and_leaves_the_choice_to_the_search(sample):
    entries = {"zanahoria": "carrot", "llave inglesa de tres bocas": "triple wrench", "maleta": "valise"}
    model = giati.train(sample["train"][:1500], dictionary=entries, tune=False, threads=1)
    assert model.translate("Ana perdió la zanahoria.").text == "Ana lost the carrot."
    assert "triple wrench" in model.translate("Ana perdió la llave inglesa de tres bocas.").text
    listed = [found.text for found in model.nbest("Ana perdió la maleta.", 30, search="wide", recall=False)]
    assert listed[0] == "Ana lost the suitcase." and "Ana lost the valise." in listed


def test_inspect_says_how_much_of_a_text_is_known(phrase_model, command, tmp_path):
    phrase_model.update([("La grúa.", "The crane.")]).save(path := tmp_path / "m")
    (text := tmp_path / "a.txt").write_text(
        "Ana perdió 3 zanahorias y %s zanahorias.\n\nLa grúa.\n<b>Un ñu</b>\n", "utf-8"
    )
    found = json.loads(command("inspect", path, "--text", text, "--json")[1])
    assert (found["lines"], found["lines_known"], found["words"]) == (3, 1, 9)
    assert list(found["commonest_unknown"].items())[0] == ("zanahorias", 2)
    assert "      1 ñu\n" in command("inspect", path, "--text", text)[1]


@pytest.fixture(scope="module")
def wagtail(corpora):
    return giati.train(giati.read_corpus(bitext=corpora / "wagtail" / "5.2.8" / "de.po"), threads=1)


@pytest.mark.parametrize(
    "learnt",
    [
        pytest.param("Sie können diese Seite nicht sperren.", id="a correct pair"),
        pytest.param("Sie dürfen diese Seite nicht sperren.", id="another verb"),
        pytest.param("Sie können diese Seite sperren.", id="a pair that lost its negation"),
        pytest.param("Sie dürfen diese Seite sperren.", id="another verb and no negation"),
    ],
)
def test_a_learnt_pair_leaves_other_sentences_negated(wagtail, learnt):
    updated = wagtail.update([("You cannot lock this page.", learnt)])
    verbs = ("delete", "edit", "move", "publish", "unlock")
    sources = [f"You cannot {verb} this {noun}." for verb in verbs for noun in ("page", "image", "document", "user")]
    texts = [translation.text for translation in updated.translate_all(sources, recall=False)]
    assert [text for text in texts if "nicht" not in text and "kein" not in text] == []
