"""Readers of parallel text, and of the word alignments that may come with it.

Start with `corpus.py`. It asks `collections.py` what a path holds, and that asks `bitext.py` which format a file is in.
"""
