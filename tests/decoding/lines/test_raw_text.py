"""Raw text keeps its layout, its syntax, its numbers and its words."""

import functools
import json
import pickle
import re
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati

TESTS = Path(__file__).parents[2]
SOURCE, TARGET = "El camarero compró una maleta", "The waiter bought a suitcase"
SYNTAX = [
    *("$maleta", "%maleta%", "{ $maleta }", "%(la-maleta)s", "%n", "%.*s", "%1$s", "%-10lu", "%@", "%1", ":maleta"),
    *("{0:>8}", "{{ la.maleta|upper }}", "${maleta}", "$(MALETA)", "<maleta/>", "`la maleta`", "&nbsp;", "@maleta"),
    *("/home/maleta/llave", "~/.maleta", "C:\\maleta\\llave", "example.org/maleta", "maleta.txt", "src/maleta.py"),
    *(
        "https://example.org/la?maleta=1",
        "ana@example.org",
        "--maleta",
        "--maleta=llave",
        "-m",
        "la_maleta",
        "maleta()",
    ),
]
WRAPPINGS = [
    *(
        ("(", ")"),
        ('"', '"'),
        ("«", "»"),
        ("„", "“"),
        ("[", "]"),
        ("'", "'"),
        ("「", "」"),
        ("**", "**"),
        ("<b>", "</b>"),
    ),
    *(
        (lead, "")
        for lead in ("- ", "— ", "• ", "1. ", "2) ", "a) ", "# ", "> ", "😀 ", "\u200f", "{\\an8}", "\t", "  ")
    ),
    *(("", trail) for trail in ("\n", " ", "\t", " 😀", "\u200e", "<br>", " ***")),
]


@functools.cache
def case(name, recipe="full"):
    return giati.train(giati.read_corpus(bitext=TESTS / "cases" / "text" / f"{name}.tsv"), recipe=recipe, threads=1)


@pytest.fixture(params=["phrase_model", "full_model"], scope="module")
def model(request):
    return request.getfixturevalue(request.param)


def test_marks_at_an_edge_stay_there(model):
    for line in (TESTS / "cases" / "text" / "edge-marks.es").read_text("utf-8").splitlines():
        assert model.translate(line, recall=False).text == line.replace(SOURCE, TARGET)


@given(st.integers(0, 199), st.lists(st.sampled_from(WRAPPINGS), max_size=3, unique=True))
def test_wrapping_a_sentence_wraps_its_translation(model, sample, row, wrappings):
    source = sample["dev"][row][0]
    target = model.translate(source).text
    for lead, trail in wrappings:
        source, target = lead + source + trail, lead + target + trail
    assert model.translate(source).text == target


@given(st.integers(0, 199), st.lists(st.tuples(st.integers(0, 9), st.sampled_from(SYNTAX)), max_size=3))
def test_syntax_and_numbers_out_equal_those_in(model, sample, row, insertions):
    words = sample["dev"][row][0].split()
    for place, piece in insertions:
        words.insert(place % len(words), piece)
    for found in model.nbest(source := " ".join(words), 3):
        assert all(found.text.count(piece) == source.count(piece) for _, piece in insertions)
        assert sorted(re.findall(r"\d+", found.text)) == sorted(re.findall(r"\d+", source))
        assert found.score == pytest.approx(sum(model.weights[k] * v for k, v in found.features.items()), abs=1e-3)


@given(st.text("ab 1.:\n\t\"'()<>/%s{}_&-*`«»。\u200f\U000f0000\U00100000", max_size=30))
def test_any_line_is_translated_and_explained(model, text):
    found = model.explain(text)
    assert re.findall(r"\d", found.text) == re.findall(r"\d", text) and found.text.count("\n") == text.count("\n")
    assert sum(step.score for step in found.steps) == pytest.approx(found.score, abs=1e-3)


@pytest.mark.parametrize(
    "source, target",
    [
        *((f"El camarero compró {piece}.", f"The waiter bought {piece}.") for piece in SYNTAX),
        ("<a download>El camarero</a>", "<a download>The waiter</a>"),
        (f"{SOURCE} <b>blanca</b>.", "The waiter bought a <b>white</b> suitcase."),
        ("El <i>camarero</i> compró [una <b>maleta</b>](a.b).", "The <i>waiter</i> bought [a <b>suitcase</b>](a.b)."),
        ("El camarero compró {% if x %}una maleta{% endif %}.", "The waiter bought {% if x %}a suitcase{% endif %}."),
        ("{n, plural, one {una maleta} other {# una llave}}", "{n, plural, one {a suitcase} other {# a key}}"),
        ("{ $n ->\n [one] una maleta\n*[other] una llave\n}", "{ $n ->\n [one] a suitcase\n*[other] a key\n}"),
        ("  una maleta\t\tuna llave   el mapa\n\n", "  a suitcase\t\ta key   the map\n\n"),
        ("El camarero compró\nuna maleta.", "The waiter bought\na suitcase."),
    ],
)
def test_syntax_is_unchanged_and_the_text_in_it_is_translated(full_model, source, target):
    assert full_model.translate(source).text == target


@pytest.mark.parametrize("recipe", ["word", "phrase", "full", "single-word", "templates", "wfst", "cascade"])
def test_every_recipe_keeps_layout_syntax_and_numbers(recipe):
    if recipe == "wfst":
        pytest.importorskip("pynini")
    found = case("number-in-label", recipe).translate("  - Type 4 envelope %s\n", recall=False).text
    assert re.fullmatch(r"  - \D*4\D*\n", found) and found.count("%s") == 1
    assert case("empty-output", recipe).translate("Help", recall=False).text


def test_sentences_are_translated_one_by_one(model):
    sentences = [
        f"{SOURCE} blanca.",
        "La doctora lo trajo anoche.",
        "¿Dónde perdió Elena el mapa?",
        "Vio a la Sra. Ana.",
    ]
    whole, parts = model.translate(" ".join(sentences)), [model.translate(sentence) for sentence in sentences]
    assert whole.text == " ".join(part.text for part in parts)
    assert whole.score == pytest.approx(sum(part.score for part in parts))
    assert sorted(k for s in whole.segments for k in range(s.start, s.end)) == list(range(whole.segments[-1].end))


@pytest.mark.parametrize(
    "name, source, target",
    [
        ("number-in-label", "Type 4 envelope", "Typ 4 Umschlag"),
        ("case-of-first-word", "Delete %s", "%s löschen"),
        ("case-of-first-word", "Delete {{name}}", "{{name}} löschen"),
        ("acronym", "HTML page", "HTML ページ"),
        ("turkish", "Name", "İsim"),
        ("turkish", "INVALID NAME", "GEÇERSİZ İSİM"),
        ("accelerator", "_Copy", "_Kopieren"),
        ("accelerator", "Co&py", "Ko&pieren"),
        ("accelerator", "Open", "Öffnen"),
        ("no-break-space", "Name: big", "Nom\xa0: grand"),
    ],
)
@pytest.mark.parametrize("recall", [True, False])
def test_small_cases(name, source, target, recall):
    assert case(name).translate(source, recall=recall).text == target


@pytest.mark.parametrize(
    "pairs, source, target",
    [
        ([('Open "the file"', "Ouvrir «\xa0le fichier\xa0»"), ("now", "déjà")], '"now"', "«\xa0déjà\xa0»"),
        ([("Who?", "¿Quién?"), ("Where?", "¿Dónde?"), ("here", "aquí")], "here?", "¿aquí?"),
        ([("Open.", "開く。"), ("Close.", "閉じる。"), ("_Save", "保存(_S)")], "Open. Close.", "開く。閉じる。"),
        ([("Open", "開く"), ("_Save", "保存(_S)")], "_Open", "開く(_O)"),
        ([("開く。", "Open."), ("閉じる。", "Close.")], "開く。閉じる。", "Open. Close."),
        ([("ᎣᏏᏲ ᎡᎶᎯ", "Hello world"), ("ᎡᎶᎯ", "World"), ("ᎣᏏᏲ", "Hello")], "ᎣᏏᏲ ᎡᎶᎯ", "Hello world"),
        ([("2 cats", "dos gatos"), ("2 dogs", "dos perros"), ("cats", "gatos"), ("2", "dos")], "2 dogs", "dos perros"),
        ([("%s of %s", "%2$s no %1$s")], "%d of %.*s", "%3$.*2$s no %1$d"),
        ([("%s of %s", "%2$s no %1$s")], "%s of {%u}", "{%2$u} no %1$s"),
        ([("{a} of {b}", "{b} no {a}")], "{x} of %(y)s", "%(y)s no {x}"),
    ],
)
def test_the_corpus_shows_how_its_language_is_written(pairs, source, target):
    assert giati.train(pairs * 2, threads=1).translate(source, recall=False).text == target


@pytest.mark.parametrize("recall", [True, False])
def test_directives_keep_their_order_unless_the_corpus_numbers_them(recall):
    found = giati.train([("{a} of {b}", "{b} no {a}")] * 2, threads=1).translate("%s of %d", recall=recall).text
    assert re.findall(r"%\S+", found) == ["%s", "%d"]


@pytest.mark.parametrize("recall", [True, False])
def test_no_placeholder_is_invented(recall):
    assert re.fullmatch(
        r"hace minuto( ago)?", case("invented-placeholder").translate("a minute ago", recall=recall).text
    )


def test_a_content_word_is_not_dropped():
    found = case("empty-output").translate("Help Save")
    assert "Speichern" in found.text and len(found.text.split()) > 1


def test_a_source_that_was_seen_gives_its_usual_translation(command, tmp_path):
    pairs = [("Go  on", "Weiter!"), ("Go", "Los"), ("Go", "Geh, bitte"), ("Go", "Geh, bitte"), ("Stop. Go", "Halt")]
    model = giati.train(pairs, keep_counts=True, threads=1)
    assert [model.translate(source).text for source in ("Go  on", "Go", "(Go)", "Stop. Go")] == [
        *("Weiter!", "Geh, bitte", "(Geh, bitte)", "Halt")
    ]
    assert model.update([("Go", "Ab")], threads=1).translate("Go").text == "Ab"
    case("empty-output").save(tmp_path / "model")
    (tmp_path / "in").write_text("Help\n")
    outputs = [
        command("decode", tmp_path / "model", "--input", tmp_path / "in", *flag)[1] for flag in ([], ["--no-recall"])
    ]
    assert outputs[0] == "Klicken Sie hier, um die Hilfe zu öffnen\n" != outputs[1]


def test_what_falls_short_is_counted_in_one_warning(command, full_model, tmp_path):
    full_model.save(tmp_path / "model")
    (tmp_path / "in").write_text("zzz\nuna maleta\nqqq\n")
    status, out, error = command(
        "decode", tmp_path / "model", "--input", tmp_path / "in", "--unknown", "drop", "--json"
    )
    assert status == 0 and [line.get("unmet") for line in map(json.loads, out.splitlines())][:2] == [
        ["the translation is empty"],
        None,
    ]
    assert error.count("fall short") == 1 and "2 of the translations" in error


def test_a_translation_pickles_as_a_small_value(model):
    for found in model.translate_all([f"{SOURCE}.", f"({SOURCE} %s.) {SOURCE}."]):
        again = pickle.loads(data := pickle.dumps(found))
        assert len(data) < 20_000
        assert all(
            getattr(again, n) == getattr(found, n) for n in ("text", "score", "features", "segments", "confidence")
        )


def test_a_version_1_model_gains_what_needs_no_training():
    model = giati.load(TESTS / "models" / "v1" / "full.giati")
    alone = model.translate("Ana no encontró la llave.")
    assert (
        model.translate('1. "Ana no encontró la llave."\n').text == f'1. "{alone.text}"\n' and alone.confidence is None
    )
    assert "$llave" in model.translate("Ana no encontró $llave.", unknown="drop").text


def test_tokenised_text_is_left_alone():
    model = giati.train([("a . b", "x %s"), ("( a )", "y")], tokenize="none", recipe="phrase")
    assert [model.translate(text).text for text in (" a . b ", "( a )")] == ["x %s", "y"]
