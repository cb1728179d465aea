"""`giati inspect` describes a model, and says how much of a text it knows."""

import json

import giati

SOURCE = "la casa\nla mesa\n"
TARGET = "the house\nthe table\n"


def test_json_is_what_the_api_gives(project):
    project.train(SOURCE, TARGET)
    assert json.loads(project.run("inspect", project.model, "--json")) == giati.load(project.model).info()


def test_coverage_counts_words_but_not_numbers_or_lines_without_words(project):
    project.train(SOURCE, TARGET)
    (project.folder / "a.txt").write_text("la casa\n\n42\n\nla silla\n")
    lines = project.run("inspect", project.model, "--text", project.folder / "a.txt").splitlines()
    assert lines == [
        "words known: 3 of 4 (75.0%)",
        "lines known: 1 of 2 (50.0%)",
        "the commonest of 1 unknown word:",
        "      1 silla",
    ]
