"""Find, unaided, a game on which the layered path separation of Biró et al. is wrong.

Their claim: a split that satisfies every core constraint leaves no negative path in any layered graph. The search is
told nothing but that, and tries every connected game of 2 to 5 players with capacities 1 or 2 and unit weights.

    python examples/counterexample.py
"""

import matchcore as mc
from matchcore.paper import flawed_layered_separation, separate
from matchcore.research import sample_splits, search, small_games


def rejected_core_splits(game):
    return [split for split in sample_splits(game, "inside", 3) if flawed_layered_separation(game, split)]


def claim(game):
    if mc.solve(game).verdict == "empty-core":
        return None
    return not rejected_core_splits(game)


def main():
    outcome = search(claim, small_games(range(2, 6)))
    print(outcome)
    game = outcome.counterexample
    split = rejected_core_splits(game)[0]
    walk = flawed_layered_separation(game, split)
    print(f"split = { ({player: str(amount) for player, amount in split.items()}) }\n")
    print(f"# In the core, with a checked proof: {mc.check(game, split).in_core}")
    print(f"# The corrected separation finds a violation: {separate(game, split) is not None}")
    print(
        f"# The layered separation rejects it for the walk {'-'.join(map(str, walk.players))}, of weight {walk.weight}"
    )


if __name__ == "__main__":
    main()
