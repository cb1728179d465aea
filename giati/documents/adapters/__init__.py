"""One thin adapter for each format, and the table of them."""
