"""Executors, spilling and checkpoints."""
