"""What a picture of the network shows: the matching, the payoffs, who is marked, and which part of a large game."""

from dataclasses import dataclass, field, replace

import numpy as np

from matchcore import results
from matchcore.exact import Index, Vector
from matchcore.market import Game, Listing, PerPlayer
from matchcore.report.trading import flows_of

WHOLE_PLAYERS = 60  # a larger game is cut to
PART_PLAYERS = 30
_NEW_NEIGHBOURS = 3


def _nothing() -> Index:
    return np.zeros(0, dtype=np.int64)


@dataclass(frozen=True)
class Highlight:
    """Players and edges to stand out, and their name in the key."""

    meaning: str = ""
    players: Index = field(default_factory=_nothing)
    edges: Index = field(default_factory=_nothing)


@dataclass(frozen=True)
class Scene:
    game: Game
    payoffs: Vector | None = None
    matching: Index | None = None
    mark: Highlight = field(default_factory=Highlight)
    centre: Index = field(default_factory=_nothing)  # the players that were asked for
    estimated: bool = False  # whether the payoffs are
    remark: str = ""
    owned: Game | None = None  # a game with owners. `game` then has those as its players, and an edge where they pair.
    flows: results.Flows | None = None  # the trade, where the result holds it

    @property
    def has_quantities(self) -> bool:
        return (self.owned or self.game).supply is not None

    @property
    def weights(self) -> Vector:
        """What each pair earns. With quantities but no flows, that is per unit."""
        return (self.game if self.flows is None or self.owned else self.flows.pairs.game).graph.weights

    @property
    def role(self) -> str:
        return (self.owned or self.game).parties.role


@dataclass(frozen=True)
class VisiblePart:
    players: Index  # increasing
    edges: Index
    captions: tuple[str, ...]  # what is shown, and what is left out


def scene_of(subject: Game | results.Result) -> Scene:
    if isinstance(subject, Game):
        return Scene(subject) if subject.ownership is None else _of_owners(subject, None)
    if isinstance(subject, results.Comparison):
        return replace(scene_of(subject.after), remark="This is the game after the change.")
    if isinstance(subject, results.Departures):
        return replace(scene_of(subject.before), remark="This is the game before anyone leaves.")
    if isinstance(subject, results.VerdictExplanation):
        return scene_of(subject.certificate)
    if isinstance(subject, results.Explanation):
        player = subject.game.parties.locate([subject.player])
        mark = Highlight(f"the {subject.game.parties.role} explained", player)
        return replace(scene_of(subject.certificate.solution), mark=mark, centre=player)
    if isinstance(subject, results.Solution) and (agreed := subject.as_agreed()) is not subject:
        return replace(_from_fields(agreed), remark="The payoffs include the subsidy.")
    return _from_fields(subject)


def _from_fields(subject: results.Result) -> Scene:
    game, parties = subject.game, subject.game.parties
    payoffs, matching = getattr(subject, "payoffs", None), getattr(subject, "matching", None)
    blocking, conflict = getattr(subject, "blocking", None), getattr(subject, "conflict", None)
    mark = Highlight()
    if isinstance(subject, results.Finding):
        matching, blocking = subject.certificate.best_matching, subject.reason
    elif coalition := getattr(subject, "coalition", None):
        mark = Highlight("the coalition", parties.locate(coalition))
    if not game.is_plain:  # a group is told by its members. A conflict is among all owners, so one group says more
        if isinstance(blocking, results.Group):
            mark = Highlight("group that gains by leaving", parties.locate(blocking.players))
    elif isinstance(conflict, results.Conflict) and not conflict.groups:
        mark = Highlight("players whose claims conflict", game.locate(conflict.players))
    elif isinstance(conflict, results.Conflict):
        edges = np.unique(np.concatenate([claim.pairs.edges for claim in conflict.groups]))
        mark = Highlight("groups whose claims conflict", game.graph.players_of(edges), edges)
    elif isinstance(blocking, results.Group):
        mark = Highlight("group that gains by leaving", game.locate(blocking.players), blocking.pairs.edges)
    matched = matching.edges if isinstance(matching, results.Pairs) and matching.game is game else None
    flows = flows_of(subject)
    return replace(
        Scene(game, matching=matched) if game.ownership is None else _of_owners(game, matched, flows),
        flows=flows,
        payoffs=payoffs.vector if isinstance(payoffs, PerPlayer) and payoffs.game is parties else None,
        mark=mark,
        estimated=getattr(subject, "estimate", None) is not None,
    )


def _of_owners(game: Game, matching: Index | None, flows: results.Flows | None = None) -> Scene:
    """An edge adds up the pairs between two owners: those of the matching, or without one all that are possible."""
    graph = (game if flows is None else flows.pairs.game).graph
    edges = slice(None) if matching is None else matching
    ends = game.party_of[graph.tail[edges]], game.party_of[graph.head[edges]]
    weights = Vector(graph.weights.numerators[edges], graph.weights.denominator)
    owners = Listing(game.parties.players, *ends, weights).game(1, duplicates="sum")
    return Scene(owners, matching=None if matching is None else np.arange(owners.graph.m), owned=game)


def part_of(scene: Scene) -> VisiblePart:
    """As much of the game as can be read in one picture."""
    graph = scene.game.graph
    rank = _edge_ranks(scene)
    players, captions = np.arange(graph.n), [scene.remark] * bool(scene.remark)
    if graph.n > WHOLE_PLAYERS:
        players, why = _chosen_players(scene, rank)
        captions.append(f"Shown: {len(players)} of {graph.n:,} {scene.role}s, {why}. Edges to the others are left out.")
        marked = scene.mark.players
        if (seen := int(np.isin(marked, players).sum())) < len(marked):
            captions.append(f"Of the {len(marked):,} marked {scene.role}s, {seen} are in view.")
    edges = graph.edges_inside(players)
    room = max(45, int(2.2 * len(players)))
    if scene.has_quantities:  # nearly all pairs may trade, and each would be bold
        room = max(20, int(1.5 * len(players)))
    if len(edges) > room:
        if not scene.has_quantities:
            room = min(max(room, int((rank[edges] >= graph.m).sum())), 8 * len(players))
        first = "" if scene.matching is None else "those that stand out and then "
        which = f"{first}the heaviest" if scene.flows is None else "those that earn most"
        if room < len(edges):
            captions.append(f"Drawn: {room} of the {len(edges):,} edges among these {scene.role}s, {which}.")
        edges = np.sort(edges[np.argsort(-rank[edges])[:room]])
    return VisiblePart(players, edges, tuple(captions))


def _edge_ranks(scene: Scene) -> Index:
    """Distinct numbers, by which marked edges outrank matched ones, and those the rest. Then weight decides."""
    graph = scene.game.graph
    rank = np.empty(graph.m, dtype=np.int64)
    rank[np.argsort(scene.weights.numerators, kind="stable")] = np.arange(graph.m)
    if scene.matching is not None:
        rank[scene.matching] += graph.m
    rank[scene.mark.edges] += 2 * graph.m
    return rank


def _chosen_players(scene: Scene, rank: Index) -> tuple[Index, str]:
    graph, mark = scene.game.graph, scene.mark
    inside = np.zeros(graph.n, dtype=np.bool_)
    if len(scene.centre):
        inside[scene.centre[:WHOLE_PLAYERS]] = True
        _grow(scene, rank, inside)
        return np.flatnonzero(inside), "around those asked for"
    if len(mark.players):
        seeds, why = mark.players, "around the marked ones"
        inside[seeds] = len(seeds) <= WHOLE_PLAYERS
    elif scene.payoffs is not None:
        seeds, why = np.argsort(-scene.payoffs.numerators, kind="stable"), "around the best paid"
    else:
        seeds, why = np.argsort(-graph.degrees(np.arange(graph.m)), kind="stable"), "around the best connected"
    for seed in seeds[: 2 * PART_PLAYERS].tolist():
        if inside.sum() >= PART_PLAYERS:
            break
        inside[seed] = True
        _grow(scene, rank, inside)
    return np.flatnonzero(inside), why


def _grow(scene: Scene, rank: Index, inside: np.ndarray) -> None:
    """Add rings of neighbours while there is room: a few for each player, along marked edges while there are any."""
    graph = scene.game.graph
    while (room := PART_PLAYERS - int(inside.sum())) > 0:
        leaving = np.flatnonzero(inside[graph.tail] != inside[graph.head])
        if not len(leaving):
            return
        leaving = leaving[np.argsort(-rank[leaving])]
        if not len(scene.centre) and rank[leaving[0]] >= 2 * graph.m:
            leaving = leaving[rank[leaving] >= 2 * graph.m]
        near = np.where(inside[graph.tail[leaving]], graph.tail[leaving], graph.head[leaving])
        far = graph.tail[leaving] + graph.head[leaving] - near
        best = np.concatenate([np.flatnonzero(near == player)[:_NEW_NEIGHBOURS] for player in np.unique(near)])
        inside[far[np.sort(best)[:room]]] = True
