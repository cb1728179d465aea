"""The forward passes of the networks."""
