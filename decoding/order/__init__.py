"""Pre-ordering: putting the words of a source sentence into the order of the target language, before the search.

`parser.py` and `chart.py` find a sentence's likely orders, and `decoder.py` translates it in those orders. An *order*
lists the places of a sentence's words in the sequence in which they are to be read. `training/order` trains the parser.
"""
