"""`python -m matchcore` is the `matchcore` command."""

import sys

from matchcore.cli import main

if __name__ == "__main__":
    sys.exit(main())
