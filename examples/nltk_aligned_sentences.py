"""Training on NLTK's AlignedSent: `words` are the source, `mots` the target, and the alignment is used as given."""

from nltk.translate import AlignedSent, Alignment

import giati

sentences = [
    AlignedSent(["la", "casa", "verde"], ["the", "green", "house"], Alignment.fromstring("0-0 1-2 2-1")),
    AlignedSent(["una", "casa"], ["a", "house"], Alignment.fromstring("0-0 1-1")),
    AlignedSent(["la", "llave"], ["the", "key"], Alignment.fromstring("0-0 1-1")),
]
model = giati.train(sentences, recipe="phrase")
print(model.translate("una casa verde"))
