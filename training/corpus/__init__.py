"""Reading what training is given: from files of text to arrays of word ids."""
