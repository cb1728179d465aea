"""Writing and reading n-best lists."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from giati.errors import InputError
from giati.formats.nbest import format_json, format_moses, read_nbest

WORDS = st.lists(st.sampled_from(["|", "|||", "[]", "(((", "&#124;", "&amp;", "#124;", "&", "é\u2028a", "\\", '"']))


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.lists(WORDS.map("".join).filter(bool), max_size=4).map(" ".join))
def test_any_words_come_back(tmp_path_factory, text):
    entry = (3, text, {"lm": -1.5, "words": 2.0}, -math.inf)
    moses = format_moses(*entry)
    record = format_json(*entry, rank=1)
    assert moses.count("|||") == 3
    assert json.loads(record)["rank"] == 1
    assert len(record.splitlines()) == 1
    path = tmp_path_factory.getbasetemp() / "nbest"
    path.write_bytes(f"{moses}\n{record}\n".encode())
    assert list(read_nbest(path)) == [entry, entry]


def test_a_list_as_moses_writes_it(tmp_path):
    (tmp_path / "list").write_text("0 ||| a b  ||| LM0= -1 TM0= 2 3 x=4 ||| -5 ||| 0-0\n")
    assert list(read_nbest(tmp_path / "list")) == [(0, "a b", {"LM0": -1, "TM0": 2, "TM0_1": 3, "x": 4}, -5)]


@pytest.mark.parametrize(
    "line", ["a", "x ||| a ||| ||| 1", "-1 ||| a ||| ||| 1", "{}", '{"index": 0, "text": 1, "score": 0}', "{"]
)
def test_a_bad_line_is_named(tmp_path, line):
    (tmp_path / "list").write_text(line)
    with pytest.raises(InputError, match="list:1: expected"):
        list(read_nbest(tmp_path / "list"))
