"""`label`, `infer` and `inverse_label` chain to what `train` gives, and each result can be read."""

import itertools
import math
import pickle
import subprocess
import sys
from xml.dom import minidom

import pytest

import giati

PAIRS = [("una camera doppia", "a double room", "0-0 1-2 2-1"), ("la camera", "the room", "0-0 1-1")]


def saved_bytes(model, path):
    model.save(path)
    return path.read_bytes()


@pytest.mark.parametrize(
    "labelling, inference",
    [("phrase", {}), ("word", {"order": 2, "smoothing": "katz"})],
    ids=["phrase", "word with Katz bigrams"],
)
def test_the_steps_chain_to_the_model_that_train_gives(sample, tmp_path, labelling, inference):
    pairs = sample["train"][:300]
    chained = giati.inverse_label(giati.infer(giati.label(pairs, labelling=labelling), **inference))
    trained = giati.train(pairs, recipe=labelling, tune=False, **inference)
    assert saved_bytes(chained, tmp_path / "a") == saved_bytes(trained, tmp_path / "b")


def test_each_result_is_printed_iterated_and_drawn():
    strings = giati.label(PAIRS)
    assert list(strings)[0] == ((("una",), ("a",)), (("camera", "doppia"), ("double", "room")))
    assert "(la, the) (camera, room)" in str(strings)
    assert strings[-1:] == [strings[1]]
    automaton = giati.infer(strings, order=2)
    assert {arc.symbol for arc in automaton} >= set(itertools.chain(*strings))
    assert "backs off" in str(automaton)
    transducer = giati.inverse_label(automaton)
    costs = {(arc.state, arc.source, arc.target, arc.next): arc.cost for arc in transducer}
    for arc in automaton:
        assert costs[arc.state, *arc.symbol, arc.next] == pytest.approx(-math.log(arc.probability))
    assert "camera doppia : double room" in str(transducer)
    for drawing in (strings._repr_html_(), automaton._repr_svg_(), transducer._repr_svg_()):
        assert "double room" in drawing
        assert minidom.parseString(drawing)


@pytest.mark.parametrize("smoothing", ["kneser-ney", "katz", "none"])
def test_a_copy_of_an_automaton_translates_and_scores_as_the_original_does(sample, smoothing):
    strings = giati.label(sample["train"][:200])
    automaton = giati.infer(strings, smoothing=smoothing)
    copy = giati.Automaton(automaton.start, automaton.arcs, automaton.finals, automaton.backoff)
    original_model = giati.inverse_label(automaton)
    copied_model = giati.inverse_label(copy, strings)
    for source, target in [*sample["train"][190:215], ("Ana perdió la zzz.", "Ana lost the zzz.")]:
        expected, actual = (model.translate(source) for model in (original_model, copied_model))
        assert actual.text == expected.text
        assert actual.unmet == expected.unmet
        assert actual.score == pytest.approx(expected.score, abs=1e-4)
        assert copied_model.score(source, target) == pytest.approx(original_model.score(source, target), abs=1e-4)


def test_a_copy_leaves_unused_the_symbols_that_the_original_does():
    strings = [[("a", "x")], [("b", "y")], [("b", "y")], [("c", "z")] * 20, [("a a", "w " * 20)]]
    automaton = giati.infer(strings)
    assert {arc.symbol.source for arc in automaton if not arc.symbol.usable} == {("a", "a")}
    copy = giati.Automaton(automaton.start, automaton.arcs, automaton.finals, automaton.backoff)
    assert [translation.text for translation in giati.inverse_label(copy).nbest("a a", 5)] == ["x x"]


def test_strings_can_be_given_as_values():
    assert giati.inverse_label(giati.infer([[("a b", "x"), ("c", "")], [("c", "y")]])).translate("a b c").text == "x"


def test_strings_and_automata_are_pickled_for_another_process(sample, tmp_path):
    strings = giati.label(sample["train"][:50], labelling=lambda source, target, links: [(source, target)], threads=2)
    automaton = giati.infer(strings, smoothing=lambda ngrams: ngrams.counts / ngrams.total(ngrams.counts + 1))
    (tmp_path / "steps").write_bytes(pickle.dumps((strings, automaton)))
    program = """
import pathlib, pickle, giati
strings, automaton = pickle.loads(pathlib.Path("steps").read_bytes())
giati.inverse_label(automaton).save("inferred here")
giati.inverse_label(giati.infer(strings, order=2)).save("inferred there")
"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)
    assert (tmp_path / "inferred here").read_bytes() == saved_bytes(giati.inverse_label(automaton), tmp_path / "a")
    bigram_model = giati.inverse_label(giati.infer(strings, order=2))
    assert (tmp_path / "inferred there").read_bytes() == saved_bytes(bigram_model, tmp_path / "b")
