"""An inference of your own: ALERGIA (Carrasco and Oncina 1994) in place of the n-gram model.

It builds the prefix tree of the strings, and merges two states when their futures do not differ significantly.
"""

import math
from collections import Counter
from pathlib import Path

import giati

SAMPLE = Path(__file__).resolve().parent.parent / "data" / "sample"
END = None


class State:
    def __init__(self):
        self.counts, self.next = Counter(), {}


def compatible(a, b, alpha):
    """Hoeffding's test on each symbol and on the end, here and in the states that follow."""
    m, n = a.counts.total(), b.counts.total()
    bound = math.sqrt(math.log(2 / alpha) / 2) * (m**-0.5 + n**-0.5)
    alike = all(abs(a.counts[s] / m - count / n) < bound for s, count in b.counts.items())
    alike = alike and all(s in b.counts for s, count in a.counts.items() if count >= bound * m)
    return alike and all(compatible(a.next[s], b.next[s], alpha) for s in b.next if s in a.next)


def fold(kept, merged):
    kept.counts.update(merged.counts)
    for symbol, following in merged.next.items():
        if kept.next.setdefault(symbol, following) is not following:
            fold(kept.next[symbol], following)


def alergia(strings, alpha=0.5):
    kept = [State()]
    for string in strings:
        state = kept[0]
        for symbol in string:
            state.counts[symbol] += 1
            state = state.next.setdefault(symbol, State())
        state.counts[END] += 1
    number = {kept[0]: 0}
    while frontier := [(state, s) for state in kept for s, child in state.next.items() if child not in number]:
        for parent, symbol in sorted(frontier, key=lambda arc: -arc[0].next[arc[1]].counts.total()):
            child = parent.next[symbol]
            parent.next[symbol] = twin = next((state for state in kept if compatible(state, child, alpha)), child)
            if twin is child:
                number[child] = len(kept)
                kept.append(child)
            else:
                fold(twin, child)
    arcs = [(number[a], s, a.counts[s] / a.counts.total(), number[b]) for a in kept for s, b in a.next.items()]
    return giati.Automaton(0, arcs, {number[a]: a.counts[END] / a.counts.total() for a in kept if a.counts[END]})


if __name__ == "__main__":
    strings = giati.label(giati.read_corpus(source=SAMPLE / "train.es", target=SAMPLE / "train.en"))
    model = giati.inverse_label(alergia(strings), strings)
    print(model.translate("El camarero usó una llave."))
