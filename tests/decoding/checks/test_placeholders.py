"""The check of placeholders, brackets and quotes."""

import pytest
from made_up import FIRST_STAND_IN as A
from made_up import SECOND_STAND_IN as B
from made_up import faults_of

from giati.decoding.checks.knowledge import Knowledge
from giati.decoding.checks.placeholders import check_placeholders


def check(source, *phrases, **asked):
    return faults_of(check_placeholders, Knowledge(), source, *phrases, **asked)


def test_a_lost_placeholder_is_blamed():
    assert check(f"delete {A}", f"delete {A} > löschen") == [("LOST_MARK", A)]


def test_an_invented_placeholder_blames_the_content_words_of_its_phrase():
    assert check("a minute ago", "a minute > %d Minute", "ago > her") == [("INVENTED_MARK", "minute")]


@pytest.mark.parametrize(
    "source, target",
    [
        pytest.param('" a "', "« b »", id="other quotes"),
        pytest.param("( a )", "（ b ）", id="full-width brackets"),
        pytest.param("5 percent", "5 %", id="a percent sign without placeholders"),
    ],
)
def test_marks_that_translate_each_other_pass(source, target):
    assert check(source, f"{source} > {target}") == []


def test_a_percent_sign_beside_a_placeholder_is_a_fault():
    assert check(f"{A} percent", f"{A} > {A}", "percent > %") == [("INVENTED_MARK", "percent")]


def test_placeholders_may_swap_unless_they_are_filled_by_position():
    swapped = f"{A} of {B}", f"{B} > {B}", "of > no", f"{A} > {A}"
    assert check(*swapped) == []
    assert check(*swapped, ordered_stand_ins=A + B) == [("PLACEHOLDER_ORDER", f"{A} {B}")]


def test_what_the_user_gave_is_not_judged():
    assert check("name", "name > (Name)", given={0}) == []
