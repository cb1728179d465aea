"""An automaton that a user builds translates as brute force says it should, or is refused by name."""

import itertools
import math
import random

import pytest

import giati

SYMBOLS = [("a", "x"), ("a", "y z"), ("b", "x"), ("b", ""), ("a b", "w")]
ARC = ("p", ("a", "x"), 0.5, "q")


def describe_seed(seed):
    return f"seed {seed}, with back-off" if seed % 2 else f"seed {seed}"


def random_automaton(seed):
    """Return the arcs, finals and back-off of a non-deterministic automaton. Only an odd seed gives back-off."""
    draw = random.Random(seed)
    states = ["start", (1, 2), 3, frozenset()]
    arcs = []
    finals = {}
    for state in states:
        weights = [draw.random() + 0.05 for _ in range(5)]
        final_probability, *probabilities = [weight / sum(weights) for weight in weights]
        arcs += [(state, draw.choice(SYMBOLS), probability, draw.choice(states)) for probability in probabilities]
        *_, after_first_arc = arcs[0]  # This state is always final, so that some path ends.
        if state == after_first_arc or draw.random() < 0.5:
            finals[state] = final_probability
    backoff = {}
    if seed % 2:
        for k, state in enumerate(states[:-1]):
            backoff[state] = (draw.choice(states[k + 1 :]), draw.uniform(0.1, 1.5))
    return arcs, finals, backoff


def paths(arcs, finals, backoff, state, words):
    """Return the probability and the output of every path that reads `words` from `state`, by brute force."""
    weight = 1.0  # of the back-off so far
    symbols_above = set()  # A symbol that a higher state has is not taken from a lower one.
    results = []
    while True:
        state_arcs = [arc for arc in arcs if arc[0] == state and arc[1] not in symbols_above]
        for _, (source, target), probability, next_state in state_arcs:
            length = len(source.split())
            if words[:length] == source.split():
                for rest_probability, output in paths(arcs, finals, backoff, next_state, words[length:]):
                    results.append((weight * probability * rest_probability, target.split() + output))
        if not words and state in finals:
            return [(weight * finals[state], [])]
        if state not in backoff:
            return results
        symbols_above |= {symbol for _, symbol, _, _ in state_arcs}
        state, backoff_weight = backoff[state]
        weight *= backoff_weight


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(12), ids=describe_seed)
def test_an_automaton_of_ones_own_translates_and_scores_as_brute_force_does(seed, tmp_path):
    parts = random_automaton(seed)
    giati.inverse_label(giati.Automaton("start", *parts)).save(tmp_path / "model")
    model = giati.load(tmp_path / "model")
    for words in (list(w) for n in range(1, 5) for w in itertools.product("ab", repeat=n)):
        true_paths = paths(*parts, "start", words)
        translation = model.translate(" ".join(words), search="exact")
        assert bool(translation.unmet) == (not true_paths)
        assert bool(model.translate(" ".join(words), width=1).unmet) == (not true_paths)
        if true_paths:
            assert translation.score == pytest.approx(math.log(max(true_paths)[0]), abs=1e-4)
            total = sum(p for p, output in true_paths if output == translation.text.split())
            assert model.score(" ".join(words), translation.text) == pytest.approx(math.log(total), abs=1e-4)
            listed = model.nbest(" ".join(words), 1000, search="exact")
            assert {t.text for t in listed} == {" ".join(output) for _, output in true_paths}


@pytest.mark.parametrize("seed", range(4), ids=describe_seed)
def test_openfst_finds_the_same_best_path_in_the_export(seed, tmp_path):
    fst = pytest.importorskip("pywrapfst")
    parts = random_automaton(seed)
    giati.inverse_label(giati.Automaton("start", *parts)).export("openfst", tmp_path)
    inputs, outputs = (fst.SymbolTable.read_text(str(tmp_path / f"{side}.syms")) for side in ("source", "target"))

    def compiled(text, symbols):
        compiler = fst.Compiler(isymbols=inputs, osymbols=symbols)
        compiler.write(text)
        return compiler.compile().arcsort("ilabel")

    machine = compiled((tmp_path / "transducer.fst.txt").read_text("utf-8"), outputs)
    readable = [list(w) for w in itertools.product("ab", repeat=3) if paths(*parts, "start", list(w))]
    assert readable
    for words in readable:
        sentence = compiled("".join(f"{k} {k + 1} {word} {word}\n" for k, word in enumerate(words)) + "3\n", inputs)
        composed = fst.compose(sentence, machine)
        cost = float(fst.shortestdistance(composed, reverse=True)[composed.start()])
        assert cost == pytest.approx(-math.log(max(paths(*parts, "start", words))[0]), abs=1e-3)


def test_a_sentence_with_no_path_is_translated_in_pieces_and_reported(tmp_path):
    model = giati.inverse_label(giati.Automaton(0, [(0, ("a", "x"), 1, 1), (1, ("b", "y"), 1, 2)], {2: 1}))
    assert model.translate("a b").text == "x y"
    assert model.translate("a b").unmet == ()
    broken = model.translate("b q a")
    assert broken.text == "y q x"
    assert "no path" in broken.unmet[0]
    assert broken.score < -500
    assert [(arc.source, arc.target) for arc in model] == [(("a",), ("x",)), (("b",), ("y",))]
    assert model.explain("a b").text == "x y"
    assert model.export("dot", tmp_path)
    for refused in (lambda: model.export("arpa", tmp_path), lambda: model.prune(10)):
        with pytest.raises(giati.InputError, match="automaton of your own"):
            refused()


@pytest.mark.parametrize(
    "arcs, finals, backoff, message",
    [
        ([ARC], {"r": 1}, None, "state 'p'.*leads to 'q', which has no arc"),
        ([ARC, ARC, ARC], {"q": 1}, None, "state 'p'.*add up to 1.5"),
        ([ARC], {"q": -0.1}, None, "state 'q'.*final probability"),
        ([(*ARC[:2], math.nan, "q")], {"q": 1}, None, "state 'p'.*probability of \\(a, x\\)"),
        ([("p", ("", "x"), 1, "q")], {"q": 1}, None, "state 'p'.*reads no word"),
        ([("p", "ax", 1, "q")], {"q": 1}, None, "state 'p'.*not a symbol"),
        ([ARC[:3]], {"q": 1}, None, "not an arc"),
        ([("q", *ARC[1:])], {"q": 0.5}, None, "state 'p'.*is the start"),
        ([ARC, ("q", *ARC[1:])], {}, None, "state 'p'.*no path"),
        ([ARC], {"q": 1}, {"p": ("q", 1), "q": ("p", 1)}, "state 'p'.*round to itself"),
        ([ARC], {"q": 1}, {"p": ("r", 1)}, "state 'p'.*backs off to 'r'"),
        ([ARC], {"q": 1}, {"p": "q"}, "state 'p'.*no back-off"),
    ],
    ids=[
        "unknown next state",
        "sum over 1",
        "negative final",
        "NaN",
        "empty source",
        "string as symbol",
        "short arc",
        "unknown start",
        "no final state",
        "loop of back-off",
        "unknown lower state",
        "back-off without weight",
    ],
)
def test_a_malformed_automaton_names_the_state_and_the_cause(arcs, finals, backoff, message):
    with pytest.raises(giati.InputError, match=message):
        giati.inverse_label(giati.Automaton("p", arcs, finals, backoff))
