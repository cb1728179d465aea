"""Write a small model of each kind, and its answers, for a new format version: python -m tests.saved_models"""

import json
from pathlib import Path
from unittest import mock

import giati
from giati.arrays.matrices import TILE_COLUMNS
from giati.modelfile import VERSION
from giati.training.edits import networks as edit_networks
from giati.training.networks.symbol import ensemble
from giati.training.networks.symbol.plan import SymbolPlan
from giati.training.recipes import g2p
from giati.training.settings import RECIPES, RESCORERS

DATA = Path(__file__).parent.parent / "data"
SENTENCES = [
    "Ana no encontró la llave.",
    "¿Dónde perdió Elena el mapa?",
    "A Luis le gusta este vestido.",
    "La cámara de Marta cuesta 35 euros.",
    "Pedro lo vio ayer en Oslo.",
]
WORDS = ["shine", "bead", "cat", "stop"]
G2P = ("g2p", "g2p-neural")
# What the models of words are asked, by the name of the file.
SOURCES = dict.fromkeys(G2P, WORDS) | {
    "inflection": ["pintar\tV;FUT;1;SG", "toser\tV;PRS;3;PL", "unir\tV;PST;IPFV;2;SG"]
}
# The settings of each model that translates sentences, by the name of its file.
KINDS = {name: {"recipe": name} for name in RECIPES if name not in G2P} | {
    "neural": {"recipe": "neural", "tune": False},
    "preordered": {"recipe": "phrase", "preorder": True},
    "pieces": {"recipe": "full", "units": "pieces"},
    "second-pass": {"recipe": "phrase", "categories": DATA / "categories" / "es-en.txt", "rescorers": list(RESCORERS)},
}
KINDS["cascade"]["categories"] = KINDS["second-pass"]["categories"]


def narrow_pronouncer(**settings):
    """Train a pronunciation model with narrow networks. At their usual width they would take over a megabyte."""
    plan = g2p.plan_for(1000)[0]._replace(first=TILE_COLUMNS, second=TILE_COLUMNS)
    with mock.patch.object(g2p, "plan_for", return_value=(plan, 1)):
        return giati.train(giati.read_corpus(bitext=DATA / "lexicon" / "train.tsv"), **settings)


def narrow_inflector():
    """Train a model with tags whose networks are as narrow as can be."""
    with mock.patch.multiple(edit_networks, _VECTOR_WIDTH=TILE_COLUMNS, _LAYER_WIDTH=2 * TILE_COLUMNS):
        return giati.train(giati.read_corpus(bitext=DATA / "inflection" / "train.tsv"))


def record(model, sources, path):
    """Save a model, and return its translation and score of each source."""
    model.save(path)
    results = zip(sources, model.translate_all(sources), strict=True)
    return {source: [translation.text, round(translation.score, 4)] for source, translation in results}


def trained(pairs, kinds, **settings):
    """Train a model of each of the `kinds`, and the pronunciation models, all with these further settings."""
    models = {name: giati.train(pairs, **kind_settings, **settings) for name, kind_settings in kinds.items()}
    return models | {name: narrow_pronouncer(recipe=name, tune=name == "g2p", **settings) for name in G2P}


def write_folder(folder, models, **more):
    """Save the models in a folder, with their answers and `more` in expected.json."""
    folder.mkdir(parents=True, exist_ok=True)
    translations = {
        name: record(model, SOURCES.get(name, SENTENCES), folder / f"{name}.giati") for name, model in models.items()
    }
    text = json.dumps({"translations": translations, **more}, indent=1, ensure_ascii=False)
    (folder / "expected.json").write_text(text + "\n", "utf-8")


@mock.patch.object(ensemble, "plan_for", lambda *_: SymbolPlan(32, 32, 0.1, 60, 4, 0.02, 1000))
def write(folder):
    """Write all the models of a version. The subfolder `kept` has each again with its counts, to be updated."""
    folder.mkdir(parents=True)  # The models of a released version are never replaced.
    corpus = giati.read_corpus(source=DATA / "sample" / "train.es", target=DATA / "sample" / "train.en")
    pairs = sorted(((pair.source, pair.target) for pair in corpus), key=lambda pair: len(pair[0]))[:400:20]
    models = trained(pairs, KINDS | {"kept-counts": {"recipe": "phrase", "keep_counts": True}})
    models["kept-counts"] = models["kept-counts"].update([(SENTENCES[-1], "Pedro saw it in Oslo yesterday.")])
    models["overlay"] = models["full"].update([("Ana perdió la llave.", "Ana lost the latchkey.")])
    giati.align(pairs, save_aligner=folder / "es-en.aligner")
    links = giati.align(pairs[-3:], aligner=folder / "es-en.aligner")
    aligned = [[*pair, " ".join(f"{i}-{j}" for i, j in row)] for pair, row in zip(pairs[-3:], links, strict=True)]
    write_folder(folder, models, links=aligned)
    write_folder(folder / "tagged", {"inflection": narrow_inflector()})
    kept = trained(pairs, KINDS | {"tokenised": {"recipe": "full", "tokenize": "none"}}, keep_counts=True)
    write_folder(folder / "kept", kept | {"student": giati.distill(kept["full"], [pair[0] for pair in pairs])})


if __name__ == "__main__":
    write(Path(__file__).parent / "models" / f"v{VERSION}")
