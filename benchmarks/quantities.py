"""Games with quantities beside LEMON and HiGHS. Prints the tables of docs/quantities.md.

python benchmarks/quantities.py [PART ...]     (needs Linux, g++, Debian's liblemon-dev, and the extra `bench`)
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import product
from pathlib import Path
from statistics import geometric_mean, median

sys.path.insert(0, str(Path(__file__).with_name("speed")))

import markets
import peers
from homes import homes
from tables import table
from timing import apart, race, timed

import matchcore as mc
from matchcore.io.result_json import result_bytes

FAMILIES = {
    "sparse": ("random", "narrow", "tied", "limited"),
    "local": ("random",),
    "dense": ("random", "distance", "tied", "limited"),
}
YEAR = 35_040  # quarter hours
BUILDING = 3  # seconds that a peer gets beyond its limit, for building its problem


def game_of(market):
    def amounts(counts):
        return [Fraction(count, market.parts) for count in counts.tolist()]

    columns = [market.tail.tolist(), market.head.tolist(), market.weights.tolist()]
    columns += [] if market.limits is None else [amounts(market.limits)]
    quantities = dict(enumerate(amounts(market.quantities)))
    return mc.Game(zip(*columns, strict=True), players=quantities, quantities=quantities)


def families(edges):
    for shape, kinds in FAMILIES.items():
        for gains, quantities in product(kinds, ("whole", "decimal")):
            yield (
                f"{shape}, {gains}, {quantities}",
                markets.market(shape, gains, edges, decimal=quantities == "decimal"),
            )


def solving(game):
    def contender():
        mc.solve(mc.Game([(0, 1)], quantities={0: 1, 1: 2}))  # loading the code is not timed, for any contender
        return timed(lambda: mc.solve(game).value)

    return contender


def seconds(run, limit=None):
    return f"{run.seconds:.3g}" if run else f"> {limit:g}"


def agreed(runs):
    """LEMON's answers are exact, and that of HiGHS is a float."""
    value = runs["solve"].answer
    for name, run in runs.items():
        if run and abs(run.answer - value) > (value / 10**6 if name == "HiGHS" else 0):
            sys.exit(f"{name} finds {run.answer}, and matchcore {value}.")
    return runs


def one_period(chosen, folder):
    peers.build_lemon(folder, "lemon_flow_driver.cpp")
    rows, summary = [], []
    for size in map(int, chosen.sizes):
        ratios = {"LEMON": {}, "HiGHS": {}}
        for name, market in families(size):
            game = game_of(market)
            contenders = {"solve": solving(game), "HiGHS": partial(peers.trade_lp, game)}
            contenders |= {way: partial(peers.lemon_flow, market, way, folder) for way in ("simplex", "scaling")}
            runs = agreed(race(contenders, lambda who: None if who == "solve" else chosen.peer_limit + BUILDING))
            took = {who: run.seconds if run else chosen.peer_limit for who, run in runs.items()}
            ratios["LEMON"][name] = min(took["simplex"], took["scaling"]) / took["solve"]
            ratios["HiGHS"][name] = took["HiGHS"] / took["solve"]
            times = [seconds(runs[who], chosen.peer_limit) for who in ("solve", "simplex", "scaling", "HiGHS")]
            late = {"LEMON": not (runs["simplex"] or runs["scaling"]), "HiGHS": not runs["HiGHS"]}
            shown = [f"{'> ' * late[peer]}{ratios[peer][name]:.2f}" for peer in ratios]
            rows.append([f"{size:,}", name, *times, *shown])
            print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)
        for peer, found in ratios.items():
            worst = min(found, key=found.get)
            summary.append(
                [f"{size:,}", peer, f"{geometric_mean(found.values()):.1f}×", f"{found[worst]:.2f}× ({worst})"]
            )
    print(table(["edges", "faster than", "geometric mean", "worst family"], summary))
    print(table(["edges", "family", "solve", "NetworkSimplex", "CostScaling", "HiGHS", "LEMON ÷", "HiGHS ÷"], rows))


def scaling(chosen, _):
    rows, some = [], homes(100, YEAR // 10)
    pairs = {"100 homes: ten times the periods": (some.game(), homes(100, YEAR).game())}
    pairs["100 homes: quantities × 10⁹"] = some.game(), some._replace(watt_hours=some.watt_hours * 10**9).game()
    for shape in ("sparse", "dense"):
        market = markets.market(shape, "random", 10**5, decimal=False)
        larger = market._replace(quantities=market.quantities * 10**9)
        pairs[f"{shape}, 10⁵ edges: quantities × 10⁹"] = game_of(market), game_of(larger)
    for work, games in pairs.items():
        turns = [[apart(solving(game), None).seconds for game in games] for _ in range(9)]
        before, after = map(median, zip(*turns, strict=True))
        rows.append([work, f"{before:.3g}", f"{after:.3g}", f"{after / before:.2f}×"])
    print(table(["`solve`", "before", "after", "ratio"], rows))


def metered(chosen):
    return mc.read(chosen.files[0], quantities=chosen.files[1], net=True) if chosen.files else homes(17, 8760).game()


def questions(chosen, _):
    def written(question):
        run = timed(question)
        return replace(run, answer=sum(map(len, result_bytes(run.answer))))

    game, rows = metered(chosen), []
    fewer = game.layered({player: at % 10 for at, player in enumerate(game.players)})
    for name, asked in {
        "`value` of every second home": partial(mc.valuation, game, game.players[::2]),
        "`check` of the midpoint split": partial(mc.check, game, mc.solve(game).payoffs),
        "`check` of equal shares": partial(
            mc.check, game, dict.fromkeys(game.players, mc.value(game) / len(game.players))
        ),
        "`solve --unit 0.01`": partial(mc.solve, game, unit="0.01"),
        **{f"`--rule {rule}`": partial(mc.solve, game, rule) for rule in ("shapley", "least-core", "nucleolus")},
        "`--rule egalitarian`": partial(mc.solve, game, "egalitarian"),
        **{
            f"`--rule {rule}`, 10 owners": partial(mc.solve, fewer, rule)
            for rule in ("shapley", "nucleolus", "egalitarian")
        },
    }.items():
        run = apart(partial(written, asked), chosen.limit)
        sizes = (f"{size / 1e6:,.0f}" for size in (run.peak, run.answer)) if run else "––"
        rows.append([name, seconds(run, chosen.limit), *sizes])
    print(table(["question", "seconds", "peak, MB", "JSON, MB"], rows))


def meters(chosen, _):
    game = metered(chosen)
    runs = agreed(race({"solve": solving(game), "HiGHS": partial(peers.trade_lp, game)}, lambda _: None))
    ratio = f"{runs['HiGHS'].seconds / runs['solve'].seconds:.0f}×"
    print(table(["game", "solve", "HiGHS", "faster"], [[repr(game)[7:-1], *map(seconds, runs.values()), ratio]]))


def whole_year(chosen, folder):
    homes(100, YEAR).write(folder)
    rows = []
    for command in ("solve links.csv --quantities meters.csv --net -o result.json", "verify result.json"):
        start = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "matchcore", *command.split()], cwd=folder, stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"matchcore {command} failed.")
        rows.append([f"`{command}`", f"{time.perf_counter() - start:.0f} s", f"{usage.ru_maxrss * 1024 / 1e9:.1f} GB"])
    print(
        table(
            [f"100 homes; the result has {(folder / 'result.json').stat().st_size / 1e6:.0f} MB", "time", "peak"], rows
        )
    )


PARTS = {"one-period": one_period, "meters": meters, "scaling": scaling, "year": whole_year, "questions": questions}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("parts", nargs="*", default=list(PARTS), help=f"some of {', '.join(PARTS)}")
    parser.add_argument("--sizes", nargs="+", type=float, default=[1e5, 1e6], help="edges in one period")
    parser.add_argument("--peer-limit", type=float, default=30, help="seconds for a run of a peer")
    parser.add_argument("--limit", type=float, default=180, help="seconds for one of the questions")
    parser.add_argument(
        "--files", nargs=2, metavar=("LINKS", "METERS"), help="real homes, in place of 17 invented ones"
    )
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for part in given.parts:
            PARTS[part](given, Path(scratch))
