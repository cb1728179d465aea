"""The three public steps, and automata that a user builds."""

import itertools
import math
import random
from xml.dom import minidom

import pytest

import giati

PAIRS = [("una camera doppia", "a double room", "0-0 1-2 2-1"), ("la camera", "the room", "0-0 1-1")]
SYMBOLS = [("a", "x"), ("a", "y z"), ("b", "x"), ("b", ""), ("a b", "w")]


def saved(model, path):
    model.save(path)
    return path.read_bytes()


@pytest.mark.parametrize("labelling, inference", [("phrase", {}), ("word", {"order": 2, "smoothing": "katz"})])
def test_the_steps_chain_to_the_model_that_train_gives(sample, tmp_path, labelling, inference):
    pairs = sample["train"][:300]
    chained = giati.inverse_label(giati.infer(giati.label(pairs, labelling=labelling), **inference))
    trained = giati.train(pairs, recipe=labelling, tune=False, **inference)
    assert saved(chained, tmp_path / "a") == saved(trained, tmp_path / "b")


def test_each_result_is_printed_iterated_and_drawn():
    strings = giati.label(PAIRS)
    assert list(strings)[0] == ((("una",), ("a",)), (("camera", "doppia"), ("double", "room")))
    assert "(la, the) (camera, room)" in str(strings) and strings[-1:] == [strings[1]]
    automaton = giati.infer(strings, order=2)
    assert {arc.symbol for arc in automaton} >= set(itertools.chain(*strings)) and "backs off" in str(automaton)
    transducer = giati.inverse_label(automaton)
    costs = {(arc.state, arc.source, arc.target, arc.next): arc.cost for arc in transducer}
    for arc in automaton:
        assert costs[arc.state, *arc.symbol, arc.next] == pytest.approx(-math.log(arc.probability))
    assert "camera doppia : double room" in str(transducer)
    for drawing in (strings._repr_html_(), automaton._repr_svg_(), transducer._repr_svg_()):
        assert "double room" in drawing and minidom.parseString(drawing)


def test_strings_and_automata_can_be_rebuilt_from_their_values(sample):
    strings = giati.label(sample["train"][:200])
    automaton = giati.infer(strings)
    rebuilt = giati.Automaton(automaton.start, automaton.arcs, automaton.finals, automaton.backoff)
    ours, theirs = giati.inverse_label(automaton), giati.inverse_label(rebuilt, strings)
    for source, _ in sample["train"][:20]:
        a, b = (model.translate(source, search="exact") for model in (ours, theirs))
        assert a.score == pytest.approx(b.score, abs=1e-3)  # Of paths that tie, either may win.
        assert theirs.score(source, a.text) == pytest.approx(ours.score(source, a.text), abs=1e-3)
    assert giati.inverse_label(giati.infer([[("a b", "x"), ("c", "")], [("c", "y")]])).translate("a b c").text == "x"


def random_automaton(seed):
    """Non-deterministic, and with back-off for odd seeds."""
    draw, states, arcs, finals = random.Random(seed), ["start", (1, 2), 3, frozenset()], [], {}
    for state in states:
        weights = [draw.random() + 0.05 for _ in range(5)]
        arcs += [(state, draw.choice(SYMBOLS), w / sum(weights), draw.choice(states)) for w in weights[1:]]
        finals |= {state: weights[0] / sum(weights)} if state == arcs[0][3] or draw.random() < 0.5 else {}
    backoff = {states[k]: (draw.choice(states[k + 1 :]), draw.uniform(0.1, 1.5)) for k in range(3 * (seed % 2))}
    return arcs, finals, backoff


def paths(arcs, finals, backoff, state, words):
    """(probability, output) of every path, by brute force."""
    weight, hidden, found = 1.0, set(), []
    while True:
        own = [arc for arc in arcs if arc[0] == state and arc[1] not in hidden]
        for _, (source, target), probability, reached in own:
            if words[: len(source.split())] == source.split():
                rest = paths(arcs, finals, backoff, reached, words[len(source.split()) :])
                found += [(weight * probability * p, target.split() + output) for p, output in rest]
        if not words and state in finals:
            return [(weight * finals[state], [])]
        if state not in backoff:
            return found
        hidden |= {arc[1] for arc in own}
        state, weight = backoff[state][0], weight * backoff[state][1]


@pytest.mark.kernels
@pytest.mark.parametrize("seed", range(12))
def test_an_automaton_of_ones_own_translates_and_scores_as_brute_force_does(seed, tmp_path):
    parts = random_automaton(seed)
    giati.inverse_label(giati.Automaton("start", *parts)).save(tmp_path / "model")
    model = giati.load(tmp_path / "model")
    for words in (list(w) for n in range(1, 5) for w in itertools.product("ab", repeat=n)):
        found, translation = paths(*parts, "start", words), model.translate(" ".join(words), search="exact")
        assert bool(translation.unmet) == bool(model.translate(" ".join(words), width=1).unmet) == (not found)
        if found:
            assert translation.score == pytest.approx(math.log(max(found)[0]), abs=1e-4)
            total = sum(p for p, output in found if output == translation.text.split())
            assert model.score(" ".join(words), translation.text) == pytest.approx(math.log(total), abs=1e-4)
            listed = model.nbest(" ".join(words), 1000, search="exact")
            assert {t.text for t in listed} == {" ".join(output) for _, output in found}


@pytest.mark.parametrize("seed", range(4))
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
    assert (model.translate("a b").text, model.translate("a b").unmet) == ("x y", ())
    broken = model.translate("b q a")
    assert broken.text == "y q x" and "no path" in broken.unmet[0] and broken.score < -500
    assert [(arc.source, arc.target) for arc in model] == [(("a",), ("x",)), (("b",), ("y",))]
    assert model.explain("a b").text == "x y" and model.export("dot", tmp_path)
    for refused in (lambda: model.export("arpa", tmp_path), lambda: model.prune(10)):
        with pytest.raises(giati.InputError, match="automaton of your own"):
            refused()


ARC = ("p", ("a", "x"), 0.5, "q")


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
)
def test_a_malformed_automaton_names_the_state_and_the_cause(arcs, finals, backoff, message):
    with pytest.raises(giati.InputError, match=message):
        giati.inverse_label(giati.Automaton("p", arcs, finals, backoff))
