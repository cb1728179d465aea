"""Aligning a word with its target, and labelling the pair as a string of edits."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.decoding.edits.alphabet import COPY, DELETE, FIRST_INSERT, mirrored_edits
from giati.training.alignment.copy_aligner import align_copies
from giati.training.bitext import Bitext, unpack_links
from giati.training.edits.labelling import label_edits
from giati.vocabulary import Vocabulary

WORDS = st.lists(st.integers(3, 6), min_size=1, max_size=6)
LINKS = st.lists(st.tuples(st.integers(0, 5), st.integers(0, 5)), max_size=8)


def apply(edits, word):
    """Return what the edits write, and check that they read the whole word."""
    letters = list(word)
    written = []
    for edit in edits:
        if edit == COPY:
            written.append(letters.pop(0))
        elif edit == DELETE:
            letters.pop(0)
        else:
            written.append(edit - FIRST_INSERT)
    assert not letters
    return written


@given(WORDS, WORDS, LINKS)
def test_whatever_the_links_the_edits_make_the_target_in_both_directions(word, target, links):
    edits = label_edits(word, target, [(i, j) for i, j in links if i < len(word) and j < len(target)])
    assert apply(edits, word) == target
    assert apply(mirrored_edits(edits), word[::-1]) == target[::-1]


def test_a_change_deletes_before_it_inserts():
    assert label_edits([3, 4], [3, 5, 6], [(0, 0)]) == [COPY, DELETE, FIRST_INSERT + 5, FIRST_INSERT + 6]


def copied(pairs):
    """Return the letters of each word that the aligner takes for copied."""
    source, target = Vocabulary(), Vocabulary()
    words = Bitext.unaligned(source.add([word for word, _ in pairs]), target.add([form for _, form in pairs]))
    links = unpack_links(align_copies(words, target.encode([source.words]).values, len(target)))
    return ["".join(word[i] for i, _ in row) for (word, _), row in zip(pairs, links, strict=True)]


def test_the_ending_of_a_turkish_infinitive_is_seldom_copied_although_its_letters_often_recur(corpora):
    entries = giati.read_corpus(bitext=corpora / "inflection" / "tur.small.tsv")
    pairs = [(entry.source, entry.target) for entry in entries]
    kept = [
        letters
        for letters, (word, form) in zip(copied(pairs), pairs, strict=True)
        if word[-3:] == "mak" and "cak" in form
    ]
    assert len(kept) > 20
    assert sum(letters.endswith("ak") for letters in kept) < len(kept) / 10


@pytest.mark.kernels
def test_the_scattered_letters_of_a_root_are_copied():
    roots = ["ktb", "drs", "fth", "šrb", "xrj", "nzl", "jls", "ḍḥk"]
    assert copied([("a".join(root), "u".join(root)) for root in roots]) == roots


@pytest.mark.kernels
def test_a_pair_too_long_for_its_probability_spoils_no_other():
    noise = np.random.default_rng(0).choice(list("bcdfghjklm"), (2, 900))
    assert copied([("walk", "walked"), ("talk", "talked"), tuple(map("".join, noise))])[:2] == ["walk", "talk"]
