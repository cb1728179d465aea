"""`python -m giati`."""

from .cli import main

main()
