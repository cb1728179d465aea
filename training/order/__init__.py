"""Training for pre-ordering: learning, from a corpus's word links, to put a source into the order of its target.

`choice.py` is the way in. `learning.py` and `gradient.py` train the parser of `decoding/order`, and `reordering.py`
applies it to the corpus. An *order* lists the places of a sentence's words in the sequence in which they are read.
"""
