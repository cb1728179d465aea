"""A smoothing of your own: Jelinek-Mercer interpolation with one fixed weight.

A smoothing is called once for each order. It returns the probability that each seen n-gram keeps; what a
history has left over goes to the order below.
"""

from pathlib import Path

import giati

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "sample"


def jelinek_mercer(ngrams):
    return 0.7 * ngrams.counts / ngrams.total(ngrams.counts)


corpus = giati.read_corpus(source=SAMPLE / "train.es", target=SAMPLE / "train.en")
source = "El camarero usó una llave."
for smoothing in ("kneser-ney", jelinek_mercer):
    model = giati.train(corpus, recipe="phrase", smoothing=smoothing)
    target = model.translate(source).text
    print(f"{model.info()['settings']['smoothing']}: {target} log Pr(s, t) = {model.score(source, target):.2f}")
