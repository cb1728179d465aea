"""Turning the paths and the lattice that OpenFst gives into giati's hypotheses and graphs.

The lattice reads *choices*, each a source phrase with its translation (see `composition.py`), and writes target words.
An arc has only one summed cost, so the features are worked out again here: from the choices, and by letting the
language models read the words.

The label of a choice is its number plus one, since label 0 reads nothing. A *stream* is one of the language models. A
*replaced machine* is a transducer that a user put in the place of one of giati's.
"""

import functools
from collections.abc import Sequence

import numpy as np

from ...arrays.ragged import Ragged
from ...streams import Stream
from ...vocabulary import EOS
from ..results import Graph, Hypothesis, Step
from .arrays import Fst, Machine
from .composition import Composition
from .inventory import NO_ENTRY
from .language_model import tokens_of
from .paths import FstPath

# Stands in place of a choice for the step that ends the sentence. As an index, it picks a row that is added last.
_END_OF_SENTENCE = -1


def _tokens(stream: Stream, phrases: Ragged) -> Ragged:
    """Return what a language model reads for each row of target words."""
    return Ragged(tokens_of(stream, phrases.values), phrases.offsets)


def _step(composition: Composition, choice: int, words: Sequence[int], features: np.ndarray) -> Step:
    """Return the step that takes a choice and writes `words`, which a replaced machine may have changed."""
    inventory = composition.inventory
    score = float(features @ composition.weights)
    if choice == _END_OF_SENTENCE:
        final = inventory.request.lattice.final
        return Step(final, final, source=(), target=(), score=score, features=features)
    template = composition.choices.template[choice]
    span = inventory.spans[inventory.span[template]]
    source = inventory.source_words(span)
    target = tuple(map(inventory.words.word, words))
    is_unknown = bool(source and inventory.entry[template] == NO_ENTRY)  # An offer has no entry either, nor a source.
    edges = span.edges[: len(source)]
    return Step(span.start, span.end, source, target, score, features, edges=edges, unknown=is_unknown)


def _words_by_choice(path: FstPath) -> list[list[int]]:
    """Return the words that a path writes from each of its choices up to the next.

    Any that a replaced machine writes before the first choice go with that choice.
    """
    phrases: list[list[int]] = [[]]
    choice_count = 0
    for choice_label, word in path.labels:
        if choice_label:
            if choice_count:
                phrases.append([])
            choice_count += 1
        if word:
            phrases[-1].append(word)
    return phrases[:choice_count]


def _steps(composition: Composition, path: FstPath, total_features: np.ndarray) -> list[Step]:
    """Return the steps of a path. The last ends the sentence, and has what the others leave of `total_features`."""
    choices = [label - 1 for label in path.inputs()]
    phrases = _words_by_choice(path)
    features = composition.choices.features[choices]
    for name, stream in composition.library.streams.items():
        tokens = _tokens(stream, Ragged.of(phrases))
        state = np.array([stream.automaton.start])
        for k in range(len(phrases)):
            costs, state = stream.automaton.read(tokens.between(k, k + 1), state)
            features[k, composition.library.feature_places[name]] -= costs[0]
    steps = [
        _step(composition, choice, words, values)
        for choice, words, values in zip(choices, phrases, features, strict=True)
    ]
    return [*steps, _step(composition, _END_OF_SENTENCE, (), total_features - features.sum(axis=0))]


def as_hypotheses(composition: Composition, paths: Sequence[FstPath]) -> list[Hypothesis]:
    """Return paths of an input's lattice as hypotheses, best first.

    If a user has replaced a machine, the feature "replaced" has the part of a path's score that no other explains.
    """
    library = composition.library
    choice_labels = Ragged.of([path.inputs() for path in paths])
    words = Ragged.of([path.outputs() for path in paths])
    features = np.zeros((len(paths), len(composition.weights)))
    # Add up the features of each path's choices.
    np.add.at(features, choice_labels.row_of_values(), composition.choices.features[choice_labels.values - 1])
    for name, stream in library.streams.items():
        library.add_feature(features, name, stream.automaton.score(_tokens(stream, words)))
    path_scores = -np.array([path.cost for path in paths])
    library.add_feature(features, "replaced", path_scores - features @ composition.weights)

    hypotheses = []
    for path, word_ids, values in zip(paths, words.lists(), features, strict=True):
        spelled = list(map(composition.inventory.words.word, word_ids))
        steps = functools.partial(_steps, composition, path, values)
        hypotheses.append(Hypothesis(spelled, float(values @ composition.weights), values, steps))
    return sorted(hypotheses, key=lambda hypothesis: -hypothesis.score)


def _arcs_of_choices(lattice: Fst) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Reduce a lattice to one arc for each choice, and return the origin, the destination and the choice of each arc.

    In the lattice, a choice's first word is followed by arcs that write its other words and read nothing. Those are
    skipped. Each final state gets an arc for `_END_OF_SENTENCE` to one new last node.
    """
    arcs, finals, _ = Machine.read(lattice.copy().topsort())
    is_choice = arcs.input != 0
    # Find the state in which the phrase ends that each state lies in, by doubling the steps until nothing changes.
    phrase_end = np.arange(len(finals))
    phrase_end[arcs.origin[~is_choice]] = arcs.destination[~is_choice]
    while not np.array_equal(phrase_end, phrase_end[phrase_end]):
        phrase_end = phrase_end[phrase_end]

    final_states = np.flatnonzero(finals < np.inf)
    origins = np.append(arcs.origin[is_choice], final_states)
    destinations = np.append(phrase_end[arcs.destination[is_choice]], np.full(len(final_states), len(finals)))
    choices = np.append(arcs.input[is_choice] - 1, np.full(len(final_states), _END_OF_SENTENCE))
    by_origin = np.argsort(origins, kind="stable")
    # The states inside phrases are gone, so the others are numbered again, by their index in this sorted list.
    kept_states = np.unique(np.append(0, destinations))
    return (
        np.searchsorted(kept_states, origins[by_origin]),
        np.searchsorted(kept_states, destinations[by_origin]),
        choices[by_origin],
    )


def _arc_logprobs(stream: Stream, origins: np.ndarray, destinations: np.ndarray, targets: Ragged) -> np.ndarray:
    """Return a language model's log probability of the words on each arc of a graph.

    The graph was composed with that model, so all the paths into a node leave it in one state. That state is found by
    reading one arc into each node, round after round, until no state changes.
    """
    automaton = stream.automaton
    tokens = _tokens(stream, targets)
    _, arc_into_node = np.unique(destinations, return_index=True)  # for the nodes from 1 on
    tokens_into_node = tokens.take(arc_into_node)
    states = np.full(destinations.max(initial=0) + 1, automaton.start)
    while True:
        _, reached = automaton.read(tokens_into_node, states[origins[arc_into_node]])
        if np.array_equal(states[1:], reached):
            break
        states[1:] = reached
    costs, _ = automaton.read(tokens, states[origins])
    return -costs


def as_graph(composition: Composition, lattice: Fst) -> Graph:
    """Return an input's lattice as a graph with one arc for each phrase."""
    origins, destinations, choices = _arcs_of_choices(lattice)
    # The end of the sentence gets a last row in the features, the targets and the phrases of the choices.
    features = np.vstack([composition.choices.features, np.zeros(len(composition.weights))])[choices]
    all_targets = Ragged.join([composition.targets, Ragged.of([[EOS]])])
    # The remainder turns `_END_OF_SENTENCE`, which is -1, into the number of the last row.
    targets = all_targets.take(choices % all_targets.rows)
    phrases = [tuple(map(composition.inventory.words.word, row)) for row in composition.targets.lists()]
    phrases.append(())
    for name, stream in composition.library.streams.items():
        composition.library.add_feature(features, name, _arc_logprobs(stream, origins, destinations, targets))
    return Graph(
        final=int(destinations.max(initial=0)),
        origins=origins,
        destinations=destinations,
        words=[phrases[choice] for choice in choices.tolist()],
        scores=features @ composition.weights,
        features=features,
        step=lambda arc: _step(composition, choices[arc], targets.row(arc), features[arc]),
    )
