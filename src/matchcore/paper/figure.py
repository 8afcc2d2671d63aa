"""The paper's Figure 1: a core point that the layered path separation rejects."""

from matchcore.market import Game

FIGURE_1 = Game([("s", "u", 1), ("t", "u", 1), ("u", "v", 10), ("v", "w", 1)], {"s": 1, "t": 1, "u": 2, "v": 2, "w": 1})

FIGURE_1_PAYOFFS = {"s": 0, "t": 0, "u": 2, "v": 10, "w": 0}
