"""Takes what is not language off a line before it is translated, and puts it back round the translation.

*Syntax* is what a program reads: placeholders, tags, paths and code. *Layout* is what arranges text on a page: bullets,
line breaks and wide blanks. Start with `line.py`, which takes a line apart, and `writing.py`, which puts it together.
"""
