"""Scoring output with `giati evaluate` against a reference that is a lexicon file."""

import json

import pytest


@pytest.mark.parametrize(
    "reference",
    ["read\tR EH D\ncat\tK AE T\nread\tR IY D\n", "read R EH D\ncat K AE T\nread(2) R IY D"],
    ids=["table", "CMUdict"],
)
@pytest.mark.parametrize(
    "output",
    ["R IY D\nK AA\n", "R IY D\nK AA\nR IY D\n", "cat\tK AA\nread\tR IY D\ncat\tK AE T\n", "cat K AA\nread R IY D"],
    ids=["a line a word", "a line an entry", "with the words", "in CMUdict's layout"],
)
def test_error_rates_take_the_closest_pronunciation(tmp_path, command, reference, output):
    (tmp_path / "reference").write_text(reference)
    (tmp_path / "output").write_text(output)
    _, out, _ = command(
        "evaluate", "--hypothesis", tmp_path / "output", "--reference", tmp_path / "reference", "--json"
    )
    expected = {"word_error_rate": 50, "phone_error_rate": 100 * 2 / 6, "accuracy": 50, "words": 2}
    assert json.loads(out) == pytest.approx({**expected, "reading": "lexicon"})


def test_plain_strings_are_scored_by_character_and_a_wrong_count_is_refused(tmp_path, command):
    (tmp_path / "reference").write_text("ivan\tиван\nanna\tанна\n", "utf-8")
    arguments = "evaluate", "--hypothesis", tmp_path / "output", "--reference", tmp_path / "reference"
    (tmp_path / "output").write_text("иван\nана\n", "utf-8")
    _, output, _ = command(*arguments)
    assert [" ".join(line.split()) for line in output.splitlines()] == [
        "Word error rate 50.00",
        "Phone error rate 12.50",
        "Character error rate 12.50",
        "Accuracy 50.00",
    ]
    (tmp_path / "output").write_text("иван\n", "utf-8")
    status, _, error = command(*arguments)
    assert status == 2
    assert "1 line, but the lexicon has 2 words" in error
