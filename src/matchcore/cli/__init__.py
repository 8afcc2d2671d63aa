"""The command line: options in, one library call, output. One file a command."""

from matchcore.cli.app import main

__all__ = ["main"]
