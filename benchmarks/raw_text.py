"""What casing costs on raw text: `phrase` on Multi30k English-French as its authors typed it."""

import re

from common import GIATI, corpora, lines, measure, scratch, table
from sacrebleu.metrics import BLEU

import giati


def main() -> None:
    raw, model = corpora() / "multi30k" / "raw", scratch("raw.giati")
    data = ["--source", raw / "train.en.gz", "--target", raw / "train.fr.gz"]
    measure([*GIATI, "train", *data, "--recipe", "phrase", "--threads", 1, "--output", model])
    texts = [t.text for t in giati.load(model).translate_all(lines(raw / "test.en"), threads=1)]
    cased, lower = (BLEU(lowercase=flag).corpus_score(texts, [lines(raw / "test.fr")]).score for flag in (False, True))
    faults = sum(bool(re.search(r" [,.](?!\w)|\w ['’]|\w['’] ", text)) for text in texts)
    titles = ["Cased BLEU", "Lower-cased BLEU", "Difference", "Lines with a loose comma, stop or apostrophe"]
    table(titles, [[cased, lower, lower - cased, f"{faults} of {len(texts):,}"]])


if __name__ == "__main__":
    main()
