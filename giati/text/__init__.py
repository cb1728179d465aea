"""Cuts text into tokens and joins them again, handles case, and reads the names of languages."""
