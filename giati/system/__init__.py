"""What giati needs of the operating system: files, signals, threads and clusters. Nothing here is about translation."""
