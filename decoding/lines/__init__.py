"""Translating a line as people write it: sentence by sentence, with nothing dropped, invented or moved."""
