"""One file may hold several networks on the same nodes. They are different games, so one must be chosen."""

from collections.abc import Sequence

from matchcore.errors import InputError, option
from matchcore.market import folded


def chosen(parts: Sequence[tuple[str, str]], wanted: str | int | None, where: str, thing: str, argument: str) -> int:
    """The place of the wanted part. Each has a number and a name, and either may be empty."""
    if wanted is None and len(parts) <= 1:
        return 0
    for side in (1, 0):
        if found := [
            at for at, part in enumerate(parts) if wanted is not None and folded(part[side]) == folded(str(wanted))
        ]:
            return found[0]
    listed = ", ".join(f"{number} {name!r}".strip() if name else number for number, name in parts[:12])
    fault = f"holds {len(parts):,} {thing}s" if wanted is None else f"has no {thing} {wanted!r}"
    raise InputError(f"{where} {fault}. Give {option(argument)} one of: {listed}.")
