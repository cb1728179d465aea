"""State merging against the n-gram model, on the same strings of extended symbols."""

import runpy
from collections.abc import Iterator

import common

import giati

TASK = "eutrans"
ALPHAS, ORDERS = (0.001, 0.05, 0.5), (3, 4, 5)


def rows() -> Iterator[list]:
    """Each inference with the setting that does best on the dev set."""
    alergia = runpy.run_path(str(common.ROOT / "examples" / "own_inference.py"))["alergia"]
    source, target = common.files(TASK, "train")
    strings = giati.label(giati.read_corpus(source=source, target=target), tokenize="none")

    def measured(automaton: giati.Automaton, part: str) -> tuple[float, int]:
        found = list(giati.inverse_label(automaton).translate_all(common.lines(common.files(TASK, part)[0])))
        return common.scores([t.text for t in found], TASK, "wer", part=part)["wer"], sum(bool(t.unmet) for t in found)

    for candidates in (
        {f"n-grams, order {order}": giati.infer(strings, order=order) for order in ORDERS},
        {f"ALERGIA, alpha {alpha}": alergia(strings, alpha) for alpha in ALPHAS},
    ):
        name, automaton = min(candidates.items(), key=lambda item: measured(item[1], "dev")[0])
        yield [name, len({arc.state for arc in automaton}), *measured(automaton, "test")]


if __name__ == "__main__":
    common.table(["Inference", "States", "EuTrans WER", "Sentences with no path"], rows())
