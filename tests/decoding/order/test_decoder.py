"""A pre-ordered model answers in terms of the source as typed. The languages are those of `preordering.py`."""

import json

import pytest
from preordering import REORDERED, SOURCE, TARGET, TEST, preordered_full_model, preordered_transducer, train


@pytest.fixture(params=[preordered_transducer, preordered_full_model], ids=["transducer", "full"])
def model(request):
    return request.param()


def test_segments_are_of_the_source_as_typed(model):
    for source, _ in TEST[:20]:
        words = source.split()
        for translation in model.nbest(source, 3):
            segments = translation.segments
            places = [place for segment in segments for place in range(segment.start, segment.end)]
            assert sorted(places) == list(range(len(words)))
            assert all(list(segment.source) == words[segment.start : segment.end] for segment in segments)
            assert " ".join(word for segment in segments for word in segment.target) == translation.text
            assert sorted(translation.reordered) == sorted(words)
            weighted_sum = sum(model.weights[name] * value for name, value in translation.features.items())
            assert translation.score == pytest.approx(weighted_sum, abs=1e-3)


@pytest.mark.parametrize(
    ("source", "options", "expected"),
    [
        pytest.param(SOURCE, {"glossary": {"nounb adjc": "TERM"}}, "xnouna xverbd TERM", id="glossary"),
        pytest.param(SOURCE, {"keep": "verbd"}, "xnouna verbd xadjc xnounb", id="kept-word"),
        pytest.param(SOURCE, {"prefix": "xnouna xve"}, TARGET, id="prefix"),
        pytest.param("nouna <b>nounb adjc</b> verbd", {}, "xnouna xverbd <b>xadjc xnounb</b>", id="tags"),
    ],
)
def test_constraints_are_of_the_source_as_typed(model, source, options, expected):
    assert model.translate(source, **options).text == expected


def test_an_explanation_shows_the_new_order():
    explanation = preordered_transducer().explain(SOURCE)
    assert " ".join(explanation.reordered) == REORDERED
    assert f"Read in this order: {REORDERED}" in str(explanation)


def test_a_pair_is_scored_in_the_best_order():
    model = preordered_transducer()
    assert model.score(SOURCE, TARGET) > -15
    assert model.score(SOURCE, "xnouna xnounb xadjc xverbd") < -15


@pytest.fixture
def decode(command, tmp_path):
    """Gives a function that runs `giati decode` with a model and some flags, on `SOURCE` and an empty line."""

    def run(model, *flags):
        model.save(tmp_path / "model")
        (tmp_path / "text").write_text(f"{SOURCE}\n\n")
        return command("decode", tmp_path / "model", "--input", tmp_path / "text", *flags)

    return run


def test_decode_prints_the_reordered_source(decode):
    status, out, error = decode(preordered_transducer(), "--reordered")
    assert status == 0
    assert out == f"{REORDERED}\n\n"
    assert error == ""


def test_json_has_the_reordered_source(decode):
    _, out, _ = decode(preordered_transducer(), "--json")
    assert json.loads(out.splitlines()[0])["reordered"] == REORDERED.split()


def test_the_flag_reordered_is_refused_with_json(decode):
    status, _, _ = decode(preordered_transducer(), "--reordered", "--json")
    assert status == 2


def test_the_flag_reordered_is_refused_for_a_model_that_is_not_preordered(decode):
    status, _, error = decode(train(preorder=False), "--reordered")
    assert status == 2
    assert "train with --preorder" in error
