"""Spoiling a sound corpus in each way, and seeing that the screen finds just those pairs."""

import logging
import random

import pytest

import giati
from giati.training.screening.reasons import Reason, find_reasons

PAIRS = 500
SPOILT = range(200, 300)
QUICK = {"recipe": "phrase", "threads": 1}


@pytest.fixture(scope="module")
def sound(sample):
    return sample["train"][:PAIRS]


def reasons_of(pairs):
    return find_reasons(*zip(*pairs, strict=True))


def spoilt(pairs, spoil, rows=SPOILT):
    return [spoil(row, *pair) if row in rows else pair for row, pair in enumerate(pairs)]


def out_of_step(pairs):
    return spoilt(pairs, lambda row, source, _: (source, pairs[row + 1][1]))


def save(path, pairs):
    path.write_text("".join(f"{source}\t{target}\n" for source, target in pairs), "utf-8")
    return path


def test_a_sound_corpus_loses_nothing(sound):
    assert reasons_of(sound) == {}


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda row, source, target: (source, source), Reason.COPY),
        (lambda row, source, target: (source, source.rstrip(".") + "!"), Reason.COPY),
        (lambda row, source, target: (target, source), Reason.SWAPPED),
        (lambda row, source, target: (source, "..."), Reason.FILLER),
        (lambda row, source, target: ("<range>", target), Reason.FILLER),
        (lambda row, source, target: (source, "Not translated yet, sorry."), Reason.FILLER),
    ],
)
def test_scattered_bad_pairs_are_found(sound, spoil, reason):
    rows = set(random.Random(0).sample(range(PAIRS), PAIRS // 5))
    reasons = reasons_of(spoilt(sound, spoil, rows))
    assert len({row for row in rows if reasons.get(row) is reason}) >= 0.97 * len(rows)
    assert len(reasons.keys() - rows) <= 3


def test_the_ends_of_a_stretch_that_is_out_of_step_are_found(sound):
    reasons = reasons_of(out_of_step(sound))
    assert set(reasons.values()) == {Reason.OUT_OF_STEP}
    assert len(reasons.keys() ^ set(SPOILT)) <= 3


def test_a_line_that_is_lost_early_is_found_among_blank_ones(sound):
    pairs = spoilt(sound, lambda row, source, _: (source, sound[(row + 1) % PAIRS][1]), range(40, PAIRS))
    reasons = reasons_of([line for pair in pairs for line in (pair, ("", ""))])
    assert 70 <= min(reasons) <= 90
    assert len(reasons) > 440


def test_a_swapped_half_is_found(sound):
    assert len(reasons_of(spoilt(sound, lambda row, source, target: (target, source), range(250, PAIRS)))) > 240


def test_unrelated_pairs_are_found_where_they_are_many(sound):
    rows = set(range(0, PAIRS, 5))
    reasons = reasons_of(spoilt(sound, lambda row, source, _: (source, sound[row - 77][1]), rows))
    assert len(reasons.keys() & rows) >= 0.8 * len(rows)
    assert len(reasons.keys() - rows) <= 5


def test_a_verse_that_holds_the_next_one_goes_with_its_filler(sound):
    pairs = list(sound)
    pairs[7] = sound[7][0], f"{sound[7][1]} {sound[8][1]} {sound[9][1]}"
    pairs[8] = sound[8][0], "<range>"
    assert reasons_of(pairs) == {7: Reason.MERGED, 8: Reason.FILLER}


def test_a_copied_name_stays(sound):
    assert reasons_of([*sound, ("Nueva Zembla", "Nueva Zembla")]) == {}


def test_a_corpus_that_is_meant_to_be_mostly_copies_is_not_touched(sound):
    assert reasons_of([(source.replace("b", "v"), source) for source, _ in sound]) == {}


def test_the_few_pairs_that_a_corpus_of_copies_changes_stay(sound):
    spelt_out = [
        (f"en {number}", f"en {' '.join('abcdefghij'[int(d)] * 3 for d in str(number))}") for number in range(140, 180)
    ]
    assert reasons_of([*((source, source) for source, _ in sound), *spelt_out]) == {}


def test_training_warns_of_a_stretch_and_lists_what_it_left_out(sound, tmp_path, command):
    corpus = save(tmp_path / "corpus.tsv", [*out_of_step(sound), ("uno " * 200, "one")])
    flags = ["--bitext", corpus, "--recipe", "phrase", "--output", tmp_path / "model"]
    status, _, err = command("train", *flags, "--skipped", tmp_path / "skipped.tsv")
    rows = [line.split("\t") for line in (tmp_path / "skipped.tsv").read_text("utf-8").splitlines()]
    assert status == 0
    assert f"{rows[0][0]}: from about here to line" in err
    assert f"{len(rows) - 1} for being out of step, first at {rows[0][0]}" in err
    assert rows[5][2] == sound[int(rows[5][0].rpartition(":")[2]) - 1][0]
    assert rows[-1][1].startswith("over ")
    assert "out of step" not in command("train", *flags, "--no-screen")[2]


def test_the_listing_never_overwrites_the_corpus(sound, tmp_path):
    corpus = save(tmp_path / "corpus.tsv", sound)
    with pytest.raises(giati.InputError, match="also an input"):
        giati.train(giati.read_corpus(bitext=corpus), skipped=corpus, **QUICK)


def test_a_copy_is_not_recalled(sound):
    source, _ = sound[SPOILT[0]]
    model = giati.train(spoilt(sound, lambda row, source, _: (source, source)), **QUICK)
    assert model.translate(source).text != source


def test_a_stray_bad_pair_is_no_cause_for_a_warning(sound, caplog):
    with caplog.at_level(logging.INFO, "giati"):
        giati.train([*sound, (sound[0][0], "...")], **QUICK)
    assert "1 for a filler in place of a text, first at pair 501" in caplog.text
    assert all(record.levelno < logging.WARNING for record in caplog.records)


def test_the_escapes_of_moses_are_warned_of(sound, caplog):
    giati.train(spoilt(sound, lambda row, source, target: (source, target.replace(" ", "&apos;s ", 1))), **QUICK)
    assert "pair 201 and of other pairs has the escapes of Moses's tokeniser" in caplog.text


@pytest.mark.parametrize(
    ("name", "good_row", "bad_row"),
    [
        ("rows.tsv", "{}\t{}", "only one field"),
        ("rows.tsv", "{}\t{}", "uno\tone\textra"),
        ("rows.jsonl", '{{"source": "{}", "target": "{}"}}', '{"source": "cut short'),
        ("rows.jsonl", '{{"source": "{}", "target": "{}"}}', '{"source": "uno", "target": ["one"]}'),
    ],
)
def test_a_row_that_cannot_be_parsed_is_passed_over_only_on_request(sound, tmp_path, command, name, good_row, bad_row):
    rows = [good_row.format(*pair) for pair in sound[:250] if '"' not in "".join(pair)]
    rows.insert(220, bad_row)
    (tmp_path / name).write_text("\n".join(rows), "utf-8")
    flags = ["--bitext", tmp_path / name, "--recipe", "phrase", "--output", tmp_path / "model"]
    assert command("train", *flags)[0] == 2
    status, _, err = command("train", *flags, "--skip-bad")
    assert status == 0
    assert f"1 for a row that cannot be parsed, first at {tmp_path / name}:221" in err
