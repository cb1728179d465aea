"""Pictures of automata and transducers."""

import itertools
from xml.etree import ElementTree

import pytest
from small_models import random_model, random_pairs

import giati
from giati.drawing.markup import text_width

SVG = "{http://www.w3.org/2000/svg}"
PAIRS = [("la camera", "the room", "0-0 1-1"), ("la chiave", "the key", "0-0 1-1")]


def groups(picture, kind):
    return ElementTree.fromstring(picture).findall(f"{SVG}g[@class='{kind}']")


def names(picture):
    """Return the lines of each state's box, without the last, which has its number."""
    return {tuple(text.text for text in state.iter(f"{SVG}text"))[:-1] for state in groups(picture, "state")}


@pytest.fixture(scope="module", params=["automaton", "transducer"])
def machine(request):
    automaton = giati.infer(giati.label(PAIRS, labelling="word"), order=3)
    return automaton if request.param == "automaton" else giati.inverse_label(automaton)


def test_states_are_named_by_their_histories(machine):
    assert {("<s>", "(la, the)"), ("(la, the)",), ("no history",)} <= names(machine.draw())


def test_each_arc_begins_at_the_box_of_the_state_that_it_leaves(machine):
    picture = machine.draw()
    name_at = {}
    for state in groups(picture, "state"):
        x, y, width, height = (float(state.find(f"{SVG}rect").get(key)) for key in ("x", "y", "width", "height"))
        name_at[x + width, y + height / 2] = " ".join([text.text for text in state.iter(f"{SVG}text")][:-1])
    for arc in groups(picture, "arc"):
        start = tuple(map(float, arc.find(f"{SVG}path").get("d")[1:].partition("H")[0].split()))
        (name,) = [name for point, name in name_at.items() if point == pytest.approx(start, abs=1)]
        assert arc.findtext(f"{SVG}title").startswith(f"from {name} to ")


def test_hiding_back_off_leaves_the_paths_of_the_training_strings(machine):
    picture = machine.draw(hide_backoff=True)
    assert names(picture) == {
        ("<s>",),
        ("<s>", "(la, the)"),
        ("(la, the)", "(camera, room)"),
        ("(la, the)", "(chiave, key)"),
    }
    assert len(groups(picture, "arc")) == 3


@pytest.mark.parametrize("order", [1, 2, 3])
def test_no_text_covers_another_or_leaves_the_picture(order):
    root = ElementTree.fromstring(random_model(order, 10, recipe="phrase", order=order).draw())
    boxes = []
    for text in root.iter(f"{SVG}text"):
        width = text_width(text.text) * float(text.get("font-size", 13)) / 13
        left = float(text.get("x")) - (width / 2 if text.get("text-anchor") == "middle" else 0)
        boxes.append((left, left + width, float(text.get("y"))))
    assert max(right for _, right, _ in boxes) <= float(root.get("width"))
    assert max(y for _, _, y in boxes) <= float(root.get("height"))
    for (left, right, y), (other_left, other_right, other_y) in itertools.combinations(boxes, 2):
        assert abs(y - other_y) >= 11 or right <= other_left or other_right <= left


def test_an_automaton_of_ones_own_shows_its_own_states_and_nothing_that_giati_adds():
    automaton = giati.Automaton("start", [("start", ("una", "a"), 1.0, "end")], finals={"end": 1.0})
    assert names(automaton.draw()) == {("start",), ("end",)}
    picture = giati.inverse_label(automaton).draw()
    assert [len(state.findall(f"{SVG}rect")) for state in groups(picture, "state")] == [1, 2]
    assert len(groups(picture, "arc")) == 1


def test_what_is_too_large_is_refused(phrase_model):
    for machine in (phrase_model, giati.infer(giati.label(random_pairs(0, 300)), order=4)):
        with pytest.raises(giati.InputError, match="a drawing can show"):
            machine.draw()


@pytest.mark.parametrize("format", ["dot", "svg"])
def test_export_draws_with_and_without_back_off(command, tmp_path, format):
    giati.train(PAIRS, recipe="word", order=2).save(tmp_path / "model")
    for flags in ([], ["--hide-backoff"]):
        assert command("export", tmp_path / "model", "--format", format, "--output", tmp_path, *flags)[0] == 0
        text = (tmp_path / f"transducer.{format}").read_text("utf-8")
        assert "(la, the)" in text
        assert ("back off" in text) == (not flags)
        assert ("no history" in text) == (not flags)


@pytest.mark.parametrize(
    ("order", "histories"),
    [(1, {("no history",)}), (2, {("<s>",), ("(la, the)",), ("(camera, room)",), ("(chiave, key)",)})],
)
def test_the_states_of_an_unsmoothed_automaton_are_named_too(order, histories):
    automaton = giati.infer(giati.label(PAIRS, labelling="word"), order=order, smoothing="none")
    assert names(automaton.draw()) == histories
    assert names(giati.inverse_label(automaton).draw()) == histories
