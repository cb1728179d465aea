"""Real text: gettext catalogues with default settings, judged by msgfmt.

Usage: catalogues.py [dev]. With "dev", half of each dev set tunes and the other half is scored.
"""

import re
import subprocess
import sys
from collections import Counter
from collections.abc import Sequence

import common
import numpy as np
import polib
from sacrebleu.metrics import CHRF

import giati

LANGUAGES = ("de", "ja", "ru")
DIRECTIVE = re.compile(r"%(\d+\$)?[-+#0]*(\*(\d+\$)?|\d+)?(\.(\*(\d+\$)?|\d+))?")
TITLES = (
    *("Language", "Refused by msgfmt", "Empty", "Numbers lost", "Numbers added", "chrF", "Exact, %"),
    *("chrF without recall", "Confidence, r", "chrF of the surest quarter", "Reported in `unmet`"),
)


def refused(entries: Sequence[polib.POEntry], texts: Sequence[str]) -> int:
    """How many of the translations `msgfmt --check-format` finds fault with."""
    catalogue = polib.POFile()
    catalogue.metadata = {"Content-Type": "text/plain; charset=UTF-8"}
    catalogue += (polib.POEntry(msgid=e.msgid, msgstr=t, flags=e.flags) for e, t in zip(entries, texts, strict=True))
    catalogue.save(str(path := common.scratch("filled.po")))
    done = subprocess.run(
        ["msgfmt", "--check-format", "-o", common.scratch("mo"), path], capture_output=True, text=True
    )
    return len(set(re.findall(r"filled\.po:(\d+)", done.stderr)))


def numbers(text: str) -> Counter[int]:
    return Counter(map(int, re.findall(r"\d+", DIRECTIVE.sub("", text))))


def row(language: str, on_dev: bool) -> list:
    folder = common.corpora() / "catalogues" / language
    dev = list(polib.pofile(str(folder / "dev.po")))
    dev, entries = (dev[::2], dev[1::2]) if on_dev else (dev, list(polib.pofile(str(folder / "test.po"))))
    model = giati.train(giati.read_corpus(bitext=folder / "train.po"), dev=[(e.msgid, e.msgstr) for e in dev])
    sources, references = [e.msgid for e in entries], [e.msgstr for e in entries]
    found, searched = (list(model.translate_all(sources, recall=recall)) for recall in (True, False))
    texts, metric = [translation.text for translation in found], CHRF()
    each = np.array([metric.sentence_score(t, [r]).score for t, r in zip(texts, references, strict=True)])
    sure = np.array([translation.confidence for translation in found])
    counts = [(numbers(s), numbers(t)) for s, t in zip(sources, texts, strict=True)]
    return [
        language,
        refused(entries, texts),
        sum(not text.strip() for text in texts),
        sum(bool(ours - theirs) for ours, theirs in counts),
        sum(bool(theirs - ours) for ours, theirs in counts),
        metric.corpus_score(texts, [references]).score,
        100 * float(np.mean([t == r for t, r in zip(texts, references, strict=True)])),
        metric.corpus_score([translation.text for translation in searched], [references]).score,
        float(np.corrcoef(sure, each)[0, 1]),
        float(each[sure >= np.quantile(sure, 0.75)].mean()),
        sum(bool(translation.unmet) for translation in found),
    ]


if __name__ == "__main__":
    common.table(TITLES, (row(language, sys.argv[1:] == ["dev"]) for language in LANGUAGES))
