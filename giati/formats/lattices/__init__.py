"""Readers of word lattices."""
