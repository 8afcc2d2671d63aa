"""The groups that enforce one end of a player's range."""

from fractions import Fraction
from typing import Literal

import numpy as np

from matchcore.core.programs.players import CoreProgram
from matchcore.core.programs.start import CoreStart
from matchcore.core.values.blossoms import usage_of
from matchcore.core.values.pieces import GraphPiece, alone, earnings, gaining_pieces, membership, pieces_of
from matchcore.core.values.shortened import Shortened
from matchcore.exact import Index, Vector, indicator
from matchcore.kernel import components
from matchcore.lp import Model
from matchcore.market import Graph, Player
from matchcore.proof.certificates import Balance, Draw, Floor, Usage
from matchcore.proof.claims.parties import drawn_weight, trades_in
from matchcore.results import Claim, Enforcement, Pairs, Ranges
from matchcore.work import progress

_PLAIN_UP_TO = 20  # players. Among more, runs of them count as one: that is faster, but may miss a plain pair
_MOST_SPLIT = (
    200  # edges that paths and cycles of a mix vie for. More take long, and give more groups than anyone reads
)


def enforcement(result: Ranges, player: Player, end: Literal["low", "high"]) -> Enforcement | None:
    """Weighted groups that keep the player's core payoff from passing the "low" or "high" end of its range.

    They are found among the edges of that end's proof and the teams that those touch, by an LP that gains a row for
    each group that blocks. A proof over parties lists them as it is. With a subsidy, they may be too tangled to list.
    """
    game, graph, matching = result.game, result.game.graph, result.matching.edges
    place = int(game.parties.locate([player])[0])
    player = game.parties.players[place]
    sign, bound = 1 if end == "low" else -1, result.ranges[player][end == "high"]
    groups: list[Claim] = []
    teams: list[Claim] = []
    floor = _floor(result, place, sign) if bound or sign < 0 else None
    if isinstance(floor, Balance):
        everyone = Draw(np.arange(game.parties.graph.n), matching, -floor.lift)
        trades = trades_in(game, result.certificate.ceilings)
        for draw in (*(draw for draw in floor.draws if len(draw.edges)), everyone)[: None if floor.lift else -1]:
            earns, pairs = drawn_weight(game, draw, trades), Pairs(game, draw.edges)
            earns += (result.subsidy or 0) if draw is everyone else 0
            claim = Claim(game.parties.labels(draw.players), pairs, earns, abs(draw.probability))
            (groups if draw.probability > 0 else teams).append(claim)
    elif floor is not None:
        base = CoreStart(graph, matching, subsidy=result.certificate.subsidy).base
        used = base.on_all(graph.m)
        whole, changed = used.numerators == used.denominator, floor.edges
        players, edges = _neighbourhood(graph, base.edges, place, changed)
        part, own = graph.part(players, edges), int(np.searchsorted(players, place))
        matched, moved = np.flatnonzero(whole[edges]), np.flatnonzero(np.isin(edges, changed) | ~whole[edges])
        short = Shortened(part, matched, moved, *(range(part.n) if part.n <= _PLAIN_UP_TO else [own]))
        direction = indicator(short.graph.n, int(short.player_for[own]), sign)
        short_base = usage_of(used.take(edges[short.kept]))
        if (weighted := _weighted_pieces(short.graph, short_base, direction, sign * bound)) is None:
            return None
        for small, share in weighted:
            if len((piece := short.lengthened(small)).edges) or share < 0:
                formed = edges[piece.edges]
                earns = graph.weights.take(formed).dot(used.take(formed)) if share < 0 else piece.earns(part)
                claim = Claim(game.labels(players[piece.players]), Pairs(game, formed), earns, abs(share))
                (groups if share > 0 else teams).append(claim)
    return Enforcement(player, end, bound, tuple(groups), tuple(teams))


def _floor(result: Ranges, place: int, sign: int) -> Floor:
    graph, proof = result.game.graph, result.certificate
    if floors := proof.lows if sign > 0 else proof.highs:
        return floors[int((result.game.parties.locate(result.ranges) < place).sum())]
    return CoreProgram(CoreStart(graph, result.matching.edges)).minimize(indicator(graph.n, place, sign)).floor


def _neighbourhood(graph: Graph, matching: Index, place: int, changed: Index) -> tuple[Index, Index]:
    """The players and edges that are connected to this player by the matching and the changed edges."""
    edges = np.union1d(matching, changed)
    label = components(graph.n, graph.tail[edges], graph.head[edges])
    return np.flatnonzero(label == label[place]), edges[label[graph.tail[edges]] == label[place]]


def _weighted_pieces(
    graph: Graph, base: Usage, direction: Vector, floor: Fraction
) -> list[tuple[GraphPiece, Fraction]] | None:
    """Pieces whose weighted earnings reach the floor of direction·p. Only those of the base weigh less than 0.

    Lone players make up the count, so that it is just the direction.
    """
    split = base.edges[base.amounts.numerators < base.amounts.denominator]
    if (
        np.count_nonzero(np.maximum(graph.capacity[graph.tail[split]], graph.capacity[graph.head[split]]) > 1)
        > _MOST_SPLIT
    ):
        return None
    model, pieces = Model(), pieces_of(graph, base.edges)
    amounts = [base.amounts.take(np.searchsorted(base.edges, piece.edges)) for piece in pieces]
    earned = Vector.of(graph.weights.take(piece.edges).dot(used) for piece, used in zip(pieces, amounts, strict=True))
    payoffs = model.add_columns(graph.n, direction)
    rows = model.add_rows(len(pieces), [membership(pieces, payoffs)], lower=earned, upper=earned)
    mixed = np.flatnonzero([used.total() < len(used) for used in amounts])  # these are no groups that could leave
    model.set_row_bounds(rows[mixed], None, earned.take(mixed))
    reached = CoreProgram(CoreStart(graph, base.edges), base).minimize(direction).payoffs
    # Single pairs make the plainest reasons, so they come first.
    new = [GraphPiece(np.array([graph.tail[edge], graph.head[edge]]), np.array([edge])) for edge in range(graph.m)]
    while (optimum := model.solve()).objective < floor:
        progress("finding the groups that enforce a range", len(pieces))
        if not new and not (new := _blocking(graph, _just_beside(graph, reached, optimum.values))):
            raise RuntimeError("No group blocks a split that lies outside the core.")
        model.add_rows(len(new), [membership(new, payoffs)], lower=earnings(graph, new))
        pieces, new = pieces + new, []
    shares = zip([*pieces, *map(alone, range(graph.n))], [*optimum.duals, *optimum.reduced_costs], strict=True)
    return [(piece, share) for piece, share in shares if share]


def _just_beside(graph: Graph, point: Vector, toward: Vector) -> Vector:
    """So short a step from a core point that only groups that are tight there can block, and no others matter."""
    move = toward - point
    least_slack = Fraction(1, point.denominator * graph.weights.denominator)
    return (point + move.scaled(least_slack / (graph.n * move.magnitude() + least_slack))).reduced()


def _blocking(graph: Graph, payoffs: Vector) -> list[GraphPiece]:
    """Paths and cycles that block, and the best star around each player of a capacity above 2."""
    centres = np.flatnonzero(graph.capacity > 2).tolist()
    small = Graph(np.where(graph.capacity > 2, 0, graph.capacity), graph.tail, graph.head, graph.weights)
    found = gaining_pieces(small, payoffs)
    for centre in centres:
        edges = np.flatnonzero((graph.tail == centre) | (graph.head == centre)).tolist()
        gains = {e: graph.weights[e] - payoffs[int(graph.tail[e]) + int(graph.head[e]) - centre] for e in edges}
        best = sorted((e for e in edges if gains[e] > 0), key=gains.__getitem__)[-int(graph.capacity[centre]) :]
        if sum(gains[edge] for edge in best) > payoffs[centre]:
            found.append(GraphPiece(graph.players_of(np.array(best)), np.sort(best)))
    return found
