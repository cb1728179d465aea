"""The models that the tests of the `wfst` recipe share."""

import pytest

import giati


@pytest.fixture(scope="session")
def tiny_pairs():
    """Aligned pairs with a swap, and with an unlinked word on each side."""
    return [
        ("a b", "y x", "0-1 1-0"),
        ("a c", "x z", "0-0 1-1"),
        ("c b d", "z y", "0-0 1-1"),
        ("b a c", "w x v z", "0-0 1-1 2-3"),
        ("a b c", "y x z", "0-1 1-0 2-2"),
        ("d c", "w w", "0-0 1-1"),
    ]


@pytest.fixture(scope="session")
def tiny_model(tiny_pairs):
    """A model that is small enough to list every translation of a short sentence."""
    model = giati.train(tiny_pairs, recipe="wfst", order=3, threads=1)
    return model.with_weights({"segmentation": 0.1, "phrases": 0.2})


@pytest.fixture(scope="session")
def sample_model(sample):
    return giati.train(sample["train"][:450], recipe="wfst", tokenize="none", threads=1)
