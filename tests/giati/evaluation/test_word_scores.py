"""The scores of word lists under each reading, against counting by hand and by brute force."""

import itertools
import json
import math
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st
from nltk import edit_distance

import giati

TOKENS = "das\tdas\ndas\tdas\ndas\tdas\ndas\tdass\nvnd\tund\n"
TOKEN_ANSWERS = "dass\ndass\ndass\ndass\nund\n"
INFLECTIONS = "go\twent\tV;PST\ngo\tgoes\tV;PRS;3;SG\ngive up\tgave up\tV;PST\nsee\tseen\tV.PTCP;PST\n"


@pytest.fixture
def run(tmp_path, command):
    """Gives a function that runs the command. Each keyword is a flag with its file's text."""

    def run(*flags, **files):
        arguments = list(flags)
        for name, text in files.items():
            (tmp_path / name).write_text(text, "utf-8")
            arguments += [f"--{name}", tmp_path / name]
        return command("evaluate", *arguments)

    return run


@pytest.fixture
def score(run):
    """Gives a function like `run`, which returns the scores and the messages."""

    def score(*flags, **files):
        status, output, messages = run("--json", *flags, **files)
        assert status == 0, messages
        return json.loads(output), messages

    return score


def test_each_running_token_counts(score):
    scores, messages = score(hypothesis=TOKEN_ANSWERS, reference=TOKENS)
    assert scores["accuracy"] == 40
    assert scores["word_error_rate"] == 60
    assert scores["type_accuracy"] == pytest.approx(100 * 2 / 3)
    assert scores["character_error_rate"] == pytest.approx(100 * 3 / 16)
    assert "read as running tokens" in messages


def test_a_named_reading_is_obeyed_without_a_warning(score):
    scores, messages = score("--reading", "lexicon", hypothesis=TOKEN_ANSWERS, reference=TOKENS)
    assert scores["accuracy"] == 100
    assert "warning" not in messages


def test_a_doubtful_lexicon_gets_the_other_figure_in_a_warning(score):
    scores, messages = score(hypothesis="dass\ndass\nund\n", reference="das\tdas\ndas\tdass\nvnd\tund\n")
    assert scores["reading"] == "lexicon"
    assert "100.00 with --reading lexicon, which was taken, and 66.67 with --reading tokens" in messages


def test_a_lexicon_with_a_stray_copy_is_still_a_lexicon(score):
    rows = [f"word{number}\t{form}\n" for number in range(30) for form in ("one", "two")]
    scores, messages = score(hypothesis="two\n" * 30, reference="".join(rows + rows[:1]))
    assert scores["accuracy"] == 100
    assert "warning" not in messages


def test_variants_in_one_line_are_all_right(score):
    scores, messages = score(hypothesis="/riːd/\n/kat/\n", reference="read\t/rɛd/, /riːd/\ncat\t/kat/\n")
    assert scores["accuracy"] == 100
    assert "warning" not in messages


@pytest.mark.parametrize("hypothesis", [TOKENS, "das\ndas\ndas\ndass\nund\n"], ids=["with the words", "answers"])
def test_a_token_may_have_another_answer_in_each_row(score, hypothesis):
    scores, _ = score(hypothesis=hypothesis, reference=TOKENS)
    assert scores["accuracy"] == 100


@pytest.mark.parametrize("hypothesis", ["und\n\nuns\nvnd\n", "und\nuns\nvnd\n"], ids=["kept", "left out"])
def test_blank_lines_between_sentences_do_not_count(score, hypothesis):
    scores, _ = score(hypothesis=hypothesis, reference="vnd\tund\n\nvns\tuns\nvnd\tund\n")
    assert scores["accuracy"] == pytest.approx(100 * 2 / 3)


def test_a_first_token_that_looks_like_two_languages_is_no_header(score):
    scores, _ = score(hypothesis="da\n" + TOKEN_ANSWERS, reference="de\tda\n" + TOKENS)
    assert scores["words"] == 6


def test_a_header_is_reported_and_can_be_kept(score):
    reference = "de\tda\nvnd\tund\n"
    _, messages = score(hypothesis="und\n", reference=reference)
    assert "--no-header keeps it" in messages
    scores, _ = score("--no-header", hypothesis="da\nund\n", reference=reference)
    assert scores["words"] == 2


def test_a_word_without_an_answer_is_wrong_and_reported(score):
    scores, messages = score(hypothesis="vnd\tund\n", reference=TOKENS)
    assert scores["accuracy"] == 20
    assert "no answer for 1 of the 2 words" in messages


def test_an_output_with_other_words_is_refused(run):
    status, _, messages = run(hypothesis="und\tvnd\n", reference=TOKENS)
    assert status == 2
    assert "none of the reference's words" in messages


def test_sentences_in_two_columns_get_a_warning(score):
    _, messages = score(hypothesis="a room\n", reference="quiero una habitación con vistas\tI want a room\n")
    assert "seems to hold sentences" in messages


def test_unicode_forms_do_not_matter_and_case_may_be_ignored(score):
    reference = unicodedata.normalize("NFD", "dé\tdá\nhozhem\tHočem\n")
    scores, _ = score("--lowercase", hypothesis="dé\tdá\nhozhem\thočem\n", reference=reference)
    assert scores["accuracy"] == 100


def test_seen_and_unseen_words_are_reported_apart(run):
    _, output, _ = run(hypothesis=TOKEN_ANSWERS, reference=TOKENS, training="das\tdass\nvns\tuns\n")
    lines = [" ".join(line.split()) for line in output.splitlines()]
    assert lines[-2:] == ["Accuracy, seen 25.00 n = 4", "Accuracy, unseen 100.00 n = 1"]


def test_an_empty_group_has_no_score(run):
    _, output, _ = run(hypothesis=TOKEN_ANSWERS, reference=TOKENS, training=TOKENS)
    assert output.splitlines()[-1].split() == "Accuracy, unseen - n = 0".split()


def test_python_gives_what_the_command_does(score, tmp_path):
    scores, _ = score(
        "--confidence", hypothesis=TOKEN_ANSWERS, reference=TOKENS, training="das\tdas\n", baseline=TOKENS
    )
    references = giati.read_corpus(bitext=tmp_path / "reference")
    options = {"training": tmp_path / "training", "baseline": TOKENS.splitlines(), "confidence": True}
    assert giati.evaluate(TOKEN_ANSWERS.split(), references, **options) == scores


@pytest.mark.parametrize(
    "hypothesis",
    [
        "went\nwent\ngave up\nseen\n",
        "see\tseen\tPST;V.PTCP\ngive up\tgave up\tV;PST\ngo\twent\tV;PRS;3;SG\ngo\twent\tV;PST\n",
    ],
    ids=["answers", "the reference's layout, in another order"],
)
def test_a_lemma_counts_once_with_each_set_of_tags(score, hypothesis):
    scores, messages = score(hypothesis=hypothesis, reference=INFLECTIONS)
    assert scores["accuracy"] == 75
    assert scores["character_error_rate"] == pytest.approx(100 * edit_distance("went", "goes") / 19)
    assert "read as UniMorph" in messages


def test_lemmas_and_sets_of_tags_are_seen_apart():
    references = [giati.TaggedPair(*line.split("\t")) for line in INFLECTIONS.splitlines()]
    training = [("go", "going", "V.PTCP;PRS"), ("walk", "walked", ("PST", "V"))]
    scores = giati.evaluate(["went", "goes", "gived up", "seen"], references, training=training)
    assert {name: (group["words"], group["accuracy"]) for name, group in scores["groups"].items()} == {
        "seen_lemma": (2, 100),
        "unseen_lemma": (2, 50),
        "seen_tags": (2, 50),
        "unseen_tags": (2, 100),
        "both_seen": (1, 100),
        "only_lemma_seen": (1, 100),
        "only_tags_seen": (1, 0),
        "neither_seen": (1, 100),
    }


FORMS = st.text("ab", min_size=1, max_size=4)


@given(st.lists(st.tuples(FORMS, FORMS, FORMS), min_size=1, max_size=12))
def test_token_scores_are_those_of_a_plain_count(rows):
    answers = [answer for _, _, answer in rows]
    scores = giati.evaluate(answers, [(word, form) for word, form, _ in rows], reading="tokens")
    right = sum(form == answer for _, form, answer in rows)
    edits = sum(edit_distance(form, answer) for _, form, answer in rows)
    assert scores["accuracy"] == pytest.approx(100 * right / len(rows))
    assert scores["character_error_rate"] == pytest.approx(100 * edits / sum(len(form) for _, form, _ in rows))


@pytest.mark.parametrize(("wins", "losses"), [(0, 0), (1, 0), (3, 3), (8, 1), (2, 7)])
def test_the_test_of_accuracy_is_the_share_of_all_swaps_that_differ_as_much(wins, losses):
    system = ["right"] * wins + ["wrong"] * losses + ["right", "wrong"]
    baseline = ["wrong"] * wins + ["right"] * losses + ["right", "wrong"]
    references = [(f"word{number}", "right") for number in range(len(system))]
    differences = [abs(sum(signs)) for signs in itertools.product((1, -1), repeat=wins + losses)]
    expected = sum(difference >= abs(wins - losses) for difference in differences) / len(differences)
    scores = giati.evaluate(system, references, reading="lexicon", baseline=baseline)
    assert scores["p_values"]["accuracy"] == pytest.approx(expected)


def test_the_interval_of_an_accuracy_is_near_that_of_the_normal_approximation():
    references = [(f"word{number}", "right") for number in range(1000)]
    scores = giati.evaluate(["right"] * 700 + ["wrong"] * 300, references, reading="lexicon", confidence=True)
    margin = 1.96 * math.sqrt(70 * 30 / 1000)
    assert scores["intervals"]["accuracy"] == pytest.approx([70 - margin, 70 + margin], abs=0.3)


REAL_LISTS = {
    "names/test.tsv": "lexicon",
    "cmudict/dev.tsv": "lexicon",
    "sigmorphon/vie.test.tsv": "lexicon",
    "spelling/de.dev.tsv": "tokens",
    "spelling/sl.test.tsv": "tokens",
    "inflection/tur.test.tsv": "unimorph",
}


@pytest.mark.parametrize(("path", "reading"), REAL_LISTS.items())
def test_a_real_list_is_read_rightly_with_no_flags(score, corpora, path, reading):
    rows = [line.split("\t") for line in (corpora / path).read_text("utf-8").splitlines()]
    # A system that gives each word its last form, unless the word's length is odd.
    last_forms = {word: form for word, form, *_ in rows}
    answers = ["?" if len(word) % 2 else last_forms[word] for word, *_ in rows]
    if reading == "lexicon":
        outcomes = [len(word) % 2 == 0 for word in last_forms]
    else:
        outcomes = [answer == form for answer, (_, form, *_) in zip(answers, rows, strict=True)]
    scores, messages = score("--reference", corpora / path, hypothesis="\n".join(answers))
    assert scores["reading"] == reading
    assert scores["accuracy"] == pytest.approx(100 * sum(outcomes) / len(outcomes))
    assert "warning" not in messages


@pytest.mark.parametrize("separator", [",", ";", " ||| "])
def test_an_output_may_have_the_separator_of_its_reference(score, separator):
    reference = TOKENS.replace("\t", separator)
    scores, _ = score("--reading", "tokens", hypothesis=reference.replace("und", "unt"), reference=reference)
    assert scores["accuracy"] == 80


SPACED_INFLECTIONS = "go\twent\tV;PST\n\nsee\tsaw\tV;PST\n\nbe\twas\tV;PST\n"


@pytest.mark.parametrize("header, its_answer", [("", ""), ("lemma\tform\ttags\n", "lemmaed\n")])
def test_there_may_be_an_answer_for_each_line_of_a_unimorph_file(score, header, its_answer):
    scores, _ = score(hypothesis=its_answer + "went\n\nseed\n\nwas\n", reference=header + SPACED_INFLECTIONS)
    assert scores["accuracy"] == pytest.approx(100 * 2 / 3)


def test_an_answer_beside_a_blank_line_of_a_unimorph_file_is_refused(run):
    status, _, messages = run(hypothesis="went\nsaw\nwas\nhad\ndid\n", reference=SPACED_INFLECTIONS)
    assert status == 2
    assert "has 5 lines" in messages


@pytest.mark.parametrize("line", ["go\tV;PST\twent\n", "go\twent\tV;PST\twent|\n"])
def test_answers_may_follow_their_tags_or_have_a_fourth_column(score, line):
    scores, _ = score(hypothesis=line, reference=line)
    assert scores["accuracy"] == 100
