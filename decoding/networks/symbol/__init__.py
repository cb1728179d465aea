"""The symbol network, with which the `neural` and `g2p-neural` recipes score whole strings of extended symbols.

Read `arcs` for its input, `weights` for its layers, `encoder` and `forward` for its forward pass, and `search` for
the search of a lattice under it.
"""
