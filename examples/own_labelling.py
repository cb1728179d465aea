"""A labelling of your own: cut a pair wherever no link crosses, but keep an article with the word after it.

A labelling takes a pair and its links, and returns symbols (source words, target words) that spell the pair.
"""

from pathlib import Path

import giati

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "sample"
ARTICLES = {"el", "la", "los", "las", "un", "una"}


def article_phrases(source, target, links):
    read = written = 0
    for cut in range(1, len(source)):
        needed = max((j + 1 for i, j in links if i < cut), default=0)
        if source[cut - 1] not in ARTICLES and all(j >= needed for i, j in links if i >= cut):
            yield source[read:cut], target[written:needed]
            read, written = cut, needed
    yield source[read:], target[written:]


corpus = giati.read_corpus(source=SAMPLE / "train.es", target=SAMPLE / "train.en")
model = giati.train(corpus, recipe="phrase", labelling=article_phrases)
for segment in model.translate("El camarero usó una llave.").segments:
    print(*segment.source, "->", *segment.target)
