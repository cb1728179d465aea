"""Step 2 of the method, inference: from strings of tokens to a smoothed n-gram automaton. Also word classes."""
