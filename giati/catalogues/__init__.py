"""Catalogues: the files in which a program keeps its messages and their translations.

The corpus reader, `giati translate`, `giati fill` and the server all read them through this package.

| Module | Holds |
|---|---|
| entry.py | `Entry`, one message of a catalogue in any format |
| catalogue.py | `Catalogue`, what each format must be able to do |
| formats/ | One module for each format, with the platforms that use it, and their list in registry.py |
| platforms.py | `Platform`, what a program does with its files |
"""
