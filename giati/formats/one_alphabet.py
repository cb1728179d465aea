"""Gives the two sides of an expanded transducer one alphabet, as Pynini's rules, foma and HFST expect.

With one alphabet an arc can also copy a word that has no translation, as giati's own search does. Label 0 is epsilon,
the empty label, and label 1 stands for any word outside the alphabet.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .openfst import FstArcs

_UNKNOWN_LABEL = 1
_FIRST_WORD_LABEL = 2


class WordTransducer(NamedTuple):
    """A transducer whose arcs read and write one word or none.

    `finals` has the final cost of each of the first states. `inputs` and `outputs` have the text of each label.
    """

    arcs: FstArcs
    start: int
    finals: np.ndarray
    inputs: Sequence[str]
    outputs: Sequence[str]


def with_one_alphabet(transducer: WordTransducer) -> WordTransducer:
    """Return the transducer with the same labels on both sides, and with arcs that copy the words it cannot translate.

    The input labels keep their numbers.
    """
    arcs = transducer.arcs
    labels = list(dict.fromkeys([*transducer.inputs, *transducer.outputs]))
    number_of_label = {label: number for number, label in enumerate(labels)}
    new_output_numbers = np.array([number_of_label[label] for label in transducer.outputs], np.int32)
    outputs = np.where(arcs.output == _UNKNOWN_LABEL, arcs.input, new_output_numbers[arcs.output])
    arcs = arcs._replace(output=outputs)

    # A word of the target language is now in the alphabet, so the arcs of the unknown word no longer match it.
    unread_labels = np.setdiff1d(np.arange(_FIRST_WORD_LABEL, len(labels)), arcs.input)
    state_count = max(len(transducer.finals), arcs.origin.max(initial=0) + 1, arcs.destination.max(initial=0) + 1)
    arcs = _read_as_unknown(arcs, unread_labels, first_free_state=state_count)
    return transducer._replace(arcs=arcs, inputs=labels, outputs=labels)


def _read_as_unknown(arcs: FstArcs, labels: np.ndarray, first_free_state: int) -> FstArcs:
    """Return arcs that copy each of `labels` wherever these copy the unknown word.

    The arcs of the unknown word are many, and lead to few states. So each becomes an epsilon arc to a new state before
    its destination, and only that state has an arc for every label.
    """
    is_unknown = arcs.input == _UNKNOWN_LABEL
    unknown_arcs = arcs.take(is_unknown)
    destinations, destination_of_arc = np.unique(unknown_arcs.destination, return_inverse=True)
    new_states = first_free_state + np.arange(len(destinations))
    epsilons = np.zeros_like(unknown_arcs.input)
    entering = unknown_arcs._replace(destination=new_states[destination_of_arc], input=epsilons, output=epsilons)

    copied = np.append(_UNKNOWN_LABEL, labels)
    words = np.tile(copied, len(destinations))
    copying = FstArcs(
        origin=np.repeat(new_states, len(copied)),
        destination=np.repeat(destinations, len(copied)),
        input=words,
        output=words,
        cost=np.zeros(len(words)),
    )
    return FstArcs.join([arcs.take(~is_unknown), entering, copying])
