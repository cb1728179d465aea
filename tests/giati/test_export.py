"""Exports and lattices, read by KenLM, OpenFst and Graphviz."""

import math
import shutil
import subprocess
from urllib.parse import unquote

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from small_models import random_model, random_sentences

import giati
from giati import export
from giati.arrays.ragged import Ragged
from giati.formats.labels import symbol_label, word_label
from giati.streams import get_streams
from giati.vocabulary import EOS, UNK

# Words that mean something in one of the formats, or that a careless reader would split.
AWKWARD = r"""a_b a|b | _ <s> </s> <unk> <UNK> <eps> %3Cs> % %5F # \ \N " &amp; \end\ 0""".split(" ")
AWKWARD += ["a\u00a0b", "a\u2028b", "a\x0cb", "\x85"]


@pytest.fixture(scope="module")
def fst():
    return pytest.importorskip("pywrapfst")


@pytest.fixture(scope="module")
def kenlm():
    return pytest.importorskip("kenlm")


def table_of(fst, text):
    """Read the text of a table of symbols, checking that no label is in it twice."""
    table = fst.SymbolTable()
    for line in text.splitlines():
        label, number = line.split("\t")
        assert not table.member(label)
        table.add_symbol(label, int(number))
    return table


def compiled(fst, text, inputs, outputs):
    compiler = fst.Compiler(isymbols=inputs, osymbols=outputs)
    compiler.write(text)
    return compiler.compile()


def paths_of(automaton, symbols):
    """Return the cost and the output of every path of an OpenFst machine, the cheapest first."""
    import pynini

    iterator = pynini.Fst.from_pywrapfst(automaton).paths()
    paths = []
    while not iterator.done():
        paths.append((float(iterator.weight()), " ".join(unquote(symbols.find(k)) for k in iterator.olabels() if k)))
        iterator.next()
    return sorted(paths)


class Exported:
    """A model that was exported, and then compiled by OpenFst."""

    def __init__(self, fst, model, folder, **options):
        model.export("openfst", folder, **options)
        self.inputs, self.outputs = (fst.SymbolTable.read_text(str(folder / f"{s}.syms")) for s in ("source", "target"))
        self.fst = fst
        self.text = (folder / "transducer.fst.txt").read_text("utf-8")
        self.transducer = compiled(fst, self.text, self.inputs, self.outputs)

    def composed(self, words):
        """Return the machine of all the translations of a sentence."""
        labels = [label if self.inputs.member(label) else "<unk>" for label in map(word_label, words)]
        chain = "".join(f"{k} {k + 1} {label} {label}\n" for k, label in enumerate(labels)) + f"{len(labels)}\n"
        return self.fst.compose(compiled(self.fst, chain, self.inputs, self.inputs), self.transducer)

    def best(self, words):
        """Return the cost and the text of the best translation."""
        return paths_of(self.fst.shortestpath(self.composed(words)), self.outputs)[0]


@pytest.mark.parametrize(
    ("seed", "recipe", "order", "smoothing", "prune_entropy"),
    [
        pytest.param(0, "word", 1, "kneser-ney", 0.0, id="word 1-gram, kneser-ney"),
        pytest.param(1, "phrase", 2, "kneser-ney", 0.0, id="phrase 2-gram, kneser-ney"),
        pytest.param(2, "word", 3, "kneser-ney", 0.0, id="word 3-gram, kneser-ney"),
        pytest.param(3, "phrase", 4, "kneser-ney", 0.0, id="phrase 4-gram, kneser-ney"),
        pytest.param(4, "word", 5, "kneser-ney", 0.0, id="word 5-gram, kneser-ney"),
        pytest.param(5, "phrase", 1, "katz", 0.0, id="phrase 1-gram, katz"),
        pytest.param(6, "word", 2, "katz", 0.0, id="word 2-gram, katz"),
        pytest.param(7, "phrase", 3, "katz", 0.0, id="phrase 3-gram, katz"),
        pytest.param(8, "word", 4, "katz", 0.002, id="word 4-gram, katz, pruned"),
        pytest.param(9, "phrase", 5, "katz", 0.002, id="phrase 5-gram, katz, pruned"),
        pytest.param(10, "distilled", 3, "kneser-ney", 0.0, id="distilled"),
        pytest.param(11, "distilled", 4, "kneser-ney", 0.0005, id="distilled, order 4, pruned"),
    ],
)
def test_the_exact_form_has_the_paths_of_our_search(fst, tmp_path, seed, recipe, order, smoothing, prune_entropy):
    model = random_model(seed, 40, recipe=recipe, order=order, smoothing=smoothing, prune_entropy=prune_entropy)
    model = model.with_weights({"words": seed / 10, "phrases": -0.2, "unknown": -1})
    exported = Exported(fst, model, tmp_path)
    for words in [[], *random_sentences(seed, 15, 9)]:
        assert exported.best(words)[0] == pytest.approx(
            -model.translate(" ".join(words), search="exact").score, abs=1e-3
        )
    for words in random_sentences(seed, 6, 3):
        openfst_scores = {text: -cost for cost, text in reversed(paths_of(exported.composed(words), exported.outputs))}
        giati_scores = {
            t.text.replace("q", "<unk>"): t.score for t in model.nbest(" ".join(words), 10_000, search="exact")
        }
        assert openfst_scores == pytest.approx(giati_scores, abs=1e-3)


def test_the_exact_form_counts_no_path_twice(fst, tmp_path):
    model = random_model(0, recipe="phrase", order=4)
    exported = Exported(fst, model, tmp_path)
    paths = paths_of(exported.composed("abc"), exported.outputs)
    for _, target in paths[:10]:
        total = sum(math.exp(-cost) for cost, text in paths if text == target)
        assert math.log(total) == pytest.approx(model.score("a b c", target), abs=1e-3)


def test_the_sample_translates_alike(fst, tmp_path, phrase_model, sample):
    exported = Exported(fst, phrase_model, tmp_path)
    tokenizer = phrase_model._translator.tokenizers[0]
    for source, _ in sample["test"][:15]:
        translation = phrase_model.translate(source, search="exact")
        text = " ".join(word for segment in translation.segments for word in segment.target)
        assert exported.best(tokenizer.split(source)) == (pytest.approx(-translation.score, abs=1e-3), text)


def test_a_preordered_transducer_is_exact_for_the_reordered_input(fst, tmp_path, monkeypatch):
    monkeypatch.setattr("giati.training.order.learning._MIN_STEPS", 5)
    pairs = [
        (words, words[::-1], [(k, len(words) - 1 - k) for k in range(len(words))])
        for words in random_sentences(1, 200, 5)
    ]
    model = giati.train(pairs, recipe="phrase", preorder=True, threads=1)
    exported = Exported(fst, model, tmp_path)
    reordered_count = 0
    for words in random_sentences(0, 30, 7):
        translation = model.translate(" ".join(words), search="exact")
        assert exported.best(translation.reordered)[0] == pytest.approx(
            translation.features["order"] - translation.score, abs=1e-3
        )
        reordered_count += list(translation.reordered) != words
    assert reordered_count
    assert "--reordered" in (tmp_path / "README.openfst.txt").read_text("utf-8")


def test_the_epsilon_form_is_smaller_and_may_only_overscore(fst, tmp_path, monkeypatch, caplog):
    model = random_model(3, 60, recipe="phrase", smoothing="katz")
    exact = Exported(fst, model, tmp_path / "exact")
    monkeypatch.setattr(export, "MAX_EXACT_ARCS", 10)
    small = Exported(fst, model, tmp_path / "small")
    assert "approximated" in caplog.text
    assert "approximates" in (tmp_path / "small/README.openfst.txt").read_text()
    assert small.text == Exported(fst, model, tmp_path / "asked", backoff="epsilon").text
    assert exact.text == Exported(fst, model, tmp_path / "forced", backoff="exact").text
    gains = [exact.best(words)[0] - small.best(words)[0] for words in random_sentences(0, 40, 6)]
    assert len(small.text) < len(exact.text)
    assert min(gains) > -1e-3
    assert max(gains) > 0.01


def test_a_symbol_is_a_chain_with_its_cost_first_and_its_output_last(tmp_path):
    giati.train([("a b", "x y", "0-1 1-0")], recipe="phrase", order=1).export("openfst", tmp_path)
    rows = [line.split("\t") for line in (tmp_path / "transducer.fst.txt").read_text().splitlines()]
    chain = [row for row in rows if row[2:4] == ["a", "<eps>"]]
    while chain[-1][1] != "0":
        chain += [row for row in rows if row[0] == chain[-1][1]]
    assert [row[2:4] for row in chain] == [["a", "<eps>"], ["b", "x"], ["<eps>", "y"]]
    assert [float(row[4]) > 0 for row in chain] == [True, False, False]
    assert [row[0] for row in rows if len(row) == 2] == ["0"]


def assert_kenlm_agrees(kenlm, path, automaton, labels):
    """Check that KenLM scores an ARPA file as the automaton does, on strings that mostly follow its n-grams."""
    kenlm_model = kenlm.Model(str(path))
    draw = np.random.default_rng(0)
    arcs = automaton.arc_list()
    names = ["", "", "unseen", *labels]
    strings = []
    for _ in range(30):
        state = automaton.start
        string = []
        for _ in range(8):
            origin = state if draw.random() < 0.8 else 0  # State 0 has every token, the unknown word too.
            tokens = arcs[(arcs[:, 0] == origin) & (arcs[:, 1] > EOS), 1]
            string.append(int(draw.choice([token for token in tokens if names[token]] or [UNK])))
            state = automaton.step(state, string[-1])[1]
        strings.append(string)
    scores = [kenlm_model.score(" ".join(names[token] for token in string)) * math.log(10) for string in strings]
    assert automaton.score(Ragged.of(strings)) == pytest.approx(scores, abs=1e-3)


def assert_symbols_agree(kenlm, model, folder):
    model.export("arpa", folder)
    automaton = get_streams(model._contents)["joint"].automaton
    assert_kenlm_agrees(kenlm, folder / "symbols.arpa", automaton, export._symbol_labels(model._contents))


@pytest.mark.parametrize("order", [1, 2, 3, 6])
@pytest.mark.parametrize(
    "settings",
    [{}, {"smoothing": "katz"}, {"prune_counts": [0, 1]}, {"prune_entropy": 1e-3}],
    ids=["default", "katz", "pruned by count", "pruned by entropy"],
)
def test_kenlm_scores_the_symbol_model_as_we_do(kenlm, tmp_path, order, settings):
    assert_symbols_agree(kenlm, random_model(order, 60, recipe="phrase", order=order, **settings), tmp_path)


def test_kenlm_gives_the_feature_values_of_the_full_recipe(kenlm, tmp_path):
    model = random_model(0, 40, recipe="full", lm_text=["x y other z", "w x", "y y other"])
    assert_symbols_agree(kenlm, model, tmp_path)
    for feature, file in (("lm", "target.arpa"), ("text_lm", "text_lm.arpa")):
        kenlm_model = kenlm.Model(str(tmp_path / file))
        for translation in model.nbest("a b q c d", 10):
            assert translation.features[feature] == pytest.approx(
                kenlm_model.score(translation.text) * math.log(10), abs=1e-3
            )


@pytest.fixture(scope="module")
def awkward():
    """Order 5 on one-word sentences, with every joiner and reserved name as a word."""
    pairs = [(word, word, "0-0") for word in AWKWARD] + [("a b", "a_b", "0-0 1-0"), ("a", "b|a_b", "0-0")]
    return giati.train(pairs, recipe="phrase", order=5)


def test_awkward_words_stay_apart(fst, kenlm, tmp_path, awkward):
    assert_symbols_agree(kenlm, awkward, tmp_path)
    assert len(set(export._symbol_labels(awkward._contents))) == awkward.info()["symbols"] + 2
    exported = Exported(fst, awkward, tmp_path)
    assert [exported.best([word])[1] for word in AWKWARD] == AWKWARD
    lattice = awkward.lattice(" ".join(AWKWARD), lattice_beam=0)
    symbols = table_of(fst, lattice.symbols)
    assert paths_of(compiled(fst, lattice.text, symbols, symbols), symbols)[0][1] == " ".join(AWKWARD)


words = st.lists(st.sampled_from([*AWKWARD, "2", "5", "f", " ", "<", "s>"]), min_size=1, max_size=3).map("".join)


@given(st.lists(words, max_size=3), st.lists(words, max_size=3))
def test_labels_can_be_read_back(source, target):
    sides = symbol_label(source, target).split("|")
    assert [[unquote(word) for word in side.split("_") if word] for side in sides] == [source, target]
    assert [unquote(word_label(word)) for word in source] == source


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_shows_words_as_text(tmp_path, awkward):
    awkward.export("dot", tmp_path)
    drawn = subprocess.run(["dot", "-Tsvg", tmp_path / "transducer.dot"], capture_output=True, check=True).stdout
    shown = {text.rpartition(" / ")[0] for text in etree.fromstring(drawn).itertext("{*}text")}
    assert {f"{word_label(word)} : {word_label(word)}" for word in AWKWARD} | {"a b : a_b"} <= shown


def test_the_drawing_has_each_arc_and_back_off():
    text = export.dot_text(giati.train([("a b", "x", "0-0")], recipe="word", order=2)._contents)
    assert text.count('"a : x / ') == 2
    assert text.count('"b : <eps> / ') == 2
    assert text.count('"<unk> : <unk> / ') == 1
    assert text.count("dashed") == 3
    assert 'label="(a, x)\\n#' in text


@pytest.mark.parametrize("recipe", ["phrase", "full"])
def test_a_lattice_holds_the_translations_within_its_beam(fst, recipe):
    model = random_model(2, 12, recipe=recipe)
    for text in ["", *map(" ".join, random_sentences(2, 6, 3))]:
        nbest_scores = {t.text: t.score for t in model.nbest(text, 10_000, search="exact")}
        sizes = []
        for beam in (0, 2, math.inf):
            lattice = model.lattice(text, lattice_beam=beam, search="exact")
            symbols = table_of(fst, lattice.symbols)
            paths = paths_of(compiled(fst, lattice.text, symbols, symbols), symbols)
            lattice_scores = {words: -cost for cost, words in reversed(paths)}
            within_beam = {
                words: score
                for words, score in nbest_scores.items()
                if score > max(nbest_scores.values()) - beam - 1e-7
            }
            assert {words: lattice_scores[words] for words in within_beam} == pytest.approx(within_beam, abs=1e-3)
            if beam == 0:
                assert paths[-1][0] == pytest.approx(paths[0][0], abs=1e-3)
            sizes.append(len(lattice_scores))
        assert sizes == sorted(sizes)
        assert sizes[-1] == len(nbest_scores)


def test_a_refused_or_failed_export_leaves_nothing(command, tmp_path, phrase_model, monkeypatch):
    random_model(0, recipe="full").save(tmp_path / "full")
    phrase_model.save(tmp_path / "phrase")
    for model, flags, cause in [
        ("full", ["--format", "openfst"], "--format arpa"),
        ("phrase", ["--format", "dot"], "a drawing can show"),
        ("phrase", ["--format", "arpa", "--backoff", "exact"], "is for --format openfst"),
        ("phrase", ["--format", "arpa", "--output", tmp_path / "full"], "cannot be written"),
    ]:
        status, _, errors = command("export", tmp_path / model, "--output", tmp_path / "out", *flags)
        assert status == 2
        assert cause in errors

    def full_disk(*arguments):
        yield "0\n"
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(export.openfst, "transducer_lines", full_disk)
    (tmp_path / "source.syms").write_text("old")
    with pytest.raises(giati.GiatiError, match="No space"):
        phrase_model.export("openfst", tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["full", "phrase", "source.syms"]
    assert (tmp_path / "source.syms").read_text() == "old"


def test_features_outside_the_transducer_are_named(tmp_path, caplog):
    random_model(0, recipe="phrase", lm_text=["x y"]).export("openfst", tmp_path)
    assert "text_lm" in caplog.text
    assert "text_lm" in (tmp_path / "README.openfst.txt").read_text()
