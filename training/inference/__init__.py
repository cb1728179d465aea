"""Step 2: from strings to an automaton."""
