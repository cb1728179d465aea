"""Tokenisation and casing."""
