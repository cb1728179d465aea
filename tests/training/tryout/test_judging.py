"""Every new model is tried on a sample, and a broken one gets a warning."""

import logging
import random

import pytest

import giati
from giati.decoding.translator import Translator
from giati.modelfile import Contents
from giati.training import prune
from giati.training.adaptation import folding
from giati.training.bitext import all_links, empty_rows
from giati.training.distillation import student, teacher


def made_up_pairs(count, seed):
    """Return long sentences of random words, each of which has one translation. No phrase recurs much."""
    rng = random.Random(seed)
    lexicon_rng = random.Random(0)
    lexicon = [
        ("".join(lexicon_rng.choices("abcdefghijklm", k=5)), "".join(lexicon_rng.choices("nopqrstuvwxyz", k=5)))
        for _ in range(300)
    ]
    sentences = [rng.choices(lexicon, k=9) for _ in range(count)]
    return [tuple(map(" ".join, zip(*sentence, strict=True))) for sentence in sentences]


PAIRS = made_up_pairs(2000, seed=1)
DEV = made_up_pairs(40, seed=2)


def train(pairs=PAIRS, **settings):
    return giati.train(pairs, recipe="phrase", tokenize="none", tune=False, threads=1, **settings)


@pytest.fixture(scope="module")
def model():
    return train(keep_counts=True)


@pytest.fixture
def log(model, caplog):
    """Give what is logged after the shared model has been trained."""
    caplog.set_level(logging.INFO, "giati")
    caplog.clear()
    return caplog


def test_without_a_dev_set_the_pairs_are_said_not_to_be_held_out(log):
    train()
    assert log.messages[-1] == "tried on 20 training pairs (not held out, so new text scores lower): chrF 100.0"


def test_a_dev_set_is_said_to_be_held_out(log):
    train(dev=DEV)
    assert log.messages[-1] == "tried on 20 dev pairs (held out): chrF 100.0"


def test_a_dev_set_that_was_learnt_is_not_called_held_out(log):
    train(dev=PAIRS[:40])
    assert "not held out" in log.messages[-1]


def test_a_dev_set_that_is_out_of_step_is_warned_of(log):
    train(dev=[(source, target) for (source, _), (_, target) in zip(DEV, DEV[1:], strict=False)])
    assert "no nearer to their own references" in log.messages[-1]


def test_a_toy_corpus_is_not_tried(log):
    train(PAIRS[:999])
    assert "tried on" not in log.text


def test_a_model_of_whole_sentences_is_warned_of(log):
    train([(source, target, all_links(9, 9)) for source, target in PAIRS])
    assert "It has learnt whole sentences" in log.messages[-1]


def test_the_model_does_not_depend_on_its_tryout(model, tmp_path):
    model.save(tmp_path / "tried")
    train(keep_counts=True, tryout=False).save(tmp_path / "untried")
    assert (tmp_path / "tried").read_bytes() == (tmp_path / "untried").read_bytes()


def test_an_error_in_the_tryout_does_not_fail_the_run(log, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Translator, "run", lambda *_: 1 / 0)
        trained = train()
    assert "could not be tried" in log.messages[-1]
    assert trained.translate(DEV[0][0]).text == DEV[0][1]


def test_a_sound_student_agrees_with_its_teacher(model, log):
    giati.distill(model, [source for source, _ in PAIRS[:1000]], threads=1)
    assert log.messages[-1] == "tried on 10 sentences (held out): chrF 100.0 against the teacher's translations"


def test_a_student_of_whole_sentences_is_warned_of(model, log, monkeypatch):
    def as_one_symbol(pieces, source_length):
        return [source_length, sum(written for _, _, written in pieces)]

    monkeypatch.setattr(teacher, "monotone_lengths", as_one_symbol)
    monkeypatch.setattr(student, "_words_without_symbol", lambda *_: [])
    giati.distill(model, [source for source, _ in PAIRS[:1000]], threads=1)
    assert "the student translates far worse than its teacher" in log.messages[-1]


def test_a_pre_ordered_student_without_links_is_warned_of(corpora, log, monkeypatch):
    def no_links(job, bitext):
        alignment = Contents()
        alignment.put("links", empty_rows(bitext.rows))
        return alignment

    sources, targets = (
        (corpora / "tanaka" / name).read_text("utf-8").splitlines()[:1500] for name in ("train.ja", "train.en")
    )
    sound = train(list(zip(sources, targets, strict=True)))
    monkeypatch.setattr(student, "link", no_links)
    giati.distill(sound, sources, preorder=True, threads=1)
    assert "even on sentences that it learnt" in log.messages[-1]


def test_a_pruned_model_is_compared_with_its_earlier_self(model, log):
    model.prune(model.info()["bytes"]["total"] // 3)
    assert log.messages[-1] == "tried on 20 training pairs (not held out): chrF 100.0, and 100.0 before pruning"


def test_a_model_that_keeps_no_pairs_is_tried_on_its_phrases(log):
    plain = train()
    plain.prune(plain.info()["bytes"]["total"] // 2)
    assert log.messages[-1].startswith("tried on 20 made-up sources (not held out): chrF 100.0")


def test_a_pruning_that_loses_the_words_is_warned_of(model, log, monkeypatch):
    forgetful = train(PAIRS[:3])
    monkeypatch.setattr(prune, "prune_to_size", lambda *_: forgetful._contents)
    model.prune("10k")
    assert "far worse than before pruning" in log.messages[-1]


def test_a_fold_is_compared_with_the_earlier_model(model, log):
    model.update(DEV[:2], fold=True, threads=1)
    assert log.messages[-1] == "tried on 20 training pairs (not held out): chrF 100.0, and 100.0 before the fold"


def test_an_update_that_does_not_fold_is_not_tried(model, log):
    model.update(DEV[:2])
    assert "tried on" not in log.text


def test_a_fold_that_loses_the_corpus_is_warned_of(model, log, monkeypatch):
    whole_corpus = folding.trained_corpus
    monkeypatch.setattr(folding, "trained_corpus", lambda contents: whole_corpus(contents).between(0, 3))
    model.update(DEV[:2], fold=True, threads=1)
    assert "far worse than before the fold" in log.messages[-1]
