import itertools

import pytest

from giati.layout.line import Line
from giati.layout.parsing import Rules, Separators
from giati.layout.sentences import Splitter
from giati.settings import Usage
from giati.text.modes import learn_tokenizer, load_tokenizer
from giati.text.writing_evidence import learn_writing_system


def corpus(template, words="kal mur tes bon dil"):
    return [template.format(*three) for three in itertools.permutations(words.split(), 3)]


def sentences(text, lines):
    rules = Rules(Usage(), Splitter((), bool), separators=Separators(","), writing=learn_writing_system(lines))
    return [sentence.text for sentence in Line(text, rules).sentences]


@pytest.mark.parametrize("word", ["'{}", "{}'", "{}’", "`{}", "{}^", "={}", "{}-", "{0}:{0}"])
def test_a_mark_that_words_are_spelt_with_is_a_letter(word):
    marked = [word.format(stem) for stem in ("ta", "ke", "mi", "so")]
    lines = corpus("Na {} {} {} lo.", " ".join([*marked, "ru"]))
    new_word = word.format("zu")
    assert learn_tokenizer("default", lines).split(f"lo {new_word} ru.") == ["lo", new_word, "ru", "."]
    assert sentences(f"{new_word} ru {new_word}", lines) == [f"{new_word} ru {new_word}"]


@pytest.mark.parametrize(
    "template", ["Na '{}' {} {}.", "Na ‘{} {}’ {}.", "Na *{}* {} {}.", "{}: {} {}.", "--{} {} {}.", "{}'s {} {}."]
)
def test_quotes_labels_options_and_clitics_are_no_letters(template):
    writing = learn_writing_system(corpus(template))
    assert writing.initial + writing.medial + writing.final == ""


def test_the_capital_of_a_sentence_comes_after_an_initial_mark():
    tokenizer = learn_tokenizer("default", corpus("Na {} {} {}.", "'ta 'ke 'mi ru lo"))
    assert tokenizer.split("'Ta ru.") == ["'ta", "ru", "."]
    assert tokenizer.join(["'ta", "ru", "."], "Go on.") == "'Ta ru."


def test_an_apostrophe_inside_words_of_many_forms_is_a_letter():
    syllables = ["".join(letters) for letters in itertools.product("ptkmns", "aeiou")]
    tokenizer = learn_tokenizer("default", [f"{syllable}'{syllable} ru." for syllable in syllables])
    assert tokenizer.split("mba’e ru") == ["mba'e", "ru"]


@pytest.mark.parametrize("stop", [" |", "|", " ||", " /"])
def test_a_mark_that_ends_the_lines_ends_sentences(stop):
    lines = corpus("{} {} {}" + stop, "कल मर तस बन दल")
    assert sentences(f"कल मर{stop} तस बन{stop}", lines) == [f"कल मर{stop}", f"तस बन{stop}"]


def test_the_bars_of_a_table_are_no_stops():
    assert learn_writing_system(corpus("| {} | {} | {} |")).stops == ""


def test_numbers_take_the_digits_of_the_corpus_but_names_do_not():
    tokenizer = learn_tokenizer("default", corpus("{} ۱۲ {} {}"))
    assert tokenizer.split("٤٥ 3.5") == ["۴۵", "۳.۵"]
    assert tokenizer.join(["87", "MP3", "%1$s"]) == "۸۷ MP3 %1$s"


@pytest.mark.parametrize(
    ("words", "typed", "read"),
    [
        pytest.param("یک کتاب دو", "يك كيت", "یک کیت", id="yeh and kaf"),
        pytest.param("și țară nu", "şi ţară aşa Şahin", "și țară așa Şahin", id="cedilla and comma"),
        pytest.param("молоко сор окно copy", "мoлoкo cop", "молоко cop", id="Latin in Cyrillic"),
        pytest.param("taʼ keʼ miʼ ru", "ta' ke’", "taʼ keʼ", id="modifier apostrophe"),
        pytest.param("ta'a ke'e mi'i ru", "taʼa ke´e", "ta ￭'a ke ￭'e", id="straight apostrophe"),
    ],
)
def test_a_saved_tokenizer_reads_look_alikes_as_the_corpus_writes(words, typed, read):
    tokenizer = load_tokenizer(learn_tokenizer("default", corpus("{} {} {}", words) * 3).state())
    assert tokenizer.split(typed) == read.split()


def test_two_spellings_of_a_letter_in_the_corpus_become_the_commoner():
    lines = corpus("{} {} {}", "și așa nu da") * 2 + corpus("{} {} {}", "şi aşa nu da")
    assert learn_tokenizer("default", lines).split("şi") == ["și"]


def test_a_tokenizer_saved_without_a_writing_system_changes_no_letter():
    state = learn_tokenizer("default", corpus("{} ۱۲ {} {}", "یک کتاب دو")).state()
    del state["writing"], state["look_alikes"]
    assert load_tokenizer(state).split("يك 12") == ["يك", "12"]


@pytest.mark.parametrize("name", ["7-Zip", "01.txt", "2024-01-05T10:00", "#123456", "1.2.3-beta", "192.168.1.1"])
def test_the_digits_of_a_name_stay(name):
    writing = learn_writing_system(corpus("{} ۱۲ {} {}"))
    assert writing.with_usual_digits(f"{name} 87.") == f"{name} ۸۷."


def test_a_latin_label_is_not_read_as_a_word_that_looks_like_it():
    tokenizer = learn_tokenizer("default", corpus("{} {} {}", "молоко с окно у") * 3)
    assert tokenizer.split("окно c y") == ["окно", "c", "y"]


@pytest.mark.parametrize("quoted", ["‘ru’", "`ru`"])
def test_a_pair_of_quotes_is_no_final_letter(quoted):
    writing = learn_writing_system(corpus("Na {} {} {} lo.", "ta' ke' mi' so' ru"))
    assert writing.masked(writing.respelt(f"{quoted} ta’")) == f"{quoted} taʼ"


def test_the_colon_of_labels_is_no_stop():
    assert learn_writing_system([*corpus("{} {} {}:"), *corpus("{} {} {}"), *corpus("{} {} {}.")]).stops == ""
