"""Finding the header, the two sides and the languages of a table or a workbook."""

import pytest
from corpus_samples import GREETINGS, Outcome, read_outcome, texts, turned

from giati.errors import InputError

# Two rows, with room for other cells before each sentence.
ROWS = "{}Thank you.\t{}Gracias.\n{}Good night.\t{}Buenas noches.\n"


@pytest.mark.parametrize(
    "text, options, expected",
    [
        pytest.param("one\ttwo\tthree\na\tb\tc\n", {"columns": "three,one"}, [("c", "a")], id="columns by title"),
        pytest.param("one\ttwo\tthree\na\tb\tc\n", {"columns": (2, 3), "header": True}, [("b", "c")], id="by number"),
        pytest.param("en\tde\n", {"header": False}, [("en", "de")], id="no header"),
        pytest.param('"a, b"\t"c, d"\n', {"format": "tsv"}, [('"a, b"', '"c, d"')], id="quotes as text"),
    ],
)
def test_options_settle_how_a_table_is_read(corpus, text, options, expected):
    assert texts(corpus(bitext=text, **options)) == expected


def test_a_short_row_asks_for_the_format_only_if_none_was_given(corpus):
    text = "a\tb\nc\td\ne\tf\ng\th\nalone\n"
    with pytest.raises(InputError, match="Repair it, or name the file's format with --format"):
        texts(corpus(bitext=text))
    with pytest.raises(InputError, match=r"Repair it\. In training"):
        texts(corpus(bitext=text, format="tsv"))


def test_quotes_that_no_spreadsheet_wrote_are_text(corpus):
    assert texts(corpus(bitext='"Go."\t"Ve."\nGo\tVe\n"a\tb\n')) == [('"Go."', '"Ve."'), ("Go", "Ve"), ('"a', "b")]


def test_a_number_or_phones_may_be_a_side(corpus):
    assert texts(corpus(bitext="12\ttwelve\nread\tR IY D\n")) == [("12", "twelve"), ("read", "R IY D")]


@pytest.mark.parametrize(
    "text",
    [
        pytest.param(ROWS.format("eng\tspa\t", "", "eng\tspa\t", ""), id="codes first"),
        pytest.param(ROWS.format("1\ten\t", "7\tes\t", "2\ten\t", "8\tes\t"), id="ids and codes before each side"),
        pytest.param("en,es,Thank you.,Gracias.\nes,en,Buenas noches.,Good night.\n", id="a row turned round"),
        pytest.param(
            "%20240101~120000\t%User\t%TU=2\t%EN\t%Wordfast\t%ES\n"
            + ROWS.format("20240101~120001\tAB\t0\tEN\t&tA;", "ES\t", "20240101~120002\tAB\t0\tEN\t", "ES\t"),
            id="Wordfast",
        ),
    ],
)
def test_rows_may_name_their_languages(read_text, text):
    assert read_text(text) == Outcome(GREETINGS, skipped={}, languages=("en", "es"))
    assert read_text(text, source_lang="Spanish").pairs == turned(GREETINGS)


def test_language_codes_are_never_taken_for_the_text(read_text):
    with pytest.raises(InputError, match="corpus:1: two columns name languages"):
        read_text("eng\tspa\tYes.\neng\tspa\tNo, sir.\n")


def test_rows_may_name_rare_languages(read_text):
    rows = ROWS.format("bam\tquy\t", "", "bam\tquy\t", "")
    assert read_text(rows) == Outcome(GREETINGS, skipped={}, languages=("bm", "quy"))


def test_columns_of_languages_may_have_titles(read_text):
    rows = ROWS.format("bam\tquy\t", "", "bam\tquy\t", "")
    outcome = read_text("src_lang\ttgt_lang\tsource\ttarget\n" + rows)
    assert outcome.pairs == GREETINGS
    assert outcome.skipped == {"header": 1}


def test_a_row_in_other_languages_than_the_first_is_skipped(read_text):
    outcome = read_text("eng\tspa\tYes.\tSí.\neng\tfra\tYes.\tOui.\n")
    assert outcome.pairs == [("Yes.", "Sí.")]
    assert outcome.skipped == {"in": 1}


@pytest.mark.parametrize(
    "first_row", ["cat\t/kat/", "cat\tkat", "fin\t[fin]", "English\tinglés", "no\tno", "source\tfuente"]
)
def test_an_entry_is_not_taken_for_a_header(read_text, first_row):
    outcome = read_text(f"{first_row}\nbat\tbat\n")
    assert outcome.pairs == [tuple(first_row.split("\t")), ("bat", "bat")]
    assert outcome.skipped == {}


@pytest.mark.parametrize("first_row", ["eng\tcat", "en\tnl", "word\tphones", "en-US\ten-GB"])
def test_a_list_of_words_may_have_a_header(read_text, first_row):
    outcome = read_text(f"{first_row}\nbat\tbat\n")
    assert outcome.pairs == [("bat", "bat")]
    assert outcome.skipped == {"header": 1}


@pytest.fixture
def workbook(tmp_path):
    """The path of a workbook with a titled table, a sheet that is no table, and a table without titles."""
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["My list"])
    book.active.append([])
    book.active.append(["id", "English", "Spanish", "Notes"])
    book.active.append([1, "Thank you.", "Gracias.", "ok"])
    book.active.append([2, "Good\nnight.", "Buenas noches."])
    book.create_sheet("About").append(["Only a remark"])
    book.create_sheet("More").append([12, "doce"])
    book.save(tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def test_every_table_of_a_workbook_is_read(workbook):
    outcome = read_outcome(bitext=workbook)
    assert outcome.pairs == [*GREETINGS, ("12", "doce")]
    assert outcome.languages == ("en", "es")


def test_a_workbook_that_is_cut_short_is_refused(workbook):
    workbook.write_bytes(workbook.read_bytes()[:-30])
    with pytest.raises(InputError, match="a.xlsx: .*damaged"):
        read_outcome(bitext=workbook)
