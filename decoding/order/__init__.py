"""Putting the source into the order of the target, before the search."""
