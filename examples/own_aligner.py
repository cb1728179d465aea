"""An aligner of your own: competitive linking by the Dice coefficient.

An aligner takes all the tokenised pairs, and gives for each its links (source index, target index).
"""

from collections import Counter
from itertools import product
from pathlib import Path

import giati

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "sample"


def dice_aligner(pairs):
    sources = Counter(word for source, _ in pairs for word in set(source))
    targets = Counter(word for _, target in pairs for word in set(target))
    together = Counter(both for source, target in pairs for both in product(set(source), set(target)))
    for source, target in pairs:
        cells = [
            (-together[s, t] / (sources[s] + targets[t]), abs(i - j), i, j)
            for (i, s), (j, t) in product(enumerate(source), enumerate(target))
        ]
        links = {}
        for *_, i, j in sorted(cells):
            if i not in links and j not in links.values():
                links[i] = j
        yield links.items()


corpus = giati.read_corpus(source=SAMPLE / "train.es", target=SAMPLE / "train.en")
model = giati.train(corpus, recipe="phrase", aligner=dice_aligner)
print(model.translate("El camarero usó una llave."))
