"""Translating files and folders: which are a model's to translate, and how they are read and written."""
