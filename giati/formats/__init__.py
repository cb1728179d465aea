"""Readers and writers of the file formats of the field."""

EXPORT_FORMATS = ("openfst", "arpa", "dot")
EXPORT_BACKOFFS = ("exact", "epsilon")
