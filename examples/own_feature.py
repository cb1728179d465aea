"""A feature of your own: how many words of a phrase pair are translated as a glossary asks.

A feature is called once for each phrase pair in training, and its values are stored in the model, so decoding
needs no Python function. Its weight starts at 0. Tuning on a dev set sets it, or `with_weights` does.
"""

import giati

GLOSSARY = {"habitación": "suite"}
PAIRS = [
    ("una habitación", "a room", "0-0 1-1"),
    ("la habitación", "the room", "0-0 1-1"),
    ("una habitación doble", "a double room", "0-0 1-2 2-1"),
    ("otra habitación", "another suite", "0-0 1-1"),
]


def follows_glossary(source, target):
    return sum(GLOSSARY.get(word) in target for word in source)


model = giati.train(PAIRS, features={"glossary": follows_glossary})
for weight in (0, 10):
    translation = model.with_weights({"glossary": weight}).translate("una habitación")
    print(f"weight {weight}: {translation.text} (glossary = {translation.features['glossary']:g})")
