"""Reads the names of languages, finds them in paths, and tells how well one fits another."""
