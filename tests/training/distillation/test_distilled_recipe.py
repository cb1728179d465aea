"""The `distilled` recipe: a plain transducer of the real pairs and of a teacher's translations of sampled ones."""

import logging
from collections import Counter

import numpy as np
import preordering
import pytest
from small_models import random_model
from tiny_networks import TEXT_PAIRS, tiny_networks

import giati
from giati.arrays.ragged import Ragged
from giati.training.distillation import recipe, sampling
from giati.training.distillation.sampling import SentenceSampler
from giati.training.order import choice
from giati.vocabulary import RESERVED

PAIRS = [("una casa", "a house"), ("una mesa", "a table"), ("la casa", "the house")]


def train(pairs, **settings):
    return giati.train(pairs, recipe="distilled", **{"threads": 1, **settings})


def bleu(model, pairs):
    sources, references = zip(*pairs, strict=True)
    texts = [translation.text for translation in model.translate_all(sources, recall=False)]
    return giati.evaluate(texts, references, metrics=["bleu"])["bleu"]


def sampled_words(caplog):
    message = [text for text in caplog.messages if "sampled words" in text][-1]
    return int(message.split()[3].replace(",", ""))


@pytest.fixture(scope="module")
def student(sample):
    return train(sample["train"][:600], keep_counts=True)


def test_a_word_is_swapped_only_within_its_class(monkeypatch):
    monkeypatch.setattr(sampling, "_CLASS_COUNT", 2)
    articles = range(RESERVED, RESERVED + 2)
    nouns = range(RESERVED + 2, RESERVED + 6)
    sentences = [[article, noun] for article in articles for noun in nouns][1:]
    drawn = SentenceSampler(Ragged.of(sentences * 5), RESERVED + 7, seed=0).draw(500).lists()
    assert {tuple(sentence) for sentence in drawn} == {(article, noun) for article in articles for noun in nouns}


def test_every_real_sentence_is_a_pattern_equally_often():
    sampler = SentenceSampler(Ragged.of([[RESERVED] * length for length in (1, 2, 3)]), RESERVED + 1, seed=0)
    lengths = np.concatenate([sampler.draw(count).lengths for count in (2, 7, 3)])
    assert Counter(lengths.tolist()) == {1: 4, 2: 4, 3: 4}


def test_it_translates_better_than_a_transducer_of_the_real_pairs(student, sample):
    assert bleu(student, sample["test"]) > bleu(giati.train(sample["train"][:600], recipe="phrase"), sample["test"]) + 2


def test_it_scores_a_pair_and_shows_its_trellis():
    model = train(PAIRS)
    assert model.score("la mesa", "the table") > model.score("la mesa", "a table")
    assert "(…, the)" in model.draw()


def test_it_has_no_arpa_form(student, tmp_path):
    with pytest.raises(giati.InputError, match="no ARPA form"):
        student.export("arpa", tmp_path)


def test_it_is_pruned_to_its_share_of_the_size_of_its_teacher(sample, monkeypatch):
    monkeypatch.setattr(recipe, "_SMALL_FILE", 0)
    monkeypatch.setattr(recipe, "_MAX_SIZE_RATIO", 0.1)
    pairs = sample["train"][:200]
    teacher_size = giati.train(pairs, recipe="full", threads=1).info()["bytes"]["total"]
    assert 0.09 * teacher_size < train(pairs).info()["bytes"]["total"] <= 0.1 * teacher_size


def test_a_fold_learns_a_word_and_keeps_the_sampled_pairs(student, sample):
    folded = student.update([("Ana perdió el yoyó.", "Ana lost the yoyo.")], fold=True)
    assert "yoyo" in folded.translate("Luis tiene el yoyó.").text
    assert bleu(folded, sample["test"]) > bleu(student, sample["test"]) - 1


def test_the_dictionary_reaches_the_student():
    model = train(PAIRS, tokenize="none", dictionary={"silla": "chair", "mesa redonda": "panel"})
    assert model.translate("una silla").text == "a chair"
    assert model.translate("una mesa redonda").text == "a panel"


def test_a_time_budget_samples_more(caplog):
    caplog.set_level(logging.INFO, "giati")
    train(PAIRS)
    usual = sampled_words(caplog)
    train(PAIRS, time_budget=60)  # The limit on words ends the sampling, on a slow machine too.
    assert sampled_words(caplog) == 10 * usual


def test_the_model_does_not_depend_on_threads_or_on_resuming(sample, tmp_path, caplog):
    caplog.set_level(logging.INFO, "giati")
    for name, threads in (("first", 1), ("resumed", 1), ("parallel", 2)):
        work_dir = None if name == "parallel" else tmp_path / "work"
        train(sample["train"][:100], threads=threads, work_dir=work_dir).save(tmp_path / name)
    assert "resuming after the stage 'sampled'" in caplog.messages
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "first").read_bytes()
    assert (tmp_path / "parallel").read_bytes() == (tmp_path / "first").read_bytes()


@pytest.mark.parametrize("wish", [None, False])
def test_it_is_pre_ordered_where_that_helps_unless_told_otherwise(wish):
    with preordering.fewer_steps():
        model = train(preordering.TRAIN, tokenize="none", tune=False, preorder=wish)
    assert bool(model._contents.settings.preorder) == (wish is None)


def test_it_is_not_pre_ordered_if_the_languages_have_one_order():
    pairs = [(source, " ".join(f"x{word}" for word in source.split())) for source, _ in preordering.TRAIN]
    with preordering.fewer_steps():
        assert not train(pairs, tokenize="none", tune=False)._contents.settings.preorder


def test_its_parser_learns_from_more_pairs_than_that_of_other_recipes(monkeypatch):
    monkeypatch.setattr(choice, "_MAX_COST", 10)  # Any other recipe's parser would see only one sentence.
    with preordering.fewer_steps():
        model = train(preordering.TRAIN, tokenize="none", tune=False, preorder=True)
    assert preordering.accuracy(model) > 0.9


def test_the_teacher_may_be_neural(caplog):
    caplog.set_level(logging.INFO, "giati")
    with tiny_networks():
        model = train(TEXT_PAIRS, teacher="neural", tune=False)
    assert "training the teacher, with --recipe neural" in caplog.messages
    assert model.score("a", model.translate("a", recall=False).text) > -10


def test_only_this_recipe_takes_a_teacher():
    with pytest.raises(giati.InputError, match="takes no --teacher"):
        random_model(0, recipe="full", teacher="neural")
