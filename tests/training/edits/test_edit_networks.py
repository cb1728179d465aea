"""The edit network against independent answers: PyTorch's LSTM, finite differences, and a list of all strings."""

import itertools

import numpy as np
import pytest

from giati.decoding.edits.alphabet import COPY, DELETE, FIRST_INSERT, STOP, EditAlphabet
from giati.decoding.edits.layers import Layers, zero_state
from giati.decoding.edits.network import WordBatch, as_columns, score_along, string_logprobs
from giati.decoding.edits.search import EditLimits, search_edits
from giati.training.edits.networks import Example, initial_network, matrices_of
from giati.training.edits.tag_guesser import train_tag_guesser
from giati.training.edits.tape import Tape
from giati.vocabulary import RESERVED, Vocabulary

pytestmark = pytest.mark.kernels

ALPHABET = EditAlphabet(Vocabulary(["a", "b", "⟨PL⟩", "⟨SG⟩"]), Vocabulary(["a", "s"]))
INSERT_A = FIRST_INSERT + RESERVED
INSERT_S = INSERT_A + 1
WORDS = [ALPHABET.word(["a", "b", "⟨PL⟩"]), ALPHABET.word(["b", "⟨SG⟩", "⟨PL⟩"])]


def test_the_lstm_and_its_gradients_are_those_of_pytorch():
    torch = pytest.importorskip("torch")
    random = np.random.default_rng(0)
    inputs, of_outputs = random.standard_normal((15, 64), np.float32), random.standard_normal((15, 16), np.float32)
    recurrent = random.standard_normal((16, 64), np.float32) / 4
    tape = Tape(random, dropout=0)
    outputs, _ = tape.lstm(inputs, recurrent, zero_state(3, recurrent))
    gradients = tape.gradients(outputs, of_outputs, [inputs, recurrent])

    in_its_order = np.arange(64).reshape(4, 16)[[0, 1, 3, 2]].ravel()
    their_inputs, their_recurrent = (torch.tensor(array, requires_grad=True) for array in (inputs, recurrent))
    weights = {"weight_ih_l0": torch.eye(64)[in_its_order], "weight_hh_l0": their_recurrent.T[in_its_order]}
    lstm = torch.nn.LSTM(64, 16, bias=False)
    theirs, _ = torch.func.functional_call(lstm, weights, their_inputs.reshape(5, 3, 64))
    theirs.reshape(15, 16).backward(torch.tensor(of_outputs))
    assert outputs == pytest.approx(theirs.detach().numpy().reshape(15, 16), abs=1e-5)
    assert gradients[0] == pytest.approx(their_inputs.grad.numpy(), abs=1e-4)
    assert gradients[1] == pytest.approx(their_recurrent.grad.numpy(), abs=1e-4)


def test_the_gradient_of_every_matrix_is_its_finite_difference():
    random = np.random.default_rng(1)
    network = initial_network(ALPHABET, random)
    batch = WordBatch.of(WORDS, network)
    edits = as_columns([[COPY, DELETE, INSERT_S], [COPY]], STOP)
    tape = Tape(random, dropout=0)
    scores = score_along(tape, network, batch, edits)
    direction = random.standard_normal(scores.shape, np.float32)
    for matrix, gradient in zip(
        *[matrices_of(network), tape.gradients(scores, direction, matrices_of(network))], strict=True
    ):
        step = 0.003 * gradient / np.linalg.norm(gradient)
        losses = []
        for change in (step, -2 * step):
            matrix += change
            losses.append((score_along(Layers(), network, batch, edits) * direction).sum(dtype=float))
        matrix += step
        assert (losses[0] - losses[1]) / 0.006 == pytest.approx(np.linalg.norm(gradient), rel=0.05)


def test_an_unpruned_search_finds_every_string_with_the_score_that_it_has_alone():
    networks = [initial_network(ALPHABET, np.random.default_rng(seed)) for seed in range(2)]
    found = search_edits(networks, WORDS, EditLimits(10_000, np.inf, ALPHABET.edit_count, max_inserts=2))
    for word, paths in zip(WORDS, found, strict=True):
        length = len(word.letters)
        edits = (COPY, DELETE, INSERT_A, INSERT_S)
        strings = [string for size in range(length + 3) for string in itertools.product(edits, repeat=size)]
        strings = [string for string in strings if sum(edit < FIRST_INSERT for edit in string) == length]
        expected = dict(zip(strings, string_logprobs(networks, [word] * len(strings), strings), strict=True))
        assert {path.edits: sum(path.logprobs) for path in paths} == pytest.approx(expected, abs=1e-4)


def test_the_tag_guesser_prefers_the_edits_that_show_a_tag():
    plural, singular = ALPHABET.word(["a", "⟨PL⟩"]), ALPHABET.word(["a", "⟨SG⟩"])
    guesser = train_tag_guesser([Example(plural, [COPY, INSERT_S]), Example(singular, [COPY])] * 10, 2, seed=0)
    with_ending, without = guesser.logprobs([[COPY, COPY, INSERT_S], [COPY, COPY]], [plural.tags] * 2)
    assert with_ending > np.log(0.8)
    assert without < np.log(0.2)
