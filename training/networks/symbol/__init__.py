"""Training the network over strings of extended symbols. Only `model` and `descent` need PyTorch."""
