"""Step 4: the paper's search, over a plain transducer."""
