"""The steps that a line of text goes through on its way to a translation. `decoding/translator.py` runs them."""
