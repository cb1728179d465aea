"""The examples in the docstrings of the public API are true.

They use `giati` and `pathlib` without importing them, and a method's example goes on from that of its class.
"""

import doctest
import inspect
import pathlib

import pytest
from surface import members

import giati

WITH_EXAMPLES = [
    "Automaton",
    "GiatiError",
    "InputError",
    "Model",
    "ModelError",
    "Transducers",
    "align",
    "distill",
    "infer",
    "inverse_label",
    "label",
    "load",
    "train",
]


def docstrings_of(value):
    """Return the docstring of a function, or those of a class and then of its public members."""
    documented = [value, *members(value).values()] if inspect.isclass(value) else [value]
    return [inspect.getdoc(item) or "" for item in documented]


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_give_what_they_show(name, tmp_path, monkeypatch):
    if name == "Transducers":
        pytest.importorskip("pynini")
    monkeypatch.chdir(tmp_path)
    text = "\n\n".join(docstrings_of(getattr(giati, name)))
    examples = doctest.DocTestParser().get_doctest(text, {"giati": giati, "pathlib": pathlib}, name, None, None)
    results = doctest.DocTestRunner(verbose=False).run(examples)
    assert results.attempted > 0
    assert results.failed == 0
