"""The phrase-based stack decoder: a beam search over the phrases of a table, scored by a log-linear model.

`decoder.py` is the way in, and `workspace.py` defines the words that the kernels use. A batch goes through:

    batches.py     its inputs become flat arrays
    options.py     the translations of each source phrase are collected
    future.py      the score of translating any stretch of the input is estimated
    search.py      hypotheses are extended, one stack after another, into a search graph
    readout.py     the best paths of that graph are written to flat arrays
    output.py      those become `Hypothesis` and `Graph` objects
"""
