"""`giati evaluate`, on translations, n-best lists and links."""

import argparse
import json

import pytest
from nltk.translate import Alignment, alignment_error_rate

from giati.cli import evaluate as command
from giati.errors import InputError
from giati.evaluation.metrics import METRICS, evaluate

OUTPUT = ["the cat sat on the mat .", "a Dog barks at night", "it rains"]
REFERENCES = ["the cat sat on a mat .", "at night a dog barks", "it is raining"]


@pytest.fixture
def run(tmp_path, capsys):
    """Gives a function that runs the command and returns its output. Each keyword is a flag with its file's lines."""

    def run(*flags, **files):
        parser = argparse.ArgumentParser()
        command.add_arguments(parser)
        arguments = list(flags)
        for name, lines in files.items():
            (tmp_path / name).write_text("".join(f"{line}\n" for line in lines))
            arguments += [f"--{name}", str(tmp_path / name)]
        command.run(parser.parse_args(arguments))
        return capsys.readouterr().out

    return run


def test_json_has_what_the_function_returns_and_a_last_blank_line_is_ignored(run):
    assert json.loads(run("--json", hypothesis=OUTPUT, reference=[*REFERENCES, ""])) == evaluate(OUTPUT, REFERENCES)


def test_a_baseline_is_reported_beside_the_score(run):
    report = run("--metrics", "wer", hypothesis=REFERENCES, reference=REFERENCES, baseline=OUTPUT)
    assert report.split()[:5] == ["WER", "0.00", "baseline", "53.33", "p"]


def test_files_of_different_lengths_are_refused(run):
    with pytest.raises(InputError, match="has 3 lines but .* has 2"):
        run(hypothesis=OUTPUT, reference=REFERENCES[:2])


def test_an_nbest_list_gets_its_oracle_bleu(run):
    entries = [f"{i} ||| {lines[i]} ||| ||| 0" for i in range(3) for lines in (OUTPUT, REFERENCES)]
    scores = json.loads(run("--json", nbest=entries, reference=REFERENCES))
    assert scores["oracle_bleu"] == pytest.approx({"1": scores["bleu"], "2": 100})
    with pytest.raises(InputError, match="index 0"):
        run(nbest=entries[2:], reference=REFERENCES)


def test_links_get_their_error_rate_precision_and_recall(run):
    scores = json.loads(run("--json", hypothesis=["0-0 1-2 3-3", ""], reference=["0-0 1-1 1?2", ""]))
    proposed, sure, possible = map(Alignment.fromstring, ("0-0 1-2 3-3", "0-0 1-1", "0-0 1-1 1-2"))
    expected = {"aer": 100 * alignment_error_rate(sure, proposed, possible), "precision": 200 / 3, "recall": 50}
    assert scores == pytest.approx(expected)


def test_a_bad_reference_link_is_refused_with_its_place(run):
    with pytest.raises(InputError, match="reference:1"):
        run("--metrics", "aer", hypothesis=["0-0"], reference=["a"])


def test_ter_is_left_out_of_the_default_for_a_very_long_line(caplog):
    assert command._default_metrics([["a " * 250], ["a"]]) == list(METRICS)
    assert set(METRICS) - set(command._default_metrics([["a"], ["a " * 251]])) == {"ter"}
    assert "--metrics ter" in caplog.text


def test_an_interval_is_reported_after_the_score(run):
    """Of three sentences one is wrong. A draw has it three times with a chance of 1 in 27, which is over 2.5%."""
    report = run("--metrics", "ser", "--confidence", hypothesis=[*REFERENCES[:2], "no"], reference=REFERENCES)
    assert report.split()[:7] == ["SER", "33.33", "95%", "CI", "0.00", "to", "100.00"]


def test_links_get_intervals(run):
    scores = json.loads(run("--json", "--confidence", hypothesis=["0-0", "0-0 1-1"], reference=["0-0", "0-0"]))
    assert scores["intervals"]["precision"] == [50, 100]
    assert scores["intervals"]["recall"] == [100, 100]
