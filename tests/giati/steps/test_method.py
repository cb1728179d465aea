"""`label`, `infer` and `inverse_label` chain to what `train` gives, and each result can be read."""

import itertools
import math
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


def test_strings_and_automata_can_be_rebuilt_from_their_values(sample):
    strings = giati.label(sample["train"][:200])
    automaton = giati.infer(strings)
    rebuilt = giati.Automaton(automaton.start, automaton.arcs, automaton.finals, automaton.backoff)
    inferred_model = giati.inverse_label(automaton)
    rebuilt_model = giati.inverse_label(rebuilt, strings)
    for source, _ in sample["train"][:20]:
        expected, actual = (model.translate(source, search="exact") for model in (inferred_model, rebuilt_model))
        assert expected.score == pytest.approx(actual.score, abs=1e-3)  # Of paths that tie, either may win.
        assert rebuilt_model.score(source, expected.text) == pytest.approx(
            inferred_model.score(source, expected.text), abs=1e-3
        )
    assert giati.inverse_label(giati.infer([[("a b", "x"), ("c", "")], [("c", "y")]])).translate("a b c").text == "x"
