"""The second pass, which scores the translations of the first search again with models too costly to search with.

The first pass gives a lattice of translations (`lattice`). A chain of rescorers then adds features to it, one after
another (`second_pass`), and the best path by all the features wins. The other modules hold the rescorers.
"""
