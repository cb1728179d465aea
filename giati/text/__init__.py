"""Cuts text into tokens and joins them again, and handles case."""
