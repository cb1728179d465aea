"""`giati serve`: models over HTTP, with a page, a JSON API and the protocol of LibreTranslate.

`server` listens, `app` assembles the application, and `routes` says what each address does. `docs/serve.md` is the
user's guide. This package needs the `serve` extra.
"""
