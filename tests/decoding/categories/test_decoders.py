"""Decoding with categories, in the recipes that learn over labels and in `cascade`."""

import itertools

import pytest
from category_samples import CATEGORY_RECIPES, HOTEL_PAIRS, hotel_model, train_with_patterns
from hypothesis import given
from hypothesis import strategies as st

import giati
from giati.decoding.requests import Offer, Request, Search
from giati.lattice import Edge, Lattice, chain

pytestmark = pytest.mark.kernels
every_recipe = pytest.mark.parametrize("recipe", CATEGORY_RECIPES)

ROOM = "suba la maleta a la habitación novecientos ochenta y siete"
ROOM_IN_ENGLISH = "take the suitcase up to room nine eight seven"
ROOM_WORDS = ROOM.split()
UNSEEN = {
    ROOM: ROOM_IN_ENGLISH,
    "la llave de la habitación siete cero ocho , por favor": "the key to room seven oh eight , please",
    "me voy el treinta y uno de agosto por la mañana": "I leave on August the thirty-first in the morning",
    "llame a las once menos cuarto": "call at a quarter to eleven",
}
CORPUS_WORDS = {word for source, _ in HOTEL_PAIRS for word in source.split()}
OTHER_WORDS = {"DATE", "nueve", "junio", "17", "zz"}
sentences = st.lists(st.sampled_from(sorted(CORPUS_WORDS | OTHER_WORDS)), max_size=7)


def decoder_of(recipe):
    return hotel_model(recipe)._translator.decoder


def best_hypothesis(recipe, source, effort="default"):
    return decoder_of(recipe).decode([source], Search(effort=effort))[0][0]


@every_recipe
@pytest.mark.parametrize("unknown", ["copy", "drop", "mark"])
def test_a_saved_model_translates_rooms_dates_and_times_that_training_lacked(recipe, unknown, tmp_path):
    hotel_model(recipe).save(tmp_path / "model")
    translations = giati.load(tmp_path / "model").translate_all(UNSEEN, unknown=unknown)
    assert [translation.text for translation in translations] == list(UNSEEN.values())


@every_recipe
@given(words=sentences, nbest=st.sampled_from([1, 4]))
def test_steps_read_the_input_write_no_label_and_add_up(recipe, words, nbest):
    decoder = decoder_of(recipe)
    # The sentence comes second in its batch, so that its nodes and edges do not count from 0 there.
    _, hypotheses = decoder.decode([["dos", "tres"], words], Search(), nbest)
    assert hypotheses
    for hypothesis in hypotheses:
        steps = hypothesis.steps()
        assert "\t" not in "".join(hypothesis.words)  # A tab marks a label.
        assert [word for step in steps for word in step.target] == hypothesis.words
        assert sorted(edge for step in steps for edge in step.edges) == list(range(len(words)))
        assert all(list(step.source) == words[step.start : step.end] for step in steps)
        assert hypothesis.score == pytest.approx(hypothesis.features @ decoder.weights, abs=1e-3)
        assert sum(step.features for step in steps) == pytest.approx(hypothesis.features, abs=1e-3)


@given(words=sentences)
def test_the_fast_path_finds_the_best_path_of_the_general_search(words):
    fast = best_hypothesis("phrase", words, effort="exact")
    general = best_hypothesis("phrase", Request(chain(words)), effort="exact")
    assert fast.score == pytest.approx(general.score, abs=1e-3)


@every_recipe
def test_a_pattern_matches_along_the_better_edge_of_a_lattice(recipe):
    edges = sorted([*chain(ROOM_WORDS).edges, Edge(9, 10, "seis", 3.0)])
    best = best_hypothesis(recipe, Request(Lattice(10, tuple(edges))))
    assert " ".join(best.words).endswith("room nine eight six")
    assert [edges[edge].word for step in best.steps() for edge in step.edges] == [*ROOM_WORDS[:-1], "seis"]


@every_recipe
def test_a_graph_has_words_in_place_of_labels(recipe):
    graph = decoder_of(recipe).graph(ROOM_WORDS, Search()).pruned(0)
    assert " ".join(itertools.chain(*graph.words)) == ROOM_IN_ENGLISH
    assert graph.words == [graph.step(arc).target for arc in range(len(graph.words))]


@every_recipe
@pytest.mark.parametrize("length", [2, 6, 8], ids=["before the match", "up to the match", "into the match"])
def test_a_prefix_is_completed(recipe, length):
    request = Request(chain(ROOM_WORDS), linear=True, prefix=ROOM_IN_ENGLISH.split()[:length])
    assert " ".join(best_hypothesis(recipe, request).words) == ROOM_IN_ENGLISH


@every_recipe
def test_a_forced_translation_and_a_match_are_both_used(recipe):
    without_first_word = Lattice(10, chain(ROOM_WORDS).edges[1:])
    request = Request(without_first_word, linear=True, offers=[Offer(0, 1, ["bring"])], walls=[1])
    words = best_hypothesis(recipe, request).words
    assert words[0] == "bring"
    assert words[-3:] == ["nine", "eight", "seven"]


@every_recipe
def test_the_patterns_survive_updating_tuning_and_pruning(recipe):
    model = hotel_model(recipe).update([("cierre la habitación dos tres", "lock room two three")], threads=1)
    assert model.translate("cierre la habitación nueve nueve").text == "lock room nine nine"
    model = model.tune(list(UNSEEN.items()), threads=1)
    assert model.weights["input"] == 1
    assert model.info()["categories"]["patterns"] > 300
    sizes = model.info()["bytes"]
    pruned = model.prune(sizes["total"] - sizes["kept"] - sizes["aligner"] - 1500)
    assert pruned.translate(ROOM).text.endswith("eight seven")


@pytest.mark.parametrize("recipe", ["phrase", "cascade"])
def test_a_word_that_is_spelled_like_a_label_stays_a_word(recipe, tmp_path):
    pairs = [("el NUM es uno", "the FIGURE is one")]
    model = train_with_patterns(tmp_path, pairs, "NUM # uno # one\nNUM # dos # two", recipe, tokenize="none")
    assert model.translate("el NUM es dos").text == "the FIGURE is two"


@pytest.mark.parametrize("recipe", ["phrase", "cascade"])
def test_a_long_line_of_numbers_is_translated_whole(recipe):
    assert hotel_model(recipe).translate("nueve " * 1000, search="fast").text.count("nine") == 1000
