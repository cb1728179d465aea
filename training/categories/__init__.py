"""Patterns, and the index of the `cascade` recipe."""
