"""Training the neural networks whose forward passes are in `decoding/networks`."""
