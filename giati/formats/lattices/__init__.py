"""Readers of word lattices, which hold many readings of one sentence, as a speech recogniser gives them.

Start with `reading.py`. Each format has a parser, and `word_graph.py` makes a `Lattice` of what any of them finds.
"""
