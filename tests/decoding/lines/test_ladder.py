"""The steps that a line goes down when its best translation fails a check."""

import re

import giati


def translated(model, folder, name, text, **options):
    (folder / name).write_text(text, "utf-8")
    report = model.translate_file(folder / name, folder / name, **options)
    return (folder / name).read_text("utf-8"), report


def test_the_ladder_goes_from_a_later_translation_to_the_source(tmp_path):
    pairs = [("a", "x %d")] * 3 + [("a", "y"), ("b", "z %d"), ("c", "w%"), ("d e", "v")]
    model = giati.train([(s, t, "0-0 0-1" if " " in t else "0-0") for s, t in pairs], recipe="phrase")
    later, forced = (model.translate(text, protect=True) for text in "ab")
    assert (later.text, forced.text) == ("y", "z")
    assert later.unmet[0].startswith("a later translation") and forced.unmet[0].startswith("the search was forced")
    cues = "1\n00:00:01,000 --> 00:00:02,000\n{}\n\n2\n00:00:02,000 --> 00:00:03,000\n{}\n"
    text, report = translated(model, tmp_path, "a.srt", cues.format("d", "e"))
    assert re.fullmatch(cues.format(r"\w", r"\w"), text) and "in pieces" in report.unmet[0]
    text, report = translated(
        model, tmp_path, "a.po", entry := '#, qt-format\nmsgid "f"\nmsgstr ""\n', glossary={"f": "%1"}
    )
    assert text == entry and report == (0, 0, 1) and "the source is left as it is" in report.unmet[0]


def test_a_paragraph_crowded_with_tags(full_model, tmp_path):
    text, _ = translated(full_model, tmp_path, "a.html", "una <b>maleta</b> " * 200)
    assert re.findall("<b>(.*?)</b>", text) == ["suitcase"] * 200
