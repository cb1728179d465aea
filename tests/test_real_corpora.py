"""Floors under the quality of the recipes, on real corpora."""

import subprocess
import sys

from subprocesses import ROOT

import giati

# The cases of benchmarks/matrix.py that share a few quick models.
QUICK_CASES = """
    word phrase phrase-all full distill-phrase prune-full update-phrase fold-phrase g2p-names
    phrase-preorder fold-phrase-preorder
""".split()


def test_full_beats_moses_on_multi30k(corpora):
    train, dev, test = (
        giati.read_corpus(source=corpora / "multi30k" / f"{part}.en", target=corpora / "multi30k" / f"{part}.fr")
        for part in ("train", "dev", "test")
    )
    model = giati.train(train, dev=dev, tokenize="none")
    pairs = list(test)
    texts = [translation.text for translation in model.translate_all(pair.source for pair in pairs)]
    assert giati.evaluate(texts, [pair.target for pair in pairs], metrics=["bleu"], tokenize="none")["bleu"] >= 61.0


def test_the_quick_cases_of_the_matrix_reach_their_floors(corpora):
    command = [sys.executable, ROOT / "benchmarks/matrix.py", *QUICK_CASES]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert all(f"| {name} |" in done.stdout for name in QUICK_CASES)
