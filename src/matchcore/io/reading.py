import csv
from collections.abc import Mapping
from typing import Any

from matchcore.game import Game
from matchcore.io.numbers_table import read_numbers
from matchcore.io.source import load


def read(path: Any, *, capacity: Any = None, default_capacity: Any = None, duplicates: Any = None, **_: Any) -> Game:
    lines = load(path).utf8().decode().splitlines()
    rows = list(csv.reader(lines, delimiter="\t" if "\t" in lines[0] else ","))[1:]
    if not (capacity is None or isinstance(capacity, int | Mapping)):
        capacity = read_numbers(capacity, Game(rows, duplicates=duplicates), "capacity")
    return Game(rows, 2 if capacity is None else capacity, default_capacity=default_capacity, duplicates=duplicates)
