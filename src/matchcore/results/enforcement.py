"""Why a player's payoff cannot pass one end of its range."""

from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from matchcore.exact import Index
from matchcore.market import Game, Player
from matchcore.proof.certificates import require
from matchcore.proof.matchings import matching_weight
from matchcore.results.parts import Claim


@dataclass(frozen=True)
class Enforcement:
    """In the core each of `groups` gets at least what it earns, and each of `teams` exactly what it earns.

    A team is a whole path, cycle or lone player of a best matching. Counted by their shares, the groups less the teams
    hold `player` at most once for the "low" `end`, at most −1 times for the "high" one, and nobody else more than
    0 times. As no payoff is negative, their earnings then bound the player's payoff by `bound`.
    """

    player: Player
    end: str
    bound: Fraction
    groups: tuple[Claim, ...]
    teams: tuple[Claim, ...]

    def check_holds(self, game: Game, matching: Index) -> None:
        """Raise `ProofError` unless the bound follows, given a best matching."""
        graph, sign = game.graph, 1 if self.end == "low" else -1
        require(self.end in ("low", "high"), "a range has a low and a high end")
        counted: dict[int, Fraction] = defaultdict(Fraction, {int(game.locate([self.player])[0]): Fraction(-sign)})
        claimed = Fraction(0)
        for side, claims in ((1, self.groups), (-1, self.teams)):
            for claim in claims:
                players = game.locate(claim.players)
                require(claim.share > 0, "a share is not positive")
                require(
                    matching_weight(graph, claim.pairs.edges, players) == claim.earns, "a claim's earnings are wrong"
                )
                if side < 0:
                    met = np.isin(graph.tail[matching], players) | np.isin(graph.head[matching], players)
                    require(np.array_equal(matching[met], claim.pairs.edges), "a team is not part of the best matching")
                claimed += side * claim.share * claim.earns
                for player in players.tolist():
                    counted[player] += side * claim.share
        require(max(counted.values()) <= 0, "the groups count a player too often")
        require(claimed == sign * self.bound, "the groups enforce another bound")
