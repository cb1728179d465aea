"""Decoders that wrap the stack decoder for one recipe."""
