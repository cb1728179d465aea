"""Making the phrase table: the pairs of a source and a target phrase that the search translates with, and their scores.

`building.py` runs the steps: `extraction.py`, `counting.py`, `scoring.py` and `table.py`.
"""
