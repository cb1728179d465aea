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
from giati.training.distillation import student
from giati.training.distillation.teacher import monotone_lengths

TEXT = list(map(" ".join, random_sentences(2, 120, 6)))


@given(st.lists(st.tuples(st.integers(1, 3), st.integers(0, 3)), min_size=1, max_size=6), st.randoms())
def test_symbols_end_exactly_where_the_words_read_are_a_prefix(sizes, random):
    ends = itertools.accumulate(read for read, _ in sizes)
    pieces = [(end - read, end, written) for (read, written), end in zip(sizes, ends, strict=True)]
    random.shuffle(pieces)
    covered, written, expected = set(), 0, []
    for start, end, count in pieces:
        covered, written = covered | set(range(start, end)), written + count
        expected += [(len(covered), written)] * (covered == set(range(len(covered))))
    lengths = monotone_lengths(pieces, len(covered))
    assert list(zip(*(itertools.accumulate(lengths[side::2]) for side in range(2)), strict=True)) == expected


def test_the_student_follows_its_teacher_on_new_text_and_is_a_true_transducer(full_model, sample, tmp_path):
    learnt = giati.distill(full_model, (source for source, _ in sample["train"]), threads=2)
    tests = [source for source, _ in sample["test"]]
    direct = giati.train(sample["train"][:1500], recipe="phrase", threads=1)
    wanted, found, usual = ([t.text for t in model.translate_all(tests)] for model in (full_model, learnt, direct))
    assert sum(map(str.__eq__, wanted, found)) > sum(map(str.__eq__, wanted, usual)) > len(tests) / 3
    assert "<b>" in learnt.translate("Ana compró <b>el mapa</b>. Luis vendió la silla.").text
    assert -math.inf < learnt.score(tests[0], found[1]) < learnt.score(tests[0], found[0]) < 0
    assert learnt.export("openfst", tmp_path, backoff="exact")


@pytest.mark.parametrize("recipe", ["word", "full", "templates"])
def test_any_teacher_passes_on_the_words_that_a_small_text_lacks(recipe, caplog):
    teacher = random_model(1, recipe=recipe)
    with caplog.at_level(logging.WARNING, "giati"):
        learnt = giati.distill(teacher, ["a b", "", "a " * 101], threads=1)
    assert "add the sources" in caplog.text and "skipped 1 sentences of over 100 tokens" in caplog.text
    assert [learnt.translate(text).text for text in "cd"] == [teacher.translate(text).text for text in "cd"]


def test_the_corpus_s_own_sources_are_text_enough(caplog):
    with caplog.at_level(logging.WARNING, "giati"):
        giati.distill(random_model(1), [" ".join(source) for source, _, _ in random_pairs(1)], threads=1)
    assert "add the sources" not in caplog.text


def test_the_result_is_the_same_on_threads_and_in_other_processes(tmp_path, monkeypatch):
    monkeypatch.setattr(student, "_BATCH", 10)
    teacher = random_model(1)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for name, options in {"one": {"threads": 1}, "two": {"threads": 2}, "far": {"scheduler": pool}}.items():
            giati.distill(teacher, iter(TEXT), **options).save(tmp_path / name)
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) == 1


def test_the_command_writes_a_student_and_refuses_bad_input(command, tmp_path):
    teacher, text, empty, output = (tmp_path / name for name in ("teacher", "text", "empty", "student"))
    random_model(1).save(teacher)
    text.write_text("\n".join(TEXT))
    empty.write_text("\n")
    assert command("distill", teacher, "--text", text, "--output", output, "--order", 2)[0] == 0
    assert giati.load(output)._contents.settings.recipe["order"] == 2
    for flags, message in (
        (("--text", empty, "--output", output), "there is no text"),
        (("--text", tmp_path / "missing", "--output", output), "missing"),
        (("--text", text, "--output", text), "text"),
        (("--text", text, "--output", output, "--order", 0), "order must be"),
    ):
        status, _, errors = command("distill", teacher, *flags)
        assert status == 2 and message in errors


def test_a_pre_ordered_student_learns_from_a_teacher_that_writes_nothing_for_some_words(corpora):
    def lines(name, count):
        return (corpora / "tanaka" / name).read_text("utf-8").splitlines()[:count]

    def bleu(model):
        texts = [translation.text for translation in model.translate_all(lines("dev.ja", 500))]
        return giati.evaluate(texts, lines("dev.en", 500), metrics=["bleu"], tokenize="none")["bleu"]

    sources = lines("train.ja", 3000)
    pairs = list(zip(sources, lines("train.en", 3000), strict=True))
    teacher = giati.train(pairs, recipe="phrase", preorder=True, tokenize="none")
    assert bleu(giati.distill(teacher, sources)) > 0.8 * bleu(teacher)
