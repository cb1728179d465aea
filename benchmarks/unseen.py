"""Meaning and confidence on a project that the model has not seen: the catalogues and Wagtail, each way.

Negations are found by word lists, which only this script has. Usage: unseen.py [surest]. With "surest", the 100
translations of each unseen project that have the highest confidence are printed too.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import common
import numpy as np
import polib
from sacrebleu.metrics import CHRF

import giati

ENGLISH = re.compile(r"(?i)\b(?:not|no|cannot|never|without|nothing|none|neither|nor)\b|n['’]t\b")
# What may be translated with a negation, although it is none.
IMPLIED = re.compile(
    r"(?i)\b(?:un|non|dis|in[acsv]|i[lm][lmp]|mis|fail|den[iy]|lack|err|ignor|bad|omit|skip|prevent|suppress|refus"
    r"|out of|only|wrong|exclu|forbid|empty)"
)
NEGATION = {
    "de": re.compile(r"(?i)\b(?:nicht|kein|nie\b|niemals|niemand|ohne|nein|weder)"),
    "ru": re.compile(r"(?i)\b(?:не|нет|ни|без|нельзя|невозможно|ничего|никогда|нечего|отсутств\w+)\b"),
}
# What says the same in one word: a negative prefix, or a word for failure.
IN_A_WORD = {"de": re.compile(r"(?i)\bun[^dt]|fehl"), "ru": re.compile(r"(?i)\bне|\bбе[зс]|ошибк|сбой")}
TITLES = (
    *("Language", "Model", "Text", "chrF", "Negations lost, %", "Of those, not in `unmet`", "Invented, %"),
    *("Confidence less chrF", "r"),
)


def pairs(path: Path) -> list[tuple[str, str]]:
    entries = polib.pofile(str(path)).translated_entries()
    return [(entry.msgid, entry.msgstr) for entry in entries if entry.msgstr and not entry.msgctxt]


def judged(model: giati.Model, text: Path, language: str) -> list:
    def negates(written: str) -> bool:
        return bool(NEGATION[language].search(written) or IN_A_WORD[language].search(written))

    sources, references = zip(*pairs(text), strict=True)
    found, metric = list(model.translate_all(sources)), CHRF()
    rows = list(zip(sources, references, found, strict=True))
    negated = [one for source, wanted, one in rows if ENGLISH.search(source) and NEGATION[language].search(wanted)]
    lost = [one for one in negated if not negates(one.text)]
    plain = [one for s, wanted, one in rows if not (ENGLISH.search(s) or IMPLIED.search(s) or negates(wanted))]
    each = np.array([metric.sentence_score(one.text, [wanted]).score / 100 for _, wanted, one in rows])
    sure = np.array([one.confidence for one in found])
    for k in np.argsort(-sure, kind="stable")[: 100 * (sys.argv[1:] == ["surest"])]:
        print(f"{sure[k]:.2f} {sources[k]!r} {found[k].text!r}", file=sys.stderr)
    return [
        metric.corpus_score([one.text for one in found], [references]).score,
        100 * len(lost) / len(negated),
        sum(not one.unmet for one in lost),
        100 * float(np.mean([bool(NEGATION[language].search(one.text)) for one in plain])),
        f"{sure.mean() - each.mean():+.3f}",
        float(np.corrcoef(sure, each)[0, 1]),
    ]


def rows() -> Iterator[list]:
    for language in NEGATION:
        folder, wagtail = common.corpora() / "catalogues" / language, common.corpora() / f"wagtail/6.3.2/{language}.po"
        train, dev = (giati.read_corpus(bitext=folder / f"{part}.po") for part in ("train", "dev"))
        yield [language, "catalogues", "Wagtail", *judged(giati.train(train, dev=dev), wagtail, language)]
        model = giati.train(giati.read_corpus(bitext=wagtail))
        yield [language, "Wagtail", "catalogues", *judged(model, folder / "test.po", language)]


if __name__ == "__main__":
    common.table(TITLES, rows())
