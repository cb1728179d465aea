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


def random_final_outputs(seed, finals):
    """Return final outputs for half of the seeds, and none for the others."""
    draw = random.Random(seed)
    return {state: draw.choice(["", "x", "v", "v y"]) for state in finals} if seed % 4 >= 2 else {}


def paths(arcs, finals, backoff, state, words, outputs):
    """Return the probability and the output of every path that reads `words` from `state`, by brute force."""
    weight = 1.0  # of the back-off so far
    symbols_above = set()  # A symbol that a higher state has is not taken from a lower one.
    results = []
    while True:
        state_arcs = [arc for arc in arcs if arc[0] == state and arc[1] not in symbols_above]
        for _, (source, target), probability, next_state in state_arcs:
            length = len(source.split())
            if words[:length] == source.split():
                for rest_probability, output in paths(arcs, finals, backoff, next_state, words[length:], outputs):
                    results.append((weight * probability * rest_probability, target.split() + output))
        if not words and state in finals:
            return [(weight * finals[state], outputs.get(state, "").split())]
        if state not in backoff:
            return results
        symbols_above |= {symbol for _, symbol, _, _ in state_arcs}
        state, backoff_weight = backoff[state]
        weight *= backoff_weight


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(12), ids=describe_seed)
def test_an_automaton_of_ones_own_translates_and_scores_as_brute_force_does(seed, tmp_path):
    parts = random_automaton(seed)
    outputs = random_final_outputs(seed, parts[1])
    giati.inverse_label(giati.Automaton("start", *parts, final_outputs=outputs)).save(tmp_path / "model")
    model = giati.load(tmp_path / "model")
    for words in (list(w) for n in range(5) for w in itertools.product("ab", repeat=n)):
        true_paths = paths(*parts, "start", words, outputs)
        translation = model.translate(" ".join(words), search="exact")
        assert bool(translation.unmet) == (not true_paths)
        assert bool(model.translate(" ".join(words), width=1).unmet) == (not true_paths)
        if true_paths:
            assert translation.score == pytest.approx(math.log(max(true_paths)[0]), abs=1e-4)
            total = sum(p for p, output in true_paths if output == translation.text.split())
            assert model.score(" ".join(words), translation.text) == pytest.approx(math.log(total), abs=1e-4)
            listed = model.nbest(" ".join(words), 1000, search="exact")
            assert {t.text for t in listed} == {" ".join(output) for _, output in true_paths}
        else:
            assert model.score(" ".join(words), translation.text) == -math.inf


@pytest.mark.parametrize("seed", range(8), ids=describe_seed)
def test_openfst_finds_the_same_best_path_in_the_export(seed, tmp_path):
    fst = pytest.importorskip("pywrapfst")
    parts = random_automaton(seed)
    final_outputs = random_final_outputs(seed, parts[1])
    giati.inverse_label(giati.Automaton("start", *parts, final_outputs=final_outputs)).export("openfst", tmp_path)
    inputs, outputs = (fst.SymbolTable.read_text(str(tmp_path / f"{side}.syms")) for side in ("source", "target"))

    def compiled(text, symbols):
        compiler = fst.Compiler(isymbols=inputs, osymbols=symbols)
        compiler.write(text)
        return compiler.compile().arcsort("ilabel")

    machine = compiled((tmp_path / "transducer.fst.txt").read_text("utf-8"), outputs)
    readable = [list(w) for w in itertools.product("ab", repeat=3) if paths(*parts, "start", list(w), final_outputs)]
    assert readable
    for words in readable:
        sentence = compiled("".join(f"{k} {k + 1} {word} {word}\n" for k, word in enumerate(words)) + "3\n", inputs)
        composed = fst.compose(sentence, machine)
        cost = float(fst.shortestdistance(composed, reverse=True)[composed.start()])
        true_paths = paths(*parts, "start", words, final_outputs)
        assert cost == pytest.approx(-math.log(max(true_paths)[0]), abs=1e-3)
        best = fst.shortestpath(composed).topsort()
        written = [outputs.find(arc.olabel) for state in best.states() for arc in best.arcs(state) if arc.olabel]
        assert written in [output for p, output in true_paths if p == pytest.approx(max(true_paths)[0], rel=1e-3)]


def waiting_model():
    """Return a model that writes its noun only after an adjective, or at the end."""
    arcs = [(0, ("una", "a"), 0.25, 0), (0, ("casa", ""), 0.5, 1), (1, ("roja", "red house"), 0.5, 0)]
    return giati.inverse_label(giati.Automaton(0, arcs, {0: 0.25, 1: 0.5}, final_outputs={1: "house"}))


def test_a_final_output_is_a_step_and_an_arc_that_reads_nothing(tmp_path):
    model = waiting_model()
    for translation in (model.translate("una casa"), model.nbest("una casa", 2)[0]):
        assert [segment[:4] for segment in translation.segments][1:] == [(("casa",), (), 1, 2), ((), ("house",), 2, 2)]
    assert len(model.translate("una casa roja").segments) == 3
    explanation = model.explain("una casa")
    assert sum(step.score for step in explanation.steps) == pytest.approx(math.log(0.25 * 0.5 * 0.5), abs=1e-4)
    assert [step.target for step in explanation.steps] == [("a",), (), ("house",), ()]
    assert (2, (), ("house",)) in [arc[:3] for arc in model]  # States are numbered from 1.
    trellis = model.trellis("una casa")
    assert [step.target for step in trellis.path] == [("a",), (), ("house",)]
    assert trellis.score == pytest.approx(explanation.score)
    model.export("dot", tmp_path)
    assert "<eps> : house" in (tmp_path / "transducer.dot").read_text("utf-8")


def test_a_final_output_goes_with_a_prefix_and_a_lattice(tmp_path):
    model = waiting_model()
    assert model.translate("una casa", prefix="a ho").text == "a house"
    (tmp_path / "plf").write_text("((('una', 0, 1),), (('casa', -1, 1), ('roja', 0, 1),),)\n")
    (lattice,) = giati.read_lattices(tmp_path / "plf", "plf")
    assert model.translate(lattice).text == "a house"


def test_an_arc_for_the_unknown_word_copies_it_at_that_probability():
    arcs = [(0, ("a", "x"), 1, 1), (1, giati.Automaton.UNKNOWN, 0.25, 1)]
    model = giati.inverse_label(giati.Automaton(0, arcs, {1: 0.5}, final_outputs={1: "!"}))
    translation = model.translate("a q")
    assert translation.text == "x q !"
    assert translation.score == pytest.approx(math.log(0.125), abs=1e-4)
    assert model.score("a q", "x q !") == pytest.approx(math.log(0.125), abs=1e-4)
    assert "no path" in model.translate("q a").unmet[0]


@pytest.mark.parametrize(
    "outputs, message",
    [({"p": "x"}, "state 'p'.*not final"), ({"q": 3}, "state 'q'.*not words"), (["x"], "takes a mapping")],
)
def test_a_bad_final_output_is_refused(outputs, message):
    with pytest.raises(giati.InputError, match=message):
        giati.inverse_label(giati.Automaton("p", [ARC], {"q": 1}, final_outputs=outputs))


def test_a_sentence_with_no_path_is_translated_in_pieces_and_reported(tmp_path):
    model = giati.inverse_label(giati.Automaton(0, [(0, ("a", "x"), 1, 1), (1, ("b", "y"), 1, 2)], {2: 1}))
    assert model.translate("a b").text == "x y"
    assert model.translate("a b").unmet == ()
    broken = model.translate("b q a")
    assert broken.text == "y q x"
    assert "no path" in broken.unmet[0]
    assert broken.score == -math.inf
    assert model.explain("b q a").score == pytest.approx(broken.features["joint"])
    assert model.info()["corpus"]["pairs"] == 0
    assert [(arc.source, arc.target) for arc in model] == [(("a",), ("x",)), (("b",), ("y",))]
    assert model.explain("a b").text == "x y"
    assert model.export("dot", tmp_path)
    for refused in (lambda: model.export("arpa", tmp_path), lambda: model.prune(10)):
        with pytest.raises(giati.InputError, match="automaton of your own|no ARPA form"):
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
        ([ARC, *[("q", giati.Automaton.UNKNOWN, 0, "q")] * 2], {"q": 1}, None, "state 'q'.*two arcs for the unknown"),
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
        "two unknown arcs",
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
