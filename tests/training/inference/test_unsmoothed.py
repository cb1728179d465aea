"""With `smoothing="none"`, the automaton has the relative frequencies of the n-grams, and rejects what it never saw."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from nltk.lm import MLE
from nltk.lm.preprocessing import padded_everygram_pipeline

import giati

SYMBOLS = [("a", "x"), ("a", "y z"), ("b", "x"), ("a b", "w")]
PAIRS = [("una camera doppia", "a double room", "0-0 1-2 2-1"), ("la camera", "the room", "0-0 1-1")]


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.lists(st.sampled_from(SYMBOLS), min_size=1, max_size=4), min_size=1, max_size=6), st.integers(1, 4))
def test_the_arcs_have_the_probabilities_of_nltks_maximum_likelihood_model(strings, order):
    automaton = giati.infer(strings, order=order, smoothing="none", threads=1)
    texts = [[f"({source}, {target})" for source, target in string] for string in strings]
    reference = MLE(order)
    # NLTK pads unigrams with nothing, so the end is added here.
    reference.fit(*padded_everygram_pipeline(order, [[*text, "END"] for text in texts]))
    arcs = {(arc.state, str(arc.symbol)): arc for arc in automaton}
    for text in texts:
        state = automaton.start
        history = ("<s>",) * (order - 1)
        for symbol in text:
            arc = arcs[state, symbol]
            assert arc.probability == pytest.approx(reference.score(symbol, history), abs=1e-5)
            state = arc.next
            history = (*history, symbol)[1:]
        assert automaton.finals[state] == pytest.approx(reference.score("END", history), abs=1e-5)
    assert not automaton.backoff


def test_a_trained_model_translates_what_it_accepts_and_reports_the_rest(tmp_path):
    giati.train(PAIRS, recipe="phrase", order=2, smoothing="none").save(tmp_path / "model")
    model = giati.load(tmp_path / "model")
    assert len(list(model)) == 4
    accepted = model.translate("la camera")
    assert accepted.text == "the room"
    assert accepted.score == pytest.approx(math.log(0.5), abs=1e-5)
    assert not accepted.unmet
    assert "no path" in model.translate("una camera").unmet[0]


@pytest.mark.parametrize(
    "options",
    [{"recipe": "full"}, {"recipe": "g2p"}, {"prune_counts": [0, 1]}, {"preorder": True}, {"segmentation": "all"}],
    ids=str,
)
def test_what_needs_back_off_is_refused(options):
    with pytest.raises(giati.InputError, match="--smoothing none"):
        giati.train(PAIRS, smoothing="none", **{"recipe": "phrase", **options})
