import csv
from fractions import Fraction
from typing import Any

from matchcore.exact import exact
from matchcore.game import Game
from matchcore.io.source import load


def read_numbers(path: Any, game: Game, what: str, *, notes: list[str] | None = None) -> dict[str, Fraction]:
    return {row[0]: exact(row[1]) for row in list(csv.reader(load(path).utf8().decode().splitlines()))[1:]}
