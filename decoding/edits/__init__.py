"""The search of a model with tags, which rewrites a word by edits: it copies, deletes and inserts letters."""
