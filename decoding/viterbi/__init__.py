"""Step 4 of GIATI: the paper's beam Viterbi search, for a model that is one plain transducer."""
