"""The probability and the perplexity of strings agree with brute force and with KenLM."""

import itertools
import math
import pickle
import re

import pytest

import giati
from giati.formats.labels import symbol_label

from .test_user_automata import SYMBOLS, random_automaton


def brute_force(arcs, finals, backoff, state, string):
    """Return the summed probability of every path that reads `string` from `state`."""
    if not string and state in finals:
        return finals[state]
    moves = [(p, after) for origin, symbol, p, after in arcs if origin == state and (symbol,) == string[:1]]
    if moves or state not in backoff:
        return sum(p * brute_force(arcs, finals, backoff, after, string[1:]) for p, after in moves)
    lower_state, weight = backoff[state]
    return weight * brute_force(arcs, finals, backoff, lower_state, string)


@pytest.mark.parametrize("seed", range(8))
def test_a_strings_probability_is_the_sum_over_its_paths(seed):
    parts = random_automaton(seed)
    automaton = giati.Automaton("start", *parts)
    for length in range(4):
        for string in itertools.product(SYMBOLS, repeat=length):
            assert math.exp(automaton.log_probability(string)) == pytest.approx(brute_force(*parts, "start", string))


def test_kenlm_gives_new_strings_the_same_probabilities_and_perplexity(sample, tmp_path):
    kenlm = pytest.importorskip("kenlm")
    strings = giati.label(sample["train"][:200])
    automaton = giati.infer(strings[:150])
    giati.inverse_label(automaton).export("arpa", tmp_path)
    reference = kenlm.Model(str(tmp_path / "symbols.arpa"))
    held_out = [*strings[150:], [(["never"], ["seen"])]]
    lines = [" ".join(symbol_label(*symbol) for symbol in string) for string in held_out]
    for string, line in zip(held_out, lines, strict=True):
        assert automaton.log_probability(string) == pytest.approx(reference.score(line) * math.log(10), abs=1e-3)
    events = sum(len(string) + 1 for string in held_out)
    assert automaton.perplexity(held_out) == pytest.approx(10 ** (-sum(map(reference.score, lines)) / events), rel=1e-4)


def test_rejected_strings_make_the_perplexity_infinite_and_are_counted(caplog):
    automaton = giati.infer([[("a", "x")], [("b", "y")]], smoothing="none")
    assert automaton.perplexity([[("a", "x")]]) == pytest.approx(math.sqrt(2), rel=1e-5)
    assert automaton.perplexity([[("a", "x")], [("a", "y")], []]) == math.inf
    assert "rejects 2 of the 3 strings" in caplog.text


def test_an_automaton_that_has_scored_is_still_pickled():
    automaton = giati.Automaton(0, [(0, ("a", "x"), 0.5, 0)], {0: 0.5}, final_outputs={0: "y"})
    expected = automaton.log_probability([("a", "x")])
    unpickled = pickle.loads(pickle.dumps(automaton))
    assert unpickled.log_probability([("a", "x")]) == expected
    assert unpickled.final_outputs == {0: ("y",)}


@pytest.mark.parametrize("strings, message", [([], "one or more"), (3, "one or more"), (["a b"], "'a b' is not a sym")])
def test_what_is_no_strings_is_refused(strings, message):
    with pytest.raises(giati.InputError, match=message):
        giati.Automaton(0, [(0, ("a", "x"), 0.5, 0)], {0: 0.5}).perplexity(strings)


def test_an_automaton_that_an_earlier_release_pickled_is_read():
    automaton = giati.Automaton(0, [(0, ("a", "x"), 0.5, 0)], {0: 0.5})
    automaton._parts = automaton._parts[:4]  # It had no final outputs, and its classes were all in one module.
    data = re.sub(rb"steps\.(definition|symbols)", b"steps.values", pickle.dumps(automaton, protocol=0))
    assert pickle.loads(data).log_probability([("a", "x")]) == pytest.approx(math.log(0.25))
