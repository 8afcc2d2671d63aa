"""The labels of periods: text, in the order in which they are given."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime

_DATE = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:|$)")
_IDLE_ZEROS = re.compile(r"^(\d\d:\d\d):00(?:\.0+)?$|^(\d+)\.0+$")
_MIDNIGHT = " 00:00"


def period_label(given: object) -> str:
    """Text stays as it is. A timestamp is written to the minute, unless it has seconds.

    >>> period_label(datetime(2024, 10, 27, 2)), period_label(7.0)
    ('2024-10-27 02:00', '7')
    """
    return given.strip() if isinstance(given, str) else plainly(str(given))


def plainly(label: str) -> str:
    """One spelling of a timestamp, a time or a whole number, which programs write in several ways."""
    if _DATE.match(label):
        with suppress(ValueError):
            moment = datetime.fromisoformat(label)
            return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")
    return _IDLE_ZEROS.sub(r"\1\2", label)


def as_days(labels: list[str]) -> list[str]:
    """Timestamps that all fall on midnight are dates."""
    are_days = all(label.endswith(_MIDNIGHT) and _DATE.match(label) for label in labels)
    return [label.removesuffix(_MIDNIGHT) for label in labels] if are_days else labels


def period_labels(given: Sequence[object]) -> list[str]:
    labels = list(map(period_label, given))
    return labels if any(isinstance(each, str) for each in given) else as_days(labels)


def places_among(labels: Sequence[str], periods: Sequence[str]) -> list[int | None]:
    """Each label's place among the periods: to the letter, or else as the only one that is spelled alike `plainly`."""
    place: dict[str, int | None] = dict(zip(periods, range(len(periods)), strict=True))
    alike: dict[str, int | None] = {}
    if not place.keys() >= set(labels):
        for at, key in enumerate(map(plainly, periods)):
            alike[key] = None if key in alike else at
    return [place[label] if label in place else alike.get(plainly(label)) for label in labels]


def again(label: str) -> str:
    """The label of a period that has the same label as an earlier one, as when the clocks go back."""
    return f"{label} (2)"
