"""The automaton that backs off through last words, and its pruning, against plain Python on whole histories."""

import math
import random
from collections import Counter, defaultdict

import numpy as np
import pytest

from giati.arrays.ragged import Ragged
from giati.histories import WordBackoffHistories
from giati.training.inference.arc_pruning import ArcPruner
from giati.training.inference.smoothing import kneser_ney, witten_bell
from giati.training.inference.word_backoff import infer_with_word_backoff
from giati.transducer import FIRST_SYMBOL, Symbols
from giati.vocabulary import EOS, Vocabulary

# Several end in the same target word, and two of those that write nothing end in the same source word.
PAIRS = [("a", "x"), ("b", "x"), ("a b", "y x"), ("c", "y"), ("c", ""), ("a c", ""), ("b", "z"), ("unseen", "z")]
SOURCE_WORDS = Vocabulary()
TARGET_WORDS = Vocabulary()
SYMBOLS = Symbols(
    SOURCE_WORDS.add([[]] * FIRST_SYMBOL + [source.split() for source, _ in PAIRS]),
    TARGET_WORDS.add([[]] * FIRST_SYMBOL + [target.split() for _, target in PAIRS]),
)
TOKENS = range(EOS, SYMBOLS.source.rows)


def strings_of(seed, count):
    draw = random.Random(seed)
    seen = range(FIRST_SYMBOL, SYMBOLS.source.rows - 1)
    return [draw.choices(seen, [9, 5, 3, 3, 2, 1, 1], k=draw.randint(1, 6)) for _ in range(count)]


def spelled(token):
    source, target = PAIRS[token - FIRST_SYMBOL]
    return f"({source}, {target or 'ε'})"


def last_word(token):
    source, target = PAIRS[token - FIRST_SYMBOL]
    return f"(…, {target.split()[-1]})" if target else f"(… {source.split()[-1]}, ε)"


def histories_after(tokens, max_depth):
    """Return the histories of each depth, spelled out."""
    histories = [()]
    whole = ()
    for token in reversed(tokens):
        histories.append((last_word(token), *whole))
        whole = (spelled(token), *whole)
        histories.append(whole)
    return [*histories, ("<s>", *whole)][: max_depth + 1]


def witten_bell_score(strings, max_depth, threshold, scored):
    counts = defaultdict(Counter)
    for string in strings:
        for place, token in enumerate([*string, EOS]):
            for history in histories_after(string[:place], max_depth):
                counts[history][token] += 1
    logprob = 0
    for place, token in enumerate([*scored, EOS]):
        probability = 1 / len(TOKENS)
        for history in histories_after(scored[:place], max_depth):
            total = counts[history].total() + len(counts[history])
            shares = {seen: n / total for seen, n in counts[history].items() if n > threshold or not history}
            probability = shares.get(token, 0) + (1 - sum(shares.values())) * probability
        logprob += math.log(probability)
    return logprob


def automaton_of(seed, order=3, smoothing=kneser_ney, thresholds=()):
    return infer_with_word_backoff(Ragged.of(strings_of(seed, 60)), SYMBOLS, order, smoothing, thresholds)


def sums_by_state(automaton):
    tokens = np.array(TOKENS)
    costs = [automaton.steps(np.full(len(tokens), state), tokens)[0] for state in range(automaton.state_count)]
    return np.exp(-np.array(costs)).sum(axis=1)


@pytest.mark.parametrize("threshold", [0, 2])
@pytest.mark.parametrize(("order", "max_depth"), [(1, 0), (2, 1), (3, 3), (5, 7)])
def test_strings_score_as_by_interpolation_over_whole_histories(order, max_depth, threshold):
    automaton = automaton_of(0, order, witten_bell, (0, threshold))
    scored = [*strings_of(0, 10), *strings_of(1, 10), [FIRST_SYMBOL, TOKENS[-1], FIRST_SYMBOL]]
    expected = [witten_bell_score(strings_of(0, 60), max_depth, threshold, string) for string in scored]
    assert automaton.score(Ragged.of(scored)) == pytest.approx(expected, abs=1e-4)


def test_every_state_sums_to_one():
    assert sums_by_state(automaton_of(0)) == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize("order", [3, 4])
def test_a_state_and_those_that_it_backs_off_to_are_named_by_their_histories(order):
    automaton = automaton_of(0, order)
    names = WordBackoffHistories(automaton, SYMBOLS, (SOURCE_WORDS, TARGET_WORDS))
    for string in strings_of(0, 30):
        _, (state,) = automaton.read(Ragged.of([string]), np.array([automaton.start]))
        for history in reversed(histories_after(string, 2 * order - 3)):
            assert names.of(state) == history
            state = automaton.backoffs()[state, 0]


@pytest.mark.parametrize("share", [0, 0.3, 0.8])
def test_a_pruned_automaton_sums_to_one_and_can_be_pruned_again(share):
    automaton = automaton_of(1)
    for _ in range(2):
        pruner = ArcPruner(automaton)
        finite = np.sort(pruner.losses[np.isfinite(pruner.losses)])[::-1]
        threshold = finite[int(share * len(finite))] if len(finite) else 0
        automaton = pruner.keep_only(pruner.losses > threshold)
        assert automaton.arcs.rows <= share * len(finite)
        assert sums_by_state(automaton) == pytest.approx(1, abs=1e-4)


def test_keeping_every_arc_changes_no_score():
    automaton = automaton_of(1)
    pruner = ArcPruner(automaton)
    strings = Ragged.of(strings_of(2, 20))
    kept = pruner.keep_only(np.ones(len(pruner.losses), bool))
    assert kept.score(strings) == pytest.approx(automaton.score(strings), abs=1e-4)


def test_the_loss_of_an_arc_is_the_relative_entropy_of_dropping_it():
    automaton = automaton_of(1, order=2)
    states = np.repeat(np.arange(automaton.state_count), len(TOKENS))
    tokens = np.tile(TOKENS, automaton.state_count)
    costs, next_states = automaton.steps(states, tokens)
    # How often each state is visited follows from the matrix of transitions.
    transitions = np.zeros((automaton.state_count,) * 2)
    np.add.at(transitions, (states, next_states), np.exp(-costs) * (tokens != EOS))
    visits = np.linalg.inv(np.eye(automaton.state_count) - transitions)[automaton.start]

    pruner = ArcPruner(automaton)
    arcs = automaton.arc_list()
    for arc in np.flatnonzero(arcs[:, 0]):
        pruned = pruner.keep_only(np.arange(len(arcs)) != arc)
        divergences = np.exp(-costs) * (pruned.steps(states, tokens)[0] - costs)
        assert pruner.losses[arc] == pytest.approx(visits[states] @ divergences / visits.sum(), rel=0.02, abs=1e-6)
