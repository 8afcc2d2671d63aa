"""The public functions that join several folders: solving, checking, saving, and reports."""

from typing import Any

from matchcore.hooks import Conveniences


def load_conveniences() -> Conveniences[Any]:
    """On first use, since they need NumPy, and `matchcore --help` does not."""
    from matchcore.api import conveniences

    return conveniences
