"""Glossaries, kept spans and prefixes."""
