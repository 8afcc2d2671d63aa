"""What the paper's separation finds: one violated constraint, which need not be the worst."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from matchcore.exact import Vector
from matchcore.market import Game, Player
from matchcore.proof.certificates import require
from matchcore.results.finding import Finding
from matchcore.results.parts import Group, Pairs


@dataclass(frozen=True)
class Violation:
    """A core constraint that a split breaks: `players` get `gets`, and can earn `earns` by forming `pairs`.

    `constraint` is "player", "edge", "cycle" or "path", with the players in order along it; or "total", where all
    players get more or less than ν(N) and no pairs are listed. `graph` names the auxiliary graph that gave it.
    """

    constraint: str
    players: tuple[Player, ...]
    pairs: Pairs
    gets: Fraction
    earns: Fraction
    graph: str | None

    def check_blocks(self, game: Game, payoffs: Vector) -> None:
        """Raise `ProofError` unless the players form what `constraint` says, and gain by leaving."""
        Group(self.players, self.pairs, self.gets, self.earns).check_blocks(game, payoffs)
        count = len(self.players)
        fitting = {1: ["player"], 2: ["edge"]}.get(count, ["path", "cycle"])
        require(self.constraint in fitting, "the violated constraint is of another kind")
        route = [*self.players, self.players[0]] if self.constraint == "cycle" else self.players
        steps = {frozenset(map(str, step)) for step in pairwise(route)}
        require(steps == {frozenset(map(str, pair)) for pair in self.pairs}, "the pairs do not follow the players")


@dataclass(frozen=True)
class PaperFinding(Finding):
    """A `Finding` that the paper's separation has decided too. `violation` is None exactly when nobody gains."""

    kind = "check-paper"

    violation: Violation | None = None

    def check_proof(self) -> None:
        super().check_proof()
        require((self.violation is None) == (self.excess == 0), "the paper's method and the default one disagree")
        if self.violation is not None:
            self.violation.check_blocks(self.game, self.payoffs.vector)
