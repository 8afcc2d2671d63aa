"""Five of the manual's invented markets, each with the choices that its story makes."""

from collections.abc import Mapping
from typing import NamedTuple


class Example(NamedTuple):
    title: str
    about: str
    files: Mapping[str, str]
    choices: Mapping[str, str]


EXAMPLES = {
    "hauliers": Example(
        "Shared loads", "Ten hauliers save by sharing return loads.", {"game": "savings.csv"}, {"currency": "€"}
    ),
    "carriers": Example(
        "Companies and bills",
        "Carriers pool their lanes, and split the bill.",
        {"game": "round_trips.csv", "owners": "lanes.csv", "costs": "lanes.csv"},
        {"joint_costs": "yes", "rule": "equal-profit", "unit": "1", "currency": "€"},
    ),
    "energy": Example(
        "Energy sharing",
        "Neighbours trade solar power, hour by hour.",
        {"game": "gains.csv", "quantities": "meters.csv"},
        {"net": "yes", "currency": "€"},
    ),
    "kidney-exchange": Example(
        "An exchange",
        "Countries pool their patient–donor pairs.",
        {"game": "swaps.csv", "owners": "countries.csv"},
        {"capacity:inside": "1"},
    ),
    "empty-core": Example(
        "No stable split",
        "Shops share vans, and need a remedy.",
        {"game": "vans.csv"},
        {"capacity:inside": "1", "currency": "€"},
    ),
}
