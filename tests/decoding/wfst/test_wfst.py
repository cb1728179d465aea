"""The cascade of transducers, against an enumeration of every derivation of the papers' model."""

import itertools
import math
import subprocess
import sys
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import giati
from giati.decoding.requests import Offer, Request, Search
from giati.lattice import Edge, Lattice, chain, paths
from giati.phrase_table import ORIENTATION_UNIT, PhraseTable
from giati.streams import get_streams

pynini = pytest.importorskip("pynini")

EXACT = Search(effort="exact")
PAIRS = [
    ("a b", "y x", "0-1 1-0"),
    ("a c", "x z", "0-0 1-1"),
    ("c b d", "z y", "0-0 1-1"),
    ("b a c", "w x v z", "0-0 1-1 2-3"),
    ("a b c", "y x z", "0-1 1-0 2-2"),
    ("d c", "w w", "0-0 1-1"),
]
sentences = st.lists(st.sampled_from("abcd?"), max_size=4)


@pytest.fixture(scope="module")
def tiny():
    return giati.train(PAIRS, recipe="wfst", order=3, threads=1).with_weights({"segmentation": 0.1, "phrases": 0.2})


@pytest.fixture(scope="module")
def model(sample):
    return giati.train(sample["train"][:450], recipe="wfst", tokenize="none", threads=1)


def templates_of(model):
    """By source phrase: each template's target, its score alone, and p(overtaken) and p(overtaking)."""
    contents, (source, target), weights = model._contents, model._translator.vocabularies, model.weights
    table, found = contents.get("table", PhraseTable), {("?",): [(("?",), weights["unknown"], 0.09, 0.09)]}
    for k, (read, written) in enumerate(zip(table.sources().lists(), table.target.unpacked().lists(), strict=True)):
        columns = zip(contents.settings.columns, table.values_of(np.array([k]))[0], strict=False)
        swaps = [
            min(math.exp(-ORIENTATION_UNIT * int(table.turns_of(np.array([k]))[0, side])), 0.95) for side in (1, 5)
        ]
        score = sum(weights[name] * float(value) for name, value in columns)
        found.setdefault(tuple(source.spell(read)), []).append((tuple(target.spell(written)), score, *swaps))
    return found


def orders(spans, silent, reordering, limit, walls):
    """Each allowed permutation, with the offset of each phrase in it and the sum of its jumps."""
    for order in itertools.permutations(range(len(spans))):
        later = {k for at, k in enumerate(order) if any(other > k for other in order[:at])}
        gaps = {k: spans[min(order[at:])][0] for at, k in enumerate(order) if k not in later and k != min(order[at:])}
        if any(spans[k][1] - gap > limit or any(gap < w < spans[k][1] for w in walls) for k, gap in gaps.items()):
            continue
        if silent & {*later, *gaps} or (later and reordering == "monotone"):
            continue
        if reordering != "mj1":
            ends = [0, *(spans[k][1] for k in order)]
            jumps = sum(abs(spans[k][0] - end) for k, end in zip(order, ends, strict=False))
        elif all(abs(k - at) <= 1 for at, k in enumerate(order)):
            jumps = sum(spans[k][1] + spans[k + 1][1] - 2 * spans[k][0] for k in later)
        else:
            continue
        yield order, {k: 1 if k in later else -1 if k in gaps else 0 for k in order}, jumps


def brute_force(model, words, reordering="mj1", limit=6, walls=()):
    """The best score of each translation: segmentation x permutation x templates x language model."""
    templates, w, best = templates_of(model), model.weights, {}
    automaton, vocabulary = get_streams(model._contents)["lm"].automaton, model._translator.vocabularies[1]
    for cuts in itertools.product([False, True], repeat=max(len(words) - 1, 0)):
        spans = list(itertools.pairwise(sorted({0, len(words), *itertools.compress(itertools.count(1), cuts)})))
        for chosen in itertools.product(*(templates.get(tuple(words[a:b]), []) for a, b in spans)):
            silent = {k for k, template in enumerate(chosen) if not template[0]}
            for order, offsets, jumps in orders(spans, silent, reordering, limit, walls):
                text = [word for k in order for word in chosen[k][0]]
                score = w["lm"] * automaton.score(vocabulary.encode([text]))[0] - w["distortion"] * jumps
                for k, (written, alone, overtaken, overtaking) in enumerate(chosen):
                    name, p = [
                        ("enter_monotone", 1 - overtaken),
                        ("enter_swap", overtaken),
                        ("leave_swap", overtaking),
                    ][offsets[k]]
                    score += alone + w["phrases"] + w["words"] * len(written) + w[name] * math.log(p)
                best[" ".join(text)] = max(score, best.get(" ".join(text), -math.inf))
    return best


def listed(model, source, search=EXACT, n=2000):
    return {" ".join(h.words): h.score for h in model._translator.decoder.decode([source], search, n)[0]}


def test_the_library_holds_the_papers_estimates(tiny):
    """Equation 16 for "a b" -> "y x", and the unigram distribution over source phrases."""
    links = Counter((s.split()[int(k[0])], t.split()[int(k[2])]) for s, t, row in PAIRS for k in row.split())
    seen = Counter(word for s, _, _ in PAIRS for word in s.split())
    whole = next(t for t in tiny.nbest("a b", 50, search="exact") if t.text == "y x")
    expected = math.log(links["a", "x"] / seen["a"] * links["b", "y"] / seen["b"])
    assert whole.features["lexical_ahead"] == pytest.approx(expected, abs=1e-3)
    assert len(whole.segments) == 1
    # "a b" is extracted twice; "b" four times, once with the unlinked "v" out of its reach.
    single = tiny.translate("b").features["segmentation"]
    assert single - whole.features["segmentation"] == pytest.approx(math.log(4 / 2), abs=1e-2)


@settings(max_examples=40)
@given(
    sentences,
    st.sampled_from(["monotone", "mj1", "distortion"]),
    st.integers(2, 4),
    st.sets(st.integers(1, 3), max_size=1),
)
def test_every_translation_and_score_equals_brute_force(tiny, words, reordering, limit, walls):
    expected = brute_force(tiny, words, reordering, limit, walls)
    search = Search(effort="exact", reordering=reordering, distortion_limit=limit)
    request = Request(chain(words), True, walls=sorted(walls))
    assert listed(tiny, request, search) == pytest.approx(expected, abs=1e-4)
    ((text, score),) = listed(tiny, request, search, 1).items()
    assert score == pytest.approx(max(expected.values()), abs=1e-4) == expected[text]
    assert list(listed(tiny, request, search, 3).values()) == pytest.approx(sorted(expected.values())[:-4:-1], abs=1e-4)


@settings(max_examples=15)
@given(sentences)
def test_the_graph_holds_the_same_translations(tiny, words):
    graph = tiny._translator.decoder.graph(words, EXACT)
    reached = [{} for _ in range(graph.final + 1)]
    reached[0][()] = 0.0
    for k, (a, b) in enumerate(zip(graph.origins, graph.destinations, strict=True)):
        assert a < b and graph.step(k).target == graph.words[k]
        for text, score in reached[a].items():
            longer = text + graph.words[k]
            reached[b][longer] = max(reached[b].get(longer, -math.inf), score + graph.scores[k])
    found = {" ".join(text): score for text, score in reached[-1].items()}
    assert found == pytest.approx(brute_force(tiny, words), abs=1e-4)


def test_a_lattice_scores_as_its_best_paths(tiny):
    edges = [(0, 1, "a", -0.5), (0, 1, "d", -0.2), (0, 2, "c", -2.0), (1, 2, "b", 0.0), (2, 3, "c", -1), (2, 3, "?", 0)]
    lattice, expected = Lattice(3, tuple(Edge(*edge) for edge in edges)), {}
    for path in paths(lattice):
        for text, score in brute_force(tiny, [edge.word for edge in path], "monotone").items():
            expected[text] = max(expected.get(text, -math.inf), score + sum(edge.score for edge in path))
    assert listed(tiny, Request(lattice)) == pytest.approx(expected, abs=1e-4)


def test_offers_and_prefixes(tiny):
    gap = Lattice(2, (Edge(0, 1, "a"),))
    assert listed(tiny, Request(gap, True)) == {}
    assert set(listed(tiny, Request(gap, True, [Offer(1, 2, ["new", "word"])]))) >= {"x new word", "new word x"}
    expected = {text: score for text, score in brute_force(tiny, list("abc")).items() if text.startswith("x w")}
    assert expected and listed(tiny, Request(chain("abc"), True, prefix=["x", "w"])) == pytest.approx(
        expected, abs=1e-4
    )
    assert listed(tiny, Request(chain("abc"), True, prefix=["never"]), Search()) == {}


def test_a_long_sentence_takes_room_in_proportion(model, sample):
    words = " ".join(source for source, _ in sample["test"]).split()
    sizes = [model._translator.decoder.compose(words[:n], Search())[1].num_states() for n in (100, 1000)]
    assert sizes[1] < 20 * sizes[0] < 200_000
    assert model.translate(" ".join(words[:100]), beam=0).text


def test_exported_machines_compose_to_the_same_translation(model, sample, tmp_path):
    import pywrapfst

    text, cascade = sample["test"][0][0] + " <eps> a_b|c", giati.Transducers(model)
    names, built = cascade.export(text, tmp_path, search="wide"), cascade.build(text, search="wide")
    assert list(built) == ["input", "segmentation", "insertion", "reordering", "translation", "words", "lm", "lattice"]
    assert len(names) == 4 * len(built) and "shape=circle" in (tmp_path / "input.dot").read_text("utf-8")
    composed = None
    for name in list(built)[:-1]:
        tables = [pywrapfst.SymbolTable.read_text(tmp_path / f"{name}.{side}.syms") for side in ("input", "output")]
        compiler = pywrapfst.Compiler(isymbols=tables[0], osymbols=tables[1])
        compiler.write((tmp_path / f"{name}.fst.txt").read_text("utf-8"))
        machine = compiler.compile().arcsort()
        composed = machine if composed is None else pywrapfst.compose(composed, machine)
    best = model.translate(text, search="wide")
    for lattice in (pynini.Fst.from_pywrapfst(composed), built["lattice"]):
        path = pynini.shortestpath(lattice).paths(output_token_type=built["lattice"].output_symbols())
        assert float(path.weight()) == pytest.approx(-best.score, abs=1e-3)
    assert path.ostring() == " ".join(word for s in best.segments for word in s.target).replace(" <eps>", " %3Ceps>")


def test_each_machine_can_be_replaced_by_itself(tiny):
    expected = [(t.text, pytest.approx(t.score, abs=1e-4)) for t in tiny.nbest("a b c", 5)]
    for name in list(giati.Transducers(tiny).build("a"))[:-1]:
        found = giati.Transducers(tiny, **{name: lambda machine: machine}).nbest("a b c", 5)
        assert [(t.text, t.score) for t in found] == expected


def test_replacements_change_the_model(tiny):
    flat = giati.Transducers(tiny, lm=lambda machine: pynini.arcmap(machine, map_type="rmweight"))
    best = flat.translate("a b c", search="exact")
    assert best.score == pytest.approx(tiny.with_weights({"lm": 0}).translate("a b c", search="exact").score, abs=1e-4)
    assert best.features["replaced"] == pytest.approx(-tiny.weights["lm"] * best.features["lm"], abs=1e-4)

    symbols = pynini.SymbolTable()
    for word in "<eps> z w x new".split():
        symbols.add_symbol(word)
    only = pynini.cross(*(pynini.accep(text, token_type=symbols) for text in ("x w z", "x new z")))
    only.set_input_symbols(symbols).set_output_symbols(symbols)
    assert giati.Transducers(tiny, lm=only).translate("a b c", search="exact").text == "x new z"
    with pytest.raises(giati.InputError, match="accept no translation"):
        giati.Transducers(tiny, lm=only).translate("d")


def endless(machine):
    return machine.add_arc(machine.start(), pynini.Arc(0, 0, -1, machine.start()))


@pytest.mark.parametrize(
    ("replacement", "message"),
    [({"grammar": id}, "not known"), ({"lm": 3}, "must be"), ({"lm": str}, "must be"), ({"words": endless}, "loop")],
)
def test_bad_replacements_are_refused(tiny, replacement, message):
    with pytest.raises(giati.InputError, match=message):
        giati.Transducers(tiny, **replacement).translate("a b")


def test_other_models_and_wide_permutations_are_refused(tiny):
    with pytest.raises(giati.InputError, match="recipe 'wfst'"):
        giati.Transducers(giati.train(PAIRS, recipe="phrase", threads=1))
    with pytest.raises(giati.InputError, match="at most 10 words"):
        tiny.translate("a b", distortion_limit=30)


def test_alignment_tells_dummy_links_apart(tiny):
    cascade = giati.Transducers(tiny)
    assert cascade.align("a b c", "y x z") == ([(0, 1), (1, 0), (2, 2)], [])
    assert cascade.align("a strange c", "x odd z") == ([(0, 0), (2, 2)], [(1, 1)])
    assert cascade.align("a c", "x and so z") == ([(0, 0), (1, 3)], [])
    assert cascade.align("a", "") == ([], [])


@given(sentences, st.lists(st.sampled_from("vwxyz!"), max_size=5))
def test_every_pair_has_an_alignment(tiny, source, target):
    links = sum(giati.Transducers(tiny).align(" ".join(source), " ".join(target)), [])
    assert all(0 <= i < len(source) and 0 <= j < len(target) for i, j in links)
    assert bool(links) == bool(source and target) or "d" in source


def test_the_command_line_aligns_with_a_model(tiny, command, tmp_path):
    tiny.save(tmp_path / "model")
    (tmp_path / "pairs").write_text("a b ||| y x\n ||| x\na q ||| x r\n")
    status, out, _ = command("align", "--bitext", tmp_path / "pairs", "--aligner", tmp_path / "model")
    assert (status, out) == (0, "0-1 1-0\n\n0-0 1-1\n")


def test_without_the_extra_the_error_says_what_to_install(tiny, tmp_path):
    tiny.save(tmp_path / "model")
    script = "import sys; sys.modules['pynini'] = None; from giati import cli; sys.exit(cli.run(sys.argv[1:]))"
    call = [sys.executable, "-c", script, "decode", tmp_path / "model"]
    done = subprocess.run(call, cwd=Path(giati.__file__).parent.parent, input="a\n", capture_output=True, text=True)
    assert done.returncode == 2 and "pip install '.[wfst]'" in done.stderr and "Traceback" not in done.stderr


def test_extra_language_models_join_the_cascade():
    model = giati.train(PAIRS, recipe="wfst", lm_text=["x w z", "x w z", "q"], threads=1)
    lattice, best = giati.Transducers(model).build("a b ?")["lattice"], model.translate("a b ?")
    assert np.isclose(float(pynini.shortestpath(lattice).paths().weight()), -best.score, atol=1e-4)
    assert best.features["text_lm"] < 0
