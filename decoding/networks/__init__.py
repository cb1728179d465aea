"""The forward passes of the neural networks that decoders use. `training/networks` learns their weights."""
