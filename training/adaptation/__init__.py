"""Teaching a trained model new pairs: aligning each one, finding what the person corrected, and folding them in.

`decoding/adaptation` uses the learnt pairs that this package makes.
"""
