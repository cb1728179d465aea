"""Readers and writers of the file formats of the field.

The modules here know one format each. `corpora` reads parallel text with their help, and `lattices` word lattices.
"""

# The values of `giati export --format`. They are here so that --help can list them without importing NumPy.
EXPORT_FORMATS = ("openfst", "att", "arpa", "dot", "svg")
# The values of `giati export --backoff`, which `expanded_fst.py` describes.
EXPORT_BACKOFFS = ("exact", "epsilon")
