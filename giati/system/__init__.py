"""Files, threads and clusters."""
