"""Kumar and Byrne's tables for the wfst recipe: alignment quality on Hansards, and oracle BLEU by list size.

python benchmarks/relatives.py [alignment] [oracle]
"""

import sys
from collections.abc import Iterator

import common
from common import giati

from giati.evaluation.error_rates import alignment_scores, parse_gold_links
from giati.evaluation.oracle import oracle_bleu

ORACLE_TASK = "multi30k-en-fr"
LIST_SIZES = (1, 10, 100, 500, 1000)


def alignment_rows() -> Iterator[list]:
    """As in the paper, the model has not seen the scored pairs. Its weights are the starting ones."""
    folder = common.corpora() / "hansards"
    gold = [parse_gold_links(line, "gold") for line in common.lines(folder / "gold.first447")]
    pairs = list(zip(common.lines(folder / "text.fr"), common.lines(folder / "text.en"), strict=True))
    pairs += zip(*map(common.lines, common.files("europarl-100k", "train")), strict=True)
    links = giati.align(pairs, threads=1)
    training = [(*pair, row) for pair, row in zip(pairs, links, strict=True)][len(gold) :]
    cascade = giati.Transducers(giati.train(training, recipe="wfst", without=["lm"], tune=False, threads=1))
    found = {"HMM aligner, trained with the scored pairs": links[: len(gold)]}
    aligned = [cascade.align(*pair) for pair in pairs[: len(gold)]]
    found["`wfst`, with dummy links"] = [one.links + one.dummy_links for one in aligned]
    found["`wfst`, without dummy links"] = [one.links for one in aligned]
    for name, rows in found.items():
        scores = alignment_scores(rows, gold)
        yield [name, *(f"{scores[key]:.1f}" for key in ("precision", "recall", "aer"))]


def oracle_rows() -> Iterator[list]:
    model = giati.load(common.train(ORACLE_TASK, "--recipe", "wfst", dev=True)[0])
    sources, references = map(common.lines, common.files(ORACLE_TASK, "test"))
    lists = [[t.text for t in model.nbest(source, max(LIST_SIZES), beam=4.5)] for source in sources]
    oracle = oracle_bleu(lists, references, tokenize="none")
    yield ["Oracle BLEU", *(oracle[size] for size in LIST_SIZES)]


if __name__ == "__main__":
    tables = {
        "alignment": (["Links", "Precision", "Recall", "AER"], alignment_rows),
        "oracle": (["List size", *LIST_SIZES], oracle_rows),
    }
    common.print_tables(tables, sys.argv[1:])
