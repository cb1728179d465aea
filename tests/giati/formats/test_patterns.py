"""Reading pattern files."""

import pytest

from giati.errors import InputError
from giati.formats.patterns import Slot, cascade_order, read_patterns


def read(tmp_path, text):
    (tmp_path / "p.txt").write_text(text, "utf-8")
    return read_patterns([tmp_path / "p.txt"])[0]


def test_tabs_blanks_comments_and_missing_scores(tmp_path):
    text = (
        "# a comment\n\nN # zwei # two\nSPAN\t# N bis N\t# N to N\t# -0.7\r\n"
        "CTP # SPAN\tpasst gut\t# SPAN\tsuits me\t# -4\nX\t#\tN\tSPAN\t#\tSPAN\tN\n"
        "SPAN # SPAN oder SPAN # SPAN or SPAN # 1"
    )
    patterns = read(tmp_path, text)
    assert [pattern.score for pattern in patterns] == [-0.1, -0.7, -4, -0.4, 1]
    assert patterns[2].target == (Slot("SPAN", "+0"), " suits me")
    assert cascade_order(patterns[::-1]) == ["N", "SPAN", "X", "CTP"]


def test_numbers_tell_equal_labels_apart_and_a_backslash_makes_a_word(tmp_path):
    _, swap, plain = read(tmp_path, "N # a # b\nS # N:1 de N:2 # N:2 N:1\nW # \\N C# \\# # \\N")
    assert swap.slots == [swap.target[2], swap.target[0]]
    assert plain.source == ("N C# #",)
    assert swap.reversed().reversed() == swap


def test_an_undefined_label_is_a_word_and_is_reported(tmp_path, caplog):
    assert read(tmp_path, "DATE # Ende MONTH # end of MONTH # -1")[0].slots == []
    assert "p.txt:1: no pattern defines MONTH" in caplog.text


@pytest.mark.parametrize(
    "line, cause",
    [
        ("A # x", "found 2 field"),
        ("A # x # y # 1 # 2", "found 5 field"),
        ("A B # x # y", "cannot be a label"),
        ("A # # y", "source is empty"),
        ("A # x # y # good", "not a number"),
        ("A # x # y # nan", "not a number"),
        ("A # x N # y", "equally often"),
        ("A # N:1 N:2 # N:1 N:3", "equally often"),
        ("A # N:1 N:1 # N:1 N:1", "twice"),
        ("A # /(x/ # y", "regular expression"),
        ("A # /x/ # \\1", "0 group"),
        ("@skip # x # y # 1", "a cost above 0"),
        ("N # N # N", "cycle: N -> N"),
        ("A # x A # y A", "cycle: A -> A"),
        ("A # x N # N\nN # A y # A", "cycle: N -> A -> N"),
    ],
)
def test_a_fault_gets_its_line_and_cause(tmp_path, line, cause):
    with pytest.raises(InputError, match=f"p.txt:2: .*{cause}"):
        read(tmp_path, f"N # n # n\n{line}\n")


def test_a_file_without_patterns_is_refused(tmp_path):
    with pytest.raises(InputError, match="no pattern"):
        read(tmp_path, "# nothing\n")
