"""Removing the epsilons of a word graph."""

import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lattice_checks import best_scores, check_shape

from giati.formats.lattices.word_graph import GraphArc, build_lattice
from giati.lattice import count_paths, paths


@settings(derandomize=True, max_examples=200, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 4), st.integers(1, 3), st.sampled_from(["", "a", "b"]), st.integers(-9, 0))),
    st.dictionaries(st.integers(0, 7), st.integers(-9, 0)),
    st.permutations(range(8)),
)
def test_removing_epsilons_keeps_every_best_score(steps, finals, names):
    arcs = [GraphArc(start, start + step, word, score, 1) for start, step, word, score in steps[:10]]
    finals = {node: 0 for node in range(8) if all(arc.start != node for arc in arcs)} | finals

    def walk(node, words, score):
        """Yield the score and the words of every path, by brute force."""
        if node in finals and words:
            yield score + finals[node], words.strip()
        for arc in arcs:
            if arc.start == node:
                yield from walk(arc.end, f"{words} {arc.word}" if arc.word else words, score + arc.score)

    renamed = [arc._replace(start=names[arc.start], end=names[arc.end]) for arc in arcs]
    lattice = build_lattice(renamed, names[0], {names[node]: score for node, score in finals.items()}, "in")
    check_shape(lattice)
    assert best_scores(lattice) == ({words: score for score, words in sorted(walk(0, "", 0))} or {"": 0})
    assert count_paths(lattice, 3) == min(3, len(list(paths(lattice))))


@pytest.mark.parametrize("epsilon_advantage", [0.1, 1, 50])
def test_a_confusion_network_stays_linear_and_keeps_its_best_path(epsilon_advantage):
    draw = random.Random(1)
    slots = 1000
    arcs = []
    best_total = 0.0
    for slot in range(slots):
        scores = {"a": -draw.random(), "b": -draw.random(), "": -draw.random() / epsilon_advantage}
        arcs += [GraphArc(slot, slot + 1, word, score, 1) for word, score in scores.items()]
        best_total += max(scores.values())
    lattice = build_lattice(arcs, 0, {slots: 0.0}, "name")
    best = [0.0] + [-math.inf] * lattice.final
    for edge in lattice.edges:
        best[edge.end] = max(best[edge.end], best[edge.start] + edge.score)
    assert len(lattice.edges) < 20 * slots
    assert best[-1] == pytest.approx(best_total)
