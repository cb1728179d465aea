"""Units below the word: learning pieces, aligning on them, and choosing what each side is cut into."""
