"""Runs the command line, for `python -m orograph`."""

from orograph.cli import main

main()
