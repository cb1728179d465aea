"""Readers of parallel text and of its links."""
