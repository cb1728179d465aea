"""Reading word lists whose third column holds tags."""

import pytest

import giati

ROWS = [("walk", "walked", "V;PST"), ("give up", "gives up", "V;PRS;3;SG"), ("cat", "cats", "N;PL")]
TEXT = "".join("\t".join(row) + "\n" for row in ROWS)


def read(folder, text, name="words.tsv", **options):
    (folder / name).write_text(text, "utf-8", newline="")
    return [(pair.source, pair.target, pair.tags) for pair in giati.read_corpus(bitext=folder / name, **options)]


@pytest.mark.parametrize(
    "text", [TEXT, TEXT.replace("\n", "\n\n"), "lemma\tform\ttags\n" + TEXT, "\ufeff" + TEXT.replace("\n", " \r\n")]
)
def test_a_unimorph_file_is_read_as_it_comes(tmp_path, text):
    assert read(tmp_path, text, "eng") == ROWS


def test_a_spreadsheet_of_the_same_rows_gives_the_same(tmp_path):
    assert read(tmp_path, TEXT.replace("\t", ","), "eng.csv") == ROWS


def test_a_repeated_dialect_is_a_tag(tmp_path):
    rows = [(word, phones, dialect) for word, phones in [("car", "k a"), ("bar", "b a")] for dialect in ("UK", "US")]
    assert read(tmp_path, "".join("\t".join(row) + "\n" for row in rows)) == rows


@pytest.mark.parametrize(
    "text",
    [
        "dog\tperro\tchien\ncat\tgato\tchat\nsun\tsol\tsoleil\n",
        "The dog barks at us.\tEl perro nos ladra.\tnews\n" * 3 + "It is a fine day.\tHace buen día.\tweb\n" * 3,
    ],
)
def test_a_third_language_or_the_domain_of_a_sentence_is_no_tag(tmp_path, text):
    with pytest.raises(giati.InputError, match="3 fields in a row"):
        read(tmp_path, text)


def test_counts_are_no_tags(tmp_path):
    assert read(tmp_path, "vnd\tund\t12\nvns\tuns\t12\n") == [("vnd", "und", ""), ("vns", "uns", "")]


def test_the_user_can_name_the_column_or_the_format(tmp_path):
    assert read(tmp_path, "past\twalk\twalked\n", columns="2,3,1") == [("walk", "walked", "past")]
    assert read(tmp_path, "walk\twalked\tpast\n", format="unimorph") == [("walk", "walked", "past")]


def test_a_row_without_its_tags_is_an_error_that_names_the_line(tmp_path):
    with pytest.raises(giati.InputError, match=r"words.tsv:4: .* 2 of 3 fields"):
        read(tmp_path, TEXT + "dog\tdogs\n")


def test_tags_in_the_place_of_links_are_refused_with_the_remedy():
    with pytest.raises(giati.InputError, match="TaggedPair"):
        giati.train(ROWS)


@pytest.mark.parametrize("row", ["{0}\t{1}\t{2}\t{0}|ed\n", "{0}\t{1}\t{2}\t\n", "{0}\t{2}\t{1}\n"])
def test_sets_of_tags_may_come_before_the_form_or_before_more_columns(tmp_path, row):
    assert read(tmp_path, "".join(row.format(*cells) for cells in ROWS)) == ROWS


def test_a_header_in_the_users_own_words_is_no_entry(tmp_path):
    assert read(tmp_path, "Lemma\tInflected form\tUniMorph features\n" + TEXT) == ROWS


@pytest.mark.parametrize("tags", ["V", "NFIN", ""])
def test_a_first_row_with_one_tag_or_none_is_no_header(tmp_path, tags):
    assert read(tmp_path, f"walk\twalk\t{tags}\n" + TEXT) == [("walk", "walk", tags), *ROWS]


def test_tags_that_are_not_recognised_get_their_remedy(tmp_path):
    with pytest.raises(giati.InputError, match="name their column third"):
        read(tmp_path, "farm\tf a r m\tGeneral American\nstar\ts t a\tReceived Pronunciation\n")


def test_tags_in_the_first_column_are_not_taken_for_the_words(tmp_path):
    with pytest.raises(giati.InputError, match="name their column third"):
        read(tmp_path, "V;PST\twalked\twalk\nV;PRS\twalks\twalk\nV;PST\tran\trun\nV;PRS\truns\trun\n")


def test_a_first_row_with_a_stray_tab_is_an_error_and_no_header(tmp_path):
    with pytest.raises(giati.InputError, match="words.tsv:1: 4 fields"):
        read(tmp_path, "give up\tgave\tup\tV;PST\n" + TEXT)
