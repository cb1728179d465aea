"""The decoder of the `wfst` recipe (Kumar and Byrne 2003), which translates by composing weighted transducers.

The transducers are built anew for each input, and OpenFst composes them. `decoder.py` is the way in, and
`composition.py` lists the transducers. A *template* is the paper's word for a phrase pair with its word links.
"""
