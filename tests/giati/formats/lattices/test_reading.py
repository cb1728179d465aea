"""Reading lattices in PLF, SLF and OpenFst's text form."""

import ast
import math
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lattice_checks import best_scores, check_shape

from giati.errors import InputError
from giati.formats.lattices import word_graph
from giati.formats.lattices.reading import read_lattices
from giati.lattice import Lattice, chain, paths

# The same three paths in each format. `SCORES` has them.
PLF = """((('a',-1,1),("l'a",-2.5e0,2),),(('b', -0.5, 1),('*EPS*',-3,1)),(('\\'c',0,1),),)\n"""
SLF = """# comment
VERSION=1.0
UTTERANCE="one two"
lmscale=2
N=5 L=6
I=0 W=!NULL
I=1 W=a
I=2 W=b
I=3 W=l'a
I=4 W=\\047c
J=0 S=0 E=1 a=-0.5 l=-0.25
J=1 START=0 END=3 acoustic=-2.5
J=2 S=1 E=2 l=-0.25
J=3 S=2 E=4
J=4 S=3 E=4
J=5 S=1 E=4 a=-3
"""
ACCEPTOR = "7 1 a 1\n7 2 l'a 2\n1 3 b\n1 2 <eps> 2.5\n3 2 <eps> 0\n2 0 'c\n0 0.5\n"
KALDI = "utt-1\n0 1 5 a 1,0,\n0 2 6 l'a 2,0.5,1_2\n1 2 7 b 0.5,0\n1 2 8 <eps> 3,0\n2 3 9 'c\n3\n"
FILES = [("plf", PLF), ("slf", SLF), ("openfst", ACCEPTOR + "\n"), ("openfst", KALDI + "\n")]
SCORES = {"a b 'c": -1.5, "a 'c": -4.0, "l'a 'c": -2.5}


@pytest.fixture
def read(tmp_path):
    """Gives a function that reads a text as a file of lattices named "in"."""

    def read(text, format, codec="utf-8"):
        (tmp_path / "in").write_bytes(text.encode(codec))
        return list(read_lattices(tmp_path / "in", format))

    return read


@pytest.mark.parametrize("format, text", FILES, ids=["PLF", "SLF", "OpenFst acceptor", "Kaldi"])
def test_every_format_gives_the_same_paths(read, format, text):
    lattices = read(text * 2, format) + read(text.replace("\n", "\r\n"), format, "utf-16")
    assert [best_scores(lattice) for lattice in lattices] == [SCORES] * 3
    check_shape(lattices[0])


def test_one_path_is_a_chain(read):
    assert read("((('a',1.0,1),),(('b',1,1),),)\n()\n\n", "plf") == [chain("ab"), chain(""), chain("")]
    assert read("0 1 1 1\n1 2 2 2\n2\n", "openfst") == [chain("12")]
    assert list(paths(chain(""))) == [()]
    assert [len(path) for path in paths(chain("a" * 5000))] == [5000]


def test_plf_probabilities_become_logarithms_and_named_scores_are_added(read):
    assert best_scores(read("((('é',0.5,1),),)", "plf")[0]) == pytest.approx({"é": math.log(0.5)})
    assert best_scores(read("((('é',{'x':-1,'y':-2},1),),)", "plf")[0]) == {"é": -3}


@pytest.mark.parametrize("last", [1.0000001, 1.2])
def test_a_plf_score_over_one_is_a_probability_as_in_moses(read, last):
    [lattice] = read(f"((('a',0.9,1),('b',0.1,1),),(('c',{last},1),),)", "plf")
    assert best_scores(lattice) == pytest.approx({"a c": math.log(0.9 * last), "b c": math.log(0.1 * last)})


@pytest.mark.parametrize(
    "header, score",
    [
        pytest.param("base=2", "a=-1", id="base 2"),
        pytest.param("base=0", "l=0.5", id="probability"),
        pytest.param("", "p=0.5", id="posterior"),
        pytest.param("base=2 wdpenalty=-1", "", id="word penalty"),
    ],
)
def test_slf_scores_become_natural_logarithms(read, header, score):
    [lattice] = read(f"{header}\nN=2 L=1\nJ=0 S=0 E=1 W=\\303\\251 {score}", "slf")
    assert best_scores(lattice) == pytest.approx({"é": math.log(0.5)})


def test_a_silence_pays_the_word_penalty_as_in_htk(read):
    links = "J=0 S=0 E=1 W=<sil> a=-1\nJ=1 S=1 E=2 W=a a=-1\nJ=2 S=2 E=3 W=!NULL a=-1"
    [lattice] = read(f"wdpenalty=-10\nN=4 L=3\n{links}", "slf")
    assert best_scores(lattice) == {"a": -23}


@pytest.mark.parametrize(
    "format, text, message",
    [
        pytest.param("plf", "((('a',0,2),),)", "dangles", id="PLF arc past the end"),
        pytest.param("plf", "((('a',0,1),('b',0,2)),(),)", "dangles", id="PLF dead end"),
        pytest.param("plf", "((('a',0,0),),)", "cycle", id="PLF distance 0"),
        pytest.param("plf", "((('a',nan,1),),)", "finite", id="PLF NaN"),
        pytest.param("plf", "((('a',1+1,1),),)", "finite", id="PLF arithmetic"),
        pytest.param("plf", "((('a',len('b'),1),),)", "not PLF", id="PLF call"),
        pytest.param("plf", "(" * 100_000, "not PLF", id="PLF nested deeply"),
        pytest.param("slf", SLF.replace("S=3 E=4", "S=3 E=9"), "no node 9", id="SLF unknown node"),
        pytest.param("slf", SLF.replace("S=1 E=4", "S=2 E=1"), "cycle", id="SLF cycle"),
        pytest.param("slf", SLF.replace("S=3 E=4", "S=0 E=4"), "dangle", id="SLF two ends"),
        pytest.param("slf", SLF.replace("L=6", "L=7"), "complete", id="SLF missing link"),
        pytest.param("openfst", "0 1 a\n1 0 b\n1 2 c\n2\n", "cycle", id="OpenFst cycle"),
        pytest.param("openfst", "0 1 a\n0 2 b\n1\n", "in:2: .*dangles", id="OpenFst dead end"),
        pytest.param("openfst", "0 x a\n", "expected", id="OpenFst bad state"),
    ],
)
def test_a_bad_lattice_costs_no_other(read, format, text, message):
    error, good = read(text + ("\n" if format == "plf" else "\n\n") + dict(FILES)[format], format)
    with pytest.raises(InputError, match=message):
        raise error
    assert best_scores(good) == SCORES


def test_too_many_arcs_are_refused(read, monkeypatch):
    monkeypatch.setattr(word_graph, "MAX_ARCS", 3)
    assert "Prune it" in str(read(PLF, "plf")[0])


@settings(derandomize=True, max_examples=500, deadline=None)
@given(st.sampled_from(FILES), st.floats(0, 1), st.integers(0, 12), st.text("()',\\\"= \n019-.e²é{}", max_size=4))
def test_damaged_files_give_lattices_or_our_error(tmp_path_factory, file, where, cut, inserted):
    format, text = file
    path = tmp_path_factory.getbasetemp() / "lattice"
    position = int(where * len(text))
    path.write_bytes((text[:position] + inserted + text[position + cut :]).encode())
    for result in read_lattices(path, format):
        if isinstance(result, Lattice):
            check_shape(result)
        else:
            assert str(result).startswith(f"{path}:")


@pytest.mark.skipif("GIATI_FORMATS" not in os.environ, reason="needs GIATI_FORMATS")
def test_files_from_other_tools():
    folder = Path(os.environ["GIATI_FORMATS"])
    for path in [*folder.glob("plf/*"), *folder.glob("slf/*")]:
        lattices = list(read_lattices(path, path.parent.name))
        assert lattices
        for lattice in lattices:
            check_shape(lattice)
        if path.parent.name == "plf":
            for lattice, line in zip(lattices, path.read_text("utf-8").splitlines(), strict=True):
                words = {arc[0] for node in ast.literal_eval(line) for arc in node}
                assert {edge.word for edge in lattice.edges} == words - {"*EPS*"}
