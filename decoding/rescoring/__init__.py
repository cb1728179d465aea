"""The second pass: rescorers that add features to the lattice of the first."""
