"""The command line: options in, one library call, output. One file a command."""

from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    try:  # Ctrl-C may come while the program is still loading
        from matchcore.cli.app import run

        return run(arguments)
    except KeyboardInterrupt:
        return 130
