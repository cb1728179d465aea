"""The *screen*: finding the pairs of a corpus that are no translations, before anything is learnt from them.

It knows no language. The corpus itself shows what each side looks like, how long a translation is, and which words go
together. Evidence is counted in *log odds*: the natural logarithm of how much likelier something is under one account
of a pair than under another. A pair is left out only on strong evidence, so a sound corpus stays as it is.
"""
