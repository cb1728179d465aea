"""A model over HTTP: a JSON API and one page. Needs the `serve` extra."""
