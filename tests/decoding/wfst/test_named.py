"""Handing the transducers of a `wfst` model to the user, and taking the user's own in their place."""

import numpy as np
import pytest

import giati

pynini = pytest.importorskip("pynini")
pywrapfst = pytest.importorskip("pywrapfst")

# In the order of composition.
MACHINES = ["input", "segmentation", "insertion", "reordering", "translation", "words", "lm"]


def read_exported(folder, name):
    """Compile an exported machine with OpenFst's own reader of the text form."""
    inputs = pywrapfst.SymbolTable.read_text(folder / f"{name}.input.syms")
    outputs = pywrapfst.SymbolTable.read_text(folder / f"{name}.output.syms")
    compiler = pywrapfst.Compiler(isymbols=inputs, osymbols=outputs)
    compiler.write((folder / f"{name}.fst.txt").read_text("utf-8"))
    return compiler.compile().arcsort()


def test_exported_machines_compose_to_the_same_translation(sample_model, sample, tmp_path):
    text = sample["test"][0][0] + " <eps> a_b|c"  # with words that need escaping in a symbol table
    transducers = giati.Transducers(sample_model)
    file_names = transducers.export(text, tmp_path, search="wide")
    built = transducers.build(text, search="wide")
    assert list(built) == [*MACHINES, "lattice"]
    assert len(file_names) == 4 * len(built)
    assert "shape=circle" in (tmp_path / "input.dot").read_text("utf-8")

    composed = read_exported(tmp_path, MACHINES[0])
    for name in MACHINES[1:]:
        composed = pywrapfst.compose(composed, read_exported(tmp_path, name))
    best = sample_model.translate(text, search="wide")
    words = built["lattice"].output_symbols()
    exported_path = pynini.shortestpath(pynini.Fst.from_pywrapfst(composed)).paths(output_token_type=words)
    built_path = pynini.shortestpath(built["lattice"]).paths(output_token_type=words)
    assert float(exported_path.weight()) == pytest.approx(-best.score, abs=1e-3)
    assert float(built_path.weight()) == pytest.approx(-best.score, abs=1e-3)
    tokens = " ".join(word for segment in best.segments for word in segment.target)
    assert built_path.ostring() == tokens.replace(" <eps>", " %3Ceps>")


def test_extra_language_models_join_the_composition(tiny_pairs):
    model = giati.train(tiny_pairs, recipe="wfst", lm_text=["x w z", "x w z", "q"], threads=1)
    lattice = giati.Transducers(model).build("a b ?")["lattice"]
    best = model.translate("a b ?")
    assert np.isclose(float(pynini.shortestpath(lattice).paths().weight()), -best.score, atol=1e-4)
    assert best.features["text_lm"] < 0


@pytest.mark.parametrize("name", MACHINES)
def test_a_machine_that_is_replaced_by_itself_changes_nothing(tiny_model, name):
    expected = tiny_model.nbest("a b c", 5)
    replaced = giati.Transducers(tiny_model, **{name: lambda machine: machine}).nbest("a b c", 5)
    assert [translation.text for translation in replaced] == [translation.text for translation in expected]
    expected_scores = [translation.score for translation in expected]
    assert [translation.score for translation in replaced] == pytest.approx(expected_scores, abs=1e-4)


def test_a_language_model_without_costs_scores_as_a_weight_of_zero(tiny_model):
    unweighted = giati.Transducers(tiny_model, lm=lambda machine: pynini.arcmap(machine, map_type="rmweight"))
    best = unweighted.translate("a b c", search="exact")
    expected = tiny_model.with_weights({"lm": 0}).translate("a b c", search="exact")
    assert best.score == pytest.approx(expected.score, abs=1e-4)
    assert best.features["replaced"] == pytest.approx(-tiny_model.weights["lm"] * best.features["lm"], abs=1e-4)


@pytest.fixture
def one_rewrite():
    """A transducer that accepts only "x w z", and writes it as "x new z"."""
    symbols = pynini.SymbolTable()
    for word in "<eps> z w x new".split():
        symbols.add_symbol(word)
    transducer = pynini.cross(pynini.accep("x w z", token_type=symbols), pynini.accep("x new z", token_type=symbols))
    return transducer.set_input_symbols(symbols).set_output_symbols(symbols)


def test_a_replacement_may_write_a_new_word(tiny_model, one_rewrite):
    assert giati.Transducers(tiny_model, lm=one_rewrite).translate("a b c", search="exact").text == "x new z"


def test_a_replacement_that_accepts_no_translation_is_reported(tiny_model, one_rewrite):
    with pytest.raises(giati.InputError, match="accept no translation"):
        giati.Transducers(tiny_model, lm=one_rewrite).translate("d")


def with_empty_loop(machine):
    return machine.add_arc(machine.start(), pynini.Arc(0, 0, -1, machine.start()))


@pytest.mark.parametrize(
    ("replacement", "message"),
    [
        pytest.param({"grammar": id}, "not known", id="no-such-machine"),
        pytest.param({"lm": 3}, "must be", id="no-transducer"),
        pytest.param({"lm": str}, "must be", id="a-function-that-gives-no-transducer"),
        pytest.param({"words": with_empty_loop}, "loop", id="a-loop-that-reads-nothing"),
    ],
)
def test_bad_replacements_are_refused(tiny_model, replacement, message):
    with pytest.raises(giati.InputError, match=message):
        giati.Transducers(tiny_model, **replacement).translate("a b")


def test_a_model_of_another_recipe_is_refused(tiny_pairs):
    with pytest.raises(giati.InputError, match="recipe 'wfst'"):
        giati.Transducers(giati.train(tiny_pairs, recipe="phrase", threads=1))
