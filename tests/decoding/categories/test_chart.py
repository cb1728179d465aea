"""Matching patterns that nest: against brute force, and with the German grammars in `data/categories`."""

import itertools

import pytest
from category_samples import DATA, train_with_patterns

import giati
from giati.decoding.categories.inputs import PatternInputs

pytestmark = pytest.mark.kernels

# Each is a label, a source and a target. Capitals are labels, and small letters are words.
RULES = [
    ("A", "x", "1"),
    ("A", "x", "2"),
    ("A", "x y", "3"),
    ("B", "A z", "4 A"),
    ("B", "y", ""),
    ("C", "A B", "B A"),
    ("C", "C y", "5 C"),
    ("D", "C", "C"),
    ("D", "z B", "B 6"),
]


def all_cuts(words, count):
    """Yield each way to cut the words into so many pieces that are not empty."""
    for cuts in itertools.combinations(range(1, len(words)), count - 1):
        yield [words[start:end] for start, end in itertools.pairwise([0, *cuts, len(words)])]


def translations_by_brute_force(symbol, words):
    """Return every translation, without spaces, that a label gives to exactly these words."""
    if symbol.islower():
        return {""} if words == [symbol] else set()
    translations = set()
    for source, target in [(source.split(), target.split()) for label, source, target in RULES if label == symbol]:
        for pieces in all_cuts(words, len(source)):
            for texts in itertools.product(*map(translations_by_brute_force, source, pieces)):
                text_of = dict(zip(source, texts, strict=True))
                translations.add("".join(text_of.get(token, token) for token in target))
    return translations


def test_the_chart_holds_what_brute_force_finds(tmp_path):
    patterns = "\n".join(" # ".join(rule) for rule in RULES)
    matcher = train_with_patterns(tmp_path, [("q", "q")], patterns)._translator.decoder._matcher
    inputs = [list(words) for words in itertools.product("xyz", repeat=5)]
    matches = matcher.match(PatternInputs.of(inputs, matcher.source), max_translations=100)
    in_chart = [
        (match.row, match.start, match.end, matcher.labels[match.label], "".join(match.translation))
        for match in matches.public_matches()
    ]
    expected = []
    for row, words in enumerate(inputs):
        for (start, end), label in itertools.product(itertools.combinations(range(6), 2), "ABCD"):
            expected += [
                (row, start, end, label, text) for text in translations_by_brute_force(label, words[start:end])
            ]
    assert sorted(in_chart) == sorted(expected)


@pytest.fixture(scope="module")
def german_model():
    """A model in which the patterns alone decide."""
    files = [DATA / "categories" / name for name in ("de-en.txt", "de-en-tags.txt", "de-en-grammar.txt")]
    model = giati.train([("ja, gut", "yes, fine")], recipe="cascade", categories=files, threads=1)
    return model.with_weights({"lm": 0, "words": 0})


GERMAN_CASES = {
    "verb moved": ("ich möchte mit Ihnen einen Flug buchen", "I would like to book a flight with you"),
    "verb moved far": (
        "wir müssen für uns das Zimmer mit Ihnen besprechen",
        "we must discuss the room with you for us",
    ),
    "time in words": ("halb acht", "half past seven"),
    "date": ("Freitag, den dritten März 2031", "Friday, the third of March, 2031"),
    "time in digits": ("14.30 Uhr", "14:30"),
    "number": ("zweitausend dreihundert einundvierzig", "two thousand three hundred and forty-one"),
    "spelling": ("A Doppel L E", "A double L E"),
}


@pytest.mark.parametrize(("source", "target"), GERMAN_CASES.values(), ids=GERMAN_CASES)
def test_the_german_grammars_translate(german_model, source, target):
    assert german_model.translate(source).text == target


def test_the_nested_derivation_is_printed(german_model, command, tmp_path):
    german_model.save(tmp_path / "model")
    (tmp_path / "in").write_text("mit Ihnen\n", "utf-8")
    status, out, _ = command("decode", tmp_path / "model", "--explain", "--input", tmp_path / "in")
    assert status == 0
    assert "mit Ihnen → with you\n" in out
    assert "  PP { PREPOSITION { mit # with # -0.10 } PRONOUN { Ihnen # you # -0.10 } # with you # -0.60 }\n" in out
