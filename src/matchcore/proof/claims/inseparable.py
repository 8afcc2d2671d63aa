"""Which nodes of a network no cut below a given weight separates. A flow of that size shows it for two of them."""

from matchcore.proof.claims.mix import APEX, Edge
from matchcore.proof.claims.residual import ResidualNetwork, Step
from matchcore.proof.refusals import watcher


def inseparable_classes(edges: list[Edge], nodes: list[int], weight: int, *, with_apex: bool) -> dict[int, int]:
    """For each of the nodes, and for the apex if asked, the first of its class. Neighbours should follow each other.

    Each node has one candidate. A light cut between the two makes the node the candidate of all on its side.
    """
    network, leader = _Network(edges), dict.fromkeys(nodes + [APEX] * with_apex, nodes[0])
    for node in nodes[1:]:
        watcher.get()("checking the lottery")
        candidate = leader[node]
        sent, side = network.flow(node, candidate, weight)
        if side:
            network.take_back(sent)
            leader.update({other: node for other in side if leader.get(other) == candidate})
        else:
            network.merge(node, candidate)
    if with_apex and network.flow(leader[APEX], APEX, weight)[1]:  # last, when its thin links have merged into few
        leader[APEX] = APEX
    return leader


class _Network(ResidualNetwork):
    """Sends a flow along a tree of paths at a time."""

    def __init__(self, edges: list[Edge]) -> None:
        super().__init__()
        for weight, first, second in edges:
            self.widen(first, second, weight, weight)

    def flow(self, source: int, sink: int, demand: int) -> tuple[list[Step], dict[int, int]]:
        """What it has sent, and if that falls short of the demand, the source's side of a least cut."""
        sent, wide = list[Step](), True
        while demand:
            narrow = demand >> 4 if wide else 0  # or one thin link would hold up all the paths behind it
            tree, reached = self._paths(source, sink, demand, narrow)
            amount, steps = _filled(tree, reached, source, sink, demand)
            if not amount and not narrow:
                return sent, reached
            self.send(steps)
            sent += steps
            if not wide and APEX in reached:
                sent += self._clear_apex(sink, min(demand, self.room[sink].get(APEX, 0)))
            demand, wide = demand - amount, amount > 0
        return sent, {}

    def _clear_apex(self, sink: int, wanted: int) -> list[Step]:
        """A tree enters the apex by one thin link only. So a circulation makes room for many paths to end there."""
        room, reached, queue, tree, offered = self.room, {sink: 0}, [sink], list[Step](), 0
        for here in queue:  # against the flow, from the sink to the apex
            for there in room[here] if offered < wanted else ():
                if there in reached or not (left := room[there][here]) or (here, there) == (sink, APEX):
                    continue
                tree.append((here, there, left))
                if there == APEX:
                    offered += left
                else:
                    reached[there] = 0
                    queue.append(there)
        amount, back = _filled(tree, reached, sink, APEX, wanted)
        steps = [(there, here, part) for here, there, part in back] + [(sink, APEX, amount)] * (amount > 0)
        self.send(steps)
        return steps

    def _paths(self, source: int, sink: int, wanted: int, narrow: int) -> tuple[list[Step], dict[int, int]]:
        """A tree whose links to the sink offer what is wanted, parents first, and the least room up to each node.

        While the apex has room toward the sink, any number of paths may end there. A tree that has some paths stops
        growing when no more turn up.
        """
        room, widest, queue, patience = self.room, {source: wanted}, [source], 8
        spare, offered = room[APEX].get(sink, 0), room[source].get(sink, 0)
        outlet, tree = APEX if spare else sink, [(source, sink, offered)]
        for done, here in enumerate(queue):
            if offered and done > patience:
                break
            most = widest[here]
            for there, left in room[here].items():
                if offered >= wanted:
                    return tree, widest
                if left <= narrow or there in widest or there == sink:
                    continue
                if there == outlet:
                    last = min(left, most, spare)
                    tree.append((here, there, last))
                    spare, offered, patience = spare - last, offered + last, 2 * done + 8
                else:
                    widest[there] = width = left if left < most else most
                    tree.append((here, there, left))
                    queue.append(there)
                    if last := room[there].get(sink, 0):
                        tree.append((there, sink, last))
                        offered, patience = offered + min(width, last), 2 * done + 8
        return tree, widest


def _filled(tree: list[Step], reached: dict[int, int], source: int, sink: int, wanted: int) -> tuple[int, list[Step]]:
    """As much as the tree takes, up to what is wanted, and the steps that send it."""
    takes, useful = dict.fromkeys(reached, 0), []  # how much each node can pass on
    for here, there, room in reversed(tree):
        if onward := takes.get(there, room):
            takes[here] += (most := min(room, onward))
            useful.append((here, there, most))
    flow = min(takes[source], wanted)
    held, steps = {source: flow}, []
    for here, there, room in reversed(useful):
        if amount := min(held.get(here, 0), room):
            held[here] -= amount
            held[there] = amount
            steps.append((here, there, amount))
            if there != sink and there not in reached:
                steps.append((APEX, sink, amount))
    return flow, steps
