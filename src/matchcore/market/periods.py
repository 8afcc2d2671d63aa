"""The labels of periods: text, in the order in which they are given."""

from datetime import datetime

import numpy as np


def period_label(given: object) -> str:
    """A timestamp is written to the minute, unless it has seconds.

    >>> period_label(datetime(2024, 10, 27, 2)), period_label(7)
    ('2024-10-27 02:00', '7')
    """
    if isinstance(given, np.datetime64) and np.datetime_data(given.dtype)[0] == "ns":
        given = given.astype("datetime64[us]")
    if isinstance(given, np.datetime64):
        given = given.item()
    if isinstance(given, datetime):
        return given.isoformat(" ", "auto" if given.second or given.microsecond else "minutes")
    return str(given).strip()


def again(label: str, turn: int) -> str:
    """The label of a period that has the same label as earlier ones, as when the clocks go back."""
    return f"{label} ({turn})"
