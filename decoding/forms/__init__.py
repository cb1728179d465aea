"""Backing off below the word: options for the words that training never saw."""
