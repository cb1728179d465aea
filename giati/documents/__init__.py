"""Translating a file into a file of the same format.

A format's adapter yields units, each with the edits that put its translation in place. The file is never
written out again from a parsed tree, so whatever no edit touches keeps its bytes.
"""
