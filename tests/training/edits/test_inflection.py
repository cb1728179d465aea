"""Models with tags, as their users meet them."""

import itertools
import json
import logging
import math
from pathlib import Path
from unittest import mock

import pytest

import giati
from giati.training.recipes import tagged
from giati.training.settings import recipe_named

DATA = Path(__file__).parents[3] / "data" / "inflection"


def train(pairs, epochs=12, **options):
    with mock.patch.object(tagged, "plan_for", return_value=tagged.TrainingPlan(1, epochs)):
        return giati.train(pairs, **options)


@pytest.fixture(scope="module")
def model():
    return train(giati.read_corpus(bitext=DATA / "train.tsv"), epochs=30)


def test_new_verbs_are_conjugated(model):
    entries = list(giati.read_corpus(bitext=DATA / "test.tsv"))
    answers = model.translate_all([entry.source for entry in entries], tags=[entry.tags for entry in entries])
    assert sum(answer.text == entry.target for answer, entry in zip(answers, entries, strict=True)) >= 14


def test_a_letter_that_was_never_seen_is_copied(model):
    assert model.translate("Kλäxar", tags="V;FUT;1;SG").text == "Kλäxaré"


def test_what_is_no_whole_word_is_left_as_it_is_and_reported(model):
    translation = model.translate("a" * 2000, tags="V")
    assert translation.text.startswith("a" * 2000)
    assert translation.unmet


def test_what_needs_a_transducer_is_refused(model, tmp_path):
    for wish in (
        lambda: model.prune(1000),
        lambda: model.export("arpa", tmp_path),
        lambda: giati.distill(model, ["a"]),
    ):
        with pytest.raises(giati.InputError, match="A model with tags cannot"):
            wish()


def test_tags_may_be_a_string_a_list_or_a_field_in_any_order(model):
    answers = [
        model.translate("pintar", tags="V;FUT;3;PL"),
        model.translate("pintar", tags=["PL", "3", "FUT", "V"]),
        model.translate("pintar\tFUT;V;3;PL"),
        list(model.translate_all(["asistir", "pintar", "ir"], tags="V;FUT;3;PL"))[1],
    ]
    assert {(answer.text, answer.score) for answer in answers} == {("pintarán", answers[0].score)}


def test_tags_that_are_unknown_or_missing_are_reported(model):
    assert "'COND'" in model.translate("pintar", tags="V;COND;1;SG").unmet[0]
    assert "no tags" in model.translate("pintar").unmet[0]
    assert not model.translate("pintar", tags="V;FUT;1;SG").unmet


def test_a_list_has_different_forms_whose_probabilities_add_up(model):
    forms = model.nbest("pintar", 20, tags="V;PRS;1;PL")
    assert len({form.text for form in forms}) == len(forms) > 5
    assert [form.score for form in forms] == sorted((form.score for form in forms), reverse=True)
    assert sum(math.exp(form.score) for form in forms) == pytest.approx(1)


def test_an_explanation_shows_what_is_copied_and_what_is_changed(model):
    translation = model.translate("pintar", tags="V;PRS;1;SG")
    changes = [("".join(segment.source), "".join(segment.target)) for segment in translation.segments]
    assert changes[:2] == [("pint", "pint"), ("ar", "o")]
    assert "network_reverse" in str(model.explain("pintar", tags="V;PRS;1;SG"))


def test_an_update_teaches_one_form_and_can_be_forgotten(model, tmp_path):
    model.update([giati.TaggedPair("ser", "soy", "V;PRS;1;SG")]).save(tmp_path / "m.giati")
    updated = giati.load(tmp_path / "m.giati")
    assert updated.translate("ser", tags="SG;1;PRS;V").text == "soy"
    assert updated.translate("ser", tags="V;FUT;1;SG").text == "seré"
    (learnt,) = updated.learnt()
    assert updated.forget([learnt.source]).translate("ser", tags="V;PRS;1;SG").text != "soy"


def test_a_fold_teaches_a_new_tag_for_other_words_too():
    nouns = ["".join(letters) for letters in itertools.product("bdkmpst", "aio", "lnr")]
    model = train([giati.TaggedPair(noun, noun + "s", "PL") for noun in nouns], epochs=1)
    with mock.patch.object(tagged, "plan_for", return_value=tagged.TrainingPlan(1, 12)):
        folded = model.update([giati.TaggedPair(noun, noun + "et", "DEF") for noun in nouns[::2]], fold=True)
    assert folded.translate("lom", tags="DEF").text == "lomet"


def test_a_new_combination_of_known_tags_gets_all_their_affixes():
    nouns = ["".join(letters) for letters in itertools.product("bdkmpst", "aio", "lnr")]
    numbers = [("SG", ""), ("DU", "ki"), ("PL", "lar")]
    cases = [("NOM", ""), ("LOC", "da"), ("GEN", "un"), ("ACC", "i")]
    cells = list(itertools.product(numbers, cases))
    seen = [(f"{number};{case}", plural + ending) for (number, plural), (case, ending) in cells[:-1]]
    pairs = [
        giati.TaggedPair(noun, noun + affix, tags) for noun, (tags, affix) in zip(nouns * 3, itertools.cycle(seen))
    ]
    assert train(pairs, epochs=25).translate("rom", tags="PL;ACC").text == "romlari"


def test_a_dialect_chooses_the_pronunciation():
    words = ["".join(letters) for letters in itertools.product("bdkmpst", "aio", "lnr")]
    pairs = [giati.TaggedPair(word, " ".join(word.upper()), "US") for word in words]
    pairs += [giati.TaggedPair(word, " ".join(word.upper().replace("R", "")), "UK") for word in words]
    model = train(pairs, epochs=20)
    assert [model.translate("bor", tags=dialect, recall=False).text for dialect in ("US", "UK")] == ["B O R", "B O"]


def test_the_model_does_not_depend_on_the_threads(tmp_path):
    for threads in (1, 2):
        train(giati.read_corpus(bitext=DATA / "test.tsv"), epochs=2, threads=threads).save(tmp_path / f"{threads}")
    assert (tmp_path / "1").read_bytes() == (tmp_path / "2").read_bytes()


def test_decode_reads_a_lemma_and_its_tags_with_or_without_the_answer(model, tmp_path, command):
    model.save(tmp_path / "m.giati")
    (tmp_path / "in").write_text("pintar\tV;FUT;1;SG\n\npintar\twrong\tV;FUT;1;SG\n", "utf-8")
    command("decode", tmp_path / "m.giati", "--input", tmp_path / "in", "--output", tmp_path / "out")
    assert (tmp_path / "out").read_text("utf-8") == "pintaré\n\npintaré\n"


@pytest.mark.parametrize("row", ["pintar\tpinto\tV;FUT;1;SG\tpint|o", "pintar\tV;FUT;1;SG\tpinto"])
def test_the_tags_of_a_row_need_not_be_its_last_column(model, row):
    assert model.translate(row).text == "pintaré"


def test_a_blank_line_lacks_no_tags(model):
    assert not model.translate("").unmet


def test_protecting_markup_is_refused(model):
    with pytest.raises(giati.InputError, match="Leave out --protect"):
        model.translate("pintar", tags="V;FUT;1;SG", protect=True)


@pytest.mark.parametrize("line", ["ser\tSG;1;PRS;V", "ser\tsoy\tV;PRS;1;SG", "ser V;PRS;1;SG\tsoy"])
def test_a_form_is_forgotten_by_its_row_or_by_its_tags_in_any_order(model, tmp_path, command, line):
    rows = [giati.TaggedPair("ser", "soy", "V;PRS;1;SG"), giati.TaggedPair("ser", "es", "V;PRS;3;SG")]
    model.update(rows).save(tmp_path / "m.giati")
    (tmp_path / "forget").write_text(line + "\n", "utf-8")
    command("update", tmp_path / "m.giati", "--forget", tmp_path / "forget")
    assert [learnt.target for learnt in giati.load(tmp_path / "m.giati").learnt()] == ["es"]


@pytest.mark.parametrize("row, is_warned_of", [("ser\tsoy\n", True), ("ser\tsoy\tV;PRS;1;SG\n", False)])
def test_an_update_from_a_file_without_tags_gets_a_warning(model, tmp_path, caplog, row, is_warned_of):
    (tmp_path / "new.tsv").write_text(row, "utf-8")
    model.update(giati.read_corpus(bitext=tmp_path / "new.tsv"))
    assert ("the model reads tags, but none were found" in caplog.text) == is_warned_of


def test_a_recipe_for_sentences_is_obeyed_and_says_that_it_reads_no_tags(caplog):
    with caplog.at_level(logging.WARNING):
        model = giati.train(giati.read_corpus(bitext=DATA / "test.tsv"), recipe="word")
    assert "test.tsv:1: the tags are not used" in caplog.text
    with pytest.raises(giati.InputError, match="trained without tags"):
        model.translate("pintar", tags="V")


def test_the_time_budget_bounds_the_work():
    quick, budgeted = recipe_named("g2p"), recipe_named("g2p-neural", time_budget=0.5)
    assert math.prod(tagged.plan_for(budgeted, 10_000)) < math.prod(tagged.plan_for(quick, 10_000))
    assert tagged.plan_for(budgeted, 10**7) == (1, 1)


def test_polish_is_inflected_better_than_by_the_shared_tasks_rules(corpora):
    folder = corpora / "inflection"
    model = train(giati.read_corpus(bitext=folder / "pol.small.tsv"), without=["network_reverse"])
    entries = list(giati.read_corpus(bitext=folder / "pol.dev.tsv"))[:200]
    answers = model.translate_all([entry.source for entry in entries], tags=[entry.tags for entry in entries])
    assert giati.evaluate([answer.text for answer in answers], entries, reading="unimorph")["accuracy"] > 50


@pytest.mark.parametrize(
    "folder", sorted((DATA.parents[1] / "tests" / "models").glob("v*/tagged")), ids=lambda path: path.parent.name
)
def test_a_saved_model_with_tags_gives_its_recorded_answers(folder):
    expected = json.loads((folder / "expected.json").read_text("utf-8"))["translations"]["inflection"]
    answers = giati.load(folder / "inflection.giati").translate_all(expected)
    for answer, (text, score) in zip(answers, expected.values(), strict=True):
        assert answer.text == text
        assert answer.score == pytest.approx(score, abs=1e-3)


def test_an_empty_line_has_no_form_but_the_empty_one(model):
    assert [translation.text for translation in model.nbest("", 5)] == [""]
