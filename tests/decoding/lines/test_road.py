"""Every route from text to the search keeps the skeleton, whatever the weights, and gives the same words."""

import functools
import html
import json
import re
from pathlib import Path

import polib
import pytest
from fastapi.testclient import TestClient
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from sacrebleu.metrics import CHRF

import giati
from giati.decoding.serving.app import make_app
from giati.decoding.serving.models import ServedModel, ServedModels
from giati.decoding.serving.work import WorkQueue
from giati.lattice import chain

CASES = Path(__file__).parents[2] / "cases" / "text"
WORDS = ["el camarero", "compró", "una maleta", "blanca", "la doctora usó", "una llave", "ayer", "no", "שלום קוראים"]
PLACEHOLDERS = ["%({})s", "{{{}}}", "${}"]
PAIRS = {"<b>": "</b>", "<i>": "</i>", "(": ")", "«": "»"}
SEPARATORS = ["|", ";", "¦", "⁂", "→", "§§"]  # No pattern knows any but the first.
ATOM = re.compile("|".join([r"%\(v\d+\)s|\{v\d+\}|\$v\d+", *map(re.escape, [*PAIRS, *PAIRS.values(), *SEPARATORS])]))
WEIGHTS = st.fixed_dictionaries(
    {},
    optional={
        name: st.sampled_from([-1.0, 2.0]) for name in ("distortion", "words", "phrases", "lm", "deletions", "unknown")
    },
)


@st.composite
def lines(draw):
    count = iter(range(100))

    def stretch(depth, in_brackets):
        items = [draw(st.sampled_from(WORDS))]
        for kind in draw(st.lists(st.sampled_from("wwppPsS."), max_size=5 - 2 * depth)):
            if kind == "p":
                items.append(draw(st.sampled_from(PLACEHOLDERS)).format(f"v{next(count)}"))
            elif kind == "P" and depth < 2:
                opener = draw(st.sampled_from(list(PAIRS)))
                items.append(opener + stretch(depth + 1, in_brackets or opener[0] != "<") + PAIRS[opener])
            elif kind in "sS" and not in_brackets:
                items += [draw(st.sampled_from(SEPARATORS)), draw(st.sampled_from(WORDS))]
            elif kind == ".":
                items[-1] += ". La doctora"
            else:
                items.append(draw(st.sampled_from(WORDS)))
        return " ".join(items)

    text = stretch(0, False)
    return text[0].upper() + text[1:] + draw(st.sampled_from(["", "."]))


def skeleton(text):
    """The separators in order, each with the placeholders and marks before it. Pairs must nest, and hold something."""
    opened, found = [], [[]]
    for atom in ATOM.findall(text):
        assert atom not in PAIRS.values() or PAIRS[opened.pop()] == atom, text
        opened += [atom] * (atom in PAIRS)
        found += [atom, []] if atom in SEPARATORS else []
        found[-1] += [atom] * (atom not in SEPARATORS)
    assert not opened and not any(re.search(rf"{re.escape(a)}\s*{re.escape(b)}", text) for a, b in PAIRS.items()), text
    return [own if isinstance(own, str) else sorted(own) for own in found]


def letters(text):
    return re.sub(r"[\s￭￮]", "", text).lower()


def best_path(lattice):
    *arcs, (final,) = (line.split("\t") for line in lattice.text.splitlines())

    @functools.cache
    def rest(state):
        ways = (
            (float(cost) + rest(end)[0], [word, *rest(end)[1]]) for start, end, word, _, cost in arcs if start == state
        )
        return (0.0, []) if state == final else min(ways)

    return "".join(word for word in rest("0")[1] if word != "<eps>")


def xml_text(text, name):
    return "".join(etree.fromstring(text.encode()).find(f".//{name}").itertext())


# How each format holds a text, and how another reader gets it back.
DOCUMENTS = {
    "a.txt": (str, str),
    "a.json": (lambda text: json.dumps({"a": text}), lambda file: json.loads(file)["a"]),
    "a.po": (lambda text: f'msgid "{text}"\nmsgstr ""\n', lambda file: polib.pofile(file)[0].msgstr),
    "a.html": (lambda text: "<p>" + html.escape(text), lambda file: html.unescape(file[3:])),
    "a.md": (lambda text: re.sub("[<$]", r"\\\g<0>", text), lambda file: file.replace("\\", "")),
    "a.srt": (lambda text: "1\n00:00:01,000 --> 00:00:02,000\n" + text, lambda file: file.split("\n", 2)[2]),
    "a.vtt": (lambda text: "WEBVTT\n\n00:01.000 --> 00:02.000\n" + text, lambda file: file.split("\n", 3)[3]),
    "strings.xml": (
        lambda text: f"<resources><string>{text}</string></resources>",
        lambda file: re.search("<string>(.*)</string>", file)[1].replace("\\", ""),
    ),
    "a.xlf": (
        lambda text: f"<xliff><file><trans-unit><source>{html.escape(text)}</source></trans-unit></file></xliff>",
        lambda file: xml_text(file, "target"),
    ),
}


@settings(max_examples=120)
@given(lines(), WEIGHTS, st.floats(0, 1))
def test_every_route_keeps_the_skeleton_and_gives_the_same_words(full_model, tmp_path_factory, text, weights, share):
    model, wanted, folder = full_model.with_weights(weights), skeleton(text), tmp_path_factory.getbasetemp()
    plain = model.translate(text)
    assert skeleton(plain.text) == wanted and plain.text.count("שלום קוראים") == text.count("שלום קוראים")
    assert not any("so the source is left" in reason for reason in plain.unmet)
    listed = model.nbest(text, 4)
    server = make_app(ServedModels(["model"], lambda _: ServedModel(model._translator, None, None)), WorkQueue(1, 1))
    served = TestClient(server, base_url="http://localhost").post("/translate", json={"text": text}).json()
    same = {
        "n-best": listed[0].text,
        "prefix": model.translate(text, prefix=plain.text[: int(share * len(plain.text))]).text,
        "glossary": model.translate(text, glossary={"Node.js": "Node", "zorro": "fox"}).text,
        "keep": model.translate(text, keep="zorro").text,
        "lattice": model.translate(chain(text.split())).text,
        "explanation": model.explain(text).text,
        "server": served["text"],
    }
    for name, (wrap, unwrap) in DOCUMENTS.items():
        (folder / name).write_text(wrap(text), "utf-8")
        model.translate_file(folder / name, folder / name, threads=1)
        same[name] = unwrap((folder / name).read_text("utf-8"))
    assert same == dict.fromkeys(same, plain.text)
    assert served.get("unmet", []) == [f"line 1: {reason}" for reason in plain.unmet]
    assert letters(best_path(model.lattice(text))) == letters(plain.text)
    others = [
        *listed[1:],
        model.translate(text, prefix="The steward "),
        model.translate(text, glossary={"llave": "Node.js", "una maleta": "a trunk"}),
        model.translate(text, keep="camarero|blanca"),
    ]
    assert [skeleton(other.text) for other in others] == [wanted] * len(others)


@pytest.mark.parametrize(
    "source, term, target",
    [
        ("El camarero usó Node.js.", "Node.js", "The waiter used the Thing."),
        ("Node.js", "node.js", "the Thing"),
        ("El camarero usó llave (blanca)", "llave (blanca)", "The waiter used the Thing"),
        ("El camarero usó C++.", "C++", "The waiter used the Thing."),
        ("El camarero usó <b>una</b> llave.", "una llave", "The waiter used <b>the Thing</b>."),
        ("El camarero usó %(llave)s.", "llave", "The waiter used %(llave)s."),
    ],
)
def test_a_term_is_matched_before_anything_is_hidden(full_model, source, term, target):
    found = full_model.translate(source, glossary={term: "the Thing"})
    assert (found.text.removeprefix("The Thing") or "the Thing", found.unmet) == (target, ())


def test_a_term_that_cannot_be_met_reaches_the_closing_count(command, full_model, tmp_path):
    full_model.save(tmp_path / "model")
    (tmp_path / "terms.tsv").write_text("una llave\ta fob\nllave blanca\tpass\nusó %s\ttook %s\n", "utf-8")
    (tmp_path / "a.txt").write_text("Ana lo vio ayer.\nAna usó una llave blanca.\nAna usó %s.\n", "utf-8")
    flags = "--glossary", tmp_path / "terms.tsv", "--output", "-"
    status, out, err = command("translate", tmp_path / "model", tmp_path / "a.txt", *flags)
    assert status == 0 and "a fob" in out
    assert re.search("filled 3, kept 0, skipped 0; 2 fell short, first .*a.txt:2: .*'llave blanca' overlaps", err)


def test_an_underscore_in_a_placeholder_is_no_accelerator():
    model = giati.train(giati.read_corpus(bitext=CASES / "underscore-in-placeholder.tsv"), threads=1)
    assert model.translate("Delete %(user_name)s").text.replace("%(user_name)s", "").count("_") == 0
    assert model.translate("_Delete %(user_name)s").text.count("_") == 2


def test_a_name_of_two_words_is_no_accelerator():
    model = giati.train([("the user name", "der Name"), ("the username", "der Name"), ("the RD", "die RD")], threads=1)
    for name in ("user_name", "R&D"):
        assert name in model.translate(f"the {name}").text


def test_a_doubled_sign_stays_round_its_word():
    model = giati.train([("la mesa = la silla", "the table = the chair")] * 30, threads=1)
    assert model.with_weights({"distortion": 5}).translate("la ==mesa== silla").text == "the ==table== chair"


def test_a_tag_across_a_full_stop_changes_no_word(full_model):
    found = full_model.translate("El camarero <b>compró una maleta. La doctora</b> usó una llave.")
    assert (found.text, found.unmet) == ("The waiter <b>bought a suitcase. The doctor</b> used a key.", ())


@pytest.mark.parametrize("distortion", [-1, 0.3])
def test_what_is_not_known_stays_as_typed(full_model, distortion):
    model = full_model.with_weights({"distortion": distortion})
    found = model.translate(text := "שלום, קוראים לי דוד.")
    assert found.text == text and "no word of the sentence is known" in found.unmet[0]
    assert "Xq Zj Wk" in model.translate("El camarero compró Xq Zj Wk ayer.").text
    assert re.fullmatch(r"[^≠]*(?<! )  ≠[^ ][^≠]*", model.translate("una maleta  ≠una llave").text)


def test_a_catalogue_of_raw_text_keeps_its_quality(corpora):
    """It measures 65.9, and the floor leaves room for another processor."""
    home = corpora / "wagtail"
    model = giati.train(giati.read_corpus(bitext=home / "5.2.8" / "de.po"), tune=False)
    old = {entry.msgid for entry in polib.pofile(home / "5.2.8" / "de.po")}
    new = [entry for entry in polib.pofile(home / "6.3.2" / "de.po") if entry.msgstr and entry.msgid not in old]
    texts = [translation.text for translation in model.translate_all(entry.msgid for entry in new)]
    assert CHRF().corpus_score(texts, [[entry.msgstr for entry in new]]).score > 64.5
