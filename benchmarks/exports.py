"""The size of each OpenFst form, and how often its shortest path is that of the unpruned search."""

from pathlib import Path
from urllib.parse import unquote

import pywrapfst as fst
from common import GIATI, files, lines, measure, scratch, table, train

import giati
from giati.formats.labels import word_label

SENTENCES = 50


def shortest_path(transducer: fst.Fst, inputs: fst.SymbolTable, words: list[str]) -> tuple[list[int], float]:
    sentence = fst.Compiler(isymbols=inputs, acceptor=True)
    for place, label in enumerate(map(word_label, words)):
        sentence.write(f"{place} {place + 1} {label if inputs.member(label) else '<unk>'}\n")
    sentence.write(f"{len(words)}\n")
    path = fst.shortestpath(fst.compose(sentence.compile(), transducer)).topsort()
    labels = [arc.olabel for state in path.states() for arc in path.arcs(state) if arc.olabel]
    return labels, float(fst.shortestdistance(path, reverse=True)[0])


def row(task: str, path: Path, backoff: str) -> list:
    model, folder = giati.load(path), scratch(backoff)
    usage = measure([*GIATI, "export", path, "--format", "openfst", "--backoff", backoff, "--output", folder])
    inputs, outputs = (fst.SymbolTable.read_text(str(folder / f"{side}.syms")) for side in ("source", "target"))
    compiler = fst.Compiler(isymbols=inputs, osymbols=outputs)
    compiler.write((folder / "transducer.fst.txt").read_text("utf-8"))
    transducer, costs, texts = compiler.compile(), 0, 0
    for source in lines(files(task, "dev")[0], SENTENCES):
        ours = model.translate(source, search="exact", unknown="mark")
        labels, cost = shortest_path(transducer, inputs, source.split())
        unmarked = ["<unk>" if word.startswith("<unk:") else word for word in ours.text.split()]
        costs += abs(cost + ours.score) < 1e-3
        texts += unmarked == [unquote(outputs.find(label)) for label in labels]
    arcs = sum(map(transducer.num_arcs, transducer.states()))
    return [task, model.info()["automata"]["joint"]["arcs"], backoff, arcs, usage.cpu, costs, texts]


def main() -> None:
    titles = ["Corpus", "N-grams", "Back-off", "Arcs", "CPU seconds", "Same cost", "Same words"]
    models = {task: train(task, "--recipe", "phrase")[0] for task in ("eutrans", "multi30k-en-fr")}
    table(titles, (row(task, path, backoff) for task, path in models.items() for backoff in ("exact", "epsilon")))


if __name__ == "__main__":
    main()
