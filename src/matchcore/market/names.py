"""Names that look alike or out of place. They stay different players, and a note says what tells them apart."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Sequence

from matchcore.market.assemble import counted, some

_INVISIBLE = dict.fromkeys([0xAD, 0x200B, 0x200C, 0x200D, 0x200E, 0x200F, 0x2060, 0xFEFF])
_APOSTROPHES = {0x2019: "'"}


def folded(name: str) -> str:
    """The name without what tells lookalikes apart: case, spacing, Unicode form and invisible characters."""
    plain = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_INVISIBLE | _APOSTROPHES)
    return "".join(plain.casefold().split())


READ_APART = "and are read as different"  # in each note on lookalikes, before their role
_PLAIN_CAUSE = "case, spacing or a final point"
# Each way in which lookalikes can differ, and how to take it out of a name.
_CAUSES: dict[str, Callable[[str], str]] = {
    "Unicode form": lambda name: unicodedata.normalize("NFKC", name),
    "invisible characters": lambda name: name.translate(_INVISIBLE),
    "the kind of apostrophe": lambda name: name.translate(_APOSTROPHES),
    _PLAIN_CAUSE: lambda name: "".join(name.casefold().split()).removesuffix("."),
}


def difference(one: str, other: str) -> str:
    """What tells two lookalikes apart.

    >>> difference("Caf\\u00e9", "Cafe\\u0301"), difference("Lyon", "LYON")
    ('Unicode form', 'case, spacing or a final point')
    """
    needed = (cause for cause in _CAUSES if _simplified(one, but=cause) != _simplified(other, but=cause))
    # A no-break space beside a plain one is taken out by either of two causes, so that neither is needed.
    return " and ".join(needed) or (_PLAIN_CAUSE if (one + other).isascii() else "Unicode form")


def _simplified(name: str, but: str) -> str:
    for cause, without in _CAUSES.items():
        name = name if cause == but else without(name)
    return name


def lookalike_notes(names: Sequence[str], role: str = "player") -> list[str]:
    """One note for each way in which some names only just differ."""
    joined = "\0".join((*names, ""))
    keys = folded(joined).replace(".\0", "\0")
    if keys == joined or len(set(split := keys.split("\0")[:-1])) == len(split) or len(split) != len(names):
        return []
    groups: dict[str, list[str]] = {key: [] for key, count in Counter(split).items() if count > 1}
    for name, key in zip(names, split, strict=True):
        if key in groups:
            groups[key].append(name)
    by_cause: dict[str, list[list[str]]] = {}
    for alike in groups.values():
        by_cause.setdefault(difference(*alike[:2]), []).append(alike)
    notes = []
    for cause, (first, *others) in by_cause.items():
        # Printed as they are, such names would look the same.
        shown = some(first) if cause == _PLAIN_CAUSE else ", ".join(map(ascii, first[:5]))
        more = f" (and {counted(len(others), 'more such group')})" if others else ""
        notes.append(f"{shown} differ only in {cause}, {READ_APART} {role}s{more}")
    return notes


def stray_notes(names: Sequence[str]) -> list[str]:
    """Among players that are all numerals, a lone "NaN" or "7.0" is more likely a fault than a name."""
    middle = names[len(names) // 2]
    if len(names) < 5 or not middle.isdigit() or "".join(names).isdigit():
        return []
    odd = [name for name in names if not name.isdigit()]
    return [f"{some(odd)} read as a name, where the others are numerals"] if len(odd) <= 1 + len(names) // 100 else []
