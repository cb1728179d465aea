"""The second pass on Europarl-100k, with the English side of the whole corpus as monolingual text.

One model is trained with the last chain. Each other chain is tuned on the same first pass, and all
rescore the same lattices. Times are CPU time on one thread.
"""

import argparse
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import common

import giati
from giati.decoding.requests import Search
from giati.settings import RescoringSettings
from giati.training import pipeline
from giati.training.alignment.model1 import train_model1
from giati.training.bitext import Bitext
from giati.training.runtime.workers import Workers
from giati.training.settings import DEFAULT_RESCORERS, recipe_named
from giati.training.tuning.second_pass import tune_second_pass

TASK = "europarl-100k"
CHAINS = [
    DEFAULT_RESCORERS[:1],
    DEFAULT_RESCORERS,
    *((*DEFAULT_RESCORERS, s) for s in ("phrase-bigram", "model1", "mbr")),
]


class Shared:
    """A first pass that searches each sentence once for all the chains."""

    def __init__(self, first: Any) -> None:
        self.names, self.weights, self._first, self._graphs = first.names, first.weights, first, dict[tuple, Any]()

    def graph(self, source: list[str], search: Search) -> Any:
        if (key := tuple(source)) not in self._graphs:
            self._graphs[key] = self._first.graph(source, search)._replace(step=None)
        return self._graphs[key]


def timed(work: Callable, *arguments: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def variants(model: giati.Model) -> Iterator[tuple[Any, float]]:
    """The decoder of each chain, and its BLEU on the dev set."""
    translator, contents = model._translator, model._contents.copy()
    sides = ([line.split() for line in common.lines(path)] for path in common.files(TASK, "train"))
    bitext = Bitext.unaligned(*(v.encode(side) for v, side in zip(translator.vocabularies, sides, strict=True)))
    contents.put("rescoring/model1", train_model1(bitext))
    pairs = list(zip(*map(common.lines, common.files(TASK, "dev")), strict=True))
    dev, first = pipeline.read_dev(pairs, translator.tokenizers), Shared(translator.first)
    for chain in CHAINS[:-1]:
        contents.settings.rescoring = RescoringSettings(chain=list(chain), scale=1.0)
        settings = tune_second_pass(contents, dev, recipe_named("full"), Workers(threads=1), {}, first)
        contents.settings.rescoring = settings
        yield giati.Model(contents.copy())._translator.decoder, settings.score
    yield translator.decoder, model.info()["rescoring"]["score"]


def rows(model: giati.Model) -> Iterator[list]:
    sources = [line.split() for line in common.lines(common.files(TASK, "test")[0])]
    decoders, dev_scores = zip(*variants(model), strict=True)
    first = decoders[0].first
    found, plain = timed(first.decode, sources, Search())
    outputs, seconds = [[h[0].words for h in found], [], *([] for _ in CHAINS)], [plain] + [0.0] * (len(CHAINS) + 1)

    def best(decoder: Any, space: Any) -> list[str]:
        return decoder.rescore([space], decoder.chain)[0].hypotheses(decoder.weights, 1)[0].words

    for source in sources:
        (space,), searching = timed(decoders[0].first_lattices, [source], Search())
        outputs[1].append(space.hypotheses(first.weights, 1)[0].words)
        seconds[1] += searching
        for row, decoder in enumerate(decoders, 2):
            words, rescoring_time = timed(best, decoder, space)
            outputs[row].append(words)
            seconds[row] += searching + rescoring_time
    names = ["First pass", "Wider first pass, as a lattice", *(" ".join(f"`{step}`" for step in c) for c in CHAINS)]
    dev, baseline = [model.info()["tuning"]["score"], "", *dev_scores], None
    for name, score, output, total in zip(names, dev, outputs, seconds, strict=True):
        scores = common.scores(list(map(" ".join, output)), TASK, "bleu", "ter")
        baseline = baseline or scores
        columns = [
            x for metric in ("bleu", "ter") for x in (scores[metric], f"{scores[metric] - baseline[metric]:+.2f}")
        ]
        yield [name, score, *columns, f"{1000 * total / len(sources):.1f}"]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--model", type=Path, help="measure this model, trained as below, instead of training one")
    if (path := parser.parse_args().model) is None:
        flags = "--rescore-text", common.files("europarl", "train")[1], "--rescorers", *CHAINS[-1]
        path, usage = common.train(TASK, *flags, dev=True)
        common.table(["Training, seconds", "Peak memory, MB"], [[usage.cpu, usage.memory]])
    loaded = giati.load(path)
    start_up = common.measure([*common.GIATI, "decode", path, "--input", common.write("one", ["merci ."])])
    sizes = loaded.info()["bytes"]
    titles = ["Model, MB", "Of which the second pass", "Start-up and one line, seconds"]
    common.table(titles, [[sizes["total"] / 1e6, sizes["rescoring"] / 1e6, start_up.cpu]])
    titles = ["Chain", "Dev BLEU", "Test BLEU", "Change", "Test TER", "Change", "Milliseconds a sentence"]
    common.table(titles, rows(loaded))
