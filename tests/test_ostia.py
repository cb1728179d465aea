"""examples/ostia.py learns what pyfoma's OSTIA does, identifies a transducer, and gives a model that agrees with it."""

import itertools
import logging
import random
import runpy
from pathlib import Path
from unittest import mock

import pytest

import giati

example = runpy.run_path(str(Path(__file__).parent.parent / "examples" / "ostia.py"))
ostia = example["ostia"]
END = example["END"]


def sources_up_to(length):
    return [source for n in range(length + 1) for source in itertools.product("ab", repeat=n)]


def random_transducer(draw):
    """Return a total subsequential transducer of three states, in the example's form. It writes nothing for nothing."""
    states = [(), (1,), (2,)]
    arcs = {
        state: {
            word: (tuple(draw.choices("xy", k=draw.randint(0, 2))), draw.choice(states)) for word in ("a", "b", END)
        }
        for state in states
    }
    arcs[()][END] = ((), ())
    return arcs


def apply(arcs, source):
    """Return what a transducer writes for a source, or None if it has no path."""
    state = ()
    written = ()
    for word in (*source, END):
        if word not in arcs[state]:
            return None
        output, state = arcs[state][word]
        written += output
    return written


def random_sample(seed):
    """Return too few pairs to identify their transducer, so that the result depends on every merge.

    The empty pair is always there. Without it, pyfoma loses any words that all the targets begin with.
    """
    draw = random.Random(seed)
    transducer = random_transducer(draw)
    sources = [(), *draw.sample(sources_up_to(4)[1:], draw.randint(2, 14))]
    return [(source, apply(transducer, source)) for source in sources]


def pyfoma_ostia(sample):
    """Return pyfoma's result in the example's form. It reads "#" for the end, and names a state by its letters."""
    algorithms = pytest.importorskip("pyfoma.algorithms")
    with mock.patch.object(logging, "basicConfig"):  # pyfoma would turn on debugging messages for all later tests.
        fst = algorithms.ostia([("".join(source), "".join(target)) for source, target in sample], "lex")
    arcs = {tuple(state.name): {} for state in fst.states}
    for state in fst.states:
        for (word, output), transition in state.all_transitions():
            arcs[tuple(state.name)][word.replace("#", END)] = (tuple(output), tuple(transition.targetstate.name))
    return arcs


def test_it_learns_the_same_function_as_pyfoma(monkeypatch):
    # pyfoma refuses more merges: it takes a state as settled if it comes before the one that is now being folded, and
    # not only if it comes before the candidate. Passing the one for the other makes the example do so too.
    fold = example["fold"]
    monkeypatch.setitem(
        ostia.__globals__, "fold", lambda arcs, kept, merged, _, order: fold(arcs, kept, merged, merged, order)
    )
    for seed in range(100):
        sample = random_sample(seed)
        # pyfoma takes the states as a dictionary would, whatever their length.
        ours = ostia(sample, order=lambda prefix: prefix)
        theirs = pyfoma_ostia(sample)
        assert len(ours) == len(theirs), seed
        for source in sources_up_to(6):
            assert apply(ours, source) == apply(theirs, source), (seed, source)


def test_output_is_pushed_back_into_any_state_that_is_not_settled():
    pairs = [("", ""), ("bbab", "yxyy"), ("bbb", ""), ("baa", "yxxyy")]
    learnt = ostia([(tuple(source), tuple(target)) for source, target in pairs])
    assert list(learnt) == [(), ("b", "a")]  # pyfoma does not merge b into the root, and has three states.
    assert learnt[()]["a"] == (("y", "x"), ("b", "a"))


@pytest.mark.parametrize("seed", range(10))
def test_enough_pairs_identify_the_transducer(seed):
    transducer = random_transducer(random.Random(seed))
    learnt = ostia([(source, apply(transducer, source)) for source in sources_up_to(6)])
    assert len(learnt) <= len(transducer)
    for source in sources_up_to(9):
        assert apply(learnt, source) == apply(transducer, source)


@pytest.mark.parametrize("seed", range(5))
def test_the_model_translates_as_the_transducer_does(seed):
    sample = [(source, ("so", *target)) for source, target in random_sample(seed)]  # The empty source writes too.
    learnt = ostia(sample)
    model = giati.inverse_label(example["as_automaton"](learnt, sample))
    assert all(apply(learnt, source) == target for source, target in sample)
    for source in sources_up_to(4):
        translation = model.translate(" ".join(source))
        expected = apply(learnt, source)
        assert bool(translation.unmet) == (expected is None)
        if expected is not None:
            assert translation.text == " ".join(expected)


def test_a_source_with_two_translations_is_refused():
    with pytest.raises(ValueError, match="two translations"):
        ostia([(("a",), ("x",)), (("a",), ("y",))])
