"""The `wfst` recipe's decoder: weighted transducers built for each sentence, and composed in OpenFst."""
