"""Learning from a word list with tags: labelling by edits, and training the networks."""
