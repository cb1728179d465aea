"""Distillation: the student is a plain transducer that follows its teacher."""

import itertools
import logging
import math
import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st
from small_models import random_model, random_pairs, random_sentences

import giati
from giati.training.distillation.teacher import monotone_lengths

TEXT = list(map(" ".join, random_sentences(2, 120, 6)))


def translate(model, sources):
    return [translation.text for translation in model.translate_all(sources)]


@given(st.lists(st.tuples(st.integers(1, 3), st.integers(0, 3)), min_size=1, max_size=6), st.randoms())
def test_symbols_end_exactly_where_the_words_read_are_a_prefix(sizes, random):
    ends = itertools.accumulate(read for read, _ in sizes)
    pieces = [(end - read, end, written) for (read, written), end in zip(sizes, ends, strict=True)]
    random.shuffle(pieces)
    positions_read = set()
    words_written = 0
    expected_ends = []
    for start, end, written in pieces:
        positions_read |= set(range(start, end))
        words_written += written
        if positions_read == set(range(len(positions_read))):
            expected_ends.append((len(positions_read), words_written))

    lengths = monotone_lengths(pieces, len(positions_read))

    source_ends = itertools.accumulate(lengths[0::2])
    target_ends = itertools.accumulate(lengths[1::2])
    assert list(zip(source_ends, target_ends, strict=True)) == expected_ends


def test_the_student_follows_its_teacher_on_new_text_and_is_a_true_transducer(full_model, sample, tmp_path):
    student = giati.distill(full_model, (source for source, _ in sample["train"]), threads=2)
    trained_directly = giati.train(sample["train"][:1500], recipe="phrase", threads=1)
    sources = [source for source, _ in sample["test"]]
    teacher_texts = translate(full_model, sources)
    student_texts = translate(student, sources)
    student_agreement = sum(map(str.__eq__, teacher_texts, student_texts))
    direct_agreement = sum(map(str.__eq__, teacher_texts, translate(trained_directly, sources)))
    assert student_agreement > direct_agreement
    assert direct_agreement > len(sources) / 3
    assert "<b>" in student.translate("Ana compró <b>el mapa</b>. Luis vendió la silla.").text

    right_score = student.score(sources[0], student_texts[0])
    wrong_score = student.score(sources[0], student_texts[1])
    assert -math.inf < wrong_score < right_score < 0
    assert student.export("openfst", tmp_path, backoff="exact")


@pytest.mark.parametrize("recipe", ["word", "full", "templates"])
def test_any_teacher_passes_on_the_words_that_a_small_text_lacks(recipe, caplog):
    teacher = random_model(1, recipe=recipe)
    with caplog.at_level(logging.WARNING, "giati"):
        student = giati.distill(teacher, ["a b", "", "a " * 101], threads=1)
    assert "add the sources" in caplog.text
    assert "skipped 1 sentences of over 100 tokens" in caplog.text
    for word in ("c", "d"):
        assert student.translate(word).text == teacher.translate(word).text


def test_the_sources_of_the_teachers_corpus_are_text_enough(caplog):
    with caplog.at_level(logging.WARNING, "giati"):
        giati.distill(random_model(1), [" ".join(source) for source, _, _ in random_pairs(1)], threads=1)
    assert "add the sources" not in caplog.text


def test_the_result_is_the_same_on_threads_and_in_other_processes(tmp_path, monkeypatch):
    monkeypatch.setattr("giati.training.distillation.student._BATCH_SENTENCES", 10)
    teacher = random_model(1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        runs = {"one thread": {"threads": 1}, "two threads": {"threads": 2}, "process": {"scheduler": pool}}
        for name, options in runs.items():
            giati.distill(teacher, iter(TEXT), **options).save(tmp_path / name)
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


@pytest.fixture
def folder(tmp_path):
    """A folder with the files "teacher", "text" and "empty"."""
    random_model(1).save(tmp_path / "teacher")
    (tmp_path / "text").write_text("\n".join(TEXT))
    (tmp_path / "empty").write_text("\n")
    return tmp_path


def test_the_command_writes_a_student(command, folder):
    output = folder / "student"
    status, _, _ = command("distill", folder / "teacher", "--text", folder / "text", "--output", output, "--order", 2)
    assert status == 0
    assert giati.load(output)._contents.settings.recipe["order"] == 2


@pytest.mark.parametrize(
    ("text", "output", "flags", "message"),
    [
        pytest.param("empty", "student", [], "there is no text", id="blank file"),
        pytest.param("missing", "student", [], "missing", id="no such file"),
        pytest.param("text", "text", [], "text", id="output over input"),
        pytest.param("text", "student", ["--order", 0], "order must be", id="bad order"),
    ],
)
def test_the_command_refuses_bad_input(command, folder, text, output, flags, message):
    files = ["--text", folder / text, "--output", folder / output]
    status, _, errors = command("distill", folder / "teacher", *files, *flags)
    assert status == 2
    assert message in errors


def test_a_pre_ordered_student_learns_from_a_teacher_that_writes_nothing_for_some_words(corpora):
    def lines(name, count):
        return (corpora / "tanaka" / name).read_text("utf-8").splitlines()[:count]

    def bleu(model):
        texts = translate(model, lines("dev.ja", 500))
        return giati.evaluate(texts, lines("dev.en", 500), metrics=["bleu"], tokenize="none")["bleu"]

    sources = lines("train.ja", 3000)
    pairs = list(zip(sources, lines("train.en", 3000), strict=True))
    teacher = giati.train(pairs, recipe="phrase", preorder=True, tokenize="none")
    assert bleu(giati.distill(teacher, sources)) > 0.8 * bleu(teacher)
