"""Learning from a corpus which words must not be lost or invented."""

import itertools

import pytest

from giati.decoding.checks.knowledge import put_expectations, read_expectations
from giati.modelfile import Contents
from giati.training.bitext import Bitext, pack_links
from giati.training.checks.content_words import find_content_words, linked_words
from giati.training.checks.knowledge import learn_expectations, learn_knowledge
from giati.transducer import Symbols
from giati.vocabulary import Vocabulary

VERBS = {"edit": "ändern", "move": "schieben", "copy": "kopieren", "lock": "sperren", "read": "lesen", "open": "öffnen"}
NOUNS = {"page": "Seite", "file": "Datei", "user": "Nutzer", "image": "Bild", "group": "Gruppe", "task": "Aufgabe"}


def encoded(pairs):
    vocabularies = Vocabulary(), Vocabulary()
    sides = [vocabulary.add([pair[k].split() for pair in pairs]) for k, vocabulary in enumerate(vocabularies)]
    return sides, vocabularies


@pytest.fixture(scope="module")
def learnt():
    """`cannot` leaves two words far apart. `sadly` only keeps it company."""
    pairs = []
    for (verb, target_verb), (noun, target_noun) in itertools.product(VERBS.items(), NOUNS.items()):
        pairs.append((f"we cannot {verb} {noun}", f"wir können {target_noun} nicht {target_verb}"))
        pairs.append((f"we can {verb} {noun}", f"wir können {target_noun} {target_verb}"))
        pairs.append((f"{verb} {noun}", f"{target_noun} {target_verb}"))
        pairs.append((f"{verb} a {noun}", f"eine {target_noun} {target_verb}"))
    for noun, target_noun in NOUNS.items():
        pairs.append((f"sadly we cannot edit {noun}", f"leider können wir {target_noun} nicht ändern"))
        pairs.append((f"we cannot edit any {noun}", f"wir können keine {target_noun} ändern"))
    sides, vocabularies = encoded(pairs)
    return learn_expectations(Symbols(*sides), vocabularies)


def test_a_negation_expects_its_usual_word_or_what_comes_in_its_place(learnt):
    expectations, _ = learnt
    (negation,) = [one for one in expectations if one.usual == "nicht"]
    assert negation.word == "cannot"
    assert negation.stems == {"nich", "kein"}


def test_a_frequent_negation_needs_a_cause(learnt):
    _, causes = learnt
    assert "cannot" in causes["nich"]
    assert not {"can", "we", "edit"} & set(causes["nich"])


def test_a_stem_that_is_there_for_another_word_does_not_hide_an_alternative():
    """`no` becomes `ne` or `net`, and never both. Where both stand, `ne` is there for `not`."""
    frames = [("yes", "da")] * 600 + [("not", "ne")] * 80
    frames += [("no", "ne")] * 25 + [("no", "net")] * 20 + [("no not", "net ne")] * 15
    pairs = [(f"{source} thing{k}", f"{target} {k:03}x") for k, (source, target) in enumerate(frames)]
    sides, vocabularies = encoded(pairs)
    expectations, _ = learn_expectations(Symbols(*sides), vocabularies)
    assert [one.stems for one in expectations if one.word == "no"] == [{"ne", "net"}]


def test_a_content_word_is_one_that_is_nearly_always_linked():
    sides, (source, target) = encoded([("the page", "Seite")] * 8 + [("the page", "das Blatt")] * 2)
    bitext = Bitext(*sides, pack_links([[(1, 0)]] * 8 + [[(0, 0), (1, 1)]] * 2))
    is_content, _ = find_content_words(bitext, source)
    assert source.spell(is_content.nonzero()[0].tolist()) == ["page"]
    assert target.spell(linked_words(bitext, is_content).row(source.ids["page"])) == ["Seite", "Blatt"]


def test_learning_again_keeps_an_expectation_that_the_corpus_no_longer_shows(learnt):
    contents = Contents()
    put_expectations(contents, *learnt)
    sides, vocabularies = encoded([("we cannot edit", "wir können ändern")] * 3)
    learn_knowledge(contents, Bitext(*sides, pack_links([[(0, 0)]] * 3)), vocabularies)
    expectations, causes = read_expectations(contents)
    assert "nicht" in [one.usual for one in expectations if one.word == "cannot"]
    assert "cannot" in causes["nich"]
