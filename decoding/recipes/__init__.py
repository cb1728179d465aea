"""The decoders of the recipes `g2p`, `g2p-neural` and `templates`, each of which is built round the stack decoder."""
