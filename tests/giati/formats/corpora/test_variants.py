"""Variants after a comma become an entry each, and other commas stay."""

import pytest

import giati


def read(tmp_path, text, **options):
    (tmp_path / "list").write_text(text, "utf-8")
    return [(pair.source, pair.target) for pair in giati.read_corpus(bitext=tmp_path / "list", **options)]


def test_each_variant_is_an_entry(tmp_path):
    pairs = read(tmp_path, "LALA\tˈlɑlɑ\nLEMA\tˈlɛmɑ, ˈliːmɑ\n,\t,\n1000\t1,000\n")
    assert pairs == [("LALA", "ˈlɑlɑ"), ("LEMA", "ˈlɛmɑ"), ("LEMA", "ˈliːmɑ"), (",", ","), ("1000", "1,000")]


def test_variants_are_found_late_in_a_lexicon(tmp_path):
    pairs = read(tmp_path, "RED R EH D\n" * 300 + "READ R IY D, R EH D\n", format="lexicon")
    assert pairs[300:] == [("READ", "R IY D"), ("READ", "R EH D")]


@pytest.mark.parametrize(
    "text",
    [
        "johnsmith\tSmith, John\nannalee\tLee, Anna\n",
        "actor\tactor, actriz\ndog\tperro, perra\nday\tdía\ndoor\tpuerta\nduck\tpato\ndress\tvestido\n",
        "Bye for now.\tAdiós, adiós.\nNo way.\tNo, no.\n",
    ],
    ids=["names", "a glossary", "sentences"],
)
def test_other_commas_stay(tmp_path, text):
    assert read(tmp_path, text) == [tuple(line.split("\t")) for line in text.splitlines()]
