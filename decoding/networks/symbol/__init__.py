"""The network over strings of extended symbols: its forward pass, and a search of a lattice under it."""
