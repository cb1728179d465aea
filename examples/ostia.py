"""OSTIA (Oncina, García and Vidal 1993): learning a subsequential transducer from pairs, with no links.

A *subsequential* transducer is deterministic: a state has at most one arc for each source word. An arc writes any
number of target words, and so does the state in which the sentence ends. Here that *final output* is one more arc,
which reads the mark END. OSTIA has three steps:

1. Build the tree of the sources' prefixes. Each target is written at the very end of its source.
2. Make the tree *onward*: write each target word as early as the sample allows.
3. Go through the states in order, and merge each into the first earlier one that the sample does not contradict.

Given enough pairs of a total subsequential function, the result is that function. It has no probabilities, so
`as_automaton` counts how often the sample takes each arc.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any

import giati

END = ""  # No word is empty, and this sorts before them all.
ROOT = ()

# A state is named by the source prefix that leads to it in the tree.
Words = tuple[str, ...]
# `arcs[state][word]` is (output, next state). An arc of END leads to a state that has no arcs.
Arcs = dict[Words, dict[str, tuple[Words, Words]]]
Sample = list[tuple[Words, Words]]
# Gives the key by which the states are taken in turn. A prefix must come before its continuations.
Order = Callable[[Words], Any]


def common_prefix(outputs: list[Words]) -> Words:
    """Return the longest run of words that all the outputs begin with."""
    prefix = []
    for words in zip(*outputs, strict=False):
        if len(set(words)) > 1:
            break
        prefix.append(words[0])
    return tuple(prefix)


def prefix_tree(sample: Sample) -> Arcs:
    """Step 1: return the transducer that translates the sample and nothing else."""
    arcs: Arcs = {ROOT: {}}
    for source, target in sample:
        for length, word in enumerate(source):
            arcs[source[:length]][word] = ((), source[: length + 1])
            arcs.setdefault(source[: length + 1], {})
        ending = (target, (*source, END))
        if arcs[source].setdefault(END, ending) != ending:
            raise ValueError(f"{' '.join(source)!r} has two translations, and OSTIA learns a function. Keep one.")
        arcs[(*source, END)] = {}
    return arcs


def make_onward(arcs: Arcs) -> None:
    """Step 2: move what all the arcs of a state write first on to the arc that enters it, from the leaves up."""
    for state in sorted(arcs, key=len, reverse=True):
        if state == ROOT:  # No arc enters it.
            continue
        shared = common_prefix([output for output, _ in arcs[state].values()])
        arcs[state] = {word: (output[len(shared) :], after) for word, (output, after) in arcs[state].items()}
        parent, word = state[:-1], state[-1]
        output, _ = arcs[parent][word]
        arcs[parent][word] = (output + shared, state)


def push_back(arcs: Arcs, state: Words, word: str, length: int) -> None:
    """Cut an arc's output to `length` words, and let the arcs of the next state write the rest first."""
    output, after = arcs[state][word]
    rest = output[length:]
    if rest:
        arcs[state] = {**arcs[state], word: (output[:length], after)}
        arcs[after] = {next_word: (rest + later, end) for next_word, (later, end) in arcs[after].items()}


def fold(arcs: Arcs, kept: Words, merged: Words, candidate: Words, order: Order) -> bool:
    """Give `kept` the tree below `merged`, keeping the transducer deterministic. Return False if that is impossible.

    Where both states have an arc for a word, the two arcs must become one. So each is cut to the output that they
    share, and the states after them are folded in turn. `candidate` is the state that the whole merge began with.
    """
    for word in sorted(arcs[merged]):
        if word not in arcs[kept]:
            arcs[kept] = {**arcs[kept], word: arcs[merged][word]}
            continue
        kept_output, kept_next = arcs[kept][word]
        merged_output, merged_next = arcs[merged][word]
        shared = common_prefix([kept_output, merged_output])
        if word == END and kept_output != merged_output:  # Nothing can be put off until after the end.
            return False
        # Candidates are tried in order, so every state before this one has been settled.
        is_settled = order(kept_next) < order(candidate)
        if is_settled and shared != kept_output:  # Other arcs may enter that state, and their output would change.
            return False
        push_back(arcs, kept, word, len(shared))
        push_back(arcs, merged, word, len(shared))
        earlier, later = sorted([kept_next, merged_next], key=order)
        arcs[kept] = {**arcs[kept], word: (shared, earlier)}
        if not fold(arcs, earlier, later, candidate, order):
            return False
    return True


def shortest_first(prefix: Words) -> tuple[int, Words]:
    """The usual order of the states: by length, and then as in a dictionary."""
    return len(prefix), prefix


def ostia(sample: Sample, order: Order = shortest_first) -> Arcs:
    """Return the transducer that OSTIA learns."""
    arcs = prefix_tree(sample)
    make_onward(arcs)
    settled = [ROOT]  # the states that could be merged into no earlier one
    while True:
        # The candidates lie one arc from a settled state. Each is still the top of a tree, which only that arc enters.
        entering = {
            after: (state, word)
            for state in settled
            for word, (_, after) in arcs[state].items()
            if word != END and after not in settled
        }
        if not entering:
            return {state: arcs[state] for state in settled}
        candidate = min(entering, key=order)
        parent, word = entering[candidate]
        output, _ = arcs[parent][word]
        for state in settled:
            # A shallow copy is enough to try a merge on, since a state's arcs are replaced and never changed.
            trial = {**arcs, parent: {**arcs[parent], word: (output, state)}}
            if fold(trial, state, candidate, candidate, order):
                arcs = trial
                break
        else:
            settled.append(candidate)


def as_automaton(arcs: Arcs, sample: Sample) -> giati.Automaton:
    """Return the transducer as an automaton of (source word, output), with the relative frequencies of the sample."""
    counts = {state: Counter() for state in arcs}
    for source, _ in sample:
        state = ROOT
        for word in (*source, END):
            counts[state][word] += 1
            _, state = arcs[state][word]

    weighted_arcs = []
    finals = {}
    final_outputs = {}
    for state in arcs:
        for word, (output, after) in arcs[state].items():
            probability = counts[state][word] / counts[state].total()
            if word == END:
                finals[state] = probability
                final_outputs[state] = output
            else:
                weighted_arcs.append((state, ([word], output), probability, after))
    return giati.Automaton(ROOT, weighted_arcs, finals, final_outputs=final_outputs)


if __name__ == "__main__":
    # A noun must wait for its adjective. If none comes, the final output writes the noun.
    pairs = [
        ("", ""),
        ("una", "a"),
        ("casa", "house"),
        ("mesa", "table"),
        ("una casa", "a house"),
        ("casa roja", "red house"),
        ("casa verde", "green house"),
        ("mesa roja", "red table"),
        ("mesa verde", "green table"),
    ]
    sample = [(tuple(source.split()), tuple(target.split())) for source, target in pairs]
    automaton = as_automaton(ostia(sample), sample)
    model = giati.inverse_label(automaton)
    print(automaton)
    for sentence in ("una mesa", "una mesa verde"):  # The sample has neither.
        print(sentence, "->", model.translate(sentence))
