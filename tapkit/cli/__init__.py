"""The command line: one module for each command."""

from tapkit.cli.app import main

__all__ = ["main"]
