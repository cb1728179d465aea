"""The check of a line's finished text."""

import pytest

from giati.decoding.checks.faults import Code
from giati.decoding.checks.skeleton import check_skeleton
from giati.layout.line import Line
from giati.layout.parsing import Rules, Separators
from giati.layout.sentences import Splitter
from giati.layout.spans import HIDDEN
from giati.settings import Usage

RULES = Rules(Usage(), Splitter(["dr"], bool), separators=Separators(",:;-"))


def check(source, change, written_by_people=()):
    line = Line(source, RULES, always_parsed=True)
    faults = check_skeleton(line, change(line.spans.outline(line.folded)), written_by_people)
    return [(fault.code, fault.subject) for fault in faults]


def test_an_unchanged_skeleton_passes():
    assert check("a %s b", str.upper) == []


@pytest.mark.parametrize(
    "source, change, code, subject",
    [
        pytest.param("a %s b", lambda text: HIDDEN.sub("", text), Code.LOST_SYNTAX, "'%s'", id="a lost placeholder"),
        pytest.param("a %s b", lambda text: text + " %d", Code.ADDED_SYNTAX, "'%d'", id="a new placeholder"),
        pytest.param(
            "a $name b", lambda t: t.replace(" b", "b"), Code.LOST_SYNTAX, "'$name'", id="a word runs into it"
        ),
        pytest.param("a | b", lambda text: text + "|", Code.ADDED_SYNTAX, "'|'", id="a new separator"),
        pytest.param("a\nB", lambda text: text.replace("\n", " "), Code.LOST_SYNTAX, r"'\n'", id="a lost line break"),
        pytest.param("a <b>x</b> c", lambda t: t.replace("x", " "), Code.EMPTY_PAIR, "'<b></b>'", id="an empty pair"),
        pytest.param(
            "<b>a</b>x<i>c</i>", lambda t: t[:2] + t[4] + t[2:4] + t[5:], Code.CROSSED_PAIRS, "", id="crossed"
        ),
    ],
)
def test_a_changed_skeleton_is_a_fault(source, change, code, subject):
    assert check(source, change)[0] == (code, subject)


def test_a_person_may_add_a_separator_but_not_drop_a_placeholder():
    assert check("a | b", lambda text: text + "|", ["x|"]) == []
    assert check("a %s b", lambda text: HIDDEN.sub("", text), ["%s"]) == [(Code.LOST_SYNTAX, "'%s'")]
