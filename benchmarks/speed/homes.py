"""Invented homes that are all linked, of which two in three have solar panels."""

from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

import numpy as np

import matchcore as mc

QUARTERS = 96  # of an hour, in a day


class Homes(NamedTuple):
    watt_hours: np.ndarray  # a row for each quarter hour, positive for a surplus
    gains: dict  # for each pair, in thousandths for a kWh

    def game(self):
        """It counts in Wh."""
        edges = [(*pair, Fraction(gain, 10**6)) for pair, gain in self.gains.items()]
        return mc.Game(edges, quantities=dict(enumerate(self.watt_hours.T.tolist())), net=True)

    def write(self, folder):
        """It counts in kWh."""
        links = (f"home{one},home{other},{gain / 1000}\n" for (one, other), gain in self.gains.items())
        (folder / "links.csv").write_text("source,target,weight\n" + "".join(links))
        periods, count = self.watt_hours.shape
        times = np.datetime64("2025-01-01T00:00") + 15 * np.arange(periods)
        with (folder / "meters.csv").open("w") as meters:
            print("time", *(f"home{home}" for home in range(count)), sep=",", file=meters)
            for time, row in zip(times, (self.watt_hours / 1000).tolist(), strict=True):
                print(time, *row, sep=",", file=meters)


def homes(count, periods, seed=1):
    """The sun is up for half of each day, and a pair's gain falls with its distance."""
    random = np.random.default_rng(seed)
    panels, places = random.uniform(300, 1500, count) * (np.arange(count) % 3 > 0), random.random((count, 2))
    sun = np.maximum(np.sin(2 * np.pi * np.arange(periods) / QUARTERS), 0)
    sun *= random.uniform(0.2, 1, periods // QUARTERS + 1).repeat(QUARTERS)[:periods]
    net = sun[:, None] * panels * random.uniform(0.8, 1, (periods, count)) - random.gamma(2, 90, (periods, count))
    distances = np.hypot(*(places[:, None] - places).T)
    return Homes(
        net.astype(np.int64), {pair: 200 - int(60 * distances[pair]) for pair in combinations(range(count), 2)}
    )
