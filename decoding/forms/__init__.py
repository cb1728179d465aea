"""Guessing at the words that training never saw, from their letters.

An unknown word may be a form of known words (`relatives.py`), or a name that only needs spelling in the target's way
(`transliteration.py`). `gains.py` and `plausibility.py` say which such readings to trust, `guesses.py` makes guesses
of those, and `decoder.py` offers the guesses to the search. `training/forms` learns what all of these need.
"""
