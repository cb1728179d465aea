"""Reading the translations of other projects, which `giati fill` learns from beside a project's own."""
