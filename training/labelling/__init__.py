"""Step 1: from aligned pairs to strings of extended symbols."""
