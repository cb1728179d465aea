"""The three steps of the method as public functions, and the plain Python values that pass between them.

An *extended symbol* is a pair of some source words and the target words that translate them.

1. `label` turns each sentence pair into a string of extended symbols.
2. `infer` learns an automaton from those strings. A researcher may build an `Automaton` by other means instead.
3. `inverse_label` turns the automaton into a transducer, which is a `Model`.
"""
