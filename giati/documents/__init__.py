"""Translating a file into a file of the same format, and the formats of prose, such as HTML and subtitles.

A format's reader yields *units*, each with the edits that put its translation in place. The file is never written out
again from a parsed tree, so whatever no edit touches keeps its bytes. Catalogues of messages are in `giati/catalogues`.
"""
