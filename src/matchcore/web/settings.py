"""The page's controls, named as the library's options are, and which of them each answer depends on."""

from collections.abc import Mapping
from typing import Literal, NamedTuple


class Setting(NamedTuple):
    label: str
    kind: Literal["switch", "list", "pair", "text", "table"]
    values: Mapping[str, str] = {}  # each with its words. A file may offer more
    hint: str = ""


def _plain(values: str) -> dict[str, str]:
    return {value: value for value in values.split()}


READING = {
    "sheet": Setting("Sheet", "list"),
    "relation": Setting("Relation", "list"),
    "columns": Setting("Columns of players", "pair"),
    "weight": Setting("Column of weights", "list", {"none": "none: each pair earns 1"}),
    "duplicates": Setting(
        "Repeated pairs", "list", {"sum": "add them up", "max": "keep the largest", "min": "keep the smallest"}
    ),
    "layout": Setting("Layout", "list", {"edges": "one pair a row", "matrix": "a matrix"}),
    "header": Setting("First row", "list", {"yes": "headings", "no": "data"}),
    "decimal": Setting("Decimal mark", "list", {".": "point", ",": "comma"}),
    "separator": Setting("Separator", "list", _plain("comma semicolon tab space bar colon")),
    "format": Setting(
        "Format",
        "list",
        _plain("csv txt json graphml gexf gml pajek mtx dimacs tsplib wmd metis konect tntp orlib"),
    ),
    "encoding": Setting("Encoding", "text", hint="cp1252, …"),
    "default_capacity": Setting("Capacity of unlisted players", "text"),
    "two_sided": Setting("Two separate sides", "switch"),
    "mutual": Setting("Only pairs listed both ways", "switch"),
    "skip_incomplete": Setting("Skip incomplete rows", "switch"),
    "joint_costs": Setting("Weights are joint costs", "switch"),
    "net": Setting("Surpluses and needs", "switch", hint="A positive quantity is a surplus, a negative one a need."),
}
# Each is a file, under its own name. Or it is in the game's file, under NAME:1 and NAME:2 or under NAME:inside.
SIDE_TABLES = {
    "capacity": Setting("Capacities", "table", hint="How many partners each player takes."),
    "owners": Setting("Owners", "table", hint="The company or country of each player. The split is then among those."),
    "costs": Setting("Costs", "table", hint="What each player pays alone. Payoffs then become bills."),
    "quantities": Setting(
        "Quantities", "table", hint="What each player has or needs, such as kWh. A weight is then a gain per unit."
    ),
}
# What readers call an entry of each table. NAME:sheet and NAME:column pick those in its file.
ENTRIES = {"capacity": "capacity", "owners": "owner", "costs": "cost", "quantities": "quantity", "proposal": "payoff"}
_RULES = {
    "midpoint": "midpoint: quick and stable",
    "nucleolus": "nucleolus: hardest to object to",
    "balanced": "balanced: partners bargain",
    "egalitarian": "egalitarian: the poorest first",
    "leximax": "leximax: the richest get least",
    "equal-profit": "equal-profit: like savings",
    "least-core": "least-core: least temptation",
    "no-transfer": "no-transfer: within teams",
    "shapley": "shapley: by contribution",
}
SOLVING = {
    "rule": Setting("Rule", "list", _RULES),
    "unit": Setting("Unit", "text", hint="exact"),
    "subsidized": Setting("With the least subsidy", "switch"),
    "time_limit": Setting("Time limit", "text", hint="seconds"),
}
SHOWING = {"beside": Setting("Compare with", "list", _RULES), "currency": Setting("Currency", "text", hint="€, $, CHF")}
SETTINGS = READING | SIDE_TABLES | SOLVING | SHOWING

# What each thing is made from. `changed` is a game that takes the place of the one that was read, and `charge` is the
# fee or the levy. A proposal is the split, or the file `proposal`, with the payoffs in `pay`.
FILES = ("game", *READING, *SIDE_TABLES)
MARKET = (*FILES, "changed")
SOLUTION = (*MARKET, *SOLVING)
SPLIT = (*SOLUTION, "charge")
PROPOSAL = (*SPLIT, "proposal", "pay")
CHANGES = (*SOLUTION, "drop", "reweight")

_TABLES = ("list", "compared", "editor", "moved")
_ON_A_MARKET = ("charge", "proposal", "pay", "drop", "reweight", "party", *_TABLES)
# A change of the first makes the others meaningless.
OUTDATES = {
    **dict.fromkeys(FILES, ("changed", *_ON_A_MARKET)),
    "changed": _ON_A_MARKET,
    **{f"{name}:sheet": (f"{name}:column", "changed", *_ON_A_MARKET) for name in SIDE_TABLES},
    "proposal:sheet": ("proposal:column", "pay"),
    "subsidized": ("charge",),
    "proposal": ("pay",),
    "table": ("list",),
    **{f"{table}:{key}": (f"{table}:page",) for table in _TABLES for key in ("find", "sort")},
}
