"""Learning from a word list with tags: aligning its letters, labelling by edits, and training the networks."""
