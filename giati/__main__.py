"""Run the command line as `python -m giati`."""

from .cli import main

main()
