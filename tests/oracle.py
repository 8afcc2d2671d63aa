"""Independent answers for small games, by enumeration. Nothing here uses matchcore's solvers."""

import json
import random
from fractions import Fraction
from functools import cache
from pathlib import Path

import matchcore as mc


def small_game(seed, most=8, capacities=(0, 1, 2)):
    """A seeded game of 2 to `most` players named a, b, …, often with tied weights."""
    rng = random.Random(seed)
    players = "abcdefghijklmnop"[: rng.randint(2, most)]
    density, top = rng.choice([0.3, 0.5, 0.8, 1]), rng.choice([1, 2, 3, 10, 1000])
    positive = [b for b in capacities if b]
    pool = rng.choice([positive[:1], positive[-1:], positive, positive, [*positive, *capacities]])
    pairs = [(s, t) for s in players for t in players if s < t and rng.random() < density]
    edges = [(s, t, rng.randint(1, top)) for s, t in pairs]
    return mc.Game(edges, {player: rng.choice(pool) for player in players}, players=players)


def coalition_values(game):
    """ν of every coalition. Bit i of the position stands for game.players[i]."""
    place = {player: i for i, player in enumerate(game.players)}
    scale = game.graph.weights.denominator
    later = [[] for _ in place]
    for s, t, weight in game.edges:
        later[place[s]].append((place[t], int(weight * scale)))

    @cache
    def best(player, option, room):
        """The most that edges from this option on can earn. `room` starts at `player`."""
        if not room:
            return 0
        if not room[0] or option == len(later[player]):
            return best(player + 1, 0, room[1:])
        partner, weight = later[player][option]
        without, at = best(player, option + 1, room), partner - player
        if not room[at]:
            return without
        taken = (room[0] - 1, *room[1:at], room[at] - 1, *room[at + 1 :])
        return max(without, weight + best(player, option + 1, taken))

    capacity = [game.capacity[player] for player in game.players]
    rooms = (tuple(b * (mask >> i & 1) for i, b in enumerate(capacity)) for mask in range(1 << len(place)))
    return [Fraction(best(0, 0, room), scale) for room in rooms]


def excesses(game, payoffs, values=None):
    """ν(S) − p(S) of every coalition, in the order of `coalition_values`."""
    paid = [Fraction(0)]
    for player in game.players:
        paid += [amount + Fraction(payoffs[player]) for amount in paid]
    return [earns - gets for earns, gets in zip(values or coalition_values(game), paid, strict=True)]


def least_stable_total(game, values=None):
    """ν(N) + subsidy as a float, by SciPy's LP over all coalitions."""
    from scipy.optimize import linprog

    values, n = values or coalition_values(game), len(game.players)
    rows = [[-(mask >> i & 1) for i in range(n)] for mask in range(1, 1 << n)]
    return linprog([1] * n, A_ub=rows, b_ub=[-float(earns) for earns in values[1:]], bounds=(None, None)).fun


WORKED_GAMES = json.loads(Path(__file__).with_name("worked_games.json").read_text())
FIGURE_1 = mc.Game(
    [("s", "u", 1), ("t", "u", 1), ("u", "v", 10), ("v", "w", 1)], {"s": 1, "t": 1, "u": 2, "v": 2, "w": 1}
)
