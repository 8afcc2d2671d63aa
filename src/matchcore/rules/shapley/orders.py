"""What each party adds to those before it, in given orders."""

from functools import partial

import numpy as np

from matchcore.core.models import CoalitionModel, PlayerModel
from matchcore.core.parties.model import MatchingModel
from matchcore.core.values.table import BATCH, batches
from matchcore.exact import Index, Vector, sum_by
from matchcore.kernel.arrivals import ArrivingGraph, Gains
from matchcore.market import Graph
from matchcore.work import progress

DOING = "drawing orders of the players"
_FEW_OWNERS = 200  # up to here, all players of an owner join at once
_ARCS_AN_EFFORT = 4  # valuing a coalition takes about as long as scanning so many arcs for each player and edge


class ValuedOrders:
    """For any market: each prefix of an order is valued. A row of `ranks` gives each party's place in one order."""

    most_parties = 3000

    def __init__(self, model: CoalitionModel) -> None:
        self.model, self.size = model, model.size
        self.batch = max(4 * BATCH // (model.size * model.effort), 1)  # samples that are worth sending to a worker

    def added(self, ranks: Index, threads: int) -> Vector:
        found = []
        for batch in batches(self.model.effort, ranks.size):
            if batch.start:
                progress(DOING)
            order, last = np.divmod(np.arange(batch.start, batch.stop), self.size)
            found.append(self.model.values(ranks[order] <= last[:, None]))
        values = np.concatenate([each.numerators for each in found]).reshape(ranks.shape)
        added = np.take_along_axis(np.diff(values, axis=1, prepend=0), ranks, axis=1)
        return Vector(added.ravel(), found[0].denominator)

    def work(self, ranks: Index) -> int:
        """What this order costs, counted in scanned arcs."""
        return _ARCS_AN_EFFORT * self.size * self.model.effort


class GrownOrders:
    """The same for players with capacities, and their owners: one matching grows along each order."""

    most_parties = 100_000

    def __init__(self, graph: Graph, party_of: Index, size: int) -> None:
        self.graph, self.party_of, self.size = graph, party_of, size
        self.batch = max(4 * BATCH // (graph.n + graph.m), 1)
        self._arriving = ArrivingGraph(graph.capacity, graph.tail, graph.head, graph.weights.numerators)

    def added(self, ranks: Index, threads: int) -> Vector:
        places = (np.arange(len(ranks))[:, None] * self.size + self.party_of).ravel()
        return Vector(sum_by(places, self._gains(ranks, threads).added, ranks.size), self.graph.weights.denominator)

    def work(self, ranks: Index) -> int:
        """It takes a trial, as ties and large blossoms make some graphs far dearer than others of their size."""
        return _ARCS_AN_EFFORT * (self.graph.n + self.graph.m) + self._gains(ranks, 1).scanned

    def _gains(self, ranks: Index, threads: int) -> Gains:
        if self.size == self.graph.n:
            orders = np.empty_like(ranks)
            np.put_along_axis(orders, ranks[:, self.party_of], np.arange(self.size), axis=1)
        else:
            orders = ranks[:, self.party_of].argsort(axis=1, kind="stable")
        return self._arriving.gains(orders, threads, partial(progress, DOING))


Orders = ValuedOrders | GrownOrders


def orders_of(model: CoalitionModel) -> Orders:
    if isinstance(model, PlayerModel):
        return GrownOrders(model.graph, np.arange(model.size), model.size)
    if isinstance(model, MatchingModel) and model.size > _FEW_OWNERS:
        return GrownOrders(model.graph, model.game.party_of, model.size)
    return ValuedOrders(model)


def most_parties(model: CoalitionModel) -> int:
    """How many may be connected."""
    return (GrownOrders if isinstance(model, PlayerModel | MatchingModel) else ValuedOrders).most_parties
