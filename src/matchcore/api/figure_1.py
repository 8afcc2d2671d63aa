"""The story of the paper's counterexample, with every number computed."""

from collections.abc import Iterator
from itertools import pairwise

from matchcore import paper
from matchcore.errors import ProofError
from matchcore.report.text.layout import number, table
from matchcore.report.text.parts import pairs


def story(finding: paper.PaperFinding) -> Iterator[str]:
    game, payoffs = finding.game, finding.payoffs
    yield (
        'Figure 1 of Sanità and Verberk, "A Note on the Core of 2-Matching Games". Its edges are\n'
        + ", ".join(f"{s}–{t} {weight}" for s, t, weight in game.edges)
        + ", and p is the split below."
    )
    yield table(["player", "capacity", "p"], ([each, game.capacity[each], payoffs[each]] for each in game.players))
    yield (
        f"1. A best matching is {pairs(finding.certificate.best_matching)}, so ν(N) = {number(finding.value)}. "
        f"The split totals {number(finding.total)}."
    )
    walk = paper.flawed_layered_walk(game, payoffs, "s", "t", 4)
    if walk is None:
        raise ProofError("G₄(s,t) of Figure 1 has no path.")
    weights = {frozenset(edge[:2]): edge[2] for edge in game.edges}
    gets = [payoffs[player] for player in walk.players]
    earns = [weights[frozenset(step)] for step in pairwise(walk.players)]
    yield (
        "2. The flawed test of Biró et al. looks for a negative path through the layers of G₄(s,t).\n"
        f"   It finds {'–'.join(map(str, walk.players))}, of weight "
        f"({' + '.join(map(number, gets))}) − ({' + '.join(map(number, earns))}) = {number(walk.weight)}, "
        "and so rejects p.\n"
        "   But that is a walk: it earns one edge twice, which no coalition can."
    )
    yield (
        "3. The repaired test closes each path with an edge st of weight 0, and looks for the cycle of greatest\n"
        "   w(C) / p′(C) in each auxiliary graph. Only a ratio above 1 is a violation."
    )
    yield table(["auxiliary graph", "best cycle", "ratio"], _best_cycles(finding))


def _best_cycles(finding: paper.PaperFinding) -> Iterator[list[object]]:
    paid = finding.payoffs
    for graph in paper.auxiliary_graphs(finding.game):
        cycle = paper.tramp_steamer((s, t, weight, (paid[s] + paid[t]) / 2) for s, t, weight in graph.edges)
        if cycle is None:
            yield [graph.name, "none", ""]
        else:
            yield [graph.name, "–".join(map(str, cycle.vertices)), str(cycle.value)]
