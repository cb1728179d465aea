"""Fill the kernel cache before the tests, so that parallel workers do not each compile the same kernels."""

from pathlib import Path

import giati

if __name__ == "__main__":
    sample = Path(__file__).parent.parent / "data" / "sample"
    pairs = list(giati.read_corpus(source=sample / "dev.es", target=sample / "dev.en"))
    for recipe in ("phrase", "full", "wfst", "g2p", "cascade"):
        giati.train(pairs, recipe=recipe, dev=pairs[:10], threads=1).translate(pairs[0].source, recall=False)
    giati.train(pairs, recipe="phrase", preorder=True, threads=1).translate(pairs[0].source, recall=False)
