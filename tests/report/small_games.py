"""A game with a core, one without, and one with owners and costs."""

import matchcore as mc

PATH = mc.Game([("a", "b", 4), ("b", "c", 7)], 1)
ODD = mc.Game([("a", "b", 50), ("b", "c", 30), ("a", "c", 40), ("x", "y", 8)], 1)
LANES = mc.Game(
    [("a", "b", 6), ("b", "c", 8), ("a", "c", 8)],
    1,
    owners={"a": "Alpina", "b": "Alpina", "c": "Borel"},
    costs={"a": 20, "b": 20, "c": 10},
)
