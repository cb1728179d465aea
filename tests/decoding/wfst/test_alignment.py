"""Word-aligning sentence pairs with the transducers of a `wfst` model."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati

pytest.importorskip("pynini")


@pytest.mark.parametrize(
    ("source", "target", "links", "dummy_links"),
    [
        pytest.param("a b c", "y x z", [(0, 1), (1, 0), (2, 2)], [], id="known-words"),
        pytest.param("a strange c", "x odd z", [(0, 0), (2, 2)], [(1, 1)], id="an-unknown-word-on-each-side"),
        pytest.param("a c", "x and so z", [(0, 0), (1, 3)], [], id="extra-target-words"),
        pytest.param("a", "", [], [], id="an-empty-target"),
    ],
)
def test_dummy_links_are_told_apart(tiny_model, source, target, links, dummy_links):
    alignment = giati.Transducers(tiny_model).align(source, target)
    assert alignment.links == links
    assert alignment.dummy_links == dummy_links


@given(source=st.lists(st.sampled_from("abcd?"), max_size=4), target=st.lists(st.sampled_from("vwxyz!"), max_size=5))
def test_every_pair_has_an_alignment(tiny_model, source, target):
    alignment = giati.Transducers(tiny_model).align(" ".join(source), " ".join(target))
    links = alignment.links + alignment.dummy_links
    assert all(0 <= i < len(source) for i, _ in links)
    assert all(0 <= j < len(target) for _, j in links)
    if "d" not in source:  # The model may leave that word untranslated.
        assert bool(links) == bool(source and target)


def test_the_command_line_aligns_with_a_model(tiny_model, command, tmp_path):
    tiny_model.save(tmp_path / "model")
    (tmp_path / "pairs").write_text("a b ||| y x\n ||| x\na q ||| x r\n")
    status, out, _ = command("align", "--bitext", tmp_path / "pairs", "--aligner", tmp_path / "model")
    assert status == 0
    assert out == "0-1 1-0\n\n0-0 1-1\n"
