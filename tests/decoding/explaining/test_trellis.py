"""The trellis is what the real search does, and its picture and its listing show that."""

import json
from xml.etree import ElementTree

import pytest
from small_models import BackoffModel, random_model, random_sentences

import giati
from giati.transducer import transducer_of

pytestmark = pytest.mark.kernels

SVG = "{http://www.w3.org/2000/svg}"
ROOMS = [
    ("una camera doppia", "a double room", "0-0 1-2 2-1"),
    ("questa camera doppia", "this double room", "0-0 1-2 2-1"),
    ("la camera", "the room", "0-0 1-1"),
    ("la chiave", "the key", "0-0 1-1"),
]
OPTIONS = [
    {},
    {"search": "exact"},
    {"beam": 0},
    {"beam": 1.5},
    {"width": 2},
    {"backoff": "failure"},
    {"unknown": "mark"},
]


@pytest.fixture(scope="module")
def rooms():
    return giati.train(ROOMS, recipe="word", order=2)


def texts_of(picture):
    return [element.text for element in ElementTree.fromstring(picture).iter(f"{SVG}text")]


def assert_is_the_search(model, text, options):
    trellis = model.trellis(text, **options)
    translation = model.translate(text, **options)
    assert trellis.score == pytest.approx(translation.score, abs=1e-9)
    assert trellis.text == translation.text
    assert " ".join(word for step in trellis.path for word in step.target) == translation.text
    for step in [*trellis.endings, *(step for nodes in trellis.nodes for node in nodes for step in node.steps)]:
        (origin,) = [node for node in trellis.nodes[step.start] if node.state == step.state]
        assert origin.kept
        assert step.total == pytest.approx(origin.cost + sum(backoff.cost for backoff in step.backoffs) + step.cost)
    return trellis, translation


@pytest.mark.parametrize("options", OPTIONS, ids=str)
@pytest.mark.parametrize(("recipe", "order", "smoothing"), [("word", 2, "kneser-ney"), ("phrase", 4, "katz")])
def test_the_best_path_and_its_score_are_those_of_the_search(recipe, order, smoothing, options):
    model = random_model(order, 40, recipe=recipe, order=order, smoothing=smoothing)
    model = model.with_weights({"words": 0.3, "unknown": -1})
    for words in random_sentences(order, 8, 6):
        trellis, translation = assert_is_the_search(model, " ".join(words), options)
        assert [(step.source, step.target) for step in trellis.path[:-1]] == [
            (segment.source, segment.target) for segment in translation.segments
        ]


@pytest.mark.parametrize("options", [{}, {"search": "exact"}, {"beam": 0.5}], ids=str)
def test_a_preordered_model_has_the_trellis_of_the_order_that_wins(monkeypatch, options):
    monkeypatch.setattr("giati.training.order.learning._MIN_STEPS", 5)
    # Half of the pairs are reversed, so the parser is unsure, and an order other than its best often wins.
    pairs = []
    for number, words in enumerate(random_sentences(1, 100, 4)):
        places = list(range(len(words)))[:: 1 if number % 2 else -1]
        pairs.append((words, [words[place] for place in places], list(zip(places, sorted(places), strict=True))))
    model = giati.train(pairs, recipe="phrase", preorder=True, threads=1).with_weights({"order": 0.1})
    order_scores = []
    for words in random_sentences(0, 15, 7):
        trellis, translation = assert_is_the_search(model, " ".join(words), options)
        assert trellis.words == translation.reordered
        order_scores.append(trellis.order_score)
    assert min(order_scores) < 0


def test_the_beam_cuts_just_the_states_that_are_too_far_behind():
    model = random_model(1, 40, recipe="phrase", order=3)
    cut_count = 0
    for words in random_sentences(1, 10, 6):
        text = " ".join(words)
        assert all(node.kept for nodes in model.trellis(text, search="exact").nodes for node in nodes)
        for nodes in model.trellis(text, beam=2, width=10_000).nodes[:-1]:
            assert [node.kept for node in nodes] == [node.cost <= nodes[0].cost + 2 for node in nodes]
            cut_count += sum(not node.kept for node in nodes)
    assert cut_count


def test_a_history_is_the_end_of_the_path_and_a_step_costs_what_the_textbook_says():
    model = random_model(2, 40, recipe="phrase", order=3)
    transducer = transducer_of(model._contents)
    textbook = BackoffModel.of(transducer.automaton)
    sides = [
        map(words.spell, side.lists())
        for words, side in zip(model._translator.vocabularies, transducer.symbols, strict=True)
    ]
    tokens = {f"({' '.join(s)}, {' '.join(t) or 'ε'})": k for k, (s, t) in enumerate(zip(*sides, strict=True))}
    tokens["<s>"] = giati.vocabulary.BOS
    trellis = model.trellis("a b c d a", search="exact")
    histories = {node.state: node.history for nodes in trellis.nodes for node in nodes}
    for step in (step for nodes in trellis.nodes for node in nodes for step in node.steps):
        symbol = f"({' '.join(step.source)}, {' '.join(step.target) or 'ε'})"
        logprob = textbook.logprob(tuple(tokens[name] for name in histories[step.state]), tokens[symbol])
        assert step.cost + sum(backoff.cost for backoff in step.backoffs) == pytest.approx(-logprob, abs=1e-4)
        read = (*histories[step.state], symbol)
        assert histories[step.next] == read[len(read) - len(histories[step.next]) :]


def test_raw_text_is_read_and_written_as_translate_does(phrase_model, sample):
    for source, _ in sample["test"][:5]:
        translation = phrase_model.translate(source, recall=False)
        trellis = phrase_model.trellis(source)
        assert trellis.text == translation.text
        assert trellis.score == pytest.approx(translation.score)


def test_an_empty_sentence_only_ends(rooms):
    trellis = rooms.trellis("")
    assert [step.next for step in trellis.path] == [None]
    assert "end" in texts_of(trellis.draw())


def test_an_automaton_of_ones_own_has_the_trellis_of_its_second_wider_search():
    arcs = [(0, ("a", "x"), 0.9999, 1), (0, ("a", "y"), 0.0001, 2), (2, ("b", "z"), 1.0, 3)]
    model = giati.inverse_label(giati.Automaton(0, arcs, finals={1: 1.0, 3: 1.0}))
    trellis, _ = assert_is_the_search(model, "a b", {})
    assert trellis.text == "y z"


@pytest.mark.parametrize("text", ["la camera", "la camera doppia", "camera la", "la x", ""])
def test_a_final_output_is_written_by_the_ending(text):
    arcs = [(0, ("la", "the"), 1.0, 1), (1, ("camera", ""), 1.0, 2), (2, ("doppia", "double room"), 0.75, 3)]
    model = giati.inverse_label(giati.Automaton(0, arcs, finals={2: 0.25, 3: 1.0}, final_outputs={2: "room"}))
    trellis, _ = assert_is_the_search(model, text, {})
    assert trellis.words == tuple(text.split())
    if text == "la camera":
        assert "</s> : room / 1.39" in texts_of(trellis.draw())
        assert "ε : room / 1.39" in texts_of(model.draw())


def test_the_picture_shows_histories_back_off_and_what_was_cut(rooms):
    trellis = rooms.trellis("la camera doppia", beam=0.5)
    texts = texts_of(trellis.draw())
    assert {"(la, the)", "(camera, ε)", "1 kept, 1 cut"} <= set(texts)
    assert any(text.endswith(" cut") and text[0].isdigit() and "kept" not in text for text in texts)
    assert any(text.startswith("back off to no history / ") for text in texts)
    assert "back off" not in trellis.draw(hide_backoff=True)


def test_a_crowded_picture_keeps_the_best_path():
    model = random_model(3, 60, recipe="phrase", order=3)
    trellis = model.trellis("a b c d a b", search="exact")
    arcs = ElementTree.fromstring(trellis.draw()).iterfind(f"{SVG}g[@class='arc']")
    assert sum(arc.find(f"{SVG}text").get("font-weight") == "bold" for arc in arcs) == len(trellis.path)
    assert "are shown" in trellis.draw()


def test_words_stay_text(rooms):
    trellis = rooms.trellis("la <script>\x1b")
    assert "<script>\\x1b" in texts_of(trellis.draw())
    assert "\x1b" not in str(trellis)


def test_what_needs_another_search_is_refused(rooms, phrase_model):
    with pytest.raises(giati.InputError, match="Only a plain transducer"):
        random_model(0, recipe="full").trellis("a")
    with pytest.raises(giati.InputError, match="left to right"):
        rooms.trellis("la camera", reordering="mj1")
    with pytest.raises(giati.InputError, match="required terms"):
        rooms.trellis("la camera", glossary={"la camera": "it"}, keep="camera")
    with pytest.raises(giati.InputError, match="one sentence"):
        phrase_model.trellis("Quiero una habitación. Quiero una llave.")
    with pytest.raises(giati.InputError, match="string"):
        rooms.trellis(None)


def test_decode_writes_the_trellis_of_each_line_that_has_one(command, tmp_path, phrase_model):
    phrase_model.save(tmp_path / "model")
    (tmp_path / "input").write_text("Quiero una llave.\nQuiero una habitación. Quiero una llave.\n", "utf-8")
    flags = ["--input", tmp_path / "input", "--beam", "2", "--trellis", tmp_path / "out", "--hide-backoff"]
    status, printed, errors = command("decode", tmp_path / "model", *flags)
    assert status == 0
    assert len(printed.splitlines()) == 2
    assert "input:2: no trellis" in errors
    trellis = phrase_model.trellis("Quiero una llave.", beam=2)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["0.json", "0.svg"]
    assert json.loads((tmp_path / "out/0.json").read_text("utf-8")) == trellis.as_dict()
    assert (tmp_path / "out/0.svg").read_text("utf-8") == trellis.draw(hide_backoff=True)


def test_a_placeholder_is_shown_as_it_was_typed():
    model = giati.train([("open %s now", "abre %s ya"), ("close %s now", "cierra %s ya")], recipe="phrase")
    trellis = model.trellis("open %d now")
    assert trellis.words == ("open", "%d", "now")
    assert trellis.text == "abre %d ya"
    assert "%d" in [word for step in trellis.path for word in step.target]
