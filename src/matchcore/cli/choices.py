"""The options that describe games to `generate` and `search`."""

import re
from typing import Annotated

from typer import Option

from matchcore.errors import InputError

CapacityList = Annotated[
    str, Option("--capacities", "--capacity", metavar="LIST", help="Each player has one of these: 2, or 1,2, or 1..3.")
]
Degree = Annotated[float | None, Option(metavar="D", help="The average degree of a drawn graph. Default: 4.")]
Verdict = Annotated[
    str | None, Option(metavar="V", help="Draw until a game is pairwise-stable, stable or empty-core, as named.")
]
FAMILIES = "random, geometric, bipartite, power-law, complete, path, cycle, star, wheel, grid or triangles"

_RANGE = re.compile(r"(\d{1,18})\.\.(\d{1,18})", re.ASCII)
_WHOLE = re.compile(r"\d{1,18}", re.ASCII)


def numbers(written: str) -> range | list[str]:
    """LOW..HIGH with both ends included, or a list with commas."""
    if match := _RANGE.fullmatch(written.strip()):
        if int(match[1]) > int(match[2]):
            raise InputError(f"The range {written} is empty. Put the lower end first.")
        return range(int(match[1]), int(match[2]) + 1)
    return [part.strip() for part in written.split(",")]


def whole_numbers(written: str, option: str) -> range | list[int]:
    listed = numbers(written)
    if isinstance(listed, range):
        return listed
    if not all(map(_WHOLE.fullmatch, listed)):
        raise InputError(f"{option} is {written!r}. Give whole numbers, like 2, or 1,2, or 2..5.")
    return list(map(int, listed))
