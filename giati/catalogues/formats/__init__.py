"""One module for each format of catalogue. docs/architecture.md says how to add one."""
