"""Using what people have translated: the memory of whole translations, and the overlay of pairs learnt after training.

`training/adaptation` makes the learnt pairs that this package reads.
"""
