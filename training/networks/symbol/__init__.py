"""Training the symbol network of `decoding/networks/symbol`. Start at `ensemble`.

Only `model` and `trainer` import PyTorch, which is an optional dependency.
"""
