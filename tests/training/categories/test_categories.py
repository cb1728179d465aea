"""Categories and the cascade recipe, from pattern file to translation."""

import functools
import itertools
import json
import random
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.decoding.categories.matching import Inputs
from giati.decoding.categories.memory import near_matches
from giati.decoding.requests import Offer, Request, Search
from giati.lattice import Edge, Lattice, chain

pytestmark = pytest.mark.kernels
DATA = Path(__file__).parents[3] / "data" / "categories"
SPANISH = DATA / "es-en.txt"
RECIPES = ("word", "phrase", "full", "cascade")
FRAMES = [
    ("la llave de la habitación {} , por favor", "the key to room {} , please", "rooms"),
    ("suba la maleta a la habitación {}", "take the suitcase up to room {}", "rooms"),
    ("me voy el {} por la mañana", "I leave on {} in the morning", "dates"),
    ("tengo una reserva hasta el {}", "I have a booking until {}", "dates"),
    ("llame a {}", "call at {}", "times"),
]
FILLERS = {
    "rooms": [("dos tres", "two three"), ("ciento doce", "one one two"), ("cuatro cero uno", "four oh one")],
    "dates": [("tres de mayo", "May the third"), ("diez de abril", "April the tenth"), ("seis", "the sixth")],
    "times": [("las dos y media", "half past two"), ("las cinco", "five"), ("la una en punto", "one o'clock")],
}
HOTEL = [(s.format(a), t.format(b)) for s, t, kind in FRAMES for a, b in FILLERS[kind]] * 3
UNSEEN = {
    "suba la maleta a la habitación novecientos ochenta y siete": "take the suitcase up to room nine eight seven",
    "la llave de la habitación siete cero ocho , por favor": "the key to room seven oh eight , please",
    "me voy el treinta y uno de agosto por la mañana": "I leave on August the thirty-first in the morning",
    "llame a las once menos cuarto": "call at a quarter to eleven",
}
ROOM, ROOM_IN_ENGLISH = next(iter(UNSEEN.items()))


@functools.cache
def hotel(recipe):
    return giati.train(HOTEL, recipe=recipe, categories=SPANISH, tokenize="none", keep_counts=True, threads=1)


@pytest.fixture
def train(tmp_path):
    def run(pairs, patterns, recipe="cascade", **options):
        (tmp_path / "patterns.txt").write_text(patterns, "utf-8")
        return giati.train(pairs, recipe=recipe, categories=[tmp_path / "patterns.txt"], threads=1, **options)

    return run


@pytest.mark.parametrize("recipe", RECIPES)
def test_rooms_dates_and_times_absent_from_training(recipe, tmp_path):
    hotel(recipe).save(tmp_path / "m")
    for unknown in ("copy", "drop", "mark"):
        found = giati.load(tmp_path / "m").translate_all(UNSEEN, unknown=unknown)
        assert [translation.text for translation in found] == list(UNSEEN.values())


def sentences():
    words = sorted({word for source, _ in HOTEL for word in source.split()} | {"DATE", "nueve", "junio", "17", "zz"})
    return st.lists(st.sampled_from(words), max_size=7)


@pytest.mark.parametrize("recipe", RECIPES)
@given(words=sentences(), nbest=st.sampled_from([1, 4]))
def test_steps_read_the_input_write_no_label_and_add_up(recipe, words, nbest):
    decoder = hotel(recipe)._translator.decoder
    found = decoder.decode([["dos", "tres"], words], Search(), nbest)[1]
    assert found
    for hypothesis in found:
        steps = hypothesis.steps()
        assert "\t" not in "".join(hypothesis.words)
        assert [word for step in steps for word in step.target] == hypothesis.words
        assert sorted(edge for step in steps for edge in step.edges) == list(range(len(words)))
        assert all(list(step.source) == words[step.start : step.end] for step in steps)
        assert hypothesis.score == pytest.approx(hypothesis.features @ decoder.weights, abs=1e-3)
        assert sum(step.features for step in steps) == pytest.approx(hypothesis.features, abs=1e-3)


@given(words=sentences())
def test_the_fast_path_finds_the_best_path_of_the_general_search(words):
    decoder, exact = hotel("phrase")._translator.decoder, Search(effort="exact")
    fast, general = (decoder.decode([source], exact)[0][0] for source in (words, Request(chain(words))))
    assert fast.score == pytest.approx(general.score, abs=1e-3)


@pytest.mark.parametrize("recipe", RECIPES)
def test_lattices_graphs_prefixes_and_offers(recipe):
    decoder, words = hotel(recipe)._translator.decoder, ROOM.split()
    edges = sorted([*chain(words).edges, Edge(9, 10, "seis", 3.0)])
    best = decoder.decode([Request(Lattice(10, tuple(edges)))], Search())[0][0]
    assert " ".join(best.words).endswith("room nine eight six")
    assert [edges[edge].word for step in best.steps() for edge in step.edges] == [*words[:-1], "seis"]
    graph = decoder.graph(words, Search()).pruned(0)
    assert " ".join(itertools.chain(*graph.words)) == ROOM_IN_ENGLISH
    assert graph.words == [graph.step(arc).target for arc in range(len(graph.words))]
    for length in (2, 6, 8):
        request = Request(chain(words), True, prefix=ROOM_IN_ENGLISH.split()[:length])
        assert " ".join(decoder.decode([request], Search())[0][0].words) == ROOM_IN_ENGLISH
    forced = Request(Lattice(10, chain(words).edges[1:]), True, [Offer(0, 1, ["bring"])], [1])
    written = decoder.decode([forced], Search())[0][0].words
    assert (written[0], written[-3:]) == ("bring", ["nine", "eight", "seven"])


@pytest.mark.parametrize("recipe", RECIPES)
def test_update_tune_prune_and_inspect(recipe):
    model = hotel(recipe).update([("cierre la habitación dos tres", "lock room two three")], threads=1)
    assert model.translate("cierre la habitación nueve nueve").text == "lock room nine nine"
    model = model.tune(list(UNSEEN.items()), threads=1)
    size = model.info()["bytes"]
    assert (
        model.prune(size["total"] - size["kept"] - size["aligner"] - 1500).translate(ROOM).text.endswith("eight seven")
    )
    assert (model.weights["input"], model.info()["categories"]["patterns"] > 300) == (1, True)


@pytest.mark.parametrize("recipe", ["phrase", "cascade"])
@pytest.mark.parametrize("tokenize", ["default", "none", "chars", "moses"])
def test_patterns_are_text_under_every_tokenisation(train, recipe, tokenize):
    if tokenize == "moses":
        pytest.importorskip("sacremoses")
    patterns = (
        "CITY # Nueva York # New York\nCITY # Roma # Rome\nCITY # La Haya # The Hague\nCODE # /[A-Z]-(\\d+)/ # no\\1"
    )
    cities = [("Nueva York", "New York", "A-1", "no1"), ("Roma", "Rome", "B-25", "no25")]
    pairs = [(f"Vuelo {c} a {s} hoy.", f"Flight {d} to {t} today.") for s, t, c, d in cities] * 3
    model = train(pairs, patterns, recipe, tokenize=tokenize)
    assert model.translate("Vuelo Z-907 a La Haya hoy.").text == "Flight no907 to The Hague today."


def test_patterns_follow_a_corpus_that_is_tokenised_and_in_lower_case(train):
    patterns = "D # Montag # Monday\nD # Freitag # Friday\nP # D, früh # D, early\nQ # gut, danke # fine, thanks"
    model = train([("montag , ja", "monday , yes")], patterns, tokenize="none")
    assert model.translate("gut , danke freitag , früh").text == "fine , thanks friday , early"


@pytest.mark.parametrize("recipe", ["phrase", "full", "cascade"])
def test_given_links_are_remapped_and_equal_labels_may_change_places(train, recipe):
    patterns = "N # ana maría # Ann\nN # luis # Lewis\nN # eva # Eve\nN # juan pablo # John Paul"
    pairs = [("a ana maría ve luis", "Lewis sees Ann", [(1, 2), (2, 2), (3, 1), (4, 0)])] * 3
    assert train(pairs, patterns, recipe).translate("a eva ve juan pablo").text == "John Paul sees Eve"


@pytest.mark.parametrize(
    "options", [{"recipe": "word"}, {"recipe": "phrase", "labelling": lambda s, t, links: zip(s, t, strict=True)}]
)
def test_a_label_is_never_written_apart_from_its_words(train, options):
    pairs = [("uno grande", "big one", [(0, 1), (1, 0)]), ("uno dos", "two one", [(0, 1), (1, 0)])]
    model = train(pairs, "N # uno # one\nN # dos # two\nN # tres # three", **options)
    for text in ("tres", "tres grande", "grande tres", "grande"):
        assert model.translate(text).text.count("three") == text.count("tres")
        assert all(
            found.text.replace("tres", "three").count("three") == text.count("tres") for found in model.nbest(text, 5)
        )
        assert not any("\t" in found.text for found in model.nbest(text, 5))


@pytest.mark.parametrize("recipe", ["phrase", "cascade"])
def test_a_word_that_is_spelled_like_a_label_stays_a_word(train, recipe):
    model = train([("el NUM es uno", "the FIGURE is one")], "NUM # uno # one\nNUM # dos # two", recipe, tokenize="none")
    assert model.translate("el NUM es dos").text == "the FIGURE is two"


def test_a_file_is_read_backwards_for_a_corpus_in_the_other_direction():
    model = giati.train([(t, s) for s, t in HOTEL], recipe="phrase", categories=SPANISH, tokenize="none", threads=1)
    assert model.translate("call at a quarter to eleven").text == "llame a las once menos cuarto"


def test_the_corpus_chooses_among_translations():
    pairs = [("el tres de mayo", "on the third of May"), ("el dos de abril", "on the second of April")]
    model = giati.train(pairs, recipe="phrase", categories=SPANISH, threads=1)
    assert model.translate("el doce de julio").text == "on the twelfth of July"


@pytest.mark.parametrize(
    "source, target",
    [
        ("ich möchte mit Ihnen einen Flug buchen", "I would like to book a flight with you"),
        ("wir müssen für uns das Zimmer mit Ihnen besprechen", "we must discuss the room with you for us"),
        ("halb acht", "half past seven"),
        ("Freitag, den dritten März 2031", "Friday, the third of March, 2031"),
        ("14.30 Uhr", "14:30"),
        ("zweitausend dreihundert einundvierzig", "two thousand three hundred and forty-one"),
        ("A Doppel L E", "A double L E"),
    ],
)
def test_the_german_grammars(source, target):
    assert german().translate(source).text == target


@functools.cache
def german():
    files = [DATA / f"de-en{part}.txt" for part in ("", "-tags", "-grammar")]
    model = giati.train([("ja, gut", "yes, fine")], recipe="cascade", categories=files, threads=1)
    return model.with_weights({"lm": 0, "words": 0})


def test_the_nested_derivation_is_printed(command, tmp_path):
    german().save(tmp_path / "m")
    (tmp_path / "in").write_text("mit Ihnen\n", "utf-8")
    status, out, _ = command("decode", tmp_path / "m", "--explain", "--input", tmp_path / "in")
    assert status == 0 and "mit Ihnen → with you\n" in out
    assert "  PP { PREPOSITION { mit # with # -0.10 } PRONOUN { Ihnen # you # -0.10 } # with you # -0.60 }\n" in out


RULES = [("A", "x", "1"), ("A", "x", "2"), ("A", "x y", "3"), ("B", "A z", "4 A"), ("B", "y", ""), ("C", "A B", "B A"),
         ("C", "C y", "5 C"), ("D", "C", "C"), ("D", "z B", "B 6")]  # fmt: skip


def translations(label, words):
    """Every translation of exactly these words, by trying every cut."""
    if label.islower():
        return {""} if words == (label,) else set()
    found = set()
    for _, source, target in (rule for rule in RULES if rule[0] == label):
        parts = source.split()
        for cuts in itertools.combinations(range(1, len(words)), len(parts) - 1) if words else ():
            pieces = [words[a:b] for a, b in itertools.pairwise([0, *cuts, len(words)])]
            for texts in itertools.product(*map(translations, parts, pieces)):
                found.add("".join(dict(zip(parts, texts, strict=True)).get(word, word) for word in target.split()))
    return found


def test_the_chart_holds_what_brute_force_finds(train):
    matcher = train([("q", "q")], "\n".join(map(" # ".join, RULES)))._translator.decoder._matcher
    inputs = [list(words) for words in itertools.product("xyz", repeat=5)]
    matches = matcher.match(Inputs.of(inputs, matcher.source), 100)
    items, rows = matches.items[matches.found], matches.rows(matches.found)
    spans = zip(rows, items["start"] - 6 * rows, items["end"] - 6 * rows, items["symbol"], strict=True)
    found = [
        (row, start, end, matcher.source.words[symbol][1:], "".join(words))
        for (row, start, end, symbol), words in zip(spans, matches.translations(matches.found), strict=True)
    ]
    assert sorted(found) == sorted(
        (row, start, end, label, text)
        for row, words in enumerate(inputs)
        for (start, end), label in itertools.product(itertools.combinations(range(6), 2), "ABCD")
        for text in translations(label, tuple(words[start:end]))
    )


def test_near_matches_have_their_weighted_edit_distance():
    chance = random.Random(0)
    stored = [chance.choices("abcdefghijklmnopqrst", k=9) for _ in range(300)]
    decoder = giati.train([(" ".join(s), f"t{k}") for k, s in enumerate(stored)], recipe="cascade", tune=False)
    decoder = decoder._translator.decoder
    costs, sources = decoder._index.costs, decoder._patterns.source
    inputs = [[*words[:2], *words[3:5], "a", *words[5:]] for words in stored[:40]]
    matches = decoder._matcher.match(Inputs.of(inputs, decoder.source), 1)
    lists = near_matches(decoder._index, sources, matches.chart, matches.inputs.nodes, 0.3)
    for words, read, found in zip(stored, inputs, lists, strict=False):
        assert words == read or words in [decoder.source.spell(sources.row(near.pattern)) for near in found]
        for near in found:
            entry = sources.row(near.pattern)
            row = np.append(0, np.cumsum(costs[entry]))
            for word in matches.items["symbol"][near.items]:
                above, row = row, row + costs[word]
                for j, other in enumerate(entry):
                    swap = above[j] + (word != other) * max(costs[word], costs[other])
                    row[j + 1] = min(row[j + 1], row[j] + costs[other], swap)
            assert near.errors == pytest.approx(row[-1], abs=1e-4)
            assert near.errors <= 0.3 * len(near.items) + 1e-6


def test_a_filler_is_skipped_within_the_threshold(train):
    pairs, patterns = [("la sala uno queda al fondo", "room one is at the back")], "N # uno # one\nN # dos # two\n"
    text, patterns = "la sala dos pues queda al fondo", patterns + "@skip # pues # # 0.1"
    found = train(pairs, patterns).translate(text)
    assert (found.text, found.features["errors"]) == ("room two is at the back", pytest.approx(0.1))
    assert "0.10 errors from: la sala N queda al fondo" in str(train(pairs, patterns).explain(text))
    assert "pues" in train(pairs, patterns, error_threshold=0.01).translate(text).text


def test_cascade_needs_no_patterns_and_remembers_its_pairs(sample):
    assert giati.train([("hola", "hello")], recipe="cascade").translate("hola hola x").text == "hello hello x"
    pairs = sample["train"][:300]
    model = giati.train(pairs, recipe="cascade", threads=1)
    assert [found.text for found in model.translate_all([s for s, _ in pairs])] == [t for _, t in pairs]
    assert model.translate("").text == ""


@pytest.mark.parametrize("recipe", ["phrase", "cascade"])
def test_a_long_line_of_numbers(recipe):
    assert hotel(recipe).translate("nueve " * 1000, search="fast").text.count("nine") == 1000


def test_names_are_drafted_and_then_used(command, tmp_path):
    sample = DATA.parent / "sample"
    corpus = "--source", sample / "train.es", "--target", sample / "train.en", "--threads", 1
    assert command("categories", "draft", *corpus, "--output", tmp_path / "names")[0] == 0
    lines = (tmp_path / "names").read_text("utf-8").splitlines()
    assert {"NAME # Lisboa # Lisbon", "NAME # Lucía # Lucía", "# NAME # euros # euros"} <= set(lines)
    assert not any("Wednesday" in line for line in lines)
    (tmp_path / "more").write_text("NAME # Ginebra # Geneva\n", "utf-8")
    files = "--categories", tmp_path / "names", tmp_path / "more"
    assert command("train", *corpus, "--recipe", "phrase", *files, "--output", tmp_path / "m")[0] == 0
    assert "train to Geneva" in giati.load(tmp_path / "m").translate("El tren a Ginebra sale el lunes a las diez.").text
    assert json.loads(command("inspect", tmp_path / "m", "--json")[1])["categories"]["labels"] == 1


@pytest.mark.parametrize(
    "options, message",
    [
        ({"recipe": "templates", "categories": SPANISH}, "takes no --categories.*phrase, full"),
        ({"categories": [3]}, "path of a pattern file"),
        ({"categories": "no-such-file"}, "no-such-file"),
        ({"recipe": "phrase", "error_threshold": 0.2}, "takes no --error-threshold.*cascade"),
        ({"recipe": "cascade", "error_threshold": 2}, "from 0 to 1"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(giati.InputError, match=message):
        giati.train([("a", "b")], **options)
