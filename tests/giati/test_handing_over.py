"""A plain transducer in Pynini, foma and HFST: its best paths, and its composition with a rewrite rule."""

import subprocess
from urllib.parse import unquote

import pytest
from small_models import random_model, random_sentences

import giati
from giati.formats.labels import word_label

ROOMS = [
    ("una camera doppia", "a double room", "0-0 1-2 2-1"),
    ("la camera", "the room", "0-0 1-1"),
    ("un ascensore", "a elevator", "0-0 1-1"),
]
SPELLINGS = [("cena", "θena"), ("casa", "kasa"), ("cine", "θine"), ("la cosa", "la kosa"), ("saco", "sako")]
# Words that mean something to foma or to HFST.
SPECIAL = r"""@0@ a@0@b @_EPSILON_SYMBOL_@ @_IDENTITY_SYMBOL_@ @_UNKNOWN_SYMBOL_@ @P.a.b@ @R.a.c@ x@_SPACE_@y
    @_COLON_@ @ @@ un@@ 0 ? : a:b -- % %40 \ " ε <eps> <unk> .#. ##""".split()
# The commands of the manual, which take one sentence and print its best translation.
BEST_PATH = """hfst-strings2fst -S -i sentence.txt | hfst-compose -2 transducer.hfst | hfst-project -p output \
    | hfst-remove-epsilons | hfst-push-weights -p initial | hfst-fst2strings -N 1 -w -X print-space"""


@pytest.fixture(scope="module")
def pynini():
    return pytest.importorskip("pynini")


@pytest.fixture(scope="module")
def rooms():
    return giati.train(ROOMS, recipe="word", order=2)


@pytest.fixture(scope="module")
def letters():
    pairs = [(word, sounds, [(k, k) for k in range(len(word))]) for word, sounds in SPELLINGS]
    return giati.train(pairs, recipe="word", order=3, tokenize="chars")


@pytest.fixture
def run(needs, tmp_path):
    """Give a function that runs a line of the shell in the folder of the export, and returns what it prints."""
    needs("foma")
    needs("hfst-txt2fst")

    def printed(line, text=""):
        done = subprocess.run(
            ["bash", "-o", "pipefail", "-c", line], cwd=tmp_path, input=text, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return printed


@pytest.fixture
def hfst(run, tmp_path):
    """Give a function that exports a model, and returns one that gives HFST's best tokens and cost for some tokens."""

    def best(tokens):
        (tmp_path / "sentence.txt").write_text(" ".join(tokens) + "\n", "utf-8")
        text, cost = run(BEST_PATH).strip("\n").split("\t")
        return text.split(), float(cost)

    def exported(model, **options):
        model.export("att", tmp_path, **options)
        run("hfst-txt2fst transducer.att -o transducer.hfst")
        return best

    return exported


@pytest.fixture
def foma(run, tmp_path):
    """Give a function that returns the outputs for an input of a regular expression, in which Giati is a model."""

    def outputs(model, expression, text):
        model.export("att", tmp_path)
        script = f"read att transducer.att\ndefine Giati;\nregex {expression};\nsave stack composed.foma\n"
        (tmp_path / "script").write_text(script, "utf-8")
        run("foma -f script")
        return set(run("flookup -i -x composed.foma", text + "\n").split("\n")) - {"", "+?"}

    return outputs


def tokens_and_cost(model, text):
    translation = model.translate(text, search="exact", recall=False)
    tokens = [token for segment in translation.segments for token in segment.target]
    return tokens, pytest.approx(-translation.score, abs=2e-3)


def best_in_pynini(pynini, transducer, tokens):
    table = transducer.input_symbols()
    labels = [label if table.member(label) else "<unk>" for label in map(word_label, tokens)]
    paths = pynini.shortestpath(pynini.accep(" ".join(labels), token_type=table) @ transducer).paths()
    return [unquote(table.find(label)) for label in paths.olabels() if label], float(paths.weight())


def test_pynini_composes_a_model_with_a_rewrite_rule(pynini, rooms):
    transducer = rooms.to_pynini()
    table = transducer.output_symbols().copy()
    table.add_symbol("an")
    with pynini.default_token_type(table):
        anything = pynini.union(*(word for label, word in table if label)).closure()
        rule = pynini.cdrewrite(pynini.cross("a", "an"), "", "elevator", anything)
        assert pynini.shortestpath("un ascensore" @ transducer @ rule).string() == "an elevator"
        assert pynini.shortestpath("una camera doppia" @ transducer @ rule).string() == "a double room"


@pytest.mark.parametrize("recipe", ["word", "phrase"])
def test_pynini_has_the_costs_of_the_search(pynini, recipe):
    model = random_model(4, 40, recipe=recipe, order=3).with_weights({"words": 0.4, "unknown": -1})
    transducer = model.to_pynini()
    assert transducer.verify()
    for words in [[], ["x", "a", "w"], *random_sentences(4, 20, 8)]:
        assert best_in_pynini(pynini, transducer, words)[1] == tokens_and_cost(model, " ".join(words))[1]


def test_pynini_copies_a_word_of_the_target_language(pynini, rooms):
    assert best_in_pynini(pynini, rooms.to_pynini(), ["la", "elevator"]) == tokens_and_cost(rooms, "la elevator")


def test_only_a_plain_transducer_is_handed_over(pynini, rooms, tmp_path):
    model = random_model(0, recipe="full")
    with pytest.raises(giati.InputError, match="more than one transducer"):
        model.to_pynini()
    with pytest.raises(giati.InputError, match="more than one transducer"):
        model.export("att", tmp_path)
    with pytest.raises(giati.InputError, match="exact, epsilon"):
        rooms.to_pynini(backoff="failure")


def test_foma_composes_a_word_model_with_a_rewrite_rule(foma, rooms):
    expression = '[" " -> 0] .o. Giati .o. [a -> an || _ elevator] .o. [[..] -> " " || ? _ ?]'
    assert foma(rooms, expression, "un ascensore") == {"an elevator"}
    assert foma(rooms, expression, "la camera doppia") == {"the double room", "the room double room"}


def test_foma_composes_a_letter_model_with_a_rewrite_rule(foma, letters):
    assert foma(letters, "Giati .o. [θ -> s] .o. ~$[k e]", "cenaz") == {"senaz"}


def test_foma_takes_no_word_for_a_special_symbol(foma):
    model = giati.train([(f"w{k}", word, "0-0") for k, word in enumerate(SPECIAL)], recipe="word", order=1)
    sentence = "".join(f"w{k}" for k in range(len(SPECIAL)))
    (output,) = foma(model, 'Giati .o. [[..] -> " " || ? _ ?]', sentence)
    assert list(map(unquote, output.split())) == SPECIAL


@pytest.mark.parametrize("bonus", [0, 1.5])
def test_hfst_has_the_best_paths_of_a_word_model(hfst, bonus):
    model = random_model(5, 40, recipe="phrase", order=3, smoothing="katz").with_weights({"words": bonus})
    best = hfst(model)
    for words in [["x", "a", "q"], *random_sentences(5, 6, 8)]:
        assert best(words) == tokens_and_cost(model, " ".join(words))


def test_hfst_has_the_best_paths_of_a_letter_model(hfst, letters):
    best = hfst(letters)
    for word in ["cisa", "la cena", "kiz"]:
        assert best(word.replace(" ", "▁")) == tokens_and_cost(letters, word)


def test_hfst_takes_no_word_for_a_special_symbol_and_reads_long_ones(hfst):
    long_words = ["é" * 200 + ending for ending in "ab"]
    pairs = [(f"w{k}", word, "0-0") for k, word in enumerate(SPECIAL + long_words)]
    best = hfst(giati.train(pairs + [(word, word, "0-0") for word in long_words], recipe="word", order=1))
    *special, first_long, second_long = best([source for source, _, _ in pairs])[0]
    assert list(map(unquote, special)) == SPECIAL
    assert first_long != second_long
    assert first_long.startswith("é" * 40)


def test_foma_accepts_only_what_an_automaton_of_ones_own_does(foma):
    arcs = [("start", ("una", "a"), 1.0, "noun"), ("noun", ("camera", "room"), 1.0, "end")]
    model = giati.inverse_label(giati.Automaton("start", arcs, finals={"end": 1.0}))
    assert foma(model, "Giati", "unacamera") == {"aroom"}
    assert foma(model, "Giati", "camerauna") == set()
    assert foma(model, "Giati", "una") == set()


def test_hfst_has_the_best_paths_on_a_real_corpus(hfst, corpora):
    def lines(name, count):
        return (corpora / "multi30k" / name).read_text("utf-8").splitlines()[:count]

    pairs = list(zip(lines("train.en", 1000), lines("train.fr", 1000), strict=True))
    model = giati.train(pairs, recipe="phrase", tokenize="none", threads=1).with_weights({"words": 0.5})
    best = hfst(model)
    for line in lines("dev.en", 4):
        assert best(line.split())[1] == tokens_and_cost(model, line)[1]


def test_final_outputs_are_written_by_pynini_foma_and_hfst(pynini, foma, hfst):
    arcs = [(0, ("la", "the"), 1.0, 1), (1, ("camera", ""), 1.0, 2), (2, ("doppia", "double room"), 0.75, 3)]
    model = giati.inverse_label(giati.Automaton(0, arcs, finals={2: 0.25, 3: 1.0}, final_outputs={2: "room itself"}))
    best = hfst(model)
    for source, target in [("la camera", "the room itself"), ("la camera doppia", "the double room")]:
        expected = target.split(), tokens_and_cost(model, source)[1]
        assert best_in_pynini(pynini, model.to_pynini(), source.split()) == expected
        assert best(source.split()) == expected
        assert foma(model, '[" " -> 0] .o. Giati', source) == {target.replace(" ", "")}
